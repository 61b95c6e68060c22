"""A sheet of an xlsx workbook as CSV, so that it is read as any other table is."""

import csv
import functools
import io
import itertools
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from .._errors import UsageError
from .members import Members

_CHUNK_ROWS = 100


def sheet_as_csv(stream: IO[bytes], members: Members) -> Callable[[], Iterator[bytes]]:
    try:
        import openpyxl
    except ImportError:
        raise UsageError("reading xlsx needs openpyxl. Run: pip install 'duckclique[formats]'") from None

    with _calling_openpyxl():
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly, which would hide rows
        filled = [sheet.title for sheet in book.worksheets if any(map(_has_value, sheet.values))]
    return functools.partial(_csv_chunks, book[members.choose(filled)])


def _has_value(row: tuple[Any, ...]) -> bool:
    return any(cell is not None for cell in row)


def _csv_chunks(sheet: Any) -> Iterator[bytes]:
    rows = sheet.values
    while True:
        with _calling_openpyxl():
            some = list(itertools.islice(rows, _CHUNK_ROWS))
        if not some:
            return
        out = io.StringIO()
        csv.writer(out).writerows(map(_as_written, row) for row in some)
        yield out.getvalue().encode()


def _as_written(cell: Any) -> Any:
    """A sheet has one kind of number, which some programs store as 7.0."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


@contextmanager
def _calling_openpyxl() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", module="openpyxl"
            )  # about styles and other parts that it cannot keep
            yield
    except MemoryError:
        raise
    except Exception as error:  # it lets through whatever a bad part makes its parsers raise
        raise UsageError(f"this xlsx file is damaged ({error}). Save it again, or as CSV") from None
