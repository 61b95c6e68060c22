"""Where a table's edges start: what is a title, a header or a size line. Real doubt is an error."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow.compute as pc

from ..._catalog.endpoints import KNOWN_PAIRS
from ..._errors import Cure, UsageError
from ..fields import Rows
from ..model import Options, bad_line
from ..text import SAMPLE_LINES

TITLE_ROWS = 20
Row = Sequence[str]

_INTEGER = re.compile(r"[+-]?[0-9]+")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|[0-9]{4}-[0-9]{2}-.*", re.I)
_NO_VALUE = {"", "na", "n/a", "nan", "null", "none", "inf", "-inf", "-", "?", "\\n"}
_HEADER_WORDS = re.compile(
    r"(?:^|[^a-z])(?:id|node|vertex|name|src|dst|source|target|dest|destination|origin|from|to|start|end|head"
    r"|tail|left|right|parent|child|sender|receiver|recipient|user|person|friend|follower|followee|author"
    r"|actor|character|gene|protein|account|item|col|column)(?:id|[ab])?(?:$|[^a-z])"
)


@dataclass(frozen=True)
class Start:
    row: int  # of the first edge, among the sampled rows
    names: Row | None = None


def has_known_pair(row: Row) -> bool:
    folded = {cell.lower() for cell in row}
    return any(a in folded and b in folded for a, b in KNOWN_PAIRS)


def is_pandas_default(row: Row) -> bool:
    """The header of a DataFrame whose columns have no names: a blank over the row labels, then 0, 1, ..."""
    return len(row) > 2 and list(row) == ["", *map(str, range(len(row) - 1))]


def starts_with_integers(row: Row) -> bool:
    return len(row) > 1 and all(_INTEGER.fullmatch(cell) for cell in row[:2])


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def numeric_columns(rows: Sequence[Row]) -> list[int]:
    def is_numeric(column: int) -> bool:
        cells = [row[column] for row in rows if column < len(row) and row[column].lower() not in _NO_VALUE]
        return bool(cells) and all(map(is_number, cells))

    return [column for column in range(max(map(len, rows), default=0)) if is_numeric(column)]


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

    def __init__(self, rows: Rows, options: Options) -> None:
        self._all, self._options = rows, options
        self._rows = rows.first(SAMPLE_LINES)
        body = self._rows[min(len(self._rows) // 2, TITLE_ROWS) :]
        self._widths = Counter(map(len, body))

    def start(self) -> Start:
        rows, header = self._rows, self._options.header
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
        for index, row in enumerate(self._rows[:TITLE_ROWS]):
            named = len(row) > 1 and given and given <= {cell.lower() for cell in row}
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
        over_numbers = [row[column] for column in numeric if row[column].lower() not in _NO_VALUE]
        if over_numbers and all(map(is_number, over_numbers)):
            return False
        if any(map(is_number, over_numbers)):
            if any(map(is_number, row[2:])):
                return False
            raise self._doubt(index)
        if over_numbers:
            return True

        worded = all(_HEADER_WORDS.search(re.sub("(?<=[a-z])(?=[A-Z])", " ", c).lower()) for c in row[:2])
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
