"""What a field or a row looks like."""

import re
from collections.abc import Sequence

from ..._catalog.endpoints import KNOWN_PAIRS

TITLE_ROWS = 20
Row = Sequence[str]

_INTEGER = re.compile(r"[+-]?[0-9]+")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|[0-9]{4}-[0-9]{2}-.*", re.I)
NO_VALUE = {"", "na", "n/a", "nan", "null", "none", "inf", "-inf", "-", "?", "\\n"}
_HEADER_WORDS = re.compile(
    r"(?:^|[^a-z])(?:id|node|vertex|name|src|dst|source|target|dest|destination|origin|from|to|start|end|head"
    r"|tail|left|right|parent|child|sender|receiver|recipient|user|person|friend|follower|followee|author"
    r"|actor|character|gene|protein|account|item|col|column)(?:id|[ab])?(?:$|[^a-z])"
)


def has_known_pair(row: Row) -> bool:
    folded = {cell.lower() for cell in row}
    return any(a in folded and b in folded for a, b in KNOWN_PAIRS)


def is_header_word(cell: str) -> bool:
    return bool(_HEADER_WORDS.search(re.sub("(?<=[a-z])(?=[A-Z])", " ", cell).lower()))


def is_pandas_default(row: Row) -> bool:
    """The header of a DataFrame whose columns have no names: a blank over the row labels, then 0, 1, ..."""
    return len(row) > 2 and list(row) == ["", *map(str, range(len(row) - 1))]


def starts_with_integers(row: Row) -> bool:
    return len(row) > 1 and all(_INTEGER.fullmatch(cell) for cell in row[:2])


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def numeric_columns(rows: Sequence[Row]) -> list[int]:
    def is_numeric(column: int) -> bool:
        cells = [row[column] for row in rows if column < len(row) and row[column].lower() not in NO_VALUE]
        return bool(cells) and all(map(is_number, cells))

    return [column for column in range(max(map(len, rows), default=0)) if is_numeric(column)]
