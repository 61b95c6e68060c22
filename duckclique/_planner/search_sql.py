"""Fills in sql/search.sql: how the inputs of one call reach the core."""

import re

from ..udf import connections
from ..udf.calls import Call
from .id_sql import carrier, containing_list, sent_as
from .inputs import Input, read_inputs
from .releases import IS_DUCKDB_2
from .result_sql import lanes_sql
from .sources import QUERY
from .sql_text import fill

FIRST_BATCH_ROWS = 1 << 21
_LIMIT_BYTES_PER_FIRST_BATCH_CELL = 512  # so that the batch takes a small part of memory_limit

_VOLATILE = re.compile(r"\b(random|uuid\w*|gen_random_uuid|nextval|error)\s*\(", re.IGNORECASE)

# Comparisons that are true only under a collation, once the left text has taken that of the ids.
_COLLATION_PROBES = {
    "NOCASE": ("a", "=", "A"),
    "NOACCENT": ("é", "=", "e"),
    "ICU": ("a", "<", "B"),
    "NFC": ("é", "=", "e\u0301"),
}


def plan_search(call: Call) -> str:
    edges, *lookups = inputs = read_inputs(call)
    feed = _feed(call, edges, "execution")
    for number, lookup in enumerate(lookups, 1):
        rows = f"(SELECT {_columns(call, lookup)} FROM {lookup.rows}), __duckclique_opened"
        feed += f" + (SELECT {_feed(call, lookup, f'execution + {number}')} FROM {rows})"

    execution = "execution"
    if (containing := call.arguments.get("containing")) and containing["ids"]:
        execution = f"__duckclique_containing(execution, {containing_list(containing, call.id_types[0])})"
    carriers = _carriers(edges)
    texts = [carrier(at) for at in carriers if call.id_types[at] == "VARCHAR"]
    return fill(
        "search",
        site=call.site,
        as_volatile_as_input=_as_volatile_as(" ".join(each.source for each in inputs)),
        read_of_input=_columns(call, edges),
        feed=feed,
        carriers=", ".join(
            f"any_value({value}) FILTER (false) AS {carrier(at)}" for at, value in carriers.items()
        ),
        carried=", ".join(map(carrier, carriers)),
        execution=execution,
        collation=_collation(texts) if texts else "NULL",
        lanes=lanes_sql(call),
    )


def _names(read: Input) -> list[str]:
    groups = (f"g{number}" for number in range(len(read.shape.types) - 2))
    return ["src", "dst", *groups, *["weight"] * read.shape.has_weights]


def _columns(call: Call, read: Input) -> str:
    columns = [f"{column} AS {name}" for column, name in zip(read.columns, _names(read), strict=True)]
    if call.connection not in connections.fed_natively:
        columns.append(
            f"{_is_in_first_batch(read.source, call.memory / len(read.columns))} AS is_in_first_batch"
        )
    return ", ".join(columns)


def _carriers(edges: Input) -> dict[int, str]:
    """What has the type and collation of each column of the shape. Ends of one type share one, as a CASE heeds both."""
    names = dict(enumerate(_names(edges)[: len(edges.shape.types)]))
    if not edges.shape.has_two_sides:
        names[0] = f"CASE WHEN true THEN {names[0]} ELSE {names.pop(1)} END"
    return names


def _feed(call: Call, read: Input, inlet: str) -> str:
    """An aggregate that feeds every row of an input to the core, and counts them."""
    is_native = call.connection in connections.fed_natively
    shape, names = read.shape, _names(read)
    sent = [
        sent_as(name, id_type, through_arrow=not is_native)
        for name, id_type in zip(names, shape.types, strict=False)
    ]
    sent += names[len(sent) :] + [f"{names[at]}::VARCHAR" for at in shape.labelled]
    return f"count({_feed_call('native', inlet, sent)})" if is_native else _arrow_feed(inlet, sent)


def _feed_call(route: str, inlet: str, sent: list[str]) -> str:
    """DuckDB 2.0 calls a function once for a whole vector of constants. What coalesce() gives is no constant."""
    return f"__duckclique_feed_{route}(coalesce({inlet}, 0), {', '.join(sent)})"


def _arrow_feed(inlet: str, sent: list[str]) -> str:
    """The first batch is gathered into lists, and the other rows go as they come."""
    later = _feed_call("arrow", inlet, sent)
    if not IS_DUCKDB_2:  # where error() is allowed here, it ends a long input at once
        later = f"CASE WHEN {later} = 0 THEN 0 ELSE error(__duckclique_failure(execution)) END"
    lists = [f"list({column}) FILTER (is_in_first_batch)" for column in sent]
    first = f"__duckclique_feed_arrow(any_value({inlet}), {', '.join(lists)})"
    return (
        f"count(CASE WHEN is_in_first_batch THEN 0 ELSE {later} END)"
        f" + CASE WHEN bool_or(is_in_first_batch) THEN {first} ELSE 0 END"
    )


def _is_in_first_batch(source: str, memory_per_column: float) -> str:
    """A call of an Arrow primitive costs as much as 5,000 rows do, so one large batch is three times as fast.

    It is bounded, as DuckDB holds three copies of it. Numbering rows takes one thread, so a SELECT is left alone.
    """
    if source.startswith(QUERY):
        return "false"
    rows = min(FIRST_BATCH_ROWS, memory_per_column / _LIMIT_BYTES_PER_FIRST_BATCH_CELL)
    return f"row_number() OVER () <= {rows:.0f}"


def _as_volatile_as(source: str) -> str:
    """In a correlated subquery, DuckDB 2.0 repeats whatever is volatile for each outer row.

    If it repeats the input, it must repeat the opening too. An execution that is fed twice all the same, as through
    a view, refuses.
    """
    return "random() < 0" if IS_DUCKDB_2 and _VOLATILE.search(source) else "false"


def _collation(columns: list[str]) -> str:
    """A constant: the name of the first collation that one of the columns has, or NULL."""
    probes = " ".join(
        f"WHEN cast_to_type('{left}', {column}) {operator} '{right}' THEN '{name}'"
        for column in columns
        for name, (left, operator, right) in _COLLATION_PROBES.items()
    )
    return f"CASE {probes} END"
