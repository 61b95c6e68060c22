"""Fills in sql/search.sql: how the edges of one call reach the core."""

import re

from .._catalog.endpoints import choose_endpoints
from .._catalog.id_types import NULL_TYPE, check_id_types, fields_of, is_direct
from ..udf import connections
from ..udf.calls import Call
from .id_sql import containing_list, sent_as
from .releases import IS_DUCKDB_2
from .result_sql import lanes_sql
from .sources import QUERY
from .sql_text import fill

FIRST_BATCH_ROWS = 1 << 21
_LIMIT_BYTES_PER_FIRST_BATCH_ROW = 1024  # so that the batch takes a small part of memory_limit

_VOLATILE = re.compile(r"\b(random|uuid\w*|gen_random_uuid|nextval|error)\s*\(", re.IGNORECASE)

# Comparisons that are true only under a collation, once the left text has taken that of the ids.
_COLLATION_PROBES = {
    "NOCASE": ("a", "=", "A"),
    "NOACCENT": ("é", "=", "e"),
    "ICU": ("a", "<", "B"),
    "NFC": ("é", "=", "e\u0301"),
}


def plan_search(call: Call) -> str:
    """Also sets `call.id_type`."""
    fields = list(fields_of(call.row_type).items())
    ends = choose_endpoints([name for name, _ in fields], call.arguments["src"], call.arguments["dst"])
    end_types = dict(fields[end] for end in ends)
    check_id_types(end_types)
    id_type = call.id_type = _common_type(set(end_types.values()), call.connection)

    # The columns that are read of the input, by position, and what is sent to the core of each row.
    columns = [
        f"#{end + 1}{'' if fields[end][1] == id_type else f'::{id_type}'} AS {name}"
        for end, name in zip(ends, ("src", "dst"), strict=True)
    ]
    is_native = call.connection in connections.fed_natively
    sent = [sent_as(name, id_type, through_arrow=not is_native) for name in ("src", "dst")]
    if not is_direct(id_type):
        sent += ["src::VARCHAR", "dst::VARCHAR"]

    if not is_native:
        columns.append(f"{_is_in_first_batch(call)} AS is_in_first_batch")
    execution = "execution"
    if (containing := call.arguments.get("containing")) and containing["ids"]:
        execution = f"__duckclique_containing(execution, {containing_list(containing, id_type)})"
    return fill(
        "search",
        site=call.site,
        as_volatile_as_input=_as_volatile_as(call.source),
        columns=", ".join(columns),
        feed=_native_feed(sent) if is_native else _arrow_feed(sent),
        execution=execution,
        collation=_collation() if id_type == "VARCHAR" else "NULL",
        lanes=lanes_sql(call),
    )


def _common_type(types: set[str], connection: str) -> str:
    """Of the two endpoints, whose types are of one family."""
    types = types - {NULL_TYPE} or {"INTEGER"}
    if len(types) == 1:
        return types.pop()
    first, second = types
    if first.startswith(("VARCHAR", "ENUM")):
        return "VARCHAR"
    with connections.find(connection).cursor() as cursor:
        ((common,),) = cursor.execute(f"SELECT typeof(coalesce(NULL::{first}, NULL::{second}))").fetchall()
    return str(common)


def _feed_call(route: str, sent: list[str]) -> str:
    """DuckDB 2.0 calls a function once for a whole vector of constants. What coalesce() gives is no constant."""
    return f"__duckclique_feed_{route}(coalesce(execution, 0), {', '.join(sent)})"


def _native_feed(sent: list[str]) -> str:
    """An aggregate that feeds every row, and counts them."""
    return f"count({_feed_call('native', sent)})"


def _arrow_feed(sent: list[str]) -> str:
    """The same through Arrow. The first batch is gathered into lists, and the other rows go as they come."""
    later = _feed_call("arrow", sent)
    if not IS_DUCKDB_2:  # where error() is allowed here, it ends a long input at once
        later = f"CASE WHEN {later} = 0 THEN 0 ELSE error(__duckclique_failure(execution)) END"
    lists = [f"list({column}) FILTER (is_in_first_batch)" for column in sent]
    first = f"__duckclique_feed_arrow(any_value(execution), {', '.join(lists)})"
    return (
        f"count(CASE WHEN is_in_first_batch THEN 0 ELSE {later} END)"
        f" + CASE WHEN bool_or(is_in_first_batch) THEN {first} ELSE 0 END"
    )


def _is_in_first_batch(call: Call) -> str:
    """A call of an Arrow primitive costs as much as 5,000 rows do, so one large batch is three times as fast.

    It is bounded, as DuckDB holds three copies of it. Numbering rows takes one thread, so a SELECT is left alone.
    """
    if call.source.startswith(QUERY):
        return "false"
    return (
        f"row_number() OVER () <= {min(FIRST_BATCH_ROWS, call.memory / _LIMIT_BYTES_PER_FIRST_BATCH_ROW):.0f}"
    )


def _as_volatile_as(source: str) -> str:
    """In a correlated subquery, DuckDB 2.0 repeats whatever is volatile for each outer row.

    If it repeats the input, it must repeat the opening too. An execution that is fed twice all the same, as through
    a view, refuses.
    """
    return "random() < 0" if IS_DUCKDB_2 and _VOLATILE.search(source) else "false"


def _collation() -> str:
    """A constant: the name of the collation of the column `id`, or NULL."""
    probes = " ".join(
        f"WHEN cast_to_type('{left}', id) {operator} '{right}' THEN '{name}'"
        for name, (left, operator, right) in _COLLATION_PROBES.items()
    )
    return f"CASE {probes} END"
