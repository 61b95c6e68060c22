import hashlib
import itertools
import random
from collections import Counter

import networkx as nx
import pytest
from graphs import ORDERINGS, Direct, cliques_of, random_graph

from duckclique._engine.native import SHARD_SCHEME

DENSE = nx.gnp_random_graph(60, 0.6, seed=2)


def shards_of(ask, shards, function, **arguments):
    return [ask(function, shard=shard, shards=shards, **arguments) for shard in range(shards)]


@pytest.mark.parametrize("graph", [*map(random_graph, range(4)), DENSE], ids=range(5))
@pytest.mark.parametrize("shards", [2, 7])
def test_shards_are_disjoint_and_complete(graph, shards):
    ask = Direct(graph)
    for k in 1, 2, 3, 6:
        truth = cliques_of(graph, k)
        for ordering in ORDERINGS:
            assert (
                sorted(itertools.chain(*shards_of(ask, shards, "k_cliques", k=k, ordering=ordering))) == truth
            )
    maximal = sorted((len(clique), sorted(clique)) for clique in nx.find_cliques(graph))
    for least in 1, 6:
        listed = itertools.chain(*shards_of(ask, shards, "maximal_cliques", min_size=least))
        assert sorted(listed) == [row for row in maximal if row[0] >= least]


def test_a_shard_is_the_same_cliques_for_every_function():
    ask = Direct(DENSE)
    for shard, listed in enumerate(shards_of(ask, 9, "k_cliques", k=6)):
        for method in "c3list", "pivot":
            assert ask("k_clique_count", k=6, method=method, shard=shard, shards=9) == [(len(listed),)]
        by_vertex = Counter(itertools.chain(*listed))
        assert ask("vertex_clique_counts", k=6, shard=shard, shards=9) == [
            (v, by_vertex[v]) for v in range(60)
        ]


def test_shards_ignore_row_order_and_threads():
    shuffled = [edge[::-1] for edge in DENSE.edges] * 2
    random.Random(1).shuffle(shuffled)
    for function, arguments in ("k_cliques", {"k": 6}), ("maximal_cliques", {}):
        assert shards_of(Direct(DENSE, 1), 5, function, **arguments) == shards_of(
            Direct(shuffled, 8), 5, function, **arguments
        )


def test_one_dense_root_is_spread_over_the_shards():
    counts = [count for ((count,),) in shards_of(Direct(nx.complete_graph(80)), 64, "k_clique_count", k=7)]
    assert max(counts) < 2 * sum(counts) / 64


def test_clique_ids_are_distinct_across_shards():
    listed = itertools.chain(*shards_of(Direct(DENSE), 3, "k_cliques", k=4, layout="long"))
    assert set(Counter(clique_id for clique_id, _ in listed).values()) == {4}


def test_the_cut_changes_only_with_its_scheme_number():
    edges = [(a, b) for a, b in itertools.combinations(range(70), 2) if (a * a + 3 * b * b + a * b) % 11 < 7]
    digest = hashlib.sha256(
        repr(shards_of(Direct(edges), 8, "vertex_clique_counts", k=6)).encode()
    ).hexdigest()
    assert (SHARD_SCHEME, digest[:12]) == (1, "928f0381a28c")
