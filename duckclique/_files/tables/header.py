"""Where a table's edges start: what is a title, a header or a size line. Real doubt is an error."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow.compute as pc

from ..._catalog.endpoints import named_pair
from ..._errors import Cure, UsageError
from ..model import bad_line
from .cells import (
    NO_VALUE,
    TITLE_ROWS,
    Row,
    has_known_pair,
    is_header_word,
    is_number,
    is_pandas_default,
    numeric_columns,
    starts_with_integers,
)
from .grid import Grid


@dataclass(frozen=True)
class Start:
    row: int  # of the first edge, among the sampled rows
    names: Row | None = None


def doubt(number: int, row: Row, what: str) -> UsageError:
    return bad_line(
        number,
        " ".join(row),
        f"could be {what} or an edge. Pass ",
        Cure(header=True),
        " to skip it, or ",
        Cure(header=False),
        " to keep it",
    )


class Top:
    """The first rows of a table that has at least one."""

    def __init__(self, grid: Grid) -> None:
        self._grid, self._all, self._options, self._rows = grid, grid.head, grid.options, grid.sample
        body = self._rows[min(len(self._rows) // 2, TITLE_ROWS) :]
        self._widths = Counter(map(len, body))

    def start(self) -> Start:
        rows, header = self._rows, self._options.header
        if header is not False and self._omits_row_labels():
            return Start(1, ["", *rows[0]])
        if header is not False and (known := self._known_header()) is not None:
            return Start(known + 1, rows[known])
        titles = self._titles()
        if header or (header is None and self._is_header(titles)):
            return Start(titles + 1, rows[titles])
        # With no header below it, only a row that cannot be an edge is a title.
        prose = header is None and numeric_columns(rows[titles:])[:2] == [0, 1]
        for index, row in enumerate(rows[:titles]):
            is_text = row[0] == "sep=" or (prose and not any(map(is_number, row[:2])))  # sep= is Excel's
            if len(row) > 1 and not is_text:
                return Start(index)
        return Start(titles)

    def _omits_row_labels(self) -> bool:
        """R's write.table starts each row with a label, over which the header has no field."""
        header, *body = self._rows
        if len(header) < 2 or any(map(is_number, header)) or {len(row) for row in body} != {len(header) + 1}:
            return False
        if len({row[0] for row in body}) < len(body):
            return False
        head = self._grid.text.head
        if all(head.lines[number - head.first].as_py().startswith('"') for number in self._all.numbers[:2]):
            return named_pair(header) is not None or all(row[0].isdecimal() for row in body)
        is_counted = [row[0] for row in body] == [str(count + 1) for count in range(len(body))]
        return (
            is_counted
            and named_pair(header) is not None
            and not {row[1] for row in body}.isdisjoint(row[2] for row in body)
        )

    def _names_a_pair(self, index: int) -> bool:
        """Names such as `V1, V2` could be ids, and are not if nothing below them is alike."""
        row, body = self._rows[index], self._rows[index + 1 :]
        pair = named_pair(row)
        if pair is None or any(self._fits(above) and all(above[:2]) for above in self._rows[:index]):
            return False
        below = [other[end] for other in body for end in pair if end < len(other) and other != row]
        return not any(len(row[end]) < 2 or row[end] in below or _resembles(row[end], below) for end in pair)

    def _fits(self, row: Row) -> bool:
        return sum(map(bool, row)) > 1 and (len(row) in self._widths or starts_with_integers(row))

    def _titles(self) -> int:
        return next((index for index, row in enumerate(self._rows[:TITLE_ROWS]) if self._fits(row)), 0)

    def _recurs(self, index: int) -> bool:
        """Whether one of a row's first two fields turns up in other rows, as a vertex would."""
        row = self._rows[index]
        first, second = (self._all.column(column).fill_null("") for column in (0, 1))
        copies = pc.and_(pc.equal(first, row[0]), pc.equal(second, row[1]))
        others = pc.invert(copies)
        return any(
            pc.any(pc.equal(column.filter(others), cell)).as_py()
            for column in (first, second)
            for cell in row[:2]
            if cell
        )

    def _known_header(self) -> int | None:
        """The row that has a known pair of names, or those the caller gave, unless edges come before it."""
        given = {name.lower() for name in (self._options.src, self._options.dst) if name} - {"src", "dst"}
        aside = {name.lower() for name in self._options.aside}
        for index, row in enumerate(self._rows[:TITLE_ROWS]):
            cells = {cell.lower() for cell in row}
            named = len(row) > 1 and any(names and names <= cells for names in (given, aside))
            following = self._rows[index + 1 : index + 2]
            is_sentence = len(row) > max(self._widths) and any(map(has_known_pair, following))
            if (named or has_known_pair(row)) and not is_sentence and len(row) <= max(self._widths) + 2:
                letters = not named and all(len(cell) == 1 for cell in row[:2])  # u and v make likely ids
                if letters and not {0, 1} <= set(numeric_columns(self._rows[index + 1 :])):
                    if any(map(self._fits, self._rows[:index])) or any(map(is_number, row)):
                        return None
                    if self._options.header is None and self._recurs(index):
                        raise self._doubt(index)
                return index
            if self._names_a_pair(index) and len(row) in self._widths:
                return index
            if self._fits(row) and (starts_with_integers(row) or self._recurs(index)):
                return None
        return None

    def _is_header(self, index: int) -> bool:
        row, body = self._rows[index], self._rows[index + 1 :]
        if len(row) < 2 or all(map(is_number, row[:2])):
            return False
        if is_pandas_default(row):
            return True
        numeric = [column for column in numeric_columns(body) if column < len(row)]
        over_numbers = [row[column] for column in numeric if row[column].lower() not in NO_VALUE]
        if over_numbers and all(map(is_number, over_numbers)):
            return False
        if any(map(is_number, over_numbers)):
            if any(map(is_number, row[2:])):
                return False
            raise self._doubt(index)
        if over_numbers:
            return True

        worded = all(map(is_header_word, row[:2]))
        if all(_resembles(row[c], [other[c] for other in body if c < len(other)]) for c in (0, 1)):
            return False
        if worded == self._recurs(index):
            raise self._doubt(index)
        return worded

    def _doubt(self, index: int) -> UsageError:
        return doubt(int(self._all.numbers[index]), self._rows[index], "a header")


def _resembles(cell: str, column: Sequence[str]) -> bool:
    """Whether the cell is built like the codes below it: user7, a UUID, an address."""
    if not column or not re.search("[0-9@]", cell):
        return False
    if all(len(other) == len(cell) >= 8 for other in column) or all("@" in c for c in (cell, *column)):
        return True
    return re.sub("[0-9]+", "0", cell) in {re.sub("[0-9]+", "0", other) for other in column}
