import functools
import itertools
import json
import random
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest
from graphs import Direct, dense_graphs, random_graph, scattered, small_graphs, wide_graph
from hypothesis import given
from hypothesis import strategies as st
from networkx.algorithms.community import k_clique_communities

from benchmarks import shapes


def communities(ask, k):
    members = defaultdict(list)
    for community, vertex in ask("clique_communities", k=k):
        members[community].append(vertex)
    assert list(members) == list(range(len(members)))
    return list(members.values())


def in_our_order(found):
    return sorted(map(sorted, found), key=lambda members: (-len(members), members))


@functools.lru_cache(1)  # each graph is asked at several k
def maximal_cliques_of(graph):
    return list(nx.find_cliques(graph))


def by_flooding(graph, k):
    """Join the maximal cliques that share k - 1 vertices. Quicker than NetworkX where they are thousands."""
    vertices = np.array(sorted(graph))
    large = [clique for clique in maximal_cliques_of(graph) if len(clique) >= k]
    left = np.zeros((len(large), len(vertices)), bool)
    for row, clique in zip(left, large, strict=True):
        row[vertices.searchsorted(clique)] = True
    while len(left):
        frontier, left = left[:1], left[1:]
        members = frontier[0]
        while len(frontier):
            reached = (left.astype(np.float32) @ frontier.T.astype(np.float32) >= k - 1).any(axis=1)
            frontier, left = left[reached], left[~reached]
            members = members | frontier.any(axis=0)
        yield vertices[members].tolist()


def join(*graphs):
    return nx.complement(nx.disjoint_union_all(map(nx.complement, graphs)))


@pytest.mark.parametrize("seed", range(25))
def test_communities_equal_networkx(seed):
    graph = random_graph(seed) if seed % 2 else nx.powerlaw_cluster_graph(150, 3 + seed % 5, 0.7, seed=seed)
    ask = Direct(graph, 1 + seed % 4)
    for k in range(2, 8):
        assert communities(ask, k) == in_our_order(k_clique_communities(graph, k)), k


@given(st.one_of(small_graphs(), dense_graphs()))
def test_joins_and_multipartite_graphs_equal_networkx_at_every_k(graph):
    ask = Direct(graph)
    assert communities(ask, 1) == [sorted(graph)]
    for k in range(2, max(map(len, nx.find_cliques(graph))) + 2):
        assert communities(ask, k) == in_our_order(k_clique_communities(graph, k)), k


@pytest.mark.parametrize(
    ("graph", "sizes"),
    [
        (nx.gnp_random_graph(40, 0.75, seed=1), (8, 9, 10, 11)),
        (nx.gnp_random_graph(70, 0.5, seed=2), (5, 6, 7)),
        (nx.gnp_random_graph(130, 0.3, seed=3), (4, 5)),
        (join(nx.gnp_random_graph(14, 0.5, seed=4), nx.gnp_random_graph(24, 0.6, seed=5)), (8, 9, 10, 11)),
    ],
)
def test_many_communities_that_share_their_vertices(graph, sizes):
    """Near the threshold of percolation, there are many peaks and few passes between them."""
    graph = scattered(graph, 0)
    for k in sizes:
        assert communities(Direct(graph, 1 + k % 3), k) == in_our_order(by_flooding(graph, k)), k


@pytest.mark.parametrize("seed", range(6))
def test_overlapping_large_cliques(seed):
    rng = random.Random(seed)
    graph = nx.Graph()
    for start in rng.choices(range(150), k=12):
        graph.add_edges_from(itertools.combinations(rng.sample(range(start, start + 45), 38), 2))
    graph = nx.Graph((u, v) for u, v in graph.edges if (u + v) % 97 or u % 3)
    for k in 10, 25, 33, 37:
        assert communities(Direct(graph), k) == in_our_order(by_flooding(graph, k)), k


@pytest.mark.parametrize("side", [70, 140, 265])
def test_wide_neighborhoods(side):
    graph = wide_graph(side, side)
    ask = Direct(graph)
    for k in 4, 5:
        large = [clique for clique in maximal_cliques_of(graph) if len(clique) >= k]
        assert communities(ask, k) == in_our_order(k_clique_communities(graph, k, large)), k


def test_communities_among_very_many_maximal_cliques():
    # Each block has 3^14 of them. The blocks share an edge, but no triangle.
    block = nx.complete_multipartite_graph(*[3] * 14)
    other = nx.relabel_nodes(block, lambda v: v if v in (0, 3) else 100 + v)
    ask = Direct(nx.compose(block, other))
    assert communities(ask, 3) == [sorted({*block, *other})]
    for k in 4, 9, 14:
        assert communities(ask, k) == [sorted(block), sorted(other)]


def test_communities_among_very_many_k_cliques():
    first, second, third = range(60), range(41, 100), range(82, 140)
    ask = Direct([edge for clique in (first, second, third) for edge in itertools.combinations(clique, 2)])
    assert communities(ask, 20) == [list(range(100)), list(third)]


def test_communities_that_share_a_dense_core():
    """A largest clique takes one of the two edges whole, and no swap leads to the other."""
    core = nx.complete_multipartite_graph(*[3] * 20)
    ask = Direct(join(core, nx.Graph([(0, 1), (2, 3)])))
    assert communities(ask, 22) == [[*core, 60, 61], [*core, 62, 63]]
    assert communities(ask, 21) == [list(range(64))]


def test_a_hub_in_very_many_communities():
    blades = [[0, v, v + 1] for v in range(1, 60_000, 2)]
    assert (
        communities(Direct([edge for blade in blades for edge in itertools.combinations(blade, 2)]), 3)
        == blades
    )


@pytest.mark.parametrize("name", ["ego-Facebook", "tags-math-sx", "threads-math-sx", "correlation"])
def test_dense_cores_give_the_known_values(data, name):
    known = json.loads((data / "dense" / "expected.json").read_text())[name]["communities"]
    files = [*data.glob(f"*/{name}.txt.gz")]
    ask = Direct(np.loadtxt(files[0], np.int64) if files else getattr(shapes, name)())
    for k, sizes in known.items():
        found = communities(ask, int(k))
        assert {"communities": len(found), "rows": sum(map(len, found))} == sizes


@pytest.mark.parametrize("k", [4, 67, 69])
def test_communities_of_ego_facebook_cover_the_vertices_of_its_cliques(data, k):
    ask = Direct(np.loadtxt(data / "graphs" / "ego-Facebook.txt.gz", np.int64))
    covered = {vertex for vertex, cliques in ask("vertex_clique_counts", k=k) if cliques}
    assert set().union(*communities(ask, k)) == covered
