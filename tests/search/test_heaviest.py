import itertools
import json
import math
import random

import duckdb
import networkx as nx
import pyarrow as pa
import pytest
from graphs import cliques_of, load, random_graph, rows, small_graphs, value
from hypothesis import given
from hypothesis import strategies as st
from id_types import IDS, create_ids

SCORES = {"sum": math.fsum, "min": min}
WEIGHTS = {
    "equal": lambda rng: 0.1,
    "few": lambda rng: rng.choice([1.0, 2.0, 2.0]),
    "tenths": lambda rng: rng.randint(-3, 3) / 10,
    "negative": lambda rng: -rng.random(),
    "any size": lambda rng: rng.uniform(-1, 1) * 10.0 ** rng.randint(-300, 300),
}


def load_weighted(con, edges):
    con.register("weighted", pa.table(list(zip(*edges, strict=True)), names=["src", "dst", "weight"]))


def by_brute_force(edges, k, score):
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    scored = [
        (SCORES[score](graph[u][v]["weight"] for u, v in itertools.combinations(clique, 2)), *clique)
        for clique in cliques_of(graph, k)
    ]
    return [(rank, *row) for rank, row in enumerate(sorted(scored, key=lambda row: (-row[0], row)))]


@given(
    small_graphs(18),
    st.sampled_from(list(WEIGHTS)),
    st.integers(2, 5),
    st.sampled_from([1, 5, 10**15]),
    st.integers(0, 99),
)
def test_against_brute_force(con, graph, weights, k, n, seed):
    rng = random.Random(seed)
    edges = [(*rng.sample(edge, 2), WEIGHTS[weights](rng)) for edge in graph.edges]
    load_weighted(con, rng.sample(edges, len(edges)))
    con.execute(f"SET threads = {1 + seed % 4}")
    for score in SCORES:
        found = con.execute("FROM heaviest_cliques(weighted, ?, ?, score := ?)", [k, n, score]).fetchall()
        assert found == by_brute_force(edges, k, score)[:n]


def test_ties_go_to_the_smaller_ids_of_every_type(con_on_each_route):
    con = con_on_each_route
    load(con, random_graph(3), "plain")
    edges = """SELECT least(a.id, b.id) AS v, greatest(a.id, b.id) AS u, 1 + (src % 5 = 0)::INT AS bills
        FROM plain, ids a, ids b WHERE src = a.x AND dst = b.x"""
    truth = """SELECT row_number() OVER (ORDER BY a.bills + b.bills + c.bills DESC, a.v, a.u, b.u) - 1 AS rank,
        (a.bills + b.bills + c.bills)::DOUBLE, a.v, a.u, b.u
        FROM e a, e b, e c WHERE a.u = b.v AND c.v = a.v AND c.u = b.u QUALIFY rank < 7"""
    for expression in IDS:
        create_ids(con, expression)
        con.execute(f"CREATE OR REPLACE TABLE e AS {edges}")
        con.execute("CREATE OR REPLACE TABLE found AS FROM heaviest_cliques(e, 3, 7, weight := 'bills')")
        assert value(con, f"SELECT count(*) FROM (FROM found INTERSECT ({truth}))") == 7, expression
        assert value(con, "SELECT bool_and(typeof(v3) = typeof(id)) FROM found, ids"), expression


def test_layouts_and_repeated_rows(con, tiny_pages):
    edges = [(u, v, float(u * v % 7)) for u, v in itertools.combinations(range(7), 2)]
    truth = by_brute_force(edges, 3, "sum")[:30]
    load_weighted(con, [row for u, v, w in edges for row in [(u, v, w + 2), (v, u, -3.0), (u, v, 1.0)]])
    call = "FROM heaviest_cliques(weighted, 3, 30, layout := ?)"
    assert con.execute(call, ["wide"]).fetchall() == truth
    assert rows(con, call, "list") == [(rank, score, clique) for rank, score, *clique in truth]
    assert rows(con, call, "long") == [(rank, score, v) for rank, score, *clique in truth for v in clique]
    for k, n in (3, 0), (8, 5), (10**12, 5):
        assert rows(con, "FROM heaviest_cliques(weighted, ?, ?, layout := 'list')", k, n) == []


@pytest.mark.parametrize("score", SCORES)
@pytest.mark.parametrize("weight", ["1", "0.1", "0", "-0.7", "CASE WHEN x = 298 THEN 0.9 ELSE 0.7 END"])
def test_the_tie_rule_ends_a_search_that_scores_cannot(con, weight, score):
    """There are 10^15 cliques, and nearly all have the same score."""
    edges = f"SELECT x, y, ({weight})::DOUBLE AS weight FROM range(300) a(x), range(300) b(y) WHERE x < y"
    found = rows(
        con, "SELECT rank, clique FROM heaviest_cliques(?, 8, 3, score := ?, layout := 'list')", edges, score
    )
    if "298" in weight and score == "sum":
        assert found == [(rank, [*range(5), 5 + rank, 298, 299]) for rank in range(3)]
    else:
        assert found == [(rank, [*range(7), 7 + rank]) for rank in range(3)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("'SELECT 1 AS src, 2 AS dst, 1 AS weight', 1, 1", "k must be at least 2"),
        ("'SELECT 1 AS src, 2 AS dst, 1 AS weight', 2, -1", "n must be at least 0"),
        ("'SELECT 1 AS src, 2 AS dst, 1 AS weight', 2, 1, score := 'mean'", "score cannot be 'mean'"),
        (
            "'SELECT *, 1e308 AS weight FROM range(3) a(x), range(3) b(y) WHERE x < y', 3, 1",
            "the weights are so large",
        ),
        (
            "'SELECT *, 1 AS weight FROM range(200) a(x), range(200) b(y)', 5, 1000000000",
            "the n best cliques would need about .* memory_limit",
        ),
    ],
)
def test_refusals(con, arguments, message):
    con.execute("SET memory_limit = '32MiB'")
    with pytest.raises(duckdb.InvalidInputException, match=f"heaviest_cliques: {message}"):
        con.execute(f"FROM heaviest_cliques({arguments})").fetchall()


@pytest.mark.slow
def test_cosponsors(con, data):
    known = json.loads((data / "tables" / "expected.json").read_text())["congress-cosponsors"]
    query = "SELECT list(score ORDER BY rank) FROM heaviest_cliques(?, 5, 10, weight := 'bills')"
    path = data / "tables" / "congress-cosponsors.csv.gz"
    assert value(con, query, str(path)) == known["ten_greatest_sums_at_k_5"]
