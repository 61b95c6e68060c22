import networkx as nx
import numpy as np
import pytest

from duckclique import UsageError, to_edges

KARATE = nx.karate_club_graph()


def rows(graph):
    return [tuple(row.values()) for row in to_edges(graph).to_pylist()]


def test_a_table_that_sql_can_search(con):
    con.register("karate", to_edges(KARATE))
    assert con.execute("FROM k_clique_count('karate', 3)").fetchall() == [(45,)]
    assert rows(KARATE) == list(KARATE.edges(data="weight"))


def test_repeated_edges_and_uneven_attributes():
    graph = nx.MultiDiGraph([("a", "b", {"w": 1, "src": "x"}), ("a", "b", {"w": "high"}), ("b", "b", {})])
    assert to_edges(graph).column_names == ["src", "dst", "w", "src_1"]
    assert rows(graph) == [("a", "b", "1", "x"), ("a", "b", "high", None), ("b", "b", None, None)]
    assert rows(nx.Graph()) == []


@pytest.mark.parametrize("edge", [((0, 1), (1, 1)), (1, "a"), (1, 2.5), (1, 2**70)], ids=str)
def test_ids_without_a_common_type_become_text(edge):
    assert rows(nx.Graph([edge])) == [tuple(map(str, edge))]


def test_igraph():
    graph = pytest.importorskip("igraph").Graph([(0, 1), (1, 2)], edge_attrs={"w": [5, 6]})
    assert rows(graph) == [(0, 1, 5), (1, 2, 6)]
    graph.vs["name"] = ["a", "b", "c"]
    assert rows(graph) == [("a", "b", 5), ("b", "c", 6)]


def test_a_dense_matrix():
    assert rows(nx.to_numpy_array(KARATE)) == sorted(KARATE.to_directed().edges(data="weight"))


@pytest.mark.parametrize("kind", ["coo_array", "csr_matrix"])
def test_a_sparse_matrix_has_no_edge_at_a_stored_zero(kind):
    sparse = pytest.importorskip("scipy.sparse")
    assert rows(getattr(sparse, kind)(([1, 2, 0], ([0, 0, 1], [1, 1, 0])), shape=(2, 2))) == [(0, 1, 3)]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (np.ones((3, 2)), "must be square"),
        (np.full((2, 2), np.nan), "NaN"),
        (np.full((2, 2), "a"), "real numbers"),
        (nx.Graph([(1, "1")]), "the same one as text"),
        ([(1, 2)], "from a list"),
    ],
)
def test_refusals(graph, message):
    with pytest.raises(UsageError, match=f"^to_edges: .*{message}"):
        to_edges(graph)
