import itertools
from collections import defaultdict

import networkx as nx
import pytest
from graphs import Direct, random_graph
from networkx.algorithms.community import k_clique_communities


def communities(found):
    members = defaultdict(list)
    for community, vertex in found:
        members[community].append(vertex)
    assert list(members) == list(range(len(members)))
    return list(members.values())


def in_our_order(found):
    return sorted(map(sorted, found), key=lambda members: (-len(members), members))


@pytest.mark.parametrize("seed", range(25))
def test_communities_equal_networkx(seed):
    graph = random_graph(seed) if seed % 2 else nx.powerlaw_cluster_graph(150, 3 + seed % 5, 0.7, seed=seed)
    ask = Direct(graph, 1 + seed % 4)
    for k in range(2, 8):
        assert communities(ask("clique_communities", k=k)) == in_our_order(k_clique_communities(graph, k)), k


def test_communities_among_very_many_maximal_cliques():
    # 3^14 maximal cliques in each block rule out that route. The blocks share an edge, but no triangle.
    block = nx.complete_multipartite_graph(*[3] * 14)
    other = nx.relabel_nodes(block, lambda v: v if v in (0, 3) else 100 + v)
    ask = Direct(nx.compose(block, other))
    assert communities(ask("clique_communities", k=3)) == [sorted({*block, *other})]
    assert communities(ask("clique_communities", k=4)) == [sorted(block), sorted(other)]


def test_communities_among_very_many_k_cliques():
    first, second, third = range(60), range(41, 100), range(82, 140)
    ask = Direct([edge for clique in (first, second, third) for edge in itertools.combinations(clique, 2)])
    assert communities(ask("clique_communities", k=20)) == [list(range(100)), list(third)]
