import math
import random

import networkx as nx
import pytest
from graphs import ORDERINGS, Direct, cliques_of, random_graph

GRAPHS = [
    *map(random_graph, range(15)),
    nx.powerlaw_cluster_graph(1500, 6, 0.8, seed=1),
    nx.compose(nx.wheel_graph(900), nx.gnp_random_graph(60, 0.4, seed=2)),
    nx.path_graph(3000),
]
every_graph = pytest.mark.parametrize("graph", GRAPHS, ids=range(len(GRAPHS)))


def truss_numbers(graph):
    numbers, k = {}, 2
    while graph.edges:
        numbers |= {tuple(sorted(edge)): k for edge in graph.edges}
        graph = nx.k_truss(graph, k := k + 1)
    return numbers


def degeneracies(graph):
    return max(nx.core_number(graph).values()), max(truss_numbers(graph).values()) - 2


@every_graph
@pytest.mark.parametrize("threads", [1, 8])
def test_cores_and_trusses_equal_networkx(graph, threads):
    ask = Direct(graph, threads)
    assert ask("core_numbers") == sorted(nx.core_number(graph).items())
    assert ask("truss_numbers") == [
        (u, v, len(set(graph[u]) & set(graph[v])), truss)
        for (u, v), truss in sorted(truss_numbers(graph).items())
    ]
    s, sigma = degeneracies(graph)
    assert ask("community_degeneracy") == [(sigma, s, sigma + 2)]


@every_graph
@pytest.mark.parametrize("epsilon", [0.01, 0.5, 3])
def test_orders_keep_the_papers_bounds(graph, epsilon):
    ask = Direct(graph)
    s, sigma = degeneracies(graph)
    for ordering, bound in ("degeneracy", s), ("approx_degeneracy", (2 + epsilon) * s):
        order = ask("vertex_order", ordering=ordering, epsilon=epsilon)
        rank = {vertex: place for vertex, place, _ in order}
        assert sorted(rank.values()) == list(range(len(graph)))
        for vertex, _, out_degree in order:
            assert out_degree == sum(rank[w] > rank[vertex] for w in graph[vertex]) <= bound
    for ordering, bound in ("community", sigma), ("approx_community", (3 + epsilon) * sigma):
        order = ask("edge_order", ordering=ordering, epsilon=epsilon)
        rank = {edge: place for u, v, place, _ in order for edge in ((u, v), (v, u))}
        assert sorted(set(rank.values())) == list(range(len(graph.edges)))
        for u, v, place, size in order:
            assert (
                size
                == sum(min(rank[u, w], rank[v, w]) > place for w in set(graph[u]) & set(graph[v]))
                <= bound
            )


@every_graph
def test_approximate_orders_take_logarithmically_many_rounds(graph):
    ask = Direct(graph)
    for ordering, items, shrink in (
        ("approx_degeneracy", graph, 1 + 0.5 / 2),
        ("approx_community", graph.edges, 1 + 0.5 / 3),
    ):
        ((*_, rounds, _, _, _, _),) = ask("clique_search_profile", k=3, ordering=ordering, pruning="distance")
        assert 1 <= rounds <= 1 + math.log(len(items), shrink)


def test_the_exact_order_of_a_path_takes_linearly_many_rounds():
    assert Direct(nx.path_graph(3000))("clique_search_profile", k=2, ordering="degeneracy")[0][3] == 1500


def test_orders_ignore_row_order_and_threads():
    graph = nx.barabasi_albert_graph(20_000, 3, seed=3)  # the parallel loops start at 16,384
    shuffled = [edge[::-1] if edge[0] % 2 else edge for edge in graph.edges]
    random.Random(0).shuffle(shuffled)
    one, many = Direct(graph, 1), Direct(shuffled, 8)
    assert many("core_numbers") == sorted(nx.core_number(graph).items())
    for ordering in "degeneracy", "approx_degeneracy":
        assert one("vertex_order", ordering=ordering) == many("vertex_order", ordering=ordering)
    assert one("edge_order") == many("edge_order")


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_each_pruning_rule_saves_work_and_loses_nothing(ordering):
    graph = nx.gnp_random_graph(45, 0.7, seed=5)
    ask, truth = Direct(graph), len(cliques_of(graph, 9))
    none, distance, full = (
        ask("clique_search_profile", k=9, ordering=ordering, pruning=pruning)[0]
        for pruning in ("none", "distance", "all")
    )
    assert none[:2] == distance[:2] == full[:2] == (ordering, truth)
    assert none[4] > distance[4] > full[4] > 0
    assert none[5] > distance[5] > full[5] > 0


def test_auto_follows_k_and_the_graph():
    dense, sparse = (
        Direct(nx.complete_graph(20)),
        Direct([(v, v + step) for v in range(100_000) for step in (1, 2)]),
    )
    chosen = [ask("clique_search_profile", k=k)[0][:2] for ask, k in ((dense, 4), (dense, 18), (sparse, 3))]
    assert chosen == [("degeneracy", 4845), ("hybrid", 190), ("approx_degeneracy", 99_999)]


def test_the_six_orderings_do_different_work():
    graph = nx.compose(nx.powerlaw_cluster_graph(400, 12, 0.9, seed=1), nx.gnp_random_graph(50, 0.5, seed=1))
    s, sigma = degeneracies(graph)
    profiles = {
        name: Direct(graph)("clique_search_profile", k=6, ordering=name, pruning="distance")[0]
        for name in ORDERINGS
    }
    assert len({profile[4:6] for profile in profiles.values()}) == 6
    assert max(profiles["degeneracy"][2], profiles["hybrid"][2]) <= s - 1
    assert profiles["community"][2] == sigma
