import itertools
import math

import networkx as nx
import pytest
from graphs import ORDERINGS, Direct, cliques_of, small_graphs, wide_graph
from hypothesis import given, settings
from hypothesis import strategies as st


@settings(max_examples=settings().max_examples // 2)  # each makes some 150 calls
@given(graph=small_graphs(), threads=st.sampled_from([1, 2, 8]))
def test_every_ordering_lists_and_counts_what_brute_force_finds(graph, threads):
    ask = Direct(graph, threads)
    for k in range(1, min(10, max(map(len, nx.find_cliques(graph))) + 1) + 1):
        truth = cliques_of(graph, k)
        for ordering in ["auto", *ORDERINGS]:
            assert ask("k_cliques", k=k, ordering=ordering) == truth, (k, ordering)
            for method in "c3list", "pivot":
                assert ask("k_clique_count", k=k, ordering=ordering, method=method) == [(len(truth),)]


@pytest.mark.parametrize("side", [40, 100, 200, 300])
def test_each_matrix_width(side):
    graph = wide_graph(side, seed=side)
    ask = Direct(graph, 3)
    for k in 4, 5, 6, 7:
        truth = cliques_of(graph, k)
        for ordering in ORDERINGS:
            assert ask("k_cliques", k=k, ordering=ordering) == truth, (k, ordering)
            assert ask("k_clique_count", k=k, ordering=ordering, method="pivot") == [(len(truth),)]


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_k_near_the_clique_number(ordering):
    graph = nx.complete_graph(70)
    graph.remove_edges_from([(0, 1), (1, 2), (10, 40), (68, 69)])
    largest = [set(clique) for clique in nx.find_cliques(graph)]
    truth = sorted({part for clique in largest for part in itertools.combinations(sorted(clique), 66)})
    assert Direct(graph)("k_cliques", k=66, ordering=ordering) == truth


@pytest.mark.parametrize("k", [13, 14, 17, 33])
def test_rows_ascend_past_the_networks_kept_in_registers(k):
    graph = nx.complete_graph(k + 3)
    graph.add_edges_from((v, 100 + v * 50 + i) for v in range(k + 3) for i in range(v * 7 % 5))
    assert Direct(graph)("k_cliques", k=k) == list(itertools.combinations(range(k + 3), k))


def test_k_in_the_hundreds():
    listed = Direct(nx.complete_graph(401))("k_cliques", k=400, layout="list")
    assert listed == [(list(clique),) for clique in itertools.combinations(range(401), 400)]
    assert Direct(nx.complete_graph(302))("k_clique_count", k=300, method="c3list") == [(math.comb(302, 2),)]


def test_layouts_hold_the_same_cliques(tiny_pages):
    graph = nx.gnp_random_graph(40, 0.5, seed=1)
    ask, truth = Direct(graph), cliques_of(graph, 4)
    assert [tuple(clique) for (clique,) in ask("k_cliques", k=4, layout="list")] == truth
    groups = itertools.groupby(ask("k_cliques", k=4, layout="long"), key=lambda row: row[0])
    assert sorted(tuple(vertex for _, vertex in group) for _, group in groups) == truth


def test_a_hub_of_a_million_neighbours():
    spokes = 1_000_000
    ask = Direct([(0, v) for v in range(1, spokes + 1)] + [(v, v + 1) for v in range(1, 2000)])
    assert ask("k_clique_count", k=3) == [(1999,)]
    assert ask("community_degeneracy") == [(1, 2, 3)]
    assert len(ask("maximal_cliques", min_size=3)) == 1999
    assert len(ask("k_cliques", k=3, ordering="community")) == 1999


@pytest.mark.parametrize("size", [16, 67, 135])
def test_the_last_four_vertices_at_each_width(size):
    graph = nx.complete_graph(size)
    graph.remove_edges_from((v, v + 1) for v in range(0, 10, 2))
    whole = sum((-1) ** j * math.comb(5, j) * math.comb(size - 2 * j, 6 - 2 * j) for j in range(4))
    assert Direct(graph)("k_clique_count", k=6, method="c3list") == [(whole,)]
