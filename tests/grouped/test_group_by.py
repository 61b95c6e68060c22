"""group_by, against a loop of plain calls and against DuckDB's own GROUP BY."""

import collections
import functools
import itertools
import math
import random

import duckdb
import networkx as nx
import pyarrow as pa
import pytest
from graphs import cliques_of, random_graph, rows, value
from id_types import IDS, create_ids

from duckclique._catalog.functions import GRAPH_FUNCTIONS

REQUIRED = {"k": ", 3", "n": ", 9"}
CALLS = [
    *(
        (name, "".join(REQUIRED.get(argument.name, "") for argument in function.arguments))
        for name, function in GRAPH_FUNCTIONS.items()
    ),
    ("k_cliques", ", 1"),
    ("k_cliques", ", 3, layout := 'list', mutual := true"),
    ("k_cliques", ", 4, containing := 'v7', ordering := 'community'"),
    ("k_clique_count", ", 4, shard := 1, shards := 3"),
    ("graph_summary", ", mutual := true"),
    ("maximum_clique", ", time_limit := 3600"),
]
# These differ from one call to the next, or are unique across groups.
VARYING = ("clique_id", "order_seconds", "search_seconds")


@functools.cache
def grouped_rows():
    """Groups for each way to build and search a graph, with untidy rows. The group `none` has no edge."""
    rng = random.Random(1)
    graphs = {
        "word": nx.gnp_random_graph(12, 0.6, seed=1),
        "lists": nx.gnp_random_graph(70, 0.06, seed=2),
        None: nx.gnp_random_graph(90, 0.2, seed=3),
    }
    table = [("none", "v1", "v1"), ("none", None, "v2")]
    for group, graph in graphs.items():
        edges = [(group, f"v{u}", f"v{v}") for u, v in graph.edges]
        table += edges + [(group, v, u) for _, u, v in edges if rng.random() < 0.7] + edges[:3]
        table += [(group, "v3", "v3"), (group, "v500", None)]
    rng.shuffle(table)
    columns = [*zip(*table, strict=True), [rng.randint(-4, 40) / 4 for _ in table]]
    return ["none", *graphs], pa.table(columns, names=["g", "src", "dst", "weight"])


def create_groups(con):
    groups, table = grouped_rows()
    con.from_arrow(table).create("e")
    return groups


def steady_rows(con, call):
    result = con.execute(f"FROM {call}")
    kept = [column[0] not in VARYING for column in result.description]
    return collections.Counter(repr(tuple(itertools.compress(row, kept))) for row in result.fetchall())


@pytest.mark.parametrize(("function", "arguments"), CALLS)
def test_each_group_gives_what_a_plain_call_does(con, request, function, arguments):
    groups = create_groups(con)
    if GRAPH_FUNCTIONS[function].rows == "many":  # thousands of tiny pages would take seconds
        con.execute("DELETE FROM e WHERE g IS NULL AND hash(src, dst) % 3 > 0")
    loop = collections.Counter()
    con.execute("SET threads = 1")
    for group in groups:
        name = "NULL" if group is None else f"'{group}'"
        one = f"WITH one AS (FROM e WHERE g IS NOT DISTINCT FROM {name})"
        loop += steady_rows(con, f"({one} SELECT {name}, * FROM {function}('one'{arguments}))")
    assert loop
    con.execute("SET threads = 3")
    request.getfixturevalue("tiny_pages")
    assert steady_rows(con, f"{function}('e'{arguments}, group_by := 'g')") == loop


@pytest.mark.parametrize(
    "call",
    [
        "k_cliques(e, 3",
        "k_cliques(e, 3, containing_each := ['v1', 'v2']",
        "maximal_cliques(e",
        "sample_cliques(e, 3, 50",
        "disjoint_cliques(e",
    ],
)
def test_a_clique_id_is_unique_in_the_whole_result(con, call):
    create_groups(con)
    cliques = value(con, f"SELECT count(*) FROM {call}, layout := 'list', group_by := 'g')")
    ids = f"SELECT count(DISTINCT clique_id) FROM {call}, layout := 'long', group_by := 'g')"
    assert value(con, ids) == cliques > 3


def test_every_type_as_group_and_as_id(con_on_each_route):
    con = con_on_each_route
    # The group of x has a triangle on x, x + 1 and x + 2, and one more edge. So has the NULL group.
    con.execute(
        "CREATE TABLE plain AS SELECT nullif(x, 4) AS g, x + a AS u, x + b AS v "
        "FROM (VALUES (-50), (-1), (0), (1), (2), (4), (46)) t(x), (VALUES (0, 1), (2, 1), (0, 2), (2, 3)) s(a, b)"
    )
    for expression in IDS:
        create_ids(con, expression)
        con.execute(
            "CREATE OR REPLACE TABLE e AS SELECT k.id AS g, a.id AS src, b.id AS dst "
            "FROM plain LEFT JOIN ids k ON k.x = g JOIN ids a ON a.x = u JOIN ids b ON b.x = v"
        )
        con.execute("CREATE OR REPLACE TABLE found AS FROM k_cliques(e, 3, group_by := 'g')")
        assert set(map(str, con.table("found").types)) == {str(con.table("ids").types[1])}
        expected = (
            "SELECT k.id, list(i.id ORDER BY i.id) FROM (SELECT DISTINCT g FROM plain) LEFT JOIN ids k ON k.x = g "
            "JOIN ids i ON i.x - coalesce(g, 4) IN (0, 1, 2) GROUP BY g, k.id"
        )
        same = f"SELECT g, [v1, v2, v3] FROM found INTERSECT {expected}"
        assert rows(con, f"SELECT count(*), (SELECT count(*) FROM found) FROM ({same})") == [(7, 7)], (
            expression
        )


def test_several_columns_group_as_sql_does(con_on_each_route):
    con = con_on_each_route
    con.execute(
        'CREATE TABLE e AS SELECT nullif(hash(i) % 5, 0) / 2 AS "a\'b", i AS x, '
        "nullif(repeat('long', (i % 7)::INT), '') "
        'AS "Day ""1""", i + 1 AS y, NULL::DATE AS never FROM range(9000) t(i)'
    )
    call = """graph_summary(e, group_by := ['day "1"', 'never', 'A''B'])"""
    assert con.sql(f"FROM {call}").columns[:4] == ['Day "1"', "never", "a'b", "vertices"]
    found = con.execute(f"SELECT #1, #2, #3, edges FROM {call} ORDER BY ALL").fetchall()
    assert found == con.execute("SELECT #3, #5, #1, count(*) FROM e GROUP BY ALL ORDER BY ALL").fetchall()
    assert len(found) == 35


@pytest.mark.parametrize("threads", [1, 4])
def test_groups_of_every_size(con, threads):
    """Complete graphs on scattered ids: thousands of tiny ones, some that threads share, and a large one."""
    con.execute(f"SET threads = {threads}")
    sizes = [2 + number % 5 for number in range(3000)] + [30, 64, 65, 70, 520]
    con.register("sizes", pa.table([range(len(sizes)), sizes], names=["g", "n"]))
    con.execute(
        "CREATE TABLE e AS WITH v AS (SELECT g, hash(g, unnest(range(n))) AS id FROM sizes) "
        "SELECT g, a.id AS src, b.id AS dst FROM v a JOIN v b USING (g) WHERE a.id < b.id"
    )
    assert rows(con, "FROM k_clique_count(e, 4, group_by := 'g')") == [
        (g, math.comb(n, 4)) for g, n in enumerate(sizes)
    ]
    listed = "SELECT g, count(*) FROM k_cliques('FROM e WHERE g < 3004', 3, group_by := 'g') GROUP BY g"
    assert rows(con, listed) == [(g, math.comb(n, 3)) for g, n in enumerate(sizes[:-1]) if n > 2]


def test_an_input_without_rows_has_no_groups(con_on_each_route):
    empty = "'SELECT 1 AS u, 2 AS v, ''a'' AS g WHERE false'"
    assert rows(con_on_each_route, f"FROM k_clique_count({empty}, 3, group_by := 'g')") == []


def test_no_group_columns_is_a_plain_call(con):
    for nothing in "NULL", "[]":
        assert rows(con, f"FROM k_clique_count('SELECT 1, 2', 2, group_by := {nothing})") == [(1,)]


def test_group_columns_are_set_aside_before_the_endpoints_are_chosen(con, tmp_path):
    con.execute(
        "CREATE TABLE e AS FROM (VALUES ('x', 'ann', 'bob'), ('y', 'bob', 'cy')) t(source, payer, payee)"
    )
    expected = [("x", "ann", "bob"), ("y", "bob", "cy")]
    assert rows(con, "FROM k_cliques(e, 2, src := 2, dst := 3, group_by := 'source')") == expected
    for name in "e.csv", "e.parquet":
        con.execute(f"COPY e TO '{tmp_path / name}'")
    for source in "e", tmp_path / "e.csv", tmp_path / "e.parquet":
        assert rows(con, f"FROM k_cliques('{source}', 2, group_by := 'source')") == expected
    (tmp_path / "bare.txt").write_text("7 1 2\n8 2 3\n")
    bare = f"FROM k_cliques('{tmp_path / 'bare.txt'}', 2, group_by := 'column0')"
    assert rows(con, bare) == [(7, 1, 2), (8, 2, 3)]


def test_a_grouped_call_in_a_macro_and_in_a_subquery(con):
    graphs = {g: random_graph(g) for g in range(3)}
    table = [(g, u, v) for g, graph in graphs.items() for u, v in graph.edges]
    con.register("e", pa.table(list(zip(*table, strict=True)), names=["g", "u", "v"]))
    expected = [(g, len(cliques_of(graph, 3))) for g, graph in graphs.items()]
    con.execute(
        "CREATE MACRO counts(k) AS TABLE SELECT g, cliques FROM k_clique_count('e', k, group_by := 'g')"
    )
    assert rows(con, "FROM counts(3)") == expected
    each = (
        "SELECT i, (SELECT count(*) FROM k_cliques('e', 3, group_by := 'g') WHERE g = i) FROM range(3) t(i)"
    )
    assert rows(con, each) == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            "group_by := 'nope'",
            "there is no column 'nope'. Set group_by := to one of: u, v, g, size, tags, word",
        ),
        ("group_by := ['g', 'G']", "group_by names a column twice"),
        ("group_by := 3", "group_by takes names in single quotes, not positions"),
        ("group_by := ['g', NULL]", "group_by must be text"),
        ("group_by := 'size'", "the group column size has the name of a column of the result"),
        ("group_by := 'tags'", r"the column tags has the type INTEGER\[\], which cannot be an id"),
        ("group_by := 'word'", "the ids or groups have the collation NOCASE"),
        ("group_by := 'u', src := 'u', dst := 'v'", "the column 'u' holds groups or weights"),
        ("group_by := 'u'", "cannot tell which of the columns v, g, size, tags, word are the endpoints"),
    ],
)
def test_bad_input_names_its_cause(con, arguments, message):
    con.execute("CREATE TABLE e(u INT, v INT, g INT, size INT, tags INT[], word VARCHAR COLLATE NOCASE)")
    with pytest.raises(duckdb.Error, match=f"maximum_clique: {message}"):
        con.execute(f"FROM maximum_clique(e, {arguments})").fetchall()


def test_the_rows_of_a_small_group_do_not_wait_for_an_endless_one(con):
    con.execute("SET threads = 1")
    con.execute(
        "CREATE TABLE e AS SELECT g, x, y FROM range(2) t(g), range(400) a(x), range(400) b(y) "
        "WHERE x < y AND CASE g WHEN 0 THEN y < 60 ELSE hash(x, y) % 10 < 9 END"
    )
    assert rows(con, "FROM k_cliques(e, 60, group_by := 'g') LIMIT 1") == [(0, *range(60))]


def test_public_tables(con, data):
    con.execute(f"CREATE TABLE contacts AS FROM '{data / 'tables' / 'school-contacts.csv.gz'}'")
    hours = "'SELECT * EXCLUDE (time), time // 3600 AS hour FROM contacts'"
    assert value(con, f"SELECT count(*) FROM maximal_cliques({hours}, 4, group_by := 'hour')") == 2240
    assert value(con, f"SELECT count(*) FROM graph_summary({hours}, group_by := 'hour')") == 41
