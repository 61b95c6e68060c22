"""Fills in sql/search.sql: how the edges of one call reach the core."""

import itertools
import re
from collections.abc import Mapping
from typing import Any

from .._catalog.declaration import Arguments, Function
from .._catalog.endpoints import KNOWN_PAIRS
from .._catalog.id_types import DIRECT_TYPES
from ..udf.binding import STAND_INS
from ..udf.call import MOST_THREADS, Call, Waiter, parse_memory_limit
from .id_sql import as_text, containing_lists, sort_key
from .releases import IS_DUCKDB_2
from .result_sql import result_branches
from .sources import QUERY, resolve_source
from .sql_text import fill, literal

FIRST_BATCH_ROWS = 1 << 21

# In a correlated subquery, DuckDB 2.0 repeats whatever is volatile for each outer row. If the source is, then
# each repeat needs a job of its own. A job that is fed twice all the same, as through a view, refuses.
_VOLATILE = re.compile(r"\b(random|uuid\w*|gen_random_uuid|nextval|error)\s*\(", re.IGNORECASE)

_call_sites = itertools.count(1)

# A text that takes the column's collation, and comparisons that only a collation makes true.
_COLLATION_PROBES = {
    "NOCASE": ("a", "=", "A"),
    "NOACCENT": ("é", "=", "e"),
    "ICU": ("a", "<", "B"),
    "NFC": ("é", "=", "e\u0301"),
}


def plan_search(
    function: Function,
    connection: str,
    arguments: Arguments,
    settings: Mapping[str, Any],
    waiter: Waiter | None,
) -> str:
    columns = function.columns_for(arguments)
    source = resolve_source(function.name, arguments, settings)
    call = Call(
        function.name,
        arguments,
        connection,
        settings["query_id"],
        threads=min(settings["threads"], MOST_THREADS),
        memory=parse_memory_limit(settings["memory_limit"]),
        shows_progress=settings["enable_progress_bar_print"],
        waiter=waiter,
    )
    call_sql = literal(call.to_text())
    names = [
        *map(literal, itertools.chain(STAND_INS, *KNOWN_PAIRS)),
        *(f"lower({literal(name)})" for name in (arguments["src"], arguments["dst"]) if name),
    ]
    return fill(
        "search",
        call=call_sql,
        site=next(_call_sites),
        source=source,
        names=", ".join(names),
        stand_ins=", ".join(_stand_in(call_sql, end) for end in (0, 1)),
        collation=_collation(),
        direct_types=", ".join(map(literal, itertools.chain(*DIRECT_TYPES.values()))),
        is_early=_is_early(source, call.memory),
        on_failure="0" if IS_DUCKDB_2 else "error(__duckclique_failure(job))",
        or_volatile=" OR random() < 0" if IS_DUCKDB_2 and _VOLATILE.search(source) else "",
        src_key=sort_key("src"),
        dst_key=sort_key("dst"),
        src_text=as_text("src"),
        dst_text=as_text("dst"),
        containing=containing_lists(arguments.get("containing")),
        branches=" UNION ALL ".join(result_branches(function, call, columns)),
    )


def _is_early(source: str, memory: float) -> str:
    """Whether a row goes in the one large first batch.

    A call costs DuckDB as much as 5,000 rows do, so that batch is three times as fast as its usual ones. It is
    bounded, as DuckDB holds three copies of it. Numbering rows takes one thread, so a SELECT is left alone.
    """
    if source.startswith(QUERY):
        return "false"
    return f"row_number() OVER () <= {min(FIRST_BATCH_ROWS, memory / 1024):.0f}"


def _stand_in(call: str, end: int) -> str:
    """An endpoint column whose name is not known beforehand; NULL if the name is."""
    choice = f"__duckclique_endpoints({call}, typeof(__duckclique_row))"
    value = f"struct_extract(__duckclique_row, {choice}[{end + 3}])"
    return f"CASE WHEN {choice}[{end + 1}] = '{STAND_INS[end]}' THEN {value} END AS {STAND_INS[end]}"


def _collation() -> str:
    """A constant: the name of the collation of `id`, or NULL."""
    probes = " ".join(
        f"WHEN cast_to_type('{left}', id::VARCHAR) {operator} '{right}' THEN '{name}'"
        for name, (left, operator, right) in _COLLATION_PROBES.items()
    )
    return f"CASE WHEN typeof(id) <> 'VARCHAR' THEN NULL {probes} END"
