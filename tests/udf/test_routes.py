"""Which route feeds the edges, and that offering the native one to every database does none of them any harm."""

import os
import shutil
from pathlib import Path

import duckdb
import pytest
from graphs import value
from processes import run_python

import duckclique
from duckclique._planner.releases import IS_DUCKDB_2
from duckclique.udf import arrow_feed

IS_NATIVE = IS_DUCKDB_2 and os.environ.get("DUCKCLIQUE_FEED") != "arrow"
native_only = pytest.mark.skipif(not IS_NATIVE, reason="needs the native route")

TRIANGLES = "FROM k_clique_count('FROM range(70) a, range(70) b', 3)"
ROUTE_OF = f"""
        def route_of(con):
            assert con.execute({TRIANGLES!r}).fetchall() == [(54740,)]
            ((_, plan),) = con.execute("EXPLAIN " + {TRIANGLES!r}).fetchall()
            return "native" if "feed_native" in plan else "arrow"
"""


@pytest.fixture
def rows_through_arrow(monkeypatch):
    sizes, batches = [], arrow_feed._batches

    def noting(*arguments):
        for execution, index, batch in batches(*arguments):
            sizes.append(len(batch[0]))
            yield execution, index, batch

    monkeypatch.setattr(arrow_feed, "_batches", noting)
    return sizes


def test_the_route_that_this_run_of_the_tests_takes(con, rows_through_arrow):
    for connection in con, duckclique.register(con.cursor()):
        assert value(connection, TRIANGLES) == 54740
    assert sum(rows_through_arrow) == (0 if IS_NATIVE else 2 * 4900)


def test_the_switch_forces_arrow(monkeypatch, rows_through_arrow):
    monkeypatch.setenv("DUCKCLIQUE_FEED", "arrow")
    with duckclique.connect() as con:
        assert value(con, TRIANGLES) == 54740
    assert sum(rows_through_arrow) == 4900
    script = """print(duckdb.sql("FROM duckdb_functions() WHERE function_name LIKE '%clique%'").fetchall())"""
    assert run_python(script) == "[]"


@native_only
def test_a_database_opened_before_the_import():
    script = """
        print(route_of(duckclique.register(early)), route_of(duckclique.register(duckdb.connect())))
        print(route_of(duckclique.register()))
    """
    before = "import duckdb; early = duckdb.connect()"
    assert run_python(ROUTE_OF + script, before_import=before).split() == ["arrow", "native", "native"]


@native_only
def test_a_host_that_lacks_a_function():
    before = """
        import ctypes

        class Lacking(ctypes.CDLL):
            def __getitem__(self, name):
                return super().__getitem__(name.replace("duckdb_vector_get_validity", "no_such_symbol"))

        ctypes.CDLL = Lacking
    """
    assert (
        run_python(ROUTE_OF + "        print(route_of(duckclique.connect()))", before_import=before)
        == "arrow"
    )


@native_only
def test_a_second_copy_of_the_package(tmp_path):
    package = Path(duckclique.__file__).parent
    for folder in package, package.parent / "sql":
        if folder.is_dir():
            shutil.copytree(folder, tmp_path / folder.name.replace("duckclique", "twin"))
    shutil.copy(duckclique._engine.native.core.__file__, tmp_path / "twin")
    script = f"""
        sys.path.append({str(tmp_path)!r})
        import twin

        print(route_of(twin.connect()), route_of(duckclique.connect()))
    """
    assert run_python(ROUTE_OF + script) == "arrow native"


@pytest.mark.parametrize(
    "config",
    [
        {"access_mode": "read_only"},
        {"enable_external_access": False, "lock_configuration": True},
        {"allow_community_extensions": False, "autoload_known_extensions": False, "threads": 1},
    ],
)
def test_other_databases_open_and_stay_as_they_are(tmp_path, config, rows_through_arrow):
    path = tmp_path / "other.duckdb"
    with duckdb.connect(path) as con:
        con.execute("CREATE TABLE t AS SELECT 7")
    before = path.read_bytes()
    assert b"clique" not in before
    with duckdb.connect(path, config=config) as con:
        assert value(con, "FROM t") == 7
        assert value(duckclique.register(con), TRIANGLES) == 54740
    assert bool(rows_through_arrow) != IS_NATIVE
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


@native_only
@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "1::BIGINT",
        "1::BIGINT, 2, 3",
        "range, range, range",
        "1, 2, 3",
        "'1', 2, 3",
        "NULL, NULL, NULL",
        "NULL::BIGINT, 2, 3",
        "range, 1, 2, 3",
        "range, [1], {'a': 2}",
        "range, 'a', 'b', NULL, 1.5",
        "range, 1, 2, 3, 4, 5, 6",
    ],
)
def test_the_native_primitive_refuses_made_up_arguments(arguments):
    with duckdb.connect() as con:
        with pytest.raises(duckdb.InvalidInputException, match="duckclique: this function is internal"):
            con.execute(f"SELECT __duckclique_feed_native({arguments}) FROM range(3000)").fetchall()
        assert value(con, "SELECT 1") == 1
