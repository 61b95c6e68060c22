"""Runs while DuckDB binds a call, and writes the SQL that the call stands for."""

from collections.abc import Mapping
from typing import Any

import duckdb

from .._catalog.declaration import Function
from .._catalog.functions import GRAPH_FUNCTIONS
from .._catalog.read_edges import READ_EDGES
from .._errors import UsageError, send_through_sql
from ..udf.interrupts import interrupt_later, shielded, watch_ctrl_c
from ..udf.primitive import Primitive
from ..udf.settings import Settings
from .read_edges import plan_read_edges
from .search_sql import plan_search
from .sources import QUERY
from .sql_text import identifier, literal

FUNCTIONS = {**GRAPH_FUNCTIONS, READ_EDGES.name: READ_EDGES}


def plan(name: str, connection: str, given: Mapping[str, Any], passed: Mapping[str, Any]) -> str:
    waiter = watch_ctrl_c()
    settings = Settings(connection, passed)
    try:
        function = FUNCTIONS[name]
        if any(map(_is_placeholder, given.values())):
            return _plan_for_binding_only(function, given)
        arguments = function.accept(given)
        if function is READ_EDGES:
            return plan_read_edges(arguments, settings)
        return plan_search(function, connection, arguments, settings, waiter)
    except (UsageError, duckdb.Error) as error:
        return f"FROM {QUERY}(error({literal(send_through_sql(error, name))}))"


def _is_placeholder(value: Any) -> bool:
    """DuckDB 1.x checks a user's new macro by binding it with such a text for each parameter."""
    return isinstance(value, str) and value.startswith("0_macro_parameters")


def _plan_for_binding_only(function: Function, given: Mapping[str, Any]) -> str:
    layout = given.get("layout")
    layouts = ("wide", "list", "long") if _is_placeholder(layout) else (str(layout).lower(),)
    names = {
        column.name for layout in layouts for column in function.columns_for({"layout": layout, "k": 200})
    }
    return f"SELECT {', '.join(f'NULL AS {identifier(name)}' for name in sorted(names))}"


PLAN = Primitive(
    "__duckclique_plan",
    shielded(plan, lambda _, connection, *rest: interrupt_later(connection)),
    None,
    "VARCHAR",
)
