import networkx as nx
import pytest
from graphs import Direct, random_graph, wide_graph

LARGER = [wide_graph(70, 1), wide_graph(270, 2), nx.gnp_random_graph(110, 0.5, seed=4)]
GRAPHS = [*map(random_graph, range(25)), *LARGER]


@pytest.mark.parametrize("number", range(len(GRAPHS)))
def test_maximum_clique(number):
    graph = GRAPHS[number]
    ask = Direct(graph, (1, 2, 8)[number % 3])
    truth = sorted((len(clique), sorted(clique)) for clique in nx.find_cliques(graph))
    (largest,) = ask("maximum_clique")
    assert largest in truth
    assert largest[0] == truth[-1][0]
    assert Direct(list(graph.edges)[::-1], 5)("maximum_clique") == [largest]
