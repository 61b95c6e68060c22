import networkx as nx
import pytest
from graphs import Direct, random_graph, wide_graph

LARGER = [wide_graph(70, 1), wide_graph(270, 2), nx.gnp_random_graph(110, 0.5, seed=4)]
GRAPHS = [*map(random_graph, range(25)), *LARGER]


@pytest.mark.parametrize("number", range(len(GRAPHS)))
def test_maximal_cliques(number):
    graph = GRAPHS[number]
    ask = Direct(graph, (1, 2, 8)[number % 3])
    truth = sorted((len(clique), sorted(clique)) for clique in nx.find_cliques(graph))
    assert ask("maximal_cliques") == truth
    for low, high in (1, 1), (1, 2), (3, 3), (4, 6), (7, 100):
        assert ask("maximal_cliques", min_size=low, max_size=high) == [
            row for row in truth if low <= row[0] <= high
        ]
