import gc

import duckdb
import networkx as nx
import pytest
from graphs import load, rows, value
from processes import run_python

import duckclique

COUNT = "FROM k_clique_count('VALUES (1, 2), (2, 3), (1, 3)', 3)"


def test_connect_returns_a_plain_connection():
    with duckclique.connect(":memory:", config={"threads": 3}) as con:
        assert type(con) is duckdb.DuckDBPyConnection
        assert value(con, "SELECT current_setting('threads')") == 3
        assert rows(con, "SHOW ALL TABLES") == []


def test_registering_again_and_elsewhere(new_con):
    con = new_con
    assert duckclique.register(con) is con
    cursor = duckclique.register(con.cursor())
    assert value(con, COUNT) == value(cursor, COUNT) == 1


def test_the_default_connection(tmp_path):
    (tmp_path / "e.csv").write_text("src,dst\n1,2\n")
    query = f"FROM k_cliques('{tmp_path / 'e.csv'}', 2)"
    ways = "duckclique.register()", "duckdb.set_default_connection(duckclique.connect())"
    script = "; ".join(f"{how}; gc.collect(); print(duckdb.sql({query!r}).fetchall())" for how in ways)
    assert run_python(script).splitlines() == ["[(1, 2)]"] * 2


def test_the_first_connection_may_close_first(tmp_path):
    first = duckclique.connect(tmp_path / "a.duckdb")
    second = duckclique.connect(tmp_path / "a.duckdb")
    first.close()
    del first
    gc.collect()
    assert value(second, COUNT) == 1
    second.close()


@pytest.mark.parametrize("registered_before", [False, True])
def test_inside_a_transaction(registered_before):
    with duckdb.connect() as con:
        if registered_before:
            duckclique.register(con.cursor())
        con.execute("CREATE TABLE e (a INT, b INT); BEGIN; INSERT INTO e VALUES (1, 2)")
        duckclique.register(con)
        duckclique.register(con)
        assert rows(con, "FROM k_cliques(e, 2)") == [(1, 2)]
        con.execute("ROLLBACK")
        duckclique.register(con)
        assert value(con, COUNT) == 1


def test_read_only_files_and_stored_views(tmp_path):
    path = tmp_path / "social.duckdb"
    with duckclique.connect(path) as con:
        load(con, nx.complete_graph(5))
        con.execute("CREATE VIEW teams AS FROM k_cliques('edges', 4)")
    with duckdb.connect(path) as plain:
        ours = "function_name LIKE '%clique%' AND function_name NOT LIKE '__duckclique_%_native'"
        assert rows(plain, f"FROM duckdb_functions() WHERE {ours}") == []
        plain.execute("DELETE FROM edges WHERE src = 0")
    before = path.read_bytes()
    with duckclique.connect(path, read_only=True) as con:
        assert rows(con, "FROM teams") == [(1, 2, 3, 4)]
    assert path.read_bytes() == before


def test_something_else_is_refused():
    with pytest.raises(TypeError, match="register: expected a DuckDB connection"):
        duckclique.register("social.duckdb")
