"""Puts the functions on a connection, without writing anything to the user's database.

Primitives are UDFs, which belong to the database instance and are made once. The public functions are TEMP
macros, which belong to one connection.
"""

import contextlib
import threading
from typing import Any, TypeVar, overload

import duckdb

from . import _files, udf
from ._adapters import register_through
from ._catalog.arguments import CONTAINING, CONTAINING_EACH, REQUIRED, Argument
from ._catalog.declaration import Function
from ._errors import UsageError
from ._planner import plan
from ._planner.id_sql import ids_argument
from ._planner.sql_text import fill, identifier, literal
from .udf import native_feed
from .udf.connections import default_connection, fed_natively, track
from .udf.settings import PASSED_SETTINGS

# The planner comes last, so that it stands for all of them. These references also keep the callables alive:
# DuckDB holds them only for as long as the connection that made them.
_PRIMITIVES = (*udf.PRIMITIVES, *_files.PRIMITIVES, *plan.PRIMITIVES)
_lock = threading.Lock()
_Target = TypeVar("_Target")


def connect(*args: Any, **kwargs: Any) -> duckdb.DuckDBPyConnection:
    """Return `duckdb.connect(...)` with the functions registered."""
    return register(duckdb.connect(*args, **kwargs))


@overload
def register(connection: None = None) -> duckdb.DuckDBPyConnection: ...
@overload
def register(connection: _Target) -> _Target: ...
def register(connection: object = None) -> object:
    """Add the functions to a connection or cursor (default: DuckDB's default connection), and return it.

    Registering again is harmless. A cursor is a connection of its own, and needs its own call.
    A SQLAlchemy engine or connection, or an Ibis backend, can stand in for the connection.
    """
    if connection is None:
        connection = default_connection()
    if not isinstance(connection, duckdb.DuckDBPyConnection):
        register_through(connection, register)
        return connection
    with _lock:
        _ensure_primitives(connection)
    token = track(connection)
    if native_feed.is_enabled() and _database_has(connection, native_feed.NAME):
        fed_natively.add(token)
    else:
        fed_natively.discard(token)
    connection.execute(" ".join(_macro(function, token) for function in plan.FUNCTIONS.values())).fetchall()
    return connection


def _database_has(connection: duckdb.DuckDBPyConnection, primitive: str) -> bool:
    """For a primitive that takes four arguments. Asking duckdb_functions() would take many times as long."""
    # A failed statement would abort the caller's open transaction, so this has a cursor of its own.
    with connection.cursor() as cursor, contextlib.suppress(duckdb.CatalogException):
        cursor.execute(f"PREPARE probe AS SELECT {primitive}(a, a, a, a) FROM (VALUES ('')) t(a) LIMIT 0")
        return True
    return False


def _ensure_primitives(connection: duckdb.DuckDBPyConnection) -> None:
    if _database_has(connection, plan.PLAN.name):
        return
    # Made on the connection itself, they are visible inside its transaction, and roll back with it.
    with contextlib.suppress(duckdb.NotImplementedException):
        return _create_primitives(connection)
    # It made them before, and refuses to again.
    if not _sees_primitives(connection):
        with connection.cursor() as cursor:
            _create_primitives(cursor)
    if not _sees_primitives(connection):
        raise UsageError(
            "register: an earlier registration was rolled back. End this transaction, then register again"
        )


def _sees_primitives(connection: duckdb.DuckDBPyConnection) -> bool:
    return bool(
        connection.execute(f"FROM duckdb_functions() WHERE function_name = '{plan.PLAN.name}'").fetchall()
    )


def _create_primitives(connection: Any) -> None:
    # None is marked as having side effects: that would make correlated subqueries repeat or lose rows.
    for primitive in _PRIMITIVES:
        connection.create_function(
            primitive.name,
            primitive.function,
            None
            if primitive.parameters is None
            else [connection.type(name) for name in primitive.parameters],
            connection.type(primitive.returns),
            type="arrow" if primitive.arrow else "native",
            null_handling="special",
        )


def _macro(function: Function, token: str) -> str:
    return fill(
        "macro",
        name=function.name,
        connection=token,
        parameters=", ".join(
            identifier(argument.name)
            + ("" if argument.default is REQUIRED else f" := {literal(argument.default)}")
            for argument in function.arguments
        ),
        arguments=", ".join(f"'{argument.name}': {_value(argument)}" for argument in function.arguments),
        settings=", ".join(f"'{name}': {value}" for name, value in PASSED_SETTINGS.items()),
        description=literal(function.description),
    )


def _value(argument: Argument) -> str:
    name = identifier(argument.name)
    takes_ids = argument in (CONTAINING, CONTAINING_EACH)
    return ids_argument(name, keeps_typed_nulls=argument is CONTAINING_EACH) if takes_ids else name
