import itertools
import json
import random

import duckdb
import networkx as nx
import numpy as np
import pytest
from graphs import Direct, dense_graphs, load, random_graph, rows, scattered, small_graphs, value, wide_graph
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import shapes

LARGER = [wide_graph(70, 1), wide_graph(270, 2), nx.gnp_random_graph(110, 0.5, seed=4)]
GRAPHS = [*map(random_graph, range(25)), *LARGER]


def is_clique(graph, vertices):
    return all(graph.has_edge(*pair) for pair in itertools.combinations(vertices, 2))


def clique_number(graph):
    return nx.max_weight_clique(graph, None)[1]


def independence_number(conflicts):
    """By an integer solver."""
    optimize = pytest.importorskip("scipy.optimize")
    ones = np.ones(len(conflicts))
    at_most_one = optimize.LinearConstraint(nx.incidence_matrix(conflicts).T, ub=1)
    return round(-optimize.milp(-ones, integrality=ones, bounds=(0, 1), constraints=at_most_one).fun)


def check_largest(graph, size):
    """It has that size, and is the same at any thread count and row order."""
    (largest,) = Direct(graph, 1)("maximum_clique")
    assert largest[0] == len(largest[1]) == size
    assert largest[1] == sorted(largest[1])
    assert is_clique(graph, largest[1])
    edges = [edge[::-1] for edge in graph.edges]
    for threads in 2, 5:
        random.Random(threads).shuffle(edges)
        assert Direct(edges, threads)("maximum_clique") == [largest]


def join(blocks):
    return nx.complement(nx.disjoint_union_all(map(nx.complement, blocks)))


@pytest.mark.parametrize("number", range(len(GRAPHS)))
def test_maximum_clique(number):
    check_largest(GRAPHS[number], max(map(len, nx.find_cliques(GRAPHS[number]))))


@given(dense_graphs(30))
def test_small_dense_graphs(graph):
    check_largest(graph, clique_number(graph))


@pytest.mark.parametrize(("size", "density"), [(66, 0.85), (80, 0.7), (200, 0.35), (600, 0.08)])
def test_random_graphs(size, density):
    graph = nx.gnp_random_graph(size, density, seed=size)
    check_largest(graph, clique_number(graph))


@pytest.mark.parametrize("seed", range(3))
def test_the_parts_of_a_join_add_up(seed):
    blocks = [nx.gnp_random_graph(size, 0.5, seed=seed + size) for size in (70, 40, 30, 30, 9, 5, 1)]
    check_largest(scattered(join(blocks), seed), sum(map(clique_number, blocks)))


def test_multipartite():
    check_largest(scattered(nx.complete_multipartite_graph(*[1, 2, 3, 5] * 25), 0), 100)


@pytest.mark.parametrize(
    "conflicts",
    [
        pytest.param(nx.gnm_random_graph(150, 210, seed=1), id="reduced"),
        pytest.param(nx.cycle_graph(101), id="folded"),
        pytest.param(nx.random_geometric_graph(150, 0.12, seed=1), id="dominated"),
        pytest.param(nx.bipartite.random_graph(90, 100, 0.1, seed=1), id="a crown"),
        pytest.param(nx.hypercube_graph(7), id="a perfectly matched crown"),
        pytest.param(nx.random_regular_graph(3, 100, seed=1), id="branched"),
        pytest.param(nx.random_regular_graph(4, 76, seed=2), id="branched deeper"),
    ],
)
def test_complements_of_sparse_graphs(conflicts):
    conflicts = nx.convert_node_labels_to_integers(conflicts)
    check_largest(scattered(nx.complement(conflicts), 0), independence_number(conflicts))


@pytest.mark.parametrize("seed", range(2))
def test_a_clique_planted_among_groups(seed):
    """One vertex of each of 40 groups without edges. It takes the colour order to prove that in time."""
    rng = random.Random(seed)
    pairs = itertools.combinations(range(280), 2)
    graph = nx.Graph((u, v) for u, v in pairs if (u - v) % 40 and (v < 40 or rng.random() < 0.9))
    check_largest(scattered(graph, seed), 40)


def test_the_largest_clique_lies_outside_the_densest_part():
    conflicts = nx.random_regular_graph(3, 90, seed=3)
    decoy = nx.complete_bipartite_graph(100, 100)
    graph = nx.disjoint_union_all([nx.complement(conflicts), nx.complement(conflicts), decoy])
    check_largest(graph, independence_number(conflicts))


@pytest.mark.parametrize(
    "name",
    ["registration", "few_conflicts", "san400_0.9_1", "gen400_p0.9_65", "brock200_1", "hamming8-4"],
)
def test_known_clique_numbers(con, data, name):
    if name in shapes.NAMES:
        con.register("edges", dict(zip(["src", "dst"], getattr(shapes, name)().T.copy(), strict=True)))
    source = "edges" if name in shapes.NAMES else str(data / "dense" / f"{name}.clq.gz")
    expected = json.loads((data / "dense" / "expected.json").read_text())[name]["clique_number"]
    assert value(con, "SELECT size FROM maximum_clique(?)", source) == expected


def largest_containing(graph, ids):
    if not all(v in graph for v in ids) or not is_clique(graph, set(ids)):
        return None
    return max(map(len, nx.find_cliques(graph, list(set(ids)))))


def check_containing(con, graph, ids):
    found = rows(con, "FROM maximum_clique(edges, containing := ?)", ids)
    size = largest_containing(graph, ids)
    assert [(row[0], len(row[1])) for row in found] == ([(size, size)] if size else [])
    for _, clique in found:
        assert set(ids) <= set(clique)
        assert clique == sorted(clique)
        assert is_clique(graph, clique)


@pytest.mark.parametrize("seed", range(4))
def test_containing(con, seed):
    graph = random_graph(seed)
    load(con, graph)
    rng = random.Random(seed)
    edge = list(rng.choice(list(graph.edges)))
    for ids in [], edge[:1], edge, edge * 2, rng.sample(list(graph), 3), [edge[0], 999]:
        check_containing(con, graph, ids)


def test_containing_in_a_large_graph(con):
    graph = nx.gnp_random_graph(160, 0.5, seed=1)
    nx.add_path(graph, range(159, 3000))
    load(con, graph)
    for ids in [3], [3, min(graph[3])], [2000], [2998, 2999]:
        check_containing(con, graph, ids)


@pytest.mark.parametrize(
    "as_id", ["'v' || {}", "{}::DECIMAL(9, 2)", "DATE '2020-01-01' + {}::INT", "md5({}::TEXT)::UUID"]
)
def test_containing_an_id_of_another_type(con, as_id):
    load(con, [(1, 2), (1, 3), (2, 3), (3, 4)], "plain")
    con.execute(f"CREATE TABLE edges AS SELECT {as_id.format('src')} a, {as_id.format('dst')} b FROM plain")
    three, four = as_id.format(3), as_id.format(4)
    assert value(
        con, f"SELECT clique = list_sort([{three}, {four}]) FROM maximum_clique(edges, containing := {four})"
    )


def test_the_first_arguments_keep_their_positions(con):
    con.execute("CREATE TABLE t AS FROM (VALUES (0, 1, 2), (0, 2, 1), (0, 2, 3), (0, 1, 3)) v(x, a, b)")
    assert rows(con, "FROM maximum_clique(t, 'a', 'b', true)") == [(2, [1, 2])]


@given(small_graphs() | dense_graphs(), st.integers(1, 3))
def test_an_ample_time_limit_changes_nothing(graph, threads):
    ask = Direct(graph, threads)
    ((size, clique),) = ask("maximum_clique")
    assert ask("maximum_clique", time_limit=1e6) == [(size, clique, size)]


@pytest.mark.parametrize("seconds", [1e-9, 0.05])
@pytest.mark.parametrize(("size", "density", "sides"), [(400, 0.9, 0), (700, 0.993, 0), (400, 0.9, 380)])
def test_a_search_that_is_cut_short_has_a_true_bound(size, density, sides, seconds):
    """An endless graph with a planted clique, beside a complete bipartite one that comes later in the order."""
    planted = 50
    joined = np.zeros((size + 2 * sides,) * 2, bool)
    joined[:size, :size] = np.random.default_rng(1).random((size, size)) < density
    joined[:planted, :planted] = joined[size : size + sides, size + sides :] = True
    ((found, clique, bound),) = Direct(np.argwhere(np.triu(joined, 1)))("maximum_clique", time_limit=seconds)
    assert found == len(clique) >= 2
    assert all(joined[pair] for pair in itertools.combinations(clique, 2))
    assert max(found + 1, planted) <= bound < size


def test_time_limit_with_containing(con):
    load(con, nx.gnp_random_graph(400, 0.9, seed=1))
    ((size, clique, bound),) = rows(con, "FROM maximum_clique(edges, containing := 7, time_limit := 0.05)")
    assert 7 in clique
    assert len(clique) == size < bound


@pytest.mark.parametrize("bad", ["0", "-1", "'soon'", "'nan'::DOUBLE"])
def test_a_bad_time_limit_is_named(con, bad):
    with pytest.raises(duckdb.Error, match="time_limit must be a number greater than 0"):
        con.execute(f"FROM maximum_clique('SELECT 1, 2', time_limit := {bad})")


def test_no_edges_give_no_row(con):
    assert rows(con, "FROM maximum_clique('SELECT 1, 1', time_limit := 1)") == []
