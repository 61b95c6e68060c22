"""A sheet of an xlsx workbook as CSV, so that it is read as any other table is."""

import csv
import functools
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from .._errors import UsageError
from .members import Members

_CHUNK_CHARACTERS = 1 << 16


def sheet_as_csv(stream: IO[bytes], members: Members) -> Callable[[], Iterator[bytes]]:
    try:
        import openpyxl
    except ImportError:
        raise UsageError("reading xlsx needs openpyxl. Run: pip install 'duckclique[formats]'") from None

    with _refusing_damage(), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", module="openpyxl"
        )  # about styles and other parts that it cannot keep
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly, which would hide rows
        filled = [sheet.title for sheet in book.worksheets if any(map(_has_value, sheet.values))]
    return functools.partial(_csv_chunks, book[members.choose(filled)])


def _has_value(row: tuple[Any, ...]) -> bool:
    return any(cell is not None for cell in row)


def _csv_chunks(sheet: Any) -> Iterator[bytes]:
    out = io.StringIO()
    writer = csv.writer(out)
    with _refusing_damage():
        for row in sheet.values:
            writer.writerow(
                int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in row
            )
            if out.tell() > _CHUNK_CHARACTERS:
                yield out.getvalue().encode()
                out.seek(0)
                out.truncate()
    yield out.getvalue().encode()


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # openpyxl lets through whatever a bad part makes its parsers raise
        raise UsageError(f"this xlsx file is damaged ({error}). Save it again, or as CSV") from None
