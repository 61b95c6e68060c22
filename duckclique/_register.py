"""Puts the functions on a connection, without writing anything to the user's database.

Primitives are UDFs, which belong to the database instance and are made once. The public functions are TEMP
macros, which belong to one connection.
"""

import contextlib
import threading
from collections.abc import Iterable
from typing import Any, TypeVar, overload

import duckdb

from . import _files, udf
from ._adapters import register_through
from ._catalog.arguments import CONTAINING, CONTAINING_EACH, REQUIRED, Argument
from ._catalog.declaration import Function
from ._errors import UsageError
from ._planner import plan
from ._planner.id_sql import ids_argument
from ._planner.releases import is_newer_than_tested
from ._planner.sql_text import fill, identifier, literal
from .udf import native_feed
from .udf.connections import default_connection, fed_natively, track
from .udf.settings import PASSED_SETTINGS

# The planner comes last, so that it stands for all of them. These references also keep the callables alive:
# DuckDB holds them only for as long as the connection that made them.
_PRIMITIVES = (*udf.PRIMITIVES, *_files.PRIMITIVES, *plan.PRIMITIVES)
_lock = threading.Lock()
_checking = threading.Lock()
_is_trusted = not is_newer_than_tested(duckdb.__version__)
_types: dict[str, Any] = {}  # by name, as parsing one costs as much as a query
_Target = TypeVar("_Target")


def connect(*args: Any, **kwargs: Any) -> duckdb.DuckDBPyConnection:
    """Open a DuckDB database, with the functions registered.

    Args:
        *args: Passed to `duckdb.connect`. The first is the path of the database; without one, it is in memory.
        **kwargs: Passed to `duckdb.connect`, such as `read_only=True` or `config={"threads": 4}`.

    Returns:
        A plain DuckDB connection. Each cursor of it needs its own `register`.

    Raises:
        UsageError: This DuckDB is newer than those tested, and fails the self-check that `register` describes.
        duckdb.Error: DuckDB cannot open the database.
    """
    _check_release()  # before the database is opened, or its file created
    return register(duckdb.connect(*args, **kwargs))


@overload
def register(connection: None = None) -> duckdb.DuckDBPyConnection: ...
@overload
def register(connection: _Target) -> _Target: ...
def register(connection: object = None) -> object:
    """Add the SQL functions to a connection. Nothing is written to its database.

    Registering again is harmless. A cursor is a connection of its own, and needs its own call.

    On a release of DuckDB newer than those tested, the first registration in a process runs a short self-check,
    in a database of its own in memory.

    Args:
        connection: A DuckDB connection or cursor, a SQLAlchemy engine or connection, or an Ibis backend.
            Without one, it is DuckDB's default connection, which `duckdb.sql` uses.

    Returns:
        The object that was given, or the default connection.

    Raises:
        TypeError: `connection` is none of those, or is for another database than DuckDB.
        UsageError: This DuckDB fails the self-check. Or an earlier registration was rolled back, and the
            connection is in a transaction again.
    """
    _check_release()
    if connection is None:
        connection = default_connection()
    if not isinstance(connection, duckdb.DuckDBPyConnection):
        register_through(connection, register)
        return connection
    _add_functions(connection, may_feed_natively=True)
    return connection


def connect_with(functions: Iterable[str]) -> duckdb.DuckDBPyConnection:
    """A new database in memory that has only these functions, for a command that calls no others."""
    _check_release()
    connection = duckdb.connect()
    _add_functions(connection, may_feed_natively=True, names=functions)
    return connection


def _check_release() -> None:
    """Only a pass is remembered, so a DuckDB that fails is refused every time."""
    global _is_trusted
    if _is_trusted:
        return
    from ._self_check import check_duckdb

    with _checking:
        if not _is_trusted:
            check_duckdb(_add_functions)
            _is_trusted = True


def _add_functions(
    connection: duckdb.DuckDBPyConnection, may_feed_natively: bool, names: Iterable[str] = plan.FUNCTIONS
) -> None:
    with _lock:
        _ensure_primitives(connection)
    token = track(connection)
    if may_feed_natively and native_feed.is_enabled() and _database_has(connection, native_feed.NAME):
        fed_natively.add(token)
    else:
        fed_natively.discard(token)
    connection.execute(" ".join(_macro(plan.FUNCTIONS[name], token) for name in names)).fetchall()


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
    def parsed(name: str) -> Any:
        if name not in _types:
            _types[name] = connection.type(name)
        return _types[name]

    # None is marked as having side effects: that would make correlated subqueries repeat or lose rows.
    for primitive in _PRIMITIVES:
        connection.create_function(
            primitive.name,
            primitive.function,
            None if primitive.parameters is None else [parsed(name) for name in primitive.parameters],
            parsed(primitive.returns),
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
        names=", ".join(identifier(argument.name) for argument in function.arguments),
        arguments=", ".join(f"'{argument.name}': {_value(argument)}" for argument in function.arguments),
        settings=", ".join(f"'{name}': {value}" for name, value in PASSED_SETTINGS.items()),
        description=literal(function.description),
    )


def _value(argument: Argument) -> str:
    name = identifier(argument.name)
    return ids_argument(name) if argument in (CONTAINING, CONTAINING_EACH) else name
