"""Knows the registered connections, without keeping them alive, and notices when they go away."""

import contextlib
import secrets
import weakref

import duckdb
import numpy as np
import pyarrow as pa

from .._engine.native import core
from .._errors import UsageError
from . import executions

_tokens: weakref.WeakKeyDictionary[duckdb.DuckDBPyConnection, str] = weakref.WeakKeyDictionary()
_connections: weakref.WeakValueDictionary[str, duckdb.DuckDBPyConnection] = weakref.WeakValueDictionary()
_watched: set[str] = set()  # connections known to be open
fed_natively: set[str] = set()  # connections whose calls use the native route
_default: list[duckdb.DuckDBPyConnection] = []


def default_connection() -> duckdb.DuckDBPyConnection:
    """DuckDB keeps this connection alive, but not the Python object for it. We do."""
    _default[:] = [duckdb.default_connection()]
    return _default[0]


def track(connection: duckdb.DuckDBPyConnection) -> str:
    """Return the token by which this connection's macros name it."""
    if connection not in _tokens:
        token = _tokens[connection] = secrets.token_hex(8)
        _connections[token] = connection
        if not _watch_for_close(connection, token):
            weakref.finalize(connection, _forget, token)
    return _tokens[connection]


def _watch_for_close(connection: duckdb.DuckDBPyConnection, token: str) -> bool:
    """DuckDB has no close hook, but on closing it drops its prepared statements and what they refer to."""
    allowed = (
        "SELECT current_setting('enable_external_access') AND current_setting('python_enable_replacements')"
    )
    if connection.execute(allowed).fetchall() != [(True,)]:
        return False
    memory = np.zeros(1)
    column = pa.Array.from_buffers(pa.float64(), 1, [None, pa.py_buffer(memory)])
    __duckclique_sentinel = pa.Table.from_arrays([column], ["unused"])  # DuckDB finds it by name
    connection.execute(f"PREPARE __duckclique_{token} AS FROM __duckclique_sentinel").fetchall()
    _watched.add(token)
    weakref.finalize(memory, _forget, token)
    return True


def _forget(token: str) -> None:
    _watched.discard(token)
    fed_natively.discard(token)
    executions.free_connection(token)


def find(token: str) -> duckdb.DuckDBPyConnection:
    if (connection := _connections.get(token)) is not None:
        return connection
    if token in _watched:  # only the default connection outlives its Python object
        return default_connection()
    raise UsageError("duckclique: this connection is not registered. Call duckclique.register on it")


def interrupt(token: str) -> None:
    with contextlib.suppress(UsageError, duckdb.Error):
        find(token).interrupt()


def interrupt_after_binding(token: str) -> None:
    """DuckDB forgets an interrupt that comes while it binds, so the press is put back for a watch to take."""
    if not core.put_back_sigint():
        interrupt(token)
