import itertools
import json
import random

import duckdb
import pytest
from graphs import load, random_graph, rows, value
from hypothesis import given
from hypothesis import strategies as st
from id_types import IDS, create_ids


def by_brute_force(edges, min_src=1, min_dst=1):
    """The lists of targets are the intersections of the sources' own."""
    targets_of = {}
    for source, target in edges:
        targets_of.setdefault(source, set()).add(target)
    closed = set()
    for targets in map(frozenset, targets_of.values()):
        closed |= {targets, *(targets & other for other in closed)}
    both = [(sorted(s for s in targets_of if each <= targets_of[s]), sorted(each)) for each in closed]
    return sorted((len(s), len(t), s, t) for s, t in both if len(s) >= min_src and len(t) >= min_dst)


@given(
    st.sampled_from([(1, 6), (9, 9), (12, 10), (200, 7), (7, 200)]),
    st.sampled_from([0.1, 0.3, 0.6, 0.9, 1]),
    st.integers(1, 4),
    st.integers(1, 4),
    st.integers(0, 99),
)
def test_against_brute_force(con, sides, density, min_src, min_dst, seed):
    rng = random.Random(seed)
    edges = [edge for edge in itertools.product(*map(range, sides)) if rng.random() < density]
    load(con, rng.sample(edges * 2, 2 * len(edges)))
    con.execute(f"SET threads = {1 + seed % 4}")
    assert rows(con, "FROM maximal_bicliques(edges, ?, ?)", min_src, min_dst) == by_brute_force(
        edges, min_src, min_dst
    )


def test_each_side_keeps_its_own_type_and_order(con_on_each_route):
    """Every type is on each side once, beside another type."""
    con, graph = con_on_each_route, random_graph(3)
    load(con, graph, "plain")
    edges = "SELECT a.id AS src, b.id AS dst FROM plain, ids a, others b WHERE plain.src = a.x AND plain.dst = b.x"
    kept = """SELECT bool_and(sources = list_sort(sources) AND targets = list_sort(targets)
        AND typeof(sources[1]) = typeof(a.id) AND typeof(targets[1]) = typeof(b.id)) FROM found, ids a, others b
        WHERE a.x = 0 AND b.x = 0"""
    back = """SELECT src_size, dst_size, (SELECT list(x ORDER BY x) FROM ids WHERE list_contains(sources, id)),
        (SELECT list(x ORDER BY x) FROM others WHERE list_contains(targets, id)) FROM found"""
    create_ids(con, IDS[-1])
    for expression in IDS:
        con.execute("CREATE OR REPLACE TABLE others AS FROM ids")
        create_ids(con, expression)
        con.execute("CREATE OR REPLACE TABLE found AS FROM maximal_bicliques(?)", [edges])
        assert value(con, kept), expression
        assert rows(con, back) == by_brute_force(graph.edges), expression


def test_an_id_on_both_sides_is_two_vertices(con, tiny_pages):
    edges = "FROM (VALUES (7, 7), (7, 8), (8, 7), (8, 7), (NULL, 7), (9, NULL))"
    assert rows(con, "FROM maximal_bicliques(?)", edges) == [(1, 2, [7], [7, 8]), (2, 1, [7, 8], [7])]
    assert rows(con, "FROM maximal_bicliques(?)", f"{edges} LIMIT 0") == []
    assert rows(con, "FROM maximal_bicliques(?, 1, 100000000000000)", edges) == []


def test_hubs_on_both_sides(con):
    """Reading a hub's list for each of its neighbours would take 10^11 steps."""
    star = "SELECT -1, range FROM range(300000) UNION ALL SELECT range // 2, range FROM range(300000)"
    edges = f"WITH star(a, b) AS ({star}) FROM star UNION ALL SELECT b + 1000000, a + 1000000 FROM star"
    sizes = "SELECT src_size, dst_size, count(*) FROM maximal_bicliques(?) GROUP BY ALL"
    assert rows(con, sizes, edges) == [(1, 300_000, 1), (2, 2, 300_000), (300_000, 1, 1)]


def test_rows_stream_and_bounds_prune(con):
    """Without its diagonal, a square of 60 has 2^60 - 2 maximal bicliques."""
    crown = "FROM range(60) a(x), range(60) b(y) WHERE x <> y"
    con.execute("SET memory_limit = '64MiB'")
    first = rows(con, "SELECT sources || targets FROM maximal_bicliques(?) LIMIT 5", crown)
    assert [sorted(both) for (both,) in first] == [list(range(60))] * 5
    for bound in "min_src", "min_dst":
        assert value(con, f"SELECT count(*) FROM maximal_bicliques(?, {bound} := 58)", crown) == 1770 + 60


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("'SELECT 1, 2', 0", "min_src must be at least 1"),
        ("'SELECT 1, 2', min_dst := 1.5", "min_dst must be a whole number"),
        ("'FROM range(1200) a(x), range(1200) b(y) WHERE x <> y'", ".* would need about .* memory_limit"),
    ],
)
def test_refusals(con, arguments, message):
    con.execute("SET memory_limit = '64MiB'")
    with pytest.raises(duckdb.InvalidInputException, match=f"maximal_bicliques: {message}"):
        con.execute(f"SELECT count(*) FROM maximal_bicliques({arguments})").fetchall()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "edges"),
    [
        (
            "routes.dat, airline and source airport",
            "SELECT #1, #3 FROM read_csv('{}/openflights/routes.dat')",
        ),
        ("post-tags", "{}/tables/post-tags.csv.gz"),
    ],
)
def test_public_tables(con, data, name, edges):
    known = json.loads((data / "tables" / "expected.json").read_text())[name]["maximal_bicliques"]
    for bounds, count in known.items():
        query = f"SELECT count(*) FROM maximal_bicliques(?, {bounds.replace('=', ' := ')})"
        assert value(con, query, edges.format(data)) == count
