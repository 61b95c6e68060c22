"""Results as a table for a person to read.

DuckDB's own renderer computes thousands of rows to show a few, and hides columns and digits that do not fit.
"""

import re
import shutil
import sys
import unicodedata
from collections.abc import Callable, Sequence
from typing import TextIO

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from .stopping import interruptibly

_NUMBER_TYPE = re.compile(r"U?[A-Z]*INT|U?INTEGER|BIGNUM|FLOAT|DOUBLE|DECIMAL\(.*\)")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def print_table(connection: DuckDBPyConnection, result: DuckDBPyRelation, most_rows: int | None) -> None:
    """Computes at most one row more than it shows."""
    wanted = result if most_rows is None else result.limit(most_rows + 1)
    as_text = ", ".join(f"#{at + 1}::VARCHAR" for at in range(len(result.columns)))
    rows = interruptibly(connection, lambda: wanted.project(as_text).fetchall())
    shown = rows[:most_rows]
    if result.columns == ["explain_key", "explain_value"]:
        lines = [plan for _, plan in rows]
    else:
        numeric = [bool(_NUMBER_TYPE.fullmatch(str(kind))) for kind in result.types]
        lines = _lay_out(list(map(_cell, result.columns)), [list(map(_cell, row)) for row in shown], numeric)
    if not rows:
        lines.append("(no rows)")
    elif len(shown) < len(rows):
        lines.append(f"(the first {len(shown):,} rows; for more, use --max-rows, -o or a pipe)")
    _print("\n".join(lines), sys.stdout)


def print_note(note: Callable[[], str], beside_table: bool) -> None:
    """A line for a person alone: below the table if there is one, and otherwise on stderr if that is a terminal."""
    stream = sys.stdout if beside_table and sys.stdout.isatty() else sys.stderr
    if stream.isatty():
        _print(_cell(note()), stream)


def _print(text: str, stream: TextIO) -> None:
    print(text.encode(stream.encoding, "backslashreplace").decode(stream.encoding), file=stream, flush=True)


def _lay_out(names: list[str], rows: list[list[str]], numeric: Sequence[bool]) -> list[str]:
    lines = _align([names, *rows], numeric, ruled=True)
    if len(rows) == 1 and _width(lines[1]) > shutil.get_terminal_size().columns:
        return _align(list(zip(names, rows[0], strict=True)), [False, all(numeric)], ruled=False)
    return lines


def _align(rows: Sequence[Sequence[str]], to_right: Sequence[bool], ruled: bool) -> list[str]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    if ruled:
        rows = [rows[0], ["-" * width for width in widths], *rows[1:]]
    return ["  ".join(map(_pad, row, widths, to_right)).rstrip() for row in rows]


def _pad(text: str, width: int, to_right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if to_right else text + padding


def _cell(value: str | None) -> str:
    return "NULL" if value is None else _CONTROL.sub(lambda match: repr(match[0])[1:-1], value)


def _width(text: str) -> int:
    spacing = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in spacing)
