import itertools
import random

import duckdb
import networkx as nx
import pytest
from graphs import Direct, dense_graphs, load, rows, scattered, small_graphs, wide_graph
from hypothesis import given
from hypothesis import strategies as st

from duckclique import UsageError
from duckclique._engine.run import make_limits


def check_cover(graph, threads=2):
    """Each row is a largest clique of what is left, and the rows depend on nothing but the graph."""
    ask = Direct(graph, threads)
    found = ask("disjoint_cliques", min_size=1)
    assert [row[0] for row in found] == list(range(len(found)))
    maximal = list(map(set, nx.find_cliques(graph)))
    left = set(graph)
    for _, size, clique in found:
        assert clique == sorted(left.intersection(clique))
        assert all(graph.has_edge(*pair) for pair in itertools.combinations(clique, 2))
        assert size == len(clique) == max(len(other & left) for other in maximal)
        left -= set(clique)
    assert not left
    assert Direct(list(graph.edges)[::-1], threads + 3)("disjoint_cliques", min_size=1) == found
    for min_size in 2, 4:
        assert ask("disjoint_cliques", min_size=min_size) == [row for row in found if row[1] >= min_size]


def overlapping_groups(seed):
    rng = random.Random(seed)
    groups = [rng.sample(range(700), rng.choice([2, 2, 3, 3, 4, 5, 7, 9, 12])) for _ in range(330)]
    return nx.Graph(pair for group in groups for pair in itertools.combinations(group, 2))


@given(small_graphs() | dense_graphs(), st.integers(1, 3))
def test_small_graphs(graph, threads):
    check_cover(graph, threads)


@pytest.mark.parametrize(
    "graph",
    [
        *map(overlapping_groups, range(3)),
        nx.gnp_random_graph(80, 0.5, seed=1),
        nx.gnp_random_graph(300, 0.08, seed=1),
        nx.relaxed_caveman_graph(70, 10, 0.15, seed=1),
        nx.star_graph(600),
        wide_graph(70, 1),
    ],
)
def test_larger_graphs(graph):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    check_cover(scattered(graph, 0), 1)


@pytest.mark.usefixtures("tiny_pages")
@pytest.mark.parametrize("id_type", ["INTEGER", "VARCHAR", "DECIMAL(9, 1)"])
def test_both_layouts_come_in_order(con, id_type):
    load(con, overlapping_groups(0), "plain")
    con.execute(f"CREATE TABLE edges AS SELECT COLUMNS(*)::{id_type} FROM plain")
    lists = con.execute("FROM disjoint_cliques(edges)").fetchall()
    assert [row[0] for row in lists] == list(range(len(lists)))
    assert lists[0][1] == 12
    assert lists[-1][1] == 2
    long = con.execute("FROM disjoint_cliques(edges, layout := 'long')").fetchall()
    assert long == [(number, size, v) for number, size, clique in lists for v in clique]


@pytest.mark.skipif(duckdb.__version__.startswith("1.4."), reason="there, a LIMIT waits for one more row")
def test_rows_stream_ahead_of_an_endless_search(con):
    load(con, nx.gnp_random_graph(400, 0.9, seed=1), "hard")
    both = "FROM hard UNION ALL FROM range(1000, 1500) a(x), range(1000, 1500) b(y) WHERE x < y"
    assert rows(con, "SELECT size FROM disjoint_cliques(?) LIMIT 1", both) == [(500,)]


@pytest.mark.parametrize(
    ("function", "what"),
    [("disjoint_cliques", "the graph that is left"), ("maximum_clique", "the bit matrices")],
)
def test_the_search_counts_towards_memory_limit(function, what):
    """Building a graph needs more, so the limit is lowered afterwards, to a little above the graph's size."""
    ask = Direct(nx.complete_bipartite_graph(100, 100))
    ask.graph._limits = make_limits(2, 100_000)
    with pytest.raises(UsageError, match=f"{what} would need about"):
        ask(function)


def test_no_clique_gives_no_row(con):
    assert rows(con, "FROM disjoint_cliques('SELECT 1, 1', min_size := 1)") == []
    assert rows(con, "FROM disjoint_cliques('SELECT 1, 2', min_size := 3)") == []


@pytest.mark.parametrize(
    ("argument", "message"),
    [("min_size := 0", "min_size must be at least 1"), ("layout := 'wide'", "layout cannot be 'wide'")],
)
def test_bad_arguments_are_named(con, argument, message):
    with pytest.raises(duckdb.Error, match=message):
        con.execute(f"FROM disjoint_cliques('SELECT 1, 2', {argument})")
