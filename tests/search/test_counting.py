import itertools
import math
import random
from collections import Counter, defaultdict

import networkx as nx
import numpy as np
import pytest
from graphs import Direct, cliques_of, dense_graphs, scattered, small_graphs, wide_graph
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import shapes


def check_local_counts(graph, ask, k):
    truth = cliques_of(graph, k)
    by_vertex = Counter(itertools.chain(*truth))
    by_edge = Counter(pair for clique in truth for pair in itertools.combinations(clique, 2))
    assert ask("vertex_clique_counts", k=k) == [(v, by_vertex[v]) for v in sorted(graph)]
    edges = sorted(tuple(sorted(edge)) for edge in graph.edges)
    assert ask("edge_clique_counts", k=k) == [(*edge, by_edge[edge]) for edge in edges]


@pytest.mark.parametrize("graphs", [small_graphs(), dense_graphs(largest=15)], ids=["any", "dense"])
@given(data=st.data(), threads=st.integers(1, 3))
def test_counts_by_size_vertex_and_edge(graphs, data, threads):
    graph = data.draw(graphs)
    ask = Direct(graph, threads)
    sizes = sorted(Counter(map(len, nx.enumerate_all_cliques(graph))).items())
    assert ask("clique_counts") == sizes
    for low, high in (1, 1), (1, 2), (2, 3), (2, 4), (3, 6), (6, 50), (30, 31):
        assert ask("clique_counts", min_k=low, max_k=high) == sizes[low - 1 : high]
    for k in range(1, 10):
        check_local_counts(graph, ask, k)


@pytest.mark.parametrize(
    "graph", [wide_graph(70, 1), wide_graph(280, 2), nx.gnp_random_graph(90, 0.5, seed=3)]
)
def test_local_counts_in_shared_and_wide_neighbourhoods(graph):
    for k in 4, 6:
        check_local_counts(graph, Direct(graph, 8), k)


def multipartite_counts(parts):
    """A clique takes at most one vertex from each part."""
    counts = [1]
    for size in parts:
        counts = [a + size * b for a, b in zip([*counts, 0], [0, *counts], strict=True)]
    return counts


@pytest.mark.parametrize(
    "parts",
    [[3] * 22, [4] * 70, [1] * 300, [2] * 90, [2] * 150 + [1] * 7, [3] * 6 + [1] * 130, [5, 9, 70, 100, 120]],
)
def test_counts_beyond_128_bits(parts):
    ask, truth = Direct(nx.complete_multipartite_graph(*parts)), multipartite_counts(parts)
    assert ask("clique_counts", count_type="BIGNUM") == list(enumerate(truth))[1:]
    for k in 4, 5, len(parts) // 2, len(parts):
        assert ask("k_clique_count", k=k, count_type="BIGNUM") == [(truth[k],)]


@pytest.mark.parametrize("k", [15, 30, 75])
def test_local_counts_beyond_64_bits(k):
    parts = [3, 3] + [1] * 150
    ask = Direct(nx.complete_multipartite_graph(*parts))
    by_vertex = dict(ask("vertex_clique_counts", k=k, count_type="BIGNUM"))
    assert by_vertex[0] == by_vertex[5] == multipartite_counts(parts[1:])[k - 1]
    assert {by_vertex[v] for v in range(6, 156)} == {multipartite_counts(parts[:-1])[k - 1]}
    by_edge = {(u, v): count for u, v, count in ask("edge_clique_counts", k=k, count_type="BIGNUM")}
    assert by_edge[0, 3] == math.comb(150, k - 2)
    assert by_edge[0, 100] == multipartite_counts(parts[1:-1])[k - 2]
    assert sum(by_edge.values()) == multipartite_counts(parts)[k] * math.comb(k, 2)


def product(polynomials):
    total = [1]
    for factor in polynomials:
        grown = [0] * (len(total) + len(factor) - 1)
        for (i, a), (j, b) in itertools.product(enumerate(total), enumerate(factor)):
            grown[i + j] += a * b
        total = grown
    return total


@pytest.mark.parametrize(
    ("blocks", "size", "density", "sizes"),
    [(3, 14, 0.8, [6, 12, 18]), (6, 13, 0.75, [5, 9, 20, 30]), (24, 7, 0.7, [8, 25, 60])],
    ids=["one word", "two words", "over two limbs"],
)
def test_a_join_multiplies_the_counts_of_its_blocks(blocks, size, density, sizes):
    parts = [nx.gnp_random_graph(size, density, seed=seed) for seed in range(blocks)]
    graph = nx.complement(nx.disjoint_union_all(map(nx.complement, parts)))
    ask = Direct(graph, 3)

    # By brute force within each block: the cliques of each size that hold none, one or two given vertices.
    holding = defaultdict(lambda: [0] * (size + 1))
    for block, part in enumerate(parts):
        for clique in [[], *nx.enumerate_all_cliques(part)]:
            for given_size in range(3):
                for some in itertools.combinations(sorted(clique), given_size):
                    holding[block, some][len(clique)] += 1

    def counts(*vertices):
        inside = [tuple(v % size for v in vertices if v // size == block) for block in range(blocks)]
        return product(holding[key] for key in enumerate(inside))

    truth = counts()
    assert ask("clique_counts", count_type="BIGNUM") == [row for row in enumerate(truth) if row[1]][1:]
    by_vertex = {v: counts(v) for v in graph}
    by_edge = {edge: counts(*edge) for edge in random.Random(0).sample(sorted(graph.edges), 60)}
    for k in sizes:
        assert ask("k_clique_count", k=k, count_type="BIGNUM") == [(truth[k],)] != [(0,)]
        assert ask("vertex_clique_counts", k=k, count_type="BIGNUM") == [
            (v, by_vertex[v][k]) for v in sorted(graph)
        ]
        found = {(u, v): count for u, v, count in ask("edge_clique_counts", k=k, count_type="BIGNUM")}
        assert {edge: found[edge] for edge in by_edge} == {edge: row[k] for edge, row in by_edge.items()}
        assert sum(found.values()) == truth[k] * math.comb(k, 2)


@pytest.mark.parametrize(("size", "density", "k"), [(34, 0.8, 7), (30, 0.9, 13), (90, 0.72, 14)])
def test_local_counts_in_a_dense_set_that_is_in_one_piece(size, density, k):
    graph = nx.gnp_random_graph(size, density, seed=1)
    ask = Direct(graph, 3)
    listed = np.array(ask("k_cliques", k=k))  # by c3List, which shares no step with counting
    member = np.zeros((len(listed), size))
    np.put_along_axis(member, listed, 1, axis=1)
    together = member.T @ member
    assert ask("vertex_clique_counts", k=k) == list(enumerate(together.diagonal()))
    assert ask("edge_clique_counts", k=k) == [(u, v, together[u, v]) for u, v in sorted(graph.edges)]


def test_triangles_of_a_skewed_graph():
    graph = nx.Graph(shapes.kronecker(scale=11).tolist())
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    # Enough further vertices that not all of them count as hubs.
    graph.add_edges_from(nx.powerlaw_cluster_graph(9000, 4, 0.8, seed=0).edges)
    graph = scattered(graph, 0)
    ask, truth = Direct(graph, 3), nx.triangles(graph)
    assert ask("vertex_clique_counts", k=3) == sorted(truth.items())
    assert ask("clique_counts", max_k=3) == [
        (1, len(graph)),
        (2, len(graph.edges)),
        (3, sum(truth.values()) // 3),
    ]


def test_pivoting_agrees_with_enumeration_on_dense_graphs():
    for size, density, k in (70, 0.9, 7), (140, 0.8, 5), (300, 0.6, 5), (60, 0.85, 17), (270, 0.5, 6):
        ask = Direct(nx.gnp_random_graph(size, density, seed=size), 4)
        (counted,) = ask("k_clique_count", k=k, method="pivot")
        assert counted > (0,)
        assert ask("k_clique_count", k=k, method="c3list") == [counted]


def test_enumeration_passes_32_bits():
    assert Direct(nx.complete_graph(600))("k_clique_count", k=4, method="c3list") == [(math.comb(600, 4),)]
