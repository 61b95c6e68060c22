"""One pass over a local file at bind time, for its columns, their types and the way to read it."""

import functools
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from .column_types import Values, values_of
from .containers import Contents
from .fields import cells_pattern, plain_row_pattern
from .formats import read
from .model import CsvScan, Options, naming

# A file that changed more recently could change again within one tick of its file system's clock. Only clocks that
# count in whole seconds tick so slowly.
_SETTLED_NS = 2_000_000_000
_FINE_TICKS = 40  # in that time, at the least, of any other
_MOST_MATCHED_COLUMNS = 32  # the automaton of a wider row can outgrow RE2's memory, and matching is then slow


@dataclass(frozen=True)
class Survey:
    names: list[str]  # these three are in output order
    values: list[Values]
    positions: list[int]
    has_rows: bool
    scan: CsvScan | None  # None if only our own reader can read the file
    line_end: str | None
    compression: str | None
    description: str


def survey(path: str, options: Options, threads: int = 1) -> Survey:
    with naming(path):
        stat = os.stat(path)
        changed = max(stat.st_mtime_ns, stat.st_ctime_ns)
        is_fine = stat.st_mtime_ns % 10**9 and stat.st_ctime_ns % 10**9
        if time.time_ns() - changed < _SETTLED_NS / (_FINE_TICKS if is_fine else 1):
            return _survey(path, options, threads)
        version = stat.st_dev, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns
        return _remembered_survey(path, options, threads, version)


@functools.lru_cache(maxsize=256)
def _remembered_survey(path: str, options: Options, threads: int, _version: tuple[int, ...]) -> Survey:
    return _survey(path, options, threads)


def _survey(path: str, options: Options, threads: int) -> Survey:
    with open(path, "rb") as file:
        contents = Contents(file, path, options.member)
        text, edges = read(contents, options, threads)
        order = edges.order
        values, has_rows = [Values.SHORT_INTEGERS] * len(order), False
        for batch in edges.batches:
            has_rows |= len(batch[0]) > 0
            values = [
                known if known.sql_type == "VARCHAR" else known | values_of(batch[position])
                for known, position in zip(values, order, strict=True)
            ]
            is_text = [end.sql_type != "BIGINT" for end in values[:2]]
            for end in 0, 1:
                if is_text[end] or (any(is_text) and not options.two_sides):
                    values[end] = Values.TEXT
            text.passes_over = _test_for_plain_rows(edges.scan, dict(zip(order, values, strict=True)))
        compression = contents.compression()
    scan = edges.scan if edges.scan and edges.scan.usable and text.line_end and compression else None
    source = f"{edges.format}, from '{contents.member}'" if contents.member else edges.format
    return Survey(
        edges.output_names, values, order, has_rows, scan, text.line_end, compression, edges.describe(source)
    )


def _test_for_plain_rows(
    scan: CsvScan | None, columns: dict[int, Values]
) -> Callable[[pa.Array], bool] | None:
    """A test for a stretch of text that would tell the survey nothing new.

    In a clean file, that is all but the head. One pass of a regular expression shows it, many times faster than
    splitting and converting the fields would. Whatever fails the test goes to the reader as usual.
    """
    if not (scan and scan.usable and scan.trusts_plain_rows and scan.width <= _MOST_MATCHED_COLUMNS):
        return None
    # The rows may end in empty fields, which are not columns.
    fields: Sequence[str | None] = [columns[at].pattern if at in columns else "" for at in range(scan.width)]
    row = plain_row_pattern(fields, scan.delimiter, scan.quoted)
    could_repeat = (
        not any(fields) or pc.match_substring_regex(scan.delimiter.join(scan.header), f"^{row}$").as_py()
    )
    header = cells_pattern(scan.header[:2], scan.delimiter) if scan.header and could_repeat else None

    def is_plain(passage: pa.Array) -> bool:
        if header and pc.match_substring_regex(passage, header)[0].as_py():
            return False
        return bool(pc.match_substring_regex(passage, rf"^{row}(?:\n{row})*$")[0].as_py())

    return is_plain
