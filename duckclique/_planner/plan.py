"""The primitives that run while DuckDB binds a call. They write the SQL that the call stands for.

The macro calls `proofread`, and then `plan`, which checks the arguments and returns sql/call.sql. That passes the
input's columns to `describe`, and then runs what `expand` returns, which is sql/search.sql.
"""

import functools
from collections.abc import Mapping
from typing import Any

import duckdb

from .._catalog.arguments import CONTAINING, CONTAINING_EACH
from .._catalog.declaration import Function
from .._catalog.functions import GRAPH_FUNCTIONS
from .._catalog.read_edges import READ_EDGES
from .._engine.ctrl_c import Watch, shielded
from .._errors import UsageError, send_through_sql
from ..udf import calls, connections
from ..udf.primitive import Primitive, made_up_arguments
from ..udf.settings import Settings, parse_memory_limit
from .comparisons import refuse_comparisons
from .id_sql import given_ids
from .inputs import cte_of
from .read_edges import plan_read_edges
from .search_sql import plan_search
from .sources import QUERY, resolve_lookups, resolve_source
from .sql_text import fill, identifier, literal

FUNCTIONS = {**GRAPH_FUNCTIONS, READ_EDGES.name: READ_EDGES}


def proofread(name: str, _connection: str, written: str) -> str | None:
    """Return a query that fails if an argument was written with `=`, and otherwise NULL."""
    if name not in FUNCTIONS or written is None:
        raise made_up_arguments()
    try:
        refuse_comparisons(FUNCTIONS[name], written)
    except UsageError as error:
        return _failing_sql(error, name)
    return None


def plan(name: str, connection: str, given: Mapping[str, Any], passed: Mapping[str, Any]) -> str:
    if name not in FUNCTIONS or not isinstance(given, dict):
        raise made_up_arguments()
    watch = Watch(functools.partial(connections.interrupt, connection))
    function, settings = FUNCTIONS[name], Settings(connection, passed)
    given = given | {
        each.name: given_ids(given.get(each.name), keeps_typed_nulls=each is CONTAINING_EACH)
        for each in (CONTAINING, CONTAINING_EACH)
    }
    try:
        if any(map(_is_placeholder, given.values())):
            return _plan_for_binding_only(function, given)
        arguments = function.accept(given)
        if function is READ_EDGES:
            return plan_read_edges(arguments, settings)
        function.columns_for(arguments)  # which may refuse them, before any file is read
        call = calls.Call(
            function,
            arguments,
            resolve_source(function, arguments, settings),
            resolve_lookups(arguments, settings),
            connection,
            settings["query_id"],
            threads=min(settings["threads"], calls.MOST_THREADS),
            memory=parse_memory_limit(settings["memory_limit"]),
            shows_progress=settings["enable_progress_bar_print"],
            watch=watch,
        )
    except (UsageError, duckdb.Error) as error:
        return _failing_sql(error, name)
    calls.add(call)
    ctes = {cte_of(lookup): source for lookup, source in call.lookups.items()}
    return fill(
        "call",
        source=call.source,
        lookups="".join(f", {cte} AS NOT MATERIALIZED (FROM {source})" for cte, source in ctes.items()),
        site=call.site,
        row_types=" || chr(0) || ".join(fill("row_type", cte=cte) for cte in ("__duckclique_input", *ctes)),
    )


def describe(site: int, row_types: str) -> str:
    """Note what typeof() says of a row of each input."""
    calls.find(site).row_types = row_types.split("\0")
    return "described"


def expand(site: int) -> str:
    call = calls.find(site)
    try:
        return plan_search(call)
    except (UsageError, duckdb.Error) as error:
        return _failing_sql(error, call.function.name)


def _failing_sql(error: Exception, function: str) -> str:
    """A query that raises the error as soon as it is bound."""
    return f"FROM {QUERY}(error({literal(send_through_sql(error, function))}))"


def _is_placeholder(value: Any) -> bool:
    """DuckDB 1.x checks a user's new macro by binding it with such a text for each parameter."""
    if isinstance(value, dict):  # from given_ids
        value = value.get("ids")
    if isinstance(value, list):
        return any(map(_is_placeholder, value))
    return isinstance(value, str) and value.startswith("0_macro_parameters")


def _plan_for_binding_only(function: Function, given: Mapping[str, Any]) -> str:
    layout = given.get("layout")
    layouts = ("wide", "list", "long") if _is_placeholder(layout) else (str(layout).lower(),)
    variants = ({**given, "layout": layout, "k": 200} for layout in layouts)
    names = {column.name for variant in variants for column in function.columns_for(variant)}
    groups = given.get("group_by") or []
    names |= {"anchor", *map(str, groups if isinstance(groups, list) else [groups])}
    return f"SELECT {', '.join(f'NULL AS {identifier(name)}' for name in sorted(names))}"


def _interrupt_plan(_name: str, connection: str, *_: object) -> None:
    connections.interrupt_after_binding(connection)


def _interrupt_call(site: int, *_: object) -> None:
    connections.interrupt_after_binding(calls.find(site).connection)


PLAN = Primitive("__duckclique_plan", shielded(plan, _interrupt_plan), None, "VARCHAR")
PRIMITIVES = (
    Primitive("__duckclique_proofread", shielded(proofread, _interrupt_plan), ["VARCHAR"] * 3, "VARCHAR"),
    Primitive("__duckclique_describe", shielded(describe, _interrupt_call), ["BIGINT", "VARCHAR"], "VARCHAR"),
    Primitive("__duckclique_expand", shielded(expand, _interrupt_call), ["BIGINT"], "VARCHAR"),
    PLAN,
)
