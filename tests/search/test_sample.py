import hashlib
import itertools
import math
from collections import Counter

import networkx as nx
import pytest
from graphs import Direct, cliques_of


def chi_square_is_plausible(observed, probabilities):
    """Within four standard deviations, by Wilson and Hilferty's cube root. Too even a sample fails too."""
    draws, freedom = sum(observed.values()), len(probabilities) - 1
    statistic = sum((observed[cell] - draws * p) ** 2 / (draws * p) for cell, p in probabilities.items())
    return abs((statistic / freedom) ** (1 / 3) - (1 - 2 / (9 * freedom))) < 4 * math.sqrt(2 / (9 * freedom))


@pytest.mark.parametrize("k", [1, 2, 3, 4, 6])
def test_samples_are_uniform(k):
    graph = nx.compose(nx.gnp_random_graph(30, 0.5, seed=k), nx.complete_graph(range(25, 35)))
    truth = cliques_of(graph, k)
    drawn = Counter(Direct(graph)("sample_cliques", k=k, n=40 * len(truth), seed=7))
    assert set(drawn) == set(truth)
    assert chi_square_is_plausible(drawn, dict.fromkeys(truth, 1 / len(truth)))


def test_samples_are_uniform_beyond_64_bits():
    sizes = {0: 140, 1000: 141, 2000: 142}
    ask = Direct(
        [
            edge
            for start, size in sizes.items()
            for edge in itertools.combinations(range(start, start + size), 2)
        ]
    )
    drawn = [clique for (clique,) in ask("sample_cliques", k=70, n=4000, layout="list")]
    assert all(len(set(clique)) == 70 and clique[-1] - clique[0] < 142 for clique in drawn)
    total = sum(math.comb(size, 70) for size in sizes.values())
    cells = {
        (start, holds_first): math.comb(size - 1, 70 - holds_first) / total
        for start, size in sizes.items()
        for holds_first in (0, 1)
    }
    assert chi_square_is_plausible(Counter((c[0] // 1000 * 1000, c[0] % 1000 == 0) for c in drawn), cells)


def test_a_seed_fixes_the_sample():
    graph = nx.gnp_random_graph(90, 0.6, seed=1)
    sample = Direct(graph, 1)("sample_cliques", k=6, n=500, seed=3, layout="long")
    assert Direct(list(graph.edges)[::-1], 8)("sample_cliques", k=6, n=500, seed=3, layout="long") == sample
    assert Direct(graph)("sample_cliques", k=6, n=100, seed=3, layout="long") == sample[:600]
    assert Direct(graph)("sample_cliques", k=6, n=500, seed=4, layout="long") != sample
    assert Direct(graph)("sample_cliques", k=40, n=5) == Direct(graph)("sample_cliques", k=3, n=0) == []


@pytest.mark.parametrize(("k", "digest"), [(3, "ca3af7b236a1"), (9, "72e36671ba66")])
def test_a_seed_keeps_its_draws_from_release_to_release(k, digest):
    edges = [(a, b) for a, b in itertools.combinations(range(80), 2) if (a * a + 3 * b * b + a * b) % 31 > 3]
    drawn = Direct(edges)("sample_cliques", k=k, n=50, seed=5)
    assert hashlib.sha256(repr(drawn).encode()).hexdigest()[:12] == digest
