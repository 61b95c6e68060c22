"""SQL that takes ids of any type to text and to sort keys, and finds the ids given as `containing`."""

import re
from typing import Any

from .sql_text import literal

_ZONED = "TIMESTAMP WITH TIME ZONE"

# For these types of a given id: the ids that it cannot be compared with as text, and the type that `=` uses.
_COMPARED_AS = {
    "FLOAT": ("typeof(id) IN ('FLOAT', 'DOUBLE')", "DOUBLE"),
    "DOUBLE": ("typeof(id) IN ('FLOAT', 'DOUBLE')", "DOUBLE"),
    _ZONED: ("typeof(id) = 'DATE' OR typeof(id) LIKE 'TIMESTAMP%'", _ZONED),
}


def sort_key(value: str) -> str:
    """The empty text makes every key a BLOB; a short one would be a BIGINT."""
    return f"create_sort_key({value}, 'ASC NULLS LAST', '', 'ASC NULLS LAST')"


def as_text(value: str) -> str:
    """Text that casts back to the same id.

    A zoned time's own text does not: it follows the Calendar setting, and DuckDB 1.x drops an offset's seconds.
    """
    in_utc = f"make_timestamp(epoch_us(TRY_CAST({value} AS TIMESTAMPTZ)))::VARCHAR || '+00'"
    return f"coalesce(CASE WHEN typeof({value}) = '{_ZONED}' THEN {in_utc} END, {value}::VARCHAR)"


def containing_argument(name: str) -> str:
    """What a macro passes to the planner for one id or a list of them."""

    def as_list(element: str) -> str:
        return f"CASE WHEN typeof({name}) LIKE '%]' THEN {name}::{element}[] ELSE [{name}::{element}] END"

    zoned = f"list_transform({as_list('TIMESTAMPTZ')}, lambda __duckclique_id: {as_text('__duckclique_id')})"
    ids = f"CASE WHEN typeof({name}) LIKE '{_ZONED}%' THEN {zoned} ELSE {as_list('VARCHAR')} END"
    return f"CASE WHEN {name} IS NOT NULL THEN {{'ids': {ids}, 'type': typeof({name})}} END"


def containing_lists(containing: dict[str, Any] | None) -> str:
    """The ids in the type of the graph's own, as a list of texts and a list of sort keys."""
    if not containing:
        return "[], []"
    given_type = re.sub(r"\[\d*\]$", "", containing["type"])
    values = [_equal_id(literal(text), given_type) for text in containing["ids"]]
    texts = ", ".join(f"({value})::VARCHAR" for value in values)
    return f"[{texts}], [{', '.join(map(sort_key, values))}]"


def _equal_id(text: str, given_type: str) -> str:
    """The value of the type of `id` that equals the given one, or NULL."""
    value = f"try(cast_to_type({text}, id))"
    if given_type == "VARCHAR" or not re.fullmatch(r"[A-Z_ ]+|DECIMAL\(\d+,\d+\)", given_type):
        return value
    # The cast may round, and 1.5 is not the vertex 2.
    given = f"TRY_CAST({text} AS {given_type})"
    by_text = f"WHEN TRY_CAST({value}::VARCHAR AS {given_type}) = {given} THEN {value}"
    if given_type not in _COMPARED_AS:
        return f"CASE {by_text} END"
    applies, common = _COMPARED_AS[given_type]
    near = f"try(cast_to_type({given}, id))"
    return f"CASE WHEN {applies} THEN CASE WHEN TRY_CAST({near} AS {common}) = {given} THEN {near} END {by_text} END"
