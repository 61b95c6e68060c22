import itertools
import json
import math
from fractions import Fraction

import duckdb
import networkx as nx
import numpy as np
import pytest
from graphs import Direct, cliques_of, dense_graphs, random_graph, small_graphs
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import shapes


@pytest.mark.parametrize("seed", range(25))
def test_densest_subgraph_against_every_subset(seed):
    graph = random_graph(seed, largest=11)
    ask = Direct(graph)
    for k in 1, 2, 3, 4, 5:
        cliques = [set(clique) for clique in cliques_of(graph, k)]

        def density(vertices, cliques=cliques):
            return sum(clique <= vertices for clique in cliques) / len(vertices)

        best = max(
            density(set(part))
            for size in range(1, len(graph) + 1)
            for part in itertools.combinations(graph, size)
        )
        for tolerance in 0.2, 0.01, 1e-8:
            found = ask("densest_subgraph", k=k, tolerance=tolerance)
            if best == 0:
                assert found == []
                continue
            _, reported, bound = found[0]
            assert reported == density({row[0] for row in found})
            assert reported <= best <= bound <= reported * (1 + tolerance)


def exact_density(graph, k):
    """Dinkelbach's method on NetworkX's minimum cut, with a node for each clique."""
    cliques = cliques_of(graph, k)
    density, members = Fraction(0), set(graph)
    while (denser := Fraction(sum(map(members.issuperset, cliques)), len(members) or 1)) > density:
        density = denser
        network = nx.DiGraph((clique, v) for clique in cliques for v in clique)
        network.add_edges_from((("source", clique) for clique in cliques), capacity=density.denominator)
        network.add_edges_from(((v, "sink") for v in graph), capacity=density.numerator)
        members = nx.minimum_cut(network, "source", "sink")[1][0] & set(graph)
    return density


def check(graph, k, tolerance, best):
    found = Direct(graph)("densest_subgraph", k=k, tolerance=tolerance)
    if best == 0:
        assert found == []
        return
    _, density, bound = found[0]
    assert density == len(cliques_of(graph.subgraph(row[0] for row in found), k)) / len(found)
    assert density <= float(best) <= bound <= density * (1 + tolerance)
    if k == 2 or tolerance == 1e-8:
        assert density == float(best) == bound


@given(st.one_of(small_graphs(18), dense_graphs(12)), st.integers(2, 5))
def test_joins_and_multipartite_graphs_against_a_minimum_cut(graph, k):
    best = exact_density(graph, k)
    for tolerance in 0.5, 0.01, 1e-8:
        check(graph, k, tolerance, best)


@pytest.mark.parametrize(
    ("graph", "k"),
    [
        (nx.gnp_random_graph(150, 0.1, seed=1), 2),
        (nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 15)), 2),
        (nx.path_graph(80), 2),
        (nx.Graph(shapes.intervals(80).tolist()), 2),
        (nx.Graph(shapes.near_ties(4, 100, 3, 8).tolist()), 2),
        (nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(12, 24)), 3),
        (nx.random_geometric_graph(200, 0.1, seed=2), 3),
        (nx.Graph((u, v) for v in range(120) for u in range(max(0, v - 4), v)), 4),
    ],
)
def test_cores_that_level_slowly_against_a_minimum_cut(graph, k):
    best = exact_density(graph, k)
    for tolerance in 0.05, 1e-8:
        check(graph, k, tolerance, best)


def test_counts_wider_than_a_word():
    # The densest set is the multipartite block, whose cliques take one vertex from each of 30 parts.
    graph = nx.complete_multipartite_graph(*[1] * 70, *[2] * 6)
    cliques = sum(math.comb(6, j) * 2**j * math.comb(70, 30 - j) for j in range(7))
    found = Direct(nx.disjoint_union(graph, nx.complete_graph(75)))("densest_subgraph", k=30, tolerance=1e-3)
    assert [row[0] for row in found] == list(range(82))
    assert found[0][1] == pytest.approx(cliques / 82)
    assert found[0][1] <= found[0][2] <= found[0][1] * 1.001


@pytest.mark.parametrize(("k", "tolerance"), [(2, 0.01), (3, 1e-8), (4, 0.01), (6, 1e-3)])
def test_threads_and_row_order_change_nothing(k, tolerance):
    edges = shapes.intervals(200)
    shuffled = np.random.default_rng(0).permutation(edges)[:, ::-1]
    first, second = Direct(edges, 1), Direct(shuffled, 3)
    assert first("densest_subgraph", k=k, tolerance=tolerance) == second(
        "densest_subgraph", k=k, tolerance=tolerance
    )


def test_the_binomials_count_against_memory_limit(con):
    con.execute("SET memory_limit = '64MiB'; SET threads = 2")
    with pytest.raises(duckdb.InvalidInputException, match="the table of binomials would need about"):
        con.execute(
            "FROM densest_subgraph('FROM range(1100) a(x), range(1100) b(y) WHERE x < y', 800)"
        ).fetchall()


@pytest.fixture
def known(data):
    return json.loads((data / "dense" / "expected.json").read_text())


@pytest.mark.parametrize("name", ["intervals", "near_ties"])
def test_shapes_are_solved_exactly_at_k_2(known, name):
    edges, vertices = known[name]["density"]["2"]
    found = Direct(getattr(shapes, name)())("densest_subgraph", k=2, tolerance=0.01)
    assert found[0][1:] == (edges / vertices, edges / vertices)


@pytest.mark.parametrize("name", ["ego-Facebook", "tags-math-sx"])
def test_dense_cores_reach_the_known_densities(data, known, name):
    edges = np.loadtxt(next(data.glob(f"*/{name}.txt.gz")), np.int64)
    found = Direct(edges)("densest_subgraph", k=5, tolerance=0.01)
    _, density, bound = found[0]
    inside = edges[np.isin(edges, [row[0] for row in found]).all(axis=1)]
    assert Direct(inside)("k_clique_count", k=5) == [(round(density * len(found)),)]
    assert known[name]["density_at_least"]["5"] <= bound <= 1.01 * density
