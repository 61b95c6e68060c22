"""SQL that sends ids of any type to the core, and finds the ids given as `containing`."""

import re
from typing import Any

from .._catalog.id_types import NULL_TYPE, ZONED, is_direct
from .sql_text import literal


def carrier(column: int) -> str:
    """The name in sql/search.sql of the NULL that has the type and collation of that column of the edges' shape."""
    return f"id{column or ''}"


def sent_as(value: str, id_type: str, through_arrow: bool) -> str:
    """An id in the form that the core compares and sorts."""
    if id_type == "UUID" and through_arrow:
        return f"{value}::BLOB"  # or DuckDB would give Arrow its text
    if is_direct(id_type):
        return value
    # The empty text makes every key a BLOB; a short one would be a BIGINT.
    key = f"create_sort_key({value}, 'ASC NULLS LAST', '', 'ASC NULLS LAST')"
    return f"CASE WHEN {value} IS NOT NULL THEN {key} END"


def ids_argument(name: str, keeps_typed_nulls: bool) -> str:
    """What a macro passes to the planner for one id or a list of them: texts that cast back to the same ids."""

    def as_list(element: str) -> str:
        return f"CASE WHEN typeof({name}) LIKE '%]' THEN {name}::{element}[] ELSE [{name}::{element}] END"

    # A zoned time's own text follows the Calendar setting, and DuckDB 1.x drops the seconds of its offset.
    in_utc = "coalesce(make_timestamp(epoch_us(__duckclique_id))::VARCHAR || '+00', __duckclique_id::VARCHAR)"
    zoned = f"list_transform({as_list('TIMESTAMPTZ')}, lambda __duckclique_id: {in_utc})"
    ids = f"CASE WHEN typeof({name}) LIKE '{ZONED}%' THEN {zoned} ELSE {as_list('VARCHAR')} END"
    is_given = f"{name} IS NOT NULL" + f" OR typeof({name}) <> '{NULL_TYPE}'" * keeps_typed_nulls
    return f"CASE WHEN {is_given} THEN {{'ids': {ids}, 'type': typeof({name})}} END"


def element_type(given: dict[str, Any]) -> str:
    """Of the ids that `ids_argument` has passed."""
    return re.sub(r"\[\d*\]$", "", given["type"])


def containing_list(containing: dict[str, Any], id_type: str) -> str:
    """The ids of `containing`, as they are sent to the core."""
    given_type = element_type(containing)
    values = [equal_id(literal(text), given_type, id_type) for text in containing["ids"]]
    return f"[{', '.join(sent_as(f'({value})', id_type, through_arrow=True) for value in values)}]"


def equal_id(text: str, given_type: str, id_type: str) -> str:
    """The value of the type of the column `id` that equals the given one, or NULL."""
    value = f"try(cast_to_type({text}, id))"
    if given_type == "VARCHAR" or not re.fullmatch(r"[A-Z_ ]+|DECIMAL\(\d+,\d+\)", given_type):
        return value
    # A cast may round, and 1.5 is not the vertex 2, so the value must compare equal to the given one.
    given = f"TRY_CAST({text} AS {given_type})"
    if {given_type, id_type} <= {"FLOAT", "DOUBLE"}:
        compared_as = "DOUBLE"
    elif given_type == ZONED and id_type.startswith(("DATE", "TIMESTAMP")):
        compared_as = ZONED
    else:  # by way of text, since there may be no cast between the two types
        return f"CASE WHEN TRY_CAST({value}::VARCHAR AS {given_type}) = {given} THEN {value} END"
    nearest = f"try(cast_to_type({given}, id))"
    return f"CASE WHEN TRY_CAST({nearest} AS {compared_as}) = {given} THEN {nearest} END"
