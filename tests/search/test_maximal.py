import networkx as nx
from graphs import Direct, dense_graphs, small_graphs, wide_graph
from hypothesis import example, given
from hypothesis import strategies as st

LARGER = [wide_graph(70, 1), wide_graph(270, 2), nx.gnp_random_graph(110, 0.5, seed=4)]


@given(graph=small_graphs() | dense_graphs(), threads=st.sampled_from([1, 2, 8]))
@example(LARGER[0], 2)
@example(LARGER[1], 8)
@example(LARGER[2], 1)
def test_maximal_cliques(graph, threads):
    ask = Direct(graph, threads)
    truth = sorted((len(clique), sorted(clique)) for clique in nx.find_cliques(graph))
    assert ask("maximal_cliques") == truth
    for low, high in (1, 1), (1, 2), (3, 3), (4, 6), (7, 100):
        assert ask("maximal_cliques", min_size=low, max_size=high) == [
            row for row in truth if low <= row[0] <= high
        ]
