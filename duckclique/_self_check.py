"""Tries the generated SQL on a release of DuckDB that the tests have never seen.

That SQL leans on how DuckDB runs recursive CTEs and unions, and some releases have given wrong rows under it. Each
query here runs once on a call, and once on a plain table of the rows that the call should give, which DuckDB makes
by joins alone. All of it happens in a database of its own.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import duckdb

from ._errors import UsageError, without_query
from ._planner.releases import TESTED
from .udf import native_feed

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "threads": 3,  # and so three lanes, on any machine
    "memory_limit": "512MiB",  # if a LIMIT does not end the endless search, this does
    "temp_directory": "",
}
_PATIENCE_SECONDS = 30.0  # for one query, which should take a thousandth of that
_RETRY_SECONDS = 0.1  # DuckDB forgets an interrupt that comes while it binds

# The edges fill more than one of DuckDB's vectors, and their triangles several pages.
_TABLES = """
    SET enable_progress_bar = false;
    SET enable_progress_bar_print = false;
    CREATE TABLE edges AS SELECT a, b FROM range(82) x(a), range(82) y(b) WHERE a < b AND (a * b) % 7 < 4;
    CREATE TABLE triangles AS SELECT x.a AS v1, x.b AS v2, y.b AS v3
        FROM edges x JOIN edges y ON y.a = x.b JOIN edges z ON z.a = x.a AND z.b = y.b;
    CREATE TABLE named AS SELECT a % 2 AS parity, 'a long name, ' || (100 + a) AS a, 'a long name, ' || (100 + b) AS b
        FROM edges WHERE a % 2 = b % 2;
    CREATE TABLE names AS SELECT repeat('ab', range) FROM range(9);
    CREATE VIEW named_triangles AS SELECT v1 % 2 AS parity, 'a long name, ' || (100 + COLUMNS(*))
        FROM triangles WHERE v1 % 2 = v2 % 2 AND v2 % 2 = v3 % 2;
"""


class _Case(NamedTuple):
    subject: str
    query: str  # with {0} for the rows
    call: str = "k_cliques('edges', 3)"
    table: str = "triangles"


_RECURSION = "WITH RECURSIVE r(n) AS (SELECT 0::BIGINT UNION ALL {}) FROM r ORDER BY n"

# These depend on how the edges are fed, so they run on both routes.
_OF_FEEDING = (
    _Case(
        "groups of text ids",
        "SELECT count(*), sum(hash(parity, v1, v2, v3)) FROM {0}",
        "k_cliques('named', 3, group_by := 'parity')",
        "named_triangles",
    ),
    _Case(
        "a correlated subquery",
        "SELECT i, (SELECT max(input_rows - i) FROM {0} WHERE input_rows > i) FROM range(3) t(i) ORDER BY i",
        "graph_summary('edges')",
        "(SELECT count(*) AS input_rows FROM edges)",
    ),
)
_OTHERS = (
    _Case(
        "a zoned time as an argument",
        "SELECT epoch_us(v2) FROM {0}",
        "k_cliques('SELECT to_timestamp(a), to_timestamp(-a) FROM edges', 2, containing := [to_timestamp(-7)])",
        "(SELECT to_timestamp(7) AS v2)",
    ),
    _Case(
        "a listing of more pages than lanes",
        "SELECT count(*), sum(hash(v1, v2, v3)) FROM {0}",
        "k_cliques('FROM range(120) a, range(120) b', 3)",
        "(FROM range(120) a(v1), range(120) b(v2), range(120) c(v3) WHERE v1 < v2 AND v2 < v3)",
    ),
    _Case(
        "larger cliques of text ids",
        "SELECT count(*), sum(hash(v1, v2, v3, v4)) FROM {0}",
        "k_cliques('FROM names a, names b', 4)",
        "(FROM names a(v1), names b(v2), names c(v3), names d(v4) WHERE v1 < v2 AND v2 < v3 AND v3 < v4)",
    ),
    _Case(
        "a LIMIT on an endless search",
        "SELECT count(*) FROM (FROM {0} LIMIT 20 OFFSET 10)",
        "k_cliques('FROM range(64) a, range(64) b', 12)",
    ),
    _Case(
        "a window",
        "SELECT count(*), count(next), sum(n) "
        "FROM (SELECT lead(v1) OVER () AS next, row_number() OVER () AS n FROM {0})",
    ),
    _Case(
        "a listing in a correlated subquery",
        "SELECT i, (SELECT count(*) FROM {0} WHERE v1 <= i) FROM range(3) t(i) ORDER BY i",
    ),
    _Case(
        "a LIMIT in a recursive CTE",
        _RECURSION.format("SELECT n + (SELECT count(*) FROM (FROM {0} LIMIT 20)) FROM r WHERE n < 30"),
    ),
    _Case(
        "each round of a recursive CTE",
        _RECURSION.format("SELECT n + (SELECT count(*) FROM {0} WHERE v1 >= n % 9) FROM r WHERE n < 30000"),
    ),
)


def check_duckdb(add_functions: Callable[[duckdb.DuckDBPyConnection, bool], None]) -> None:
    """Raise UsageError if DuckDB gives a wrong row or an error. `add_functions` is told whether to feed natively."""
    rounds: list[tuple[bool, tuple[_Case, ...]]] = [(True, _OF_FEEDING + _OTHERS)]
    if native_feed.is_enabled():  # a database that was opened before the import still takes the Arrow route
        rounds.append((False, _OF_FEEDING))
    subject = "its set-up"
    try:
        with duckdb.connect(":memory:", config=_CONFIG) as connection:
            connection.execute(_TABLES).fetchall()
            for natively, cases in rounds:
                add_functions(connection, natively)
                for case in cases:
                    subject = case.subject
                    found = _rows(connection, case.query.format(case.call))
                    if found != _rows(connection, case.query.format(case.table)):
                        raise ValueError("wrong rows")
    except duckdb.InterruptException:  # Ctrl-C, which says nothing about DuckDB
        raise KeyboardInterrupt from None
    except Exception as error:
        cause = without_query(error).partition("\n")[0]
        raise UsageError(
            f"DuckDB {duckdb.__version__} is newer than the releases that duckclique was tested with, and it fails "
            f"a self-check at {subject} ({cause}). Upgrade duckclique, or install a tested DuckDB with: "
            f"pip install duckdb=={TESTED[-1]}"
        ) from error


def _rows(connection: duckdb.DuckDBPyConnection, query: str) -> list[tuple[object, ...]]:
    is_done, is_late = threading.Event(), threading.Event()

    def give_up_when_late() -> None:
        while not is_done.wait(_RETRY_SECONDS if is_late.is_set() else _PATIENCE_SECONDS):
            is_late.set()
            connection.interrupt()

    timer = threading.Thread(target=give_up_when_late, daemon=True)
    timer.start()
    try:
        return connection.execute(query).fetchall()
    except duckdb.Error:
        if is_late.is_set():
            raise TimeoutError(f"no answer in {_PATIENCE_SECONDS:g} s") from None
        raise
    finally:
        is_done.set()
        timer.join()
