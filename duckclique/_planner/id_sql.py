"""SQL that sends ids of any type to the core, and finds the ids given as `containing`."""

import re
from typing import Any

from .._catalog.id_types import NULL_TYPE, ZONED, is_direct
from .sql_text import literal

# In a sort key, a zoned time is the byte 1 and then its microseconds plus 2^63, and NULL is the byte 2. A list
# has one more byte at each end.
_KEY_OF_ZONED = re.compile(rb"\x01(.{8})|\x02", re.DOTALL)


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


def ids_argument(name: str) -> str:
    """What a macro passes to the planner for one id or a list of them. `given_ids` reads it.

    DuckDB binds this for every call, so it has few functions, and no lambda or time zone, which are slow to bind.
    """
    return (
        f"{{'type': system.main.typeof({name}), 'one': {name}::VARCHAR, 'many': TRY_CAST({name} AS VARCHAR[]), "
        f"'sort_key': system.main.create_sort_key({name}, 'ASC NULLS LAST')}}"
    )


def given_ids(passed: Any, keeps_typed_nulls: bool) -> dict[str, Any] | None:
    """The argument's SQL type, and its ids: texts that cast back to them, or microseconds for zoned times."""
    if not isinstance(passed, dict) or passed.keys() != {"type", "one", "many", "sort_key"}:
        return None if passed is None else {}  # made up, and the argument's check will say so
    sql_type = str(passed["type"])
    if passed["one"] is None:
        return {"ids": [], "type": sql_type} if keeps_typed_nulls and sql_type != NULL_TYPE else None
    is_list = sql_type.endswith("]")
    given = {"ids": passed["many"] if is_list else [passed["one"]], "type": sql_type}
    if element_type(given) == ZONED:
        # A zoned time's own text follows the Calendar setting, and DuckDB 1.x drops the seconds of its offset.
        cells = _KEY_OF_ZONED.findall(passed["sort_key"], is_list)
        given["ids"] = [
            text if text is None or text.endswith("infinity") else int.from_bytes(cell, "big") - 2**63
            for text, cell in zip(given["ids"], cells, strict=True)
        ]
    return given


def id_text(given: str | int | None) -> str:
    """SQL for the text of one of `given_ids`."""
    return f"(make_timestamp({given})::VARCHAR || '+00')" if isinstance(given, int) else literal(given)


def element_type(given: dict[str, Any]) -> str:
    """Of the ids that `given_ids` has returned."""
    return re.sub(r"\[\d*\]$", "", given["type"])


def containing_list(containing: dict[str, Any], id_type: str) -> str:
    """The ids of `containing`, as they are sent to the core."""
    given_type = element_type(containing)
    values = [equal_id(id_text(each), given_type, id_type) for each in containing["ids"]]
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
