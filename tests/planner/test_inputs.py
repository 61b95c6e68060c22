"""The rules under "Arguments of every graph function": sources, columns and cleaning."""

import itertools

import duckdb
import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest
from graphs import cliques_of, load, rows, value

K5 = list(itertools.combinations(range(5), 2))
K5_SQL = "SELECT a, b FROM range(5) x(a), range(5) y(b) WHERE a < b"


def triangles(con, source, more=""):
    return value(con, f"FROM k_clique_count({source}, 3{more})")


@pytest.mark.parametrize(
    ("setup", "source"),
    [
        ("CREATE TABLE e AS {}", "'e'"),
        ("CREATE TABLE e AS {}", "e"),
        ("CREATE TABLE e AS {}", "main.e"),
        ("CREATE TABLE e AS {}", "' memory . MAIN.\"e\" '"),
        ("CREATE TEMP TABLE e AS {}", "'temp.e'"),
        ("CREATE VIEW e AS {}", "e"),
        ("CREATE SCHEMA s; CREATE TABLE s.edges AS {}", "'s.edges'"),
        ('CREATE TABLE "my edges" AS {}', "'\"my edges\"'"),
        ('CREATE TABLE "my edges" AS {}', '"my edges"'),
        ('CREATE TABLE "select" AS {}', "'select'"),
        ('CREATE TABLE "a.b" AS {}', "'\"a.b\"'"),
        ("CREATE TABLE candidates AS {}", "candidates"),
        ("BEGIN; CREATE TABLE e (a INT, b INT); INSERT INTO e {}", "e"),
        ("CREATE TABLE e AS {}", "'SELECT b, a FROM e;'"),
        ("CREATE TABLE e AS {}", "'from e -- it''s all; really'"),
        ("CREATE TABLE e AS {}", "'/* a.csv */ WITH x AS (FROM e) FROM x'"),
        ("CREATE TABLE e AS {}", "'(FROM e WHERE a < 2) UNION ALL (FROM e WHERE a >= 2)'"),
        ("CREATE TABLE e AS {}", "'SELECT a / 2, b / 2 FROM main.e'"),
        ("CREATE TABLE e AS {}; SET VARIABLE name = 'e'", "getvariable('name')"),
    ],
)
def test_sources(con, setup, source):
    con.execute(setup.format(K5_SQL)).fetchall()
    assert triangles(con, source) == 10


def test_ctes_and_python_objects(con):
    assert value(con, f"WITH e AS ({K5_SQL}) FROM k_clique_count(e, 3)") == 10
    assert value(con, f"WITH e AS ({K5_SQL}) FROM k_clique_count('FROM e WHERE a > 0', 3)") == 4
    frame = pd.DataFrame(K5, columns=["x", "y"])
    arrow = pa.table(frame)
    relation = con.sql(K5_SQL)
    for name in "frame", "arrow", "relation":
        assert con.execute(f"FROM k_clique_count({name}, 3)").fetchall() == [(10,)]
    assert len(frame) == len(arrow) == len(relation)


def test_a_file_path(con, tmp_path):
    path = tmp_path / "from-to; it's.csv"
    path.write_text("weight,who,whom\n" + "".join(f"9,{a},{b}\n" for a, b in K5))
    assert value(con, "FROM k_clique_count(?, 3, src := 'who', dst := 'whom')", str(path)) == 10


@pytest.mark.parametrize(
    "statement",
    [
        "DROP TABLE e",
        "DELETE FROM e RETURNING *",
        "FROM e; DROP TABLE e",
        "e; DROP TABLE e",
        "WITH gone AS (DELETE FROM e RETURNING *) FROM gone",
        "WITH x AS (FROM e) INSERT INTO e FROM x",
        "COPY e TO 'out.csv'",
        "PRAGMA version",
    ],
)
def test_other_statements_are_refused(con, statement):
    load(con, K5, "e")
    with pytest.raises(duckdb.InvalidInputException, match="k_cliques: edges_table must be a table name"):
        con.execute("FROM k_cliques(?, 3)", [statement])
    assert value(con, "SELECT count(*) FROM e") == 10


@pytest.mark.parametrize(
    "text", ["FROM e) x, (SELECT 1", "e) UNION (FROM e", "e --", "e' || 'x", "FROM e WHERE 'open"]
)
def test_text_cannot_break_out_of_its_place(con, text):
    load(con, K5, "e")
    with pytest.raises(duckdb.Error):
        con.execute("FROM k_cliques(?, 3)", [text])


@pytest.mark.parametrize(
    "name", ["a'b", 'a"b', "x; DROP TABLE e; --", ".*", "a|b", "/* c", "$call", "É ß, INTEGER)", "select"]
)
def test_odd_names_stay_text(con, name):
    quoted = '"' + name.replace('"', '""') + '"'
    con.execute(f"CREATE TABLE {quoted} AS SELECT 0 AS decoy, a AS {quoted}, b FROM ({K5_SQL})")
    assert value(con, "FROM k_clique_count(?, 3, src := ?, dst := 'B')", quoted, name) == 10
    con.execute(f"ALTER TABLE {quoted} DROP decoy")
    assert value(con, "FROM k_clique_count(?, 3)", quoted) == 10


@pytest.mark.parametrize(
    "pair",
    ["src dst", "Source TARGET", "from to", "from_id to_id", "u v", "node1 node2", "FromNodeId ToNodeId"],
)
def test_known_pairs_in_any_position(con, pair):
    first, second = pair.split()
    con.execute(
        f'CREATE TABLE e AS SELECT [1] AS tags, b AS "{second}", \'x\' AS note, a AS "{first}" FROM ({K5_SQL})'
    )
    assert triangles(con, "e") == 10


def test_choosing_columns(con):
    con.execute(
        f"CREATE TABLE e AS SELECT 1 AS src, 2 AS target, a AS u, b AS v, a AS p, 9 AS q FROM ({K5_SQL})"
    )
    assert triangles(con, "e") == 10  # src and target are no pair
    assert triangles(con, "e", ", src := 'P', dst := 'v'") == 10
    assert triangles(con, "e", ", src := 'p', dst := 'q'") == 0
    assert triangles(con, "'SELECT p, v AS w FROM e'", ", dst := 'p'") == 10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("'SELECT 1 a, 2 b, 3 c', 3", "cannot tell which of the columns a, b, c .* with src :=, dst :="),
        (
            "'SELECT 1 a, 2 b, 3 c', 3, src := 'a'",
            "cannot tell which .* goes with src. Choose it with dst :=",
        ),
        ("'SELECT 1 a, 2 b, 3 c WHERE false', 3", "cannot tell which of the columns a, b, c"),
        ("'SELECT 1 a', 3", "an edge needs two endpoint columns"),
        ("'SELECT 1 a, 2 b', 3, src := 'c'", "there is no column 'c'.*: a, b"),
        ("'SELECT 1 a, 2 b', 3, src := 'a', dst := 'A'", "src and dst both name"),
    ],
)
def test_unclear_columns(con, call, message):
    with pytest.raises(duckdb.InvalidInputException, match=f"k_cliques: {message}"):
        con.execute(f"FROM k_cliques({call})").fetchall()


@pytest.mark.parametrize("cast", ["INTEGER", "VARCHAR", "DOUBLE"])
@pytest.mark.parametrize("spread", [1, 100_000_000])
def test_rows_are_cleaned(con, cast, spread):
    con.execute(f"""CREATE TABLE e AS SELECT (a * {spread})::{cast} AS a, (b * {spread})::{cast} AS b FROM (VALUES
        (1, 2), (2, 1), (1, 2), (2, 3), (3, 2), (1, 3), (3, 3), (9, 9),
        (8, NULL), (NULL, 1), (NULL, NULL)) t(a, b)""")
    assert rows(con, "FROM graph_summary(e)") == [(3, 3, 1, 2, 2, 11, 3, 2, 3)]
    assert rows(con, "FROM graph_summary(e, mutual := true)") == [(3, 2, 0, 2, 1, 11, 3, 2, 3)]
    assert len(rows(con, "FROM k_cliques(e, 1)")) == 3
    assert rows(con, "SELECT triangles, truss FROM truss_numbers(e)") == [(1, 3)] * 3


def test_rows_of_constants_are_all_counted(con):
    assert rows(con, "FROM graph_summary('SELECT 1, 2 FROM range(5000)')") == [
        (2, 1, 0, 1, 1, 5000, 0, 0, 4999)
    ]


def test_columns_of_one_name(con):
    edges = f"'SELECT 9 AS x, a AS x, b AS X, a AS src, b AS dst FROM ({K5_SQL})'"
    assert triangles(con, edges) == triangles(con, edges, ", src := 2, dst := 3") == 10


def test_the_input_is_read_once(con):
    reader = pa.table(list(zip(*K5, strict=True)), names=["x", "y"]).to_reader()
    con.register("stream", reader)
    assert triangles(con, "stream") == 10


@pytest.fixture(scope="module")
def many_arcs():
    """With their 4-cliques, by whether an edge must be mutual."""
    arcs = [
        arc for edge in nx.powerlaw_cluster_graph(6000, 4, 0.9, seed=1).edges for arc in (edge, edge[::-1])
    ]
    del arcs[::9]
    present = set(arcs)
    graphs = {False: nx.Graph(arcs), True: nx.Graph(arc for arc in arcs if arc[::-1] in present)}
    return arcs, {mutual: cliques_of(graph, 4) for mutual, graph in graphs.items()}


@pytest.mark.parametrize("ids", ["{}", "{} * 7", "{} * 1000003 - 5000000000", "printf('%06d', {})"])
def test_directed_input_in_many_batches(con, ids, many_arcs, monkeypatch):
    monkeypatch.setattr("duckclique._planner.search_sql.FIRST_BATCH_ROWS", 9000)
    arcs, cliques = many_arcs
    load(con, arcs, "arcs")
    con.execute(f"""CREATE VIEW e AS SELECT {ids.format("src")} AS src, {ids.format("dst")} AS dst
        FROM (FROM arcs UNION ALL FROM arcs WHERE src % 3 = 0) ORDER BY hash(src, dst)""")
    id_of = dict(rows(con, f"SELECT range, {ids.format('range')} FROM range(6000)"))
    for mutual in False, True:
        truth = [tuple(map(id_of.get, clique)) for clique in cliques[mutual]]
        assert rows(con, "FROM k_cliques(e, 4, mutual := ?)", mutual) == sorted(truth)


@pytest.mark.parametrize(
    "edges", ["SELECT 1, 2 WHERE false", "SELECT 'a', 'a' AS b", "SELECT NULL AS a, NULL AS b"]
)
def test_no_edges(con, edges):
    assert rows(con, "FROM k_clique_count(?, 1)", edges) == [(0,)]
    assert rows(con, "FROM community_degeneracy(?)", edges) == [(0, 0, 0)]
    assert rows(con, "FROM graph_summary(?)", edges)[0][:5] == (0,) * 5
    assert rows(con, "SELECT cliques FROM clique_search_profile(?, 3, ordering := 'community')", edges) == [
        (0,)
    ]
    for call in [
        *("k_cliques(?, 1)", "clique_counts(?)", "vertex_clique_counts(?, 3)", "edge_clique_counts(?, 3)"),
        *("maximal_cliques(?)", "maximum_clique(?)", "sample_cliques(?, 2, 5)", "clique_communities(?, 2)"),
        *(
            "densest_subgraph(?, 2)",
            "core_numbers(?)",
            "truss_numbers(?)",
            "vertex_order(?)",
            "edge_order(?)",
        ),
    ]:
        assert rows(con, f"FROM {call}", edges) == [], call


@pytest.mark.parametrize("k", [6, 70_000, 10**18])
def test_k_above_the_largest_clique(con, k):
    load(con, K5)
    for method in "c3list", "pivot":
        assert value(con, "FROM k_clique_count(edges, ?, method := ?)", k, method) == 0
    for call in [
        *("k_cliques(edges, ?, layout := 'list')", "sample_cliques(edges, ?, 1, layout := 'long')"),
        *("clique_communities(edges, ?)", "densest_subgraph(edges, ?)", "clique_counts(edges, min_k := ?)"),
        "maximal_cliques(edges, min_size := ?)",
    ]:
        assert rows(con, f"FROM {call}", k) == [], call
    for function in "vertex_clique_counts", "edge_clique_counts", "clique_search_profile":
        assert value(con, f"SELECT max(cliques) FROM {function}(edges, ?)", k) == 0
