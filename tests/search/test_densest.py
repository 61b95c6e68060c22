import itertools

import pytest
from graphs import Direct, cliques_of, random_graph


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
