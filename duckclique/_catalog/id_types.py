"""Which SQL types can be ids, and how each travels to the core and back."""

import re

import pyarrow as pa

from .._errors import UsageError

# Types that the core reads as they are, by the type that it returns them in. Others come back as text.
DIRECT_TYPES = {
    "INTEGER": ("TINYINT", "SMALLINT", "INTEGER", "UTINYINT", "USMALLINT"),
    "BIGINT": ("BIGINT", "UINTEGER"),
    "UBIGINT": ("UBIGINT",),
    "VARCHAR": ("VARCHAR",),
}
ARROW_TYPES = {
    "INTEGER": pa.int32(),
    "BIGINT": pa.int64(),
    "UBIGINT": pa.uint64(),
    "VARCHAR": pa.string_view(),
}

# Two columns have a common type if they are in one family. For all of these, DuckDB's sort key agrees with
# `=` and `<`, and the cast to text and back is exact.
_FAMILIES = (
    r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\)",
    r"VARCHAR|ENUM\(.*\)",
    r"DATE|TIMESTAMP(_S|_MS|_NS| WITH TIME ZONE)?",
    *("TIME", "TIME_NS", "UUID", "BLOB", "BOOLEAN", "BIGNUM"),
)
_NULL_TYPE = '"NULL"'
_TYPE_TOKEN = re.compile(r"""  "(?:[^"]|"")*" | '(?:[^']|'')*' | [(),] | [^"'(),]+  """, re.VERBOSE)
_FIELD = re.compile(r'\s*(?:"((?:[^"]|"")*)"|(\S+)) (.*)', re.DOTALL)


def returned_as(id_type: str) -> str:
    return next((name for name, types in DIRECT_TYPES.items() if id_type in types), "VARCHAR")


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
    """`columns` has the names and types of the two endpoint columns."""
    families = set()
    for name, id_type in columns.items():
        if id_type == _NULL_TYPE:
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
