"""Any query must give the same rows on a function as on a materialised copy of its result."""

from collections import Counter
from unittest import mock

import duckdb
import networkx as nx
import pytest
from graphs import cliques_of, load, rows, value
from hypothesis import given, settings
from hypothesis import strategies as st

import duckclique
from duckclique._engine.run import PAGE_ROWS
from duckclique._planner.releases import IS_DUCKDB_2
from duckclique.udf import executions
from duckclique.udf.connections import track

GRAPH = nx.gnp_random_graph(16, 0.55, seed=11)

# Each gives the columns a, b and c.
CALLS = [
    "SELECT v1 a, v2 b, v3 c FROM k_cliques(edges, 3)",
    "SELECT v4 a, v1 b, v2 c FROM k_cliques('FROM edges', 4, ordering := 'community')",
    "SELECT v1::INT a, v2::INT b, v3::INT c FROM k_cliques(named, 3)",
    "SELECT v1::INT a, v2::INT b, v3::INT c FROM k_cliques('SELECT src::DOUBLE, dst::DOUBLE FROM edges', 3)",
    "SELECT clique[1] a, clique[-1] b, size c FROM maximal_cliques(edges)",
    "SELECT src a, dst b, truss c FROM truss_numbers(edges)",
    "SELECT vertex a, cliques::INT b, 1 c FROM vertex_clique_counts(edges, 3)",
    "SELECT v1 a, v2 b, v3 c FROM sample_cliques(edges, 3, 30)",
    "SELECT degeneracy a, max_degree b, vertices c FROM graph_summary(edges)",
    "SELECT input_rows a, edges b, 2 c FROM graph_summary('FROM edges WHERE random() < 2')",
    "SELECT community_id a, vertex b, 0 c FROM clique_communities(edges, 4)",
]
# So does each of these, from one or two such inputs and a small number n.
WRAPPERS = [
    "FROM ({x}) WHERE (a + b) % 3 <> {n} % 3",
    "SELECT x.a, p.team b, x.c FROM ({x}) x JOIN people p ON p.id = x.b",
    "SELECT p.id a, x.b, x.c FROM people p LEFT JOIN ({x}) x ON p.id = x.a AND x.c > {n}",
    "SELECT x.a, y.b, y.c FROM ({x}) x JOIN ({y}) y ON x.b = y.a AND x.c % 4 = y.c % 4",
    "SELECT id a, team b, 0 c FROM people WHERE EXISTS (FROM ({x}) x WHERE x.a = id)",
    "SELECT id a, team b, 0 c FROM people WHERE id NOT IN (SELECT b FROM ({x}) x WHERE x.c > team + {n})",
    "SELECT id a, (SELECT count(*) FROM ({x}) x WHERE x.b <= id) b, team c FROM people",
    "SELECT id a, (SELECT count(*) FROM ({x}) x WHERE x.a = id AND random() < 2) b, 0 c FROM people",
    "SELECT id a, l.b, l.c FROM people, LATERAL (FROM ({x}) x WHERE x.a = id ORDER BY b, c LIMIT 2) l",
    "SELECT a, rank() OVER (PARTITION BY a ORDER BY b) b, sum(c) OVER (ORDER BY a)::BIGINT c FROM ({x})",
    "SELECT a, count(*) b, max(c) c FROM ({x}) GROUP BY a",
    "FROM ({x}) ORDER BY a, b, c LIMIT {n} + 3",
    "({x}) UNION ALL ({y})",
    "({x}) EXCEPT ALL ({y})",
    "({x}) INTERSECT (SELECT DISTINCT * FROM ({x}))",
    "WITH t AS NOT MATERIALIZED ({x}) SELECT p.a, q.b, p.c FROM t p JOIN t q USING (c) WHERE p.a = {n}",
    (
        "WITH RECURSIVE r(v) AS (SELECT {n}::BIGINT UNION SELECT b % 16 FROM r, ({x}) "
        "x WHERE a = v) SELECT v a, 0 b, 0 c FROM r"
    ),
]
USUAL_SETTINGS = "SET threads = 2; PRAGMA enable_optimizer; SET preserve_insertion_order = true"
SETTINGS = [
    *(f"SET threads = {threads}" for threads in (1, 2, 8)),
    "PRAGMA disable_optimizer",
    "SET preserve_insertion_order = false",
]


def prepare(con):
    load(con, GRAPH)
    con.execute(
        "CREATE TABLE named AS SELECT printf('%020d', src) AS u, printf('%020d', dst) AS v FROM edges"
    )
    con.execute("CREATE TABLE people AS SELECT range AS id, range % 3 AS team FROM range(18)")


@pytest.fixture(scope="module")
def with_copies():
    with duckclique.connect() as con:
        prepare(con)
        for number, call in enumerate(CALLS):
            con.execute(f"CREATE VIEW view{number} AS {call}; CREATE TABLE copy{number} AS {call}")
        yield con


# Each of these strategies gives a pair: a query over the functions, and the same over their copies.
calls = st.sampled_from(
    [
        (text, f"FROM copy{number}")
        for number, call in enumerate(CALLS)
        for text in (call, f"FROM view{number}")
    ]
)


@st.composite
def wrapped(draw, wrappers, inner):
    wrapper, n = draw(st.sampled_from(wrappers)), draw(st.integers(0, 5))
    return tuple(wrapper.format(x=x, y=y, n=n) for x, y in zip(draw(inner), draw(calls), strict=True))


@pytest.mark.parametrize("wrapper", WRAPPERS, ids=range(len(WRAPPERS)))
@settings(max_examples=settings().max_examples // 3)
@given(data=st.data(), setting=st.sampled_from(SETTINGS), page_rows=st.sampled_from([7, PAGE_ROWS]))
def test_random_queries(with_copies, wrapper, data, setting, page_rows):
    query, on_copies = data.draw(wrapped([wrapper], calls | wrapped(WRAPPERS, calls)))
    con = with_copies
    con.execute(f"{USUAL_SETTINGS}; {setting}")
    with mock.patch("duckclique._engine.run.PAGE_ROWS", page_rows):
        assert Counter(con.execute(query).fetchall()) == Counter(con.execute(on_copies).fetchall())


def assert_refused(con, query, cause):
    with pytest.raises(duckdb.InvalidInputException, match=cause) as caught:
        con.execute(query).fetchall()
    assert "AS MATERIALIZED" in str(caught.value)
    assert "Python" not in str(caught.value)


@pytest.mark.parametrize("source", ["edges", "'FROM edges'", "'FROM edges WHERE random() < 2'"])
@pytest.mark.parametrize("also", ["", "AND random() < 2"])
def test_each_row_is_fed_once_in_a_correlated_subquery(con, source, also):
    prepare(con)
    query = f"SELECT (SELECT max(input_rows) FROM graph_summary({source}) WHERE vertices > i {also}) FROM range(5) t(i)"
    assert rows(con, query) == [(len(GRAPH.edges),)] * 5


def test_a_volatile_view_in_a_correlated_subquery(con):
    prepare(con)
    con.execute("CREATE VIEW sampled AS FROM edges WHERE random() < 2")
    query = (
        "SELECT (SELECT max(input_rows) FROM graph_summary(sampled) WHERE vertices > i) FROM range(5) t(i)"
    )
    if IS_DUCKDB_2:
        assert_refused(con, query, "a call searches one graph")
    else:
        assert rows(con, query) == [(len(GRAPH.edges),)] * 5


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize(
    "teams", ["VALUES (1), (9)", "VALUES (9), (1)", "VALUES (1), (2)", "VALUES (1)", "FROM range(3000)"]
)
def test_edges_that_depend_on_the_outer_row_are_refused_unless_there_is_one_row(con, teams, threads):
    con.execute(f"SET threads = {threads}; CREATE TABLE teams AS FROM ({teams}) t(i)")
    con.execute("CREATE TABLE g AS FROM (VALUES (1, 1, 2), (1, 2, 3), (1, 1, 3)) t(team, src, dst)")
    if "(2)" in teams:
        con.execute("INSERT INTO g VALUES (2, 1, 2), (2, 2, 3), (2, 3, 4)")
    for outer in "teams", f"({teams}) t(i)":
        for query in [
            "SELECT i FROM {} WHERE (WITH x AS (FROM g WHERE team = i) FROM k_clique_count(x, 3)) = 1",
            "SELECT i FROM {}, k_cliques('FROM g WHERE team = i', 3)",
            "SELECT i FROM {} WHERE EXISTS (FROM core_numbers('FROM g WHERE team = i') WHERE core = 2)",
        ]:
            if teams == "VALUES (1)":
                assert rows(con, query.format(outer)) == [(1,)], query
            else:
                assert_refused(con, query.format(outer), "a call searches one graph")


def test_a_correlated_subquery_searches_once(con):
    prepare(con)
    assert (
        value(con, "SELECT count(*) FROM people WHERE EXISTS (FROM k_cliques(edges, 1) WHERE v1 = id)") == 16
    )
    assert sum(each.call.connection == track(con) for each in executions._executions.values()) == 1


def test_prepared_statements_see_fresh_rows(con):
    prepare(con)
    con.execute("PREPARE found AS SELECT count(*) FROM k_cliques(edges, $1)")
    assert [value(con, f"EXECUTE found({k})") for k in (3, 4, 3)] == [
        len(cliques_of(GRAPH, k)) for k in (3, 4, 3)
    ]
    con.execute("PREPARE fixed AS FROM k_clique_count(edges, 2)")
    assert value(con, "EXECUTE fixed") == len(GRAPH.edges)
    con.execute("DELETE FROM edges WHERE src = 0")
    assert value(con, "EXECUTE fixed") == len(GRAPH.edges) - GRAPH.degree[0]


def test_copy_relations_and_macros(con, tmp_path):
    prepare(con)
    truth = cliques_of(GRAPH, 3)
    con.execute(f"COPY (FROM k_cliques(edges, 3)) TO '{tmp_path / 'out.parquet'}'")
    assert rows(con, "FROM read_parquet(?)", str(tmp_path / "out.parquet")) == truth
    relation = con.sql("FROM k_cliques(edges, 3)")
    assert relation.columns == ["v1", "v2", "v3"]
    assert sorted(relation.fetchall()) == sorted(relation.fetchall()) == truth
    assert sorted(relation.filter("v1 = 0").fetchall()) == [clique for clique in truth if clique[0] == 0]
    assert sorted(con.table_function("k_cliques", ["edges", 3]).fetchall()) == truth
    con.execute("CREATE MACRO teams(size) AS TABLE FROM k_cliques(edges, size)")
    assert rows(con, "FROM teams(3)") == truth
    con.execute("CREATE MACRO firsts(name, size) AS TABLE SELECT v1 + 0 FROM k_cliques(name, size)")
    assert rows(con, "FROM firsts('edges', 3)") == [clique[:1] for clique in truth]


def test_one_function_feeds_another(con):
    prepare(con)
    truth = cliques_of(GRAPH, 4)
    assert rows(con, "WITH pairs AS (FROM k_cliques(edges, 2)) FROM k_cliques(pairs, 4)") == truth
    assert rows(con, "FROM k_cliques('FROM truss_numbers(edges) WHERE truss >= 4', 4)") == truth


def test_inserting_into_the_table_being_read(con):
    load(con, nx.complete_graph(120))
    con.execute("INSERT INTO edges SELECT v1 + 1000, v2 + 1000 FROM k_cliques(edges, 2)")
    assert value(con, "SELECT count(*) FROM edges") == 120 * 119


def test_a_large_correlated_subquery(con):
    load(con, nx.complete_graph(110))
    query = "SELECT count(*) FROM range(600) t(i) WHERE EXISTS (FROM {} WHERE v3 = i)"
    if IS_DUCKDB_2:
        assert value(con, query.format("k_cliques(edges, 3)")) == 108
    else:
        assert_refused(con, query.format("k_cliques(edges, 3)"), "DuckDB repeats this large result")
    assert value(con, "WITH found AS MATERIALIZED (FROM k_cliques(edges, 3)) " + query.format("found")) == 108
