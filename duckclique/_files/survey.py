"""One pass over a local text file at bind time, for its columns, their types and the way to read it."""

import functools
import os
import time
from dataclasses import dataclass

from .column_types import type_of, widest
from .formats import read_text
from .model import CsvScan, Options, naming
from .text import Text

_SETTLED_NS = 2_000_000_000  # a file changed more recently could change again within one clock tick


@dataclass(frozen=True)
class Survey:
    names: list[str]  # these three are in output order
    types: list[str]
    positions: list[int]
    rows: int
    scan: CsvScan | None  # None if only our own reader can read the file
    line_end: str | None
    gzipped: bool


def survey(path: str, options: Options) -> Survey:
    with naming(path):
        stat = os.stat(path)
        if time.time_ns() - max(stat.st_mtime_ns, stat.st_ctime_ns) < _SETTLED_NS:
            return _survey(path, options)
        version = stat.st_dev, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns
        return _remembered_survey(path, options, version)


@functools.lru_cache(maxsize=256)
def _remembered_survey(path: str, options: Options, _version: tuple[int, ...]) -> Survey:
    return _survey(path, options)


def _survey(path: str, options: Options) -> Survey:
    with open(path, "rb") as stream:
        text = Text(stream, options.encoding, options.skip)
        edges = read_text(text, path, options)
        order = edges.order
        types, rows = ["BIGINT"] * len(order), 0
        for batch in edges.batches:
            rows += len(batch[0])
            types = [
                known if known == "VARCHAR" else widest([known, type_of(batch[position])])
                for known, position in zip(types, order, strict=True)
            ]
            if types[:2] != ["BIGINT", "BIGINT"]:
                types[:2] = "VARCHAR", "VARCHAR"
    scan = edges.scan if edges.scan and edges.scan.usable and text.line_end else None
    return Survey(edges.output_names, types, order, rows, scan, text.line_end, text.gzipped)
