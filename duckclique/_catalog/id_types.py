"""Which SQL types can be ids, and how each travels to the core and back."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import pyarrow as pa

from .._errors import UsageError

ZONED = "TIMESTAMP WITH TIME ZONE"
NULL_TYPE = '"NULL"'
NUMBERS = r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\)"

# The types that the core returns ids in, and what the cells of a page then are.
ARROW_TYPES = {
    "INTEGER": pa.int32(),
    "BIGINT": pa.int64(),
    "UBIGINT": pa.uint64(),
    "HUGEINT": pa.opaque(pa.binary(16), "hugeint", "DuckDB"),
    "UHUGEINT": pa.opaque(pa.binary(16), "uhugeint", "DuckDB"),
    "UUID": pa.uuid(),
    "DATE": pa.date32(),
    "TIMESTAMP": pa.timestamp("us"),
    "TIMESTAMP_S": pa.timestamp("s"),
    "TIMESTAMP_MS": pa.timestamp("ms"),
    "TIMESTAMP_NS": pa.timestamp("ns"),
    ZONED: pa.timestamp("us", "UTC"),
    "VARCHAR": pa.string_view(),
}
_WIDENED = dict.fromkeys(("TINYINT", "SMALLINT", "UTINYINT", "USMALLINT"), "INTEGER") | {"UINTEGER": "BIGINT"}

# Two columns have a common type if they are in one family. For all of these, DuckDB's sort key agrees with
# `=` and `<`, and the cast to text and back is exact.
_FAMILIES = (
    NUMBERS,
    r"VARCHAR|ENUM\(.*\)",
    r"DATE|TIMESTAMP(_S|_MS|_NS| WITH TIME ZONE)?",
    *("TIME", "TIME_NS", "UUID", "BLOB", "BOOLEAN", "BIGNUM"),
)
_TYPE_TOKEN = re.compile(r"""  "(?:[^"]|"")*" | '(?:[^']|'')*' | [(),] | [^"'(),]+  """, re.VERBOSE)
_FIELD = re.compile(r'\s*(?:"((?:[^"]|"")*)"|(\S+)) (.*)', re.DOTALL)


def is_direct(id_type: str) -> bool:
    """Whether the core reads such ids as they are. Any other id goes as a sort key and a text, its label."""
    return id_type in ARROW_TYPES or id_type in _WIDENED


def returned_as(id_type: str) -> str:
    return _WIDENED.get(id_type, id_type) if is_direct(id_type) else "VARCHAR"


def arrow_type(id_type: str) -> pa.DataType:
    """In which the core returns such ids."""
    return ARROW_TYPES[returned_as(id_type)]


class Shape(NamedTuple):
    """The columns that one input sends to the core. native/graph/shape.hpp has their order in a batch."""

    types: Sequence[str]  # of src, dst and the group columns
    has_two_sides: bool
    has_weights: bool

    @property
    def labelled(self) -> list[int]:
        return [at for at, id_type in enumerate(self.types) if not is_direct(id_type)]


def fields_of(struct_type: str) -> dict[str, str]:
    """Split what typeof() says of a STRUCT into its names and their types."""
    fields, depth = [""], 0
    for token in _TYPE_TOKEN.findall(struct_type.removeprefix("STRUCT(")[:-1]):
        depth += (token == "(") - (token == ")")
        if token == "," and depth == 0:
            fields.append("")
        else:
            fields[-1] += token
    matches = [match for field in fields if (match := _FIELD.fullmatch(field))]
    if not struct_type.startswith("STRUCT(") or len(matches) < len(fields):
        raise UsageError(f"cannot read the columns of the input from {struct_type}. Give each column a name")
    return {match[2] or match[1].replace('""', '"'): match[3] for match in matches}


def check_id_types(columns: dict[str, str]) -> None:
    """`columns` has the names and types of columns whose ids must be comparable."""
    families = set()
    for name, id_type in columns.items():
        if id_type == NULL_TYPE:
            continue
        family = next((family for family in _FAMILIES if re.fullmatch(family, id_type, re.DOTALL)), None)
        if family is None or id_type.endswith("]"):
            raise UsageError(
                f"the column {name} has the type {id_type}, which cannot be an id. Cast it to VARCHAR or an integer"
            )
        families.add(family)
    if len(families) > 1:
        described = " and ".join(f"{name} is {id_type}" for name, id_type in columns.items())
        raise UsageError(f"the endpoints have no common type: {described}. Cast one of them")
