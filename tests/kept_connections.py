"""Hands one connection from test to test, as opening one costs as much as a dozen small calls.

Each test gets an empty database and DuckDB's usual settings. TEMP macros and the effects of a PRAGMA would remain,
and a cursor does not start in that database. Tests that need any of these take `new_con`.
"""

import contextlib

import duckdb
import pytest

import duckclique

_NEW_DATABASE = """
    ATTACH IF NOT EXISTS ':memory:' AS spare; USE spare; DETACH memory; ATTACH ':memory:' AS memory; USE memory
"""
# Each row starts with the statement that undoes it.
_STATE = """
    SELECT 'RESET ' || name, value FROM duckdb_settings()
    UNION ALL SELECT 'RESET VARIABLE "' || name || '"', '' FROM duckdb_variables()
    UNION ALL SELECT 'DEALLOCATE ' || name, '' FROM duckdb_prepared_statements()
    UNION ALL SELECT 'DROP TABLE ' || table_name, '' FROM duckdb_tables()
    UNION ALL SELECT 'DROP VIEW ' || view_name, '' FROM duckdb_views() WHERE NOT internal
"""
_kept = {}  # by route: a connection, and its state when new


def _empty(con):
    """Return the state that remains."""
    with contextlib.suppress(duckdb.TransactionException):
        con.rollback()
    con.execute(_NEW_DATABASE)
    return set(con.execute(_STATE).fetchall())


def _is_restored(con, usual):
    try:
        if (state := _empty(con)) == usual:
            return True
        undoing = [undo for undo, _ in state - usual]
        if (
            "RESET memory_limit" in undoing
        ):  # DuckDB 1.x would show the usual limit, and still enforce the other
            return False
        con.execute(";".join(undoing))
        return _empty(con) == usual
    except duckdb.Error:
        return False


def lend(route):
    """The body of a fixture. `route` is 'default' or 'arrow'."""
    if route not in _kept:
        with pytest.MonkeyPatch.context() as patch:
            if route == "arrow":
                patch.setenv("DUCKCLIQUE_FEED", "arrow")
            con = duckclique.connect()
        _kept[route] = con, _empty(con)
    con, usual = _kept.pop(route)
    yield con
    if _is_restored(con, usual):
        _kept[route] = con, usual
    else:
        con.close()
