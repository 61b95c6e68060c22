"""The narrowest SQL type that loses nothing of a column's text."""

import enum

import pyarrow as pa
import pyarrow.compute as pc

TYPES = ("BIGINT", "DOUBLE", "VARCHAR")
_DOUBLE_DIGITS = 15  # a double keeps every whole number of this length

_SHORT_INTEGER = rf"0|-?[1-9][0-9]{{0,{_DOUBLE_DIGITS - 1}}}"
# No leading zeros, which mark a code, and no more whole digits than a double keeps.
_DECIMAL = (
    rf"[-+]?(?:(?:0|[1-9][0-9]{{0,{_DOUBLE_DIGITS - 1}}})(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{{1,2}})?"
)
# A number as long as the largest BIGINT is below it if, after some equal digits, it has a lesser one.
_LARGEST = str(2**63 - 1)
_LONG_INTEGER = (
    "0|-?(?:[1-9][0-9]{0,17}|"
    + "|".join(
        f"{_LARGEST[:at]}[{int(at == 0)}-{int(digit) - 1}][0-9]{{{len(_LARGEST) - at - 1}}}"
        for at, digit in enumerate(_LARGEST)
        if digit != "0"
    )
    + ")"
)


class Values(enum.Flag):
    """What a column holds besides short integers. The parts of a column combine with `|`."""

    SHORT_INTEGERS = 0
    LONG_INTEGERS = enum.auto()
    FRACTIONS = enum.auto()
    TEXT = enum.auto()

    @property
    def sql_type(self) -> str:
        if self in Values.LONG_INTEGERS:
            return "BIGINT"
        return "DOUBLE" if self is Values.FRACTIONS else "VARCHAR"

    @property
    def pattern(self) -> str | None:
        """Matches only values that change nothing about the column. None if any value would do."""
        known = {
            Values.SHORT_INTEGERS: _SHORT_INTEGER,
            Values.LONG_INTEGERS: _LONG_INTEGER,
            Values.FRACTIONS: _DECIMAL,
        }
        return known.get(self)


def values_of(column: pa.Array) -> Values:
    if (integers := as_integers(column)) is not None:
        return Values.LONG_INTEGERS if has_long_integers(integers) else Values.SHORT_INTEGERS
    is_decimal = pc.all(pc.match_substring_regex(column, f"^{_DECIMAL}$")).as_py()
    return Values.FRACTIONS if is_decimal else Values.TEXT


def has_long_integers(integers: pa.Array | pa.ChunkedArray) -> bool:
    return any(abs(extreme or 0) >= 10**_DOUBLE_DIGITS for extreme in pc.min_max(integers).as_py().values())


def as_integers(column: pa.Array) -> pa.Array | None:
    """The column as BIGINT, if each value is the one way to write its number: not 007, +7, -0 or 0x7."""
    if pa.types.is_integer(column.type):
        return column
    try:
        column[:16].cast(pa.int64())  # a failing cast is slow, so fail on a few values where possible
        integers = column.cast(pa.int64())
    except pa.ArrowInvalid:
        return None
    return integers if integers.cast(pa.string()).equals(column) else None
