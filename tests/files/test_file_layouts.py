"""Tables whose first two columns are not the endpoints, or whose rows are not edges; and those that only seem so."""

import itertools
import json
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

UNTIDY = Path(__file__).parent / "untidy"
EXPECTED = json.loads((UNTIDY / "expected.json").read_text())
# The files that raise a question, and the right one among the answers that the error offers.
ASKED = {
    "late_text_ids.csv": {"comment": ""},
    "pandas_index_no_header.csv": {"src": 2, "dst": 3},
    "tij_contacts.dat": {"src": 2, "dst": 3},
}

GRAPH = nx.gnp_random_graph(40, 0.3, seed=1)
EDGES = list(GRAPH.edges)
SHUFFLED = random.Random(0).sample(EDGES, len(EDGES))
SPARSE = [
    (a * 7919 % 100_003, b * 104_729 % 100_003) for a, b in zip(range(300), range(500, 800), strict=True)
]


def lines(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def as_set(pairs):
    return {frozenset(map(str, pair)) for pair in pairs}


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - {"quoted_lines.csv"}))
def test_untidy_files(files, name):
    content, facts, cure = (UNTIDY / name).read_bytes(), EXPECTED[name], ASKED.get(name, {})
    source = files.write(content, name)
    if cure:
        assert cure in [offered.arguments for offered in files.error(content, name).cures]
        files.read(source, **cure).create_view(source := "edges")
    arguments = f"'{source}', {facts.get('with', 'mutual := false')}"
    summary = files.con.execute(
        f"SELECT vertices, edges, triangles FROM graph_summary({arguments})"
    ).fetchall()
    assert summary == [(facts["vertices"], facts["edges"], facts["triangles"])]


def test_lines_that_are_one_quoted_field_each(files):
    assert "every line is one quoted field" in files.refusal((UNTIDY / "quoted_lines.csv").read_bytes())


@pytest.mark.parametrize("edges", [EDGES, SHUFFLED, SPARSE], ids=["sorted", "shuffled", "sparse"])
@pytest.mark.parametrize(
    "row",
    [
        lambda i, a, b: (i, a, b),
        lambda i, a, b: (i + 1, f"n{a}", f"n{b}"),
        lambda i, a, b: (1_600_000_000 + 20 * (i // 3), a, b, "1A", "2B"),
        lambda i, a, b: (f"2024-01-{1 + i % 28:02}", f"n{a}", f"n{b}"),
        lambda i, a, b: (f"n{a}", ["pp", "pd"][i % 2], f"n{b}"),
        lambda i, a, b: (a, "knows", b),
    ],
    ids=["row number", "row number and names", "time", "date", "relation", "relation between numbers"],
)
def test_other_columns_come_with_a_cure_that_works(files, edges, row):
    rows = [row(index, a, b) for index, (a, b) in enumerate(edges)]
    names = ["first", "middle", "later", "x", "y"][: len(rows[0])]
    for content in lines(rows), lines([names, *rows], ","):
        options = {"header": "," in content}
        cure = files.error(content, **options).cures[0].arguments
        found = files.pairs(content, **options, **cure)
        assert [(int(str(a).lstrip("n")), int(str(b).lstrip("n"))) for a, b in found] == edges


def test_times_in_the_range_of_the_ids(files):
    rows = [(index // 7, a, b) for index, (a, b) in enumerate(SHUFFLED)]
    assert files.error(lines(rows)).cures[0].arguments == {"src": 2, "dst": 3}


@pytest.mark.parametrize(
    "carrier", [lambda n: (f"C{n}", 400 + n), lambda n: (n, f"Line {n}"), lambda n: ("bus", 7)]
)
def test_an_id_and_its_name_before_the_ends(files, carrier):
    rows = [(*carrier(index // 25), f"n{a}", f"n{b}") for index, (a, b) in enumerate(SHUFFLED)]
    assert files.error(lines(rows, ",")).cures[0].arguments == {"src": 3, "dst": 4}


def test_openflights_routes(files, data):
    routes = (data / "openflights" / "routes.dat").read_bytes()
    assert files.error(routes, "routes.dat").cures[0].arguments in (
        {"src": 3, "dst": 5},
        {"src": 4, "dst": 6},
    )


def ordinary_lists():
    rng = random.Random(0)
    complete = list(itertools.islice(itertools.combinations(range(500), 2), 3000))
    ratings = [(user, item) for user in range(1, 60) for item in rng.sample(range(1, 200), 5)]
    shapes = {
        "sorted": EDGES,
        "shuffled": SHUFFLED,
        "sparse": SPARSE,
        "the start of a complete graph": complete,
        "star": [(0, leaf) for leaf in range(1, 60)],
        "path": list(itertools.pairwise(range(60))),
        "repeated contacts": [edge for edge in EDGES[:40] for _ in range(5)],
        "repeated visits": [(user, 1000 + user % 7) for user in range(40) for _ in range(5)],
        "bipartite": ratings,
        "bipartite, with ids apart": [(user, 1000 + item) for user, item in ratings],
        "bipartite, with names": [(f"user{user}", f"item{item}") for user, item in ratings],
    }
    tails = {
        "weight": lambda i: (rng.randint(1, 5),),
        "wide weight": lambda i: (rng.randint(1, 500),),
        "weight and time": lambda i: (round(rng.random(), 2), 1_600_000_000 + i),
        "start and end": lambda i: (5000 + i // 9, 5001 + i // 9),
    }
    for (shape, edges), (kind, tail) in itertools.product(shapes.items(), tails.items()):
        yield pytest.param([(*edge, *tail(i)) for i, edge in enumerate(edges)], id=f"{shape}; {kind}")


@pytest.mark.parametrize("rows", list(ordinary_lists()))
def test_ordinary_edge_lists_raise_no_doubt(files, rows):
    assert files.rows(lines(rows)) == rows


@pytest.mark.parametrize(
    "pair",
    [
        "protein1/protein2",
        "ID1/ID2",
        "nodeA/nodeB",
        "V1/V2",
        "start_id/end_id",
        ":START_ID/:END_ID",
        "node_1/node_2",
        "genea/geneb",
        "source_name/target_name",
        "FromUser/ToUser",
        "sender/receiver",
        "Interactor_A/Interactor_B",
    ],
)
def test_pairs_of_names(files, pair):
    src, dst = pair.split("/")
    assert files.pairs(f"kind,{dst},{src}\nx,bo,ann\ny,di,cy\n") == [("ann", "bo"), ("cy", "di")]
    table = f"""'SELECT 9 AS kind, 2 AS "{dst}", 1 AS "{src}"'"""
    assert files.con.execute(f"FROM k_cliques({table}, 2)").fetchall() == [(1, 2)]


@pytest.mark.parametrize(
    "names", ["start_time,end_time,x,z", "start,end,x,z", "score1,score2,x,z", "gene1,gene2,user1,user2"]
)
def test_names_that_are_no_pair_of_endpoints(files, names):
    assert "cannot tell which" in files.refusal(f"{names}\n1,2,3,4\n")


def test_a_known_pair_or_two_columns_come_before_other_names(files):
    assert files.pairs("id1,id2,u,v\n1,2,3,4\n") == [(3, 4)]
    assert files.pairs("id2,id1\n1,2\n") == [(1, 2)]


def test_endpoints_by_position(files):
    assert files.rows("a,b,c\n1,2,3\n", src=3, dst=1) == [(3, 1, 2)]
    assert "position from 1" in files.refusal("a,b,c\n1,2,3\n", src=4, dst=1)
    assert "at least 1" in files.refusal("a,b,c\n1,2,3\n", src=0, dst=1)
    for source in "SELECT 7 AS a, 8 AS src, 9 AS c", files.write("7 8 9\n"):
        assert files.con.execute(f"FROM k_cliques('{source}', 2, src := 3, dst := 2)").fetchall() == [(8, 9)]


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("named", [True, False])
def test_adjacency_matrices(files, header, index, named):
    graph = nx.relabel_nodes(GRAPH, "n {}".format) if named and (header or index) else GRAPH
    frame = nx.to_pandas_adjacency(graph) * 2.5
    rows = files.rows(frame.to_csv(header=header, index=index))
    assert as_set(row[:2] for row in rows) == as_set(graph.edges)
    assert [row[2] for row in rows] == [2.5] * 2 * len(EDGES)


@pytest.mark.parametrize(
    "content",
    [
        '"Ann.L" "Bo" "Cy"\n"Ann L" 0 1 0\n"Bo" 0 0 1\n"Cy" 0 0 0\n',
        "name;Cy;Bo;Ann L\nAnn L;;0,5;\nBo;1;;\nCy;NA;;\n",
        "Who knows whom,,,\n,Ann L,Bo,Cy\nAnn L,FALSE,TRUE,FALSE\nBo,FALSE,FALSE,TRUE\nCy,FALSE,FALSE,FALSE\n",
    ],
)
def test_labelled_matrices_as_people_save_them(files, content):
    assert files.pairs(content) == [("Ann L", "Bo"), ("Bo", "Cy")]


def test_a_matrix_that_is_longer_than_the_head(files, monkeypatch):
    monkeypatch.setattr("duckclique._files.text.BLOCK_BYTES", 500)
    monkeypatch.setattr("duckclique._files.text.SAMPLE_LINES", 10)
    monkeypatch.setattr("duckclique._files.tables.matrix.MAX_COLUMNS", 10)
    assert as_set(files.pairs(lines(nx.to_numpy_array(GRAPH, dtype=int)))) == as_set(EDGES)


def test_a_matrix_that_is_not_square_is_refused(files):
    matrix = np.eye(6, 4, dtype=int)
    assert "not square" in files.refusal(lines(matrix))
    two_mode = pd.DataFrame(np.arange(24).reshape(6, 4) % 5, list("abcdef"), list("wxyz"))
    assert files.error(two_mode.to_csv()).cures[0].arguments == {"src": None, "dst": None}
    assert "like an adjacency matrix" in files.refusal(",ann,bo,cy\nann,0,1,1\nbo,1,0,0\nci,1,0,0\n")
    assert "not a square matrix" in files.refusal(pd.DataFrame(matrix).to_csv(), format="matrix")


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(nx.generate_adjlist(GRAPH)),
        "\n".join(nx.generate_adjlist(nx.relabel_nodes(GRAPH, "n{}".format), ",")),
        lines([("vertex", "neighbours"), *((vertex, *GRAPH[vertex]) for vertex in GRAPH)], "\t"),
        lines((f"{vertex}:", *GRAPH[vertex]) for vertex in GRAPH),
        lines(((vertex, ",".join(map(str, GRAPH[vertex]))) for vertex in GRAPH), "\t"),
    ],
    ids=["NetworkX", "names", "header", "colons", "commas"],
)
def test_adjacency_lists_are_known_by_their_content(files, content):
    assert as_set([str(end).lstrip("n") for end in pair] for pair in files.rows(content)) == as_set(EDGES)


def test_counts_above_a_weighted_tree_do_not_make_it_an_adjacency_list(files):
    assert files.rows("5\n4\n1 2 3\n2 3 4\n3 6 2\n7 6 1\n") == [(1, 2, 3), (2, 3, 4), (3, 6, 2), (7, 6, 1)]


def test_a_regular_adjacency_list_is_asked_about(files):
    graph = nx.petersen_graph()
    content = lines((vertex, *graph[vertex]) for vertex in graph)
    as_list, as_edges = (cure.arguments for cure in files.error(content).cures)
    assert as_set(files.rows(content, **as_list)) == as_set(graph.edges)
    assert len(files.rows(content, **as_edges)) == len(graph)


def test_metis_under_another_name_is_recognised(files):
    content = lines([(len(GRAPH), len(EDGES)), *([end + 1 for end in GRAPH[vertex]] for vertex in GRAPH)])
    found = files.rows(content, **files.error(content).cures[0].arguments)
    assert as_set((a - 1, b - 1) for a, b in found) == as_set(EDGES)


def test_a_late_row_with_a_longer_ragged_tail_keeps_its_fields(files):
    content = "1\t2\n1\t3\t#a\n1\t4\t#a\t#b\n" * 700 + "1\t5\t#a\t#b\t#c\n"
    assert files.rows(content)[-2:] == [(1, 4, "#a", "#b"), (1, 5, "#a", "#b\t#c")]


def test_a_ragged_tail_below_a_header(files):
    assert files.rows("src,dst,tag\n1,2,a\n2,3,a,b\n") == [(1, 2, "a", None), (2, 3, "a", "b")]
    assert "line 3" in files.refusal("src,dst,tag\nbo,cy,a\nLee, Ann,bo,a\n")


@pytest.mark.parametrize(
    "content",
    [
        "1,2\n2,3\n#x,3\n",
        "1 2\n2 3\n#x #y\n",
        "1 2\n#x 3\n" + "2 3\n" * 2500 + "a b\n",
        "a\tb\n##ing\tb\nb\ta\n",
        "a\tb\n#\tb\nb\ta\n",
    ],
    ids=["beside a number", "two tags", "text ids come later", "two marks", "a mark alone"],
)
def test_a_marked_row_is_not_dropped_without_a_word(files, content):
    skip, keep = (cure.arguments for cure in files.error(content).cures)
    assert len(files.rows(content, **keep)) == content.count("\n") == len(files.rows(content, **skip)) + 1


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("# time src dst\n20 1 2\n40 2 3\n60 1 3\n", [(1, 2), (2, 3), (1, 3)]),
        ("# edges from to\n1 2 70\n2 3 80\n1 3 90\n", [(1, 2), (2, 3), (1, 3)]),
        ("%id,node_a,node_b\n7,1,2\n", [(1, 2)]),
    ],
)
def test_a_header_in_a_comment(files, content, rows):
    assert files.pairs(content) == rows


def test_saying_csv_favours_the_comma(files):
    assert files.pairs("a,b,x;y\nc,d,x;y\n", format="csv", header=False) == [("a", "b"), ("c", "d")]
    assert files.pairs("a;b;0,5\nc;d;1,5\n", format="csv", header=False) == [("a", "b"), ("c", "d")]
