"""Matrix Market, DIMACS, METIS, Pajek and Parquet, and published files in each text format."""

import json

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

BANNER = "%%MatrixMarket matrix coordinate pattern symmetric\n"
REAL = "%%MatrixMarket matrix coordinate real general\n"
HUGE = 9_000_000_000_000


def test_published_files(files, data):
    folder = data / "formats"
    expected = json.loads((folder / "expected.json").read_text())
    assert {path.name for path in folder.iterdir()} == {*expected, "expected.json"}
    for name, facts in expected.items():
        graph = nx.Graph(files.read(folder / name).filter("src <> dst").select("src, dst").fetchall())
        found = {
            "vertices": len(graph),
            "edges": graph.number_of_edges(),
            "triangles": sum(nx.triangles(graph).values()) // 3,
        }
        if nx.density(graph) > 0.5:  # NetworkX needs a minute for the cliques of these
            facts.pop("clique_number", None)
        elif "clique_number" in facts:
            found["clique_number"] = max(map(len, nx.find_cliques(graph)))
        assert found == facts, name


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.txt", BANNER + "% note\n3 3 3\n1 2\n1 3\n2 3\n"),
        ("g.txt", BANNER[1:].upper() + "3 3 4\n1 2\n1 3\n2 3\n"),
        ("g.mtx", BANNER[2:] + "3 3 3\n1 2\n1 3\n2 3\n"),
        ("g.mtx", "2 2 2\n1 2\n1 3\n2 3\n"),
        ("g.mtx", BANNER + "1 2\n1 3\n2 3\n"),
        ("g.mtx", BANNER + "%3 3 3\n1 2\n1 3\n2 3\n"),
        ("g.mtx", BANNER + "3 3\n1 2\n1 3\n2 3\n"),
        ("g.mtx", BANNER + f"{HUGE} {HUGE} {HUGE}\n1 2\n1 3\n2 3\n"),
        ("g.txt", "c note\np edge 3 3\nn 1 5\ne 1 2\ne 1 3\nc more\ne  2 3\n"),
        ("g.txt", "c note\ne 1 2\ne 1 3\ne 2 3\n"),
        ("g.gr", "p tw 3 3\n1 2\n1 3\n2 3\n"),
        ("g.clq", f"p col {HUGE} {HUGE}\ne 1 2\ne 1 3\ne 2 3\n"),
        ("g.graph", "% note\n3 3\n2 3\n% note\n1 3\n1 2\n"),
        ("g.graph", "3 4\n\n2 3\n\n1 3\n1 2\n\n"),
        ("g.graph", "2 3\n1 3\n1 2\n"),
        ("g.graph", "3 3 110 2\n9 9 9 2 3\n9 9 9 1 3\n9 9 9 1 2\n"),
        ("g.graph", "3 3 100\n9 2 3\n9 1 3\n9 1 2\n"),
        ("g.graph", "3 6 100\n2 3\n1 3\n1 2\n"),
        ("g.net", "*Vertices 3\n*Arcslist\n1 2 -3\n2 3\n"),
        ("g.metis", f"{HUGE} {HUGE}\n2 3\n1 3\n1 2\n"),
        ("g.txt", f"*Network x\n*Vertices {HUGE}\n*Arcs\n1 2\n*EDGES\n1 3\n2 3\n"),
        ("g.net", "*Vertices 3\n*Edgeslist\n1 2 3\n2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n"),
    ],
)
def test_a_triangle(files, name, content):
    assert files.rows(content, name) == [(1, 2), (1, 3), (2, 3)]
    assert files.rows(content.replace("\n", " \r\n").encode("utf-16"), name) == [(1, 2), (1, 3), (2, 3)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.mtx", REAL + "3 3 2\n1 2 5\n2 3 6\n"),
        ("g.mtx", REAL + "1 2 5\n2 3 6\n"),
        ("g.gr", "p sp 3 2\na 1 2 5\na 2 3 6\n"),
        ("g.graph", "3 2 1\n2 5\n1 5 3 6\n2 6\n"),
        ("g.net", "*Vertices 3\n*Edges\n1 2 5 c Blue\n2 3 6\n"),
        ("g.net", "*Vertices 3\n*Matrix\n0 5 0\n0 0 6\n0 0 0\n"),
        ("out.g", "% sym posweighted\n% 2 3 3\n1 2 5\n2 3 6\n"),
    ],
)
def test_weights(files, name, content):
    edges = files.read(files.write(content, name))
    assert (edges.columns, edges.fetchall()) == (["src", "dst", "weight"], [(1, 2, 5), (2, 3, 6)])


def test_a_blank_metis_line_is_a_vertex(files):
    assert files.rows("3 1\n3\n\n1\n", format="metis") == [(1, 3)]


def test_dimacs_with_more_vertex_lines_than_the_head_holds(files, monkeypatch):
    monkeypatch.setattr("duckclique._files.text.BLOCK_BYTES", 1000)
    vertices = "".join(f"n {vertex} 5\n" for vertex in range(1, 3001))
    assert files.rows(f"p edge 3000 2\n{vertices}e 1 2\ne 2 3000\n") == [(1, 2), (2, 3000)]


@pytest.mark.parametrize(("banner", "rows"), [("sym", [(2, 3), (3, 1)]), ("asym", [(1, 2), (2, 3), (3, 1)])])
def test_konect_removals_are_applied_in_order_of_time(files, banner, rows):
    content = f"% {banner} dynamic\n1 2 +1 10\n2 3 +1 30\n2 3 -1 20\n2 1 -1 40\n3 1 +1 50\n"
    assert files.pairs(content, "out.g") == rows
    assert len(files.rows(content, "out.g", format="edgelist")) == 5
    assert len(files.rows(content.replace("dynamic", "signed"), "out.g")) == 5


ONE_WAY = [("1", "2")]
BOTH_WAYS = [("1", "2"), ("2", "1")]


@pytest.mark.parametrize(
    ("name", "content", "rows"),
    [
        ("g.mtx", BANNER + "2 2 1\n1 2\n", BOTH_WAYS),
        ("g.mtx", REAL + "2 2 1\n1 2 1\n", ONE_WAY),
        ("g.clq", "p edge 2 1\ne 1 2\n", BOTH_WAYS),
        ("g.gr", "p sp 2 1\na 1 2 5\n", ONE_WAY),
        ("out.g", "% sym unweighted\n1 2\n", BOTH_WAYS),
        ("out.g", "% asym unweighted\n1 2\n", ONE_WAY),
        ("g.txt", "# Undirected graph: g.txt\n1 2\n", BOTH_WAYS),
        ("g.csv", "Source,Target,Type\n1,2,Undirected\n3,4,Directed\n", [*BOTH_WAYS, ("3", "4")]),
        ("g.net", "*Vertices 4\n*Edges\n1 2\n*Arcs\n3 4\n", [*BOTH_WAYS, ("3", "4")]),
        ("g.gml", "graph [ edge [ source 1 target 2 ] ]", BOTH_WAYS),
        ("g.gml", "graph [ edge [ source 1 target 2 ] directed 1 ]", ONE_WAY),
        ("g.dot", "graph { 1 -- 2 }", BOTH_WAYS),
        ("g.dot", "digraph { 1 -> 2 }", ONE_WAY),
        ("g.lgl", "# 1\n2\n", BOTH_WAYS),
    ],
)
def test_edges_that_a_file_declares_undirected_are_mutual(files, name, content, rows):
    path = files.write(content, name)
    assert sorted(files.read(path, both_ways=True).select("src::TEXT, dst::TEXT").fetchall()) == rows
    mutual = files.con.execute(f"FROM k_clique_count('{path}', 2, mutual := true)").fetchall()
    assert mutual == [(rows != ONE_WAY,)]


def test_labels_turn_round_with_their_vertices(files):
    content = "*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n"
    assert files.rows(content, both_ways=True) == [(1, 2, "a", "b"), (2, 1, "b", "a")]


def test_pajek_labels_come_beside_the_numbers(files):
    content = '*Vertices 3\n1 "Ann Lee" 0.1 0.2\n2 Bo\n3 "Bo"\n*Edges\n1 2\n2 3\n'
    assert files.rows(content) == [(1, 2, "Ann Lee", "Bo"), (2, 3, "Bo", "Bo")]
    assert files.rows(content, src="src_label", dst="dst_label")[0] == ("Ann Lee", "Bo", 1, 2)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.mtx", "%%MatrixMarket matrix array real general\n1 1\n5\n", "coordinate format"),
        ("g.mtx", REAL + "2 3 2\n1 2 0.5\n2 3 0.5\n", "2 by 3 matrix"),
        ("g.clq", "p edge 2 1\ne 1\n", "line 2"),
        ("g.graph", "1 2\n2 3\n3 4\n", "format := 'edgelist'"),
        ("g.graph", "3 3\n2 3\n1 3\n", "both ends"),
        ("g.graph", f"2 1 10 {HUGE}\n2\n1\n", "lacks a weight"),
        ("g.net", "*Vertices 2\n*Edges\n1 x\n", "line 3"),
        ("g.net", "*Vertices 2\n*Edgse\n1 2\n", "line 2"),
        ("g.net", "*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "second network"),
        ("g.net", "*Vertices 3\n*Matrix\n0 1 1 0\n1 0\n1 1 0\n", "line 3"),
        ("g.net", "*Vertices 3\n*Matrix\n0 1 1\n1 0 1\n", "not 3 rows of 3"),
        ("g.parquet", "1 2\n", "not a whole Parquet file"),
    ],
)
def test_refusals(files, name, content, message):
    assert message in files.refusal(content, name)


def test_the_cure_for_a_rectangular_matrix_works(files):
    content = REAL + "2 3 2\n1 2 0.5\n2 3 0.5\n"
    assert files.rows(content, "g.mtx", format="edgelist", header=True) == [(1, 2, 0.5), (2, 3, 0.5)]


def test_parquet_keeps_its_types(files):
    table = pa.table({"w": [0.5], "To": pa.array([2], pa.int16()), "From": pa.array([1], pa.int16())})
    pq.write_table(table, files.folder / "no-suffix")
    edges = files.read(files.folder / "no-suffix")
    assert (edges.columns, edges.fetchall()) == (["src", "dst", "w"], [(1, 2, 0.5)])
    assert edges.types[0] == "SMALLINT"


def test_parquet_parts_do_not_lose_leading_zeros(files):
    pq.write_table(pa.table({"src": [7], "dst": [8]}), files.folder / "a.parquet")
    pq.write_table(pa.table({"src": ["007"], "dst": ["8"]}), files.folder / "b.parquet")
    assert sorted(files.read(files.folder / "*.parquet").fetchall()) == [("007", "8"), ("7", "8")]


@pytest.mark.parametrize(("large", "weights"), [(7, {7.0, 0.5}), (2**62 + 1, {str(2**62 + 1), "0.5"})])
def test_parts_do_not_round_long_integers(files, large, weights):
    for name, weight in ("a", large), ("b", 0.5):
        pq.write_table(pa.table({"src": [1], "dst": [2], "w": [weight]}), files.folder / f"{name}.parquet")
        files.write(f"src,dst,w\n1,2,{weight}\n", f"{name}.csv")
    for pattern in "*.parquet", "*.csv":
        assert set(files.read(files.folder / pattern).fetchall()) == {(1, 2, weight) for weight in weights}
