"""The arguments that name a second table: containing_each and vertex_weights."""

import datetime
import itertools
import random
import uuid

import duckdb
import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from graphs import cliques_of, load, random_graph, rows, value
from id_types import IDS, create_ids

from duckclique import Graph, UsageError

STRANGER = 1000  # no vertex of a random graph


def maximal_around(graph, vertex):
    return [sorted(clique) for clique in nx.find_cliques(graph, [vertex])] if vertex in graph else []


@pytest.mark.parametrize("seed", range(3))
def test_containing_each_against_brute_force(con_on_each_route, seed):
    con, graph = con_on_each_route, random_graph(seed)
    load(con, graph)
    anchors = sorted([*list(graph)[::2], STRANGER])
    con.execute("CREATE TABLE flagged AS SELECT unnest(?::INT[]) AS id", [[*anchors, None, anchors[0]]])
    around = {v: [clique for clique in cliques_of(graph, 4) if v in clique] for v in anchors}
    assert rows(con, "FROM k_cliques(edges, 4, containing_each := 'flagged')") == [
        (v, *clique) for v in anchors for clique in sorted(around[v])
    ]
    assert rows(con, f"FROM k_clique_count(edges, 4, containing_each := {anchors})") == [
        (v, len(around[v])) for v in anchors
    ]
    assert rows(con, "FROM maximal_cliques(edges, containing_each := 'SELECT id FROM flagged')") == sorted(
        (v, len(clique), clique) for v in anchors for clique in maximal_around(graph, v)
    )
    largest = rows(con, "FROM maximum_clique(edges, containing_each := flagged)")
    assert [row[:2] for row in largest] == [
        (v, max(map(len, maximal_around(graph, v)))) for v in anchors[:-1]
    ]
    assert all(clique in maximal_around(graph, v) for v, _, clique in largest)


@pytest.mark.parametrize(
    "call",
    [
        *(f"k_cliques(edges, {k}" for k in (1, 2)),
        *(f"k_clique_count(edges, {k}" for k in (1, 3)),
        "k_clique_count(edges, 5, method := 'c3list', shard := 1, shards := 2",
        "maximal_cliques(edges, min_size := 6, max_size := 6",
        "maximum_clique(edges",
        "maximum_clique(edges, vertex_weights := 'SELECT range, hash(range) % 5 FROM range(100)'",
    ],
)
def test_each_id_gives_what_containing_does(con, call):
    """The neighbourhoods are large enough for threads to share them. The vertex 99 has one neighbour."""
    con.execute("SET threads = 3")
    load(con, [*nx.gnp_random_graph(80, 0.45, seed=4).edges, (0, 99)])
    anchors = [0, 7, 99, STRANGER]
    loop = [(v, *row) for v in anchors for row in rows(con, f"FROM {call}, containing := {v})")]
    assert loop
    assert rows(con, f"FROM {call}, containing_each := {anchors})") == loop


def test_containing_and_containing_each_together(con):
    load(con, [*nx.complete_graph(5).edges, (4, 5)])
    call = "FROM k_clique_count(edges, 3, containing := 0, containing_each := [0, 1, 5])"
    assert rows(con, call) == [(0, 6), (1, 3), (5, 0)]


@pytest.mark.parametrize("threads", [1, 3])
def test_each_id_is_searched_in_each_group_where_it_is_a_vertex(con, threads):
    """Under this memory_limit, the last group is searched alone, and so its ids side by side."""
    con.execute(f"SET threads = {threads}; SET memory_limit = '32MiB'")
    graphs = [random_graph(seed) for seed in range(6)]
    table = [(g, u, v) for g, graph in enumerate(graphs) for u, v in graph.edges]
    con.register("small", pa.table(list(zip(*table, strict=True)), names=["g", "u", "v"]))
    # It is complete bipartite, apart from one edge that makes a triangle with each vertex of the other side.
    last = "SELECT 6, * FROM range(300) a, range(300, 750) b UNION ALL SELECT 6, 0, 1"
    con.execute(f"CREATE VIEW e AS FROM small UNION ALL {last}")
    found = rows(con, "FROM k_clique_count(e, 3, containing_each := 'FROM range(-20, 5)', group_by := 'g')")
    assert found == [
        (g, v, nx.triangles(graph, v)) for g, graph in enumerate(graphs) for v in range(-20, 5) if v in graph
    ] + [(6, v, 450 if v < 2 else 0) for v in range(5)]


@pytest.mark.parametrize(
    "nothing",
    [
        "[]",
        "[NULL]",
        "'SELECT 1 WHERE false'",
        "'SELECT NULL'",
        *(f"getvariable('{name}')" for name in ("list", "id", "text")),
    ],
)
def test_a_lookup_that_finds_nothing_gives_no_rows(con_on_each_route, nothing):
    for name, lookup in ("list", "list(range)"), ("id", "range"), ("text", "range::VARCHAR"):
        con_on_each_route.execute(f'SET VARIABLE "{name}" = (SELECT {lookup} FROM range(0))')
    assert (
        rows(con_on_each_route, f"FROM k_clique_count('SELECT 1, 2', 2, containing_each := {nothing})") == []
    )


def test_a_plain_null_means_the_default(con):
    call = "FROM k_clique_count('SELECT 1, 2', 2, containing_each := {})"
    assert rows(con, call.format("NULL")) == rows(con, call.format("?"), None) == [(1,)]


def test_ids_of_another_type_count_if_they_are_equal(con):
    call = "FROM k_clique_count('SELECT 1::TINYINT, 2::TINYINT', 2, containing_each := {})"
    for ids in "[1, 1.5, 3, 1000]", "['1', 'x', '3']", "'SELECT unnest([1, 1.5, 3, 1e30]::DOUBLE[])'":
        assert rows(con, call.format(ids)) == [(1, 1), (3, 0)]
    assert rows(con, call.format(2)) == [(2, 1)]
    nothing = "'SELECT ''a'', ''b'' WHERE false'"
    assert rows(con, f"FROM k_clique_count({nothing}, 2, containing_each := ['a'])") == [("a", 0)]


def test_a_lookup_may_be_a_cte_a_file_or_a_parameter(con, tmp_path):
    call = "FROM maximum_clique('SELECT 1, 2', containing_each := {})"
    (tmp_path / "ids.csv").write_text("id\n2\n")
    con.execute(f"CREATE MACRO around(ids) AS TABLE SELECT anchor, size, clique {call.format('ids')}")
    expected = [(2, 2, [1, 2])]
    assert rows(con, f"WITH two AS (SELECT 2) {call.format('two')}") == expected
    assert rows(con, call.format(f"'{tmp_path / 'ids.csv'}'")) == expected
    assert rows(con, call.format("?"), [2]) == rows(con, "FROM around([2])") == expected


def test_every_id_type(con_on_each_route):
    con = con_on_each_route
    load(con, [*itertools.combinations([-50, 0, 1], 2), (1, 2), (2, 49)], "plain")
    for expression in IDS:
        create_ids(con, expression)
        con.execute(
            "CREATE OR REPLACE TABLE e AS SELECT a.id AS u, b.id AS v FROM plain, ids a, ids b "
            "WHERE src = a.x AND dst = b.x"
        )
        call = (
            "maximum_clique(e, containing_each := 'SELECT id FROM ids WHERE x IN (-50, 1, 2, 7)', "
            "vertex_weights := 'SELECT id, x + 50 FROM ids')"
        )
        found = rows(con, f"SELECT x, size, weight FROM {call} JOIN ids ON id = anchor")
        assert found == [(-50, 3, 101), (1, 2, 103), (2, 2, 151)], expression


@pytest.mark.parametrize("seed", range(4))
def test_vertex_weights_against_networkx(con, seed):
    graphs, rng = [random_graph(3 * seed + g) for g in range(3)], random.Random(seed)
    weights = {v: rng.randint(0, 20) for v in range(-50, 50)}
    table = [(g, u, v) for g, graph in enumerate(graphs) for u, v in graph.edges]
    con.register("e", pa.table(list(zip(*table, strict=True)), names=["g", "u", "v"]))
    con.register(
        "w", pa.table([list(weights), [weight / 4 for weight in weights.values()]], names=["id", "w"])
    )
    found = rows(con, "FROM maximum_clique(e, vertex_weights := 'w', time_limit := 3600, group_by := 'g')")
    for graph, (_, size, clique, weight, upper_bound) in zip(graphs, found, strict=True):
        nx.set_node_attributes(graph, weights, "weight")
        assert (
            4 * weight == 4 * upper_bound == nx.max_weight_clique(graph)[1] == sum(map(weights.get, clique))
        )
        assert size == len(clique)
        assert all(graph.has_edge(*pair) for pair in itertools.combinations(clique, 2))
    assert rows(con, "FROM maximum_clique('FROM e WHERE g = 0', vertex_weights := w)") == [found[0][1:4]]


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        (
            "containing_each := 'SELECT 1 AS a, 2 AS b'",
            "containing_each must have one column, of ids, but it has: a, b",
        ),
        (
            "containing_each := 'SELECT [1] AS a'",
            "the column a has the type INTEGER.., which cannot be an id",
        ),
        ("containing_each := 'DROP TABLE e'", "containing_each must be a table name"),
        ("containing_each := [[1]]", "containing_each cannot be a INTEGER"),
        ("containing_each := [1], group_by := 'anchor'", "the group column anchor has the name of a column"),
        ("vertex_weights := 'SELECT 1 AS a'", "vertex_weights must have two columns"),
        (
            "vertex_weights := 'SELECT 1, ''2'' AS w'",
            "the column w has the type VARCHAR, but weights are numbers",
        ),
        ("vertex_weights := 'VALUES (1, 1)'", "the vertex 2 has no row in vertex_weights"),
        ("vertex_weights := 'SELECT 1, 1 WHERE false'", "the vertex 1 has no row in vertex_weights"),
        ("vertex_weights := 'VALUES (1, 1), (2, 1), (2, 1)'", "the vertex 2 has more than one row"),
        *(
            (
                f"vertex_weights := 'VALUES (1, 1), (2, {weight})'",
                "the weight of 2 in vertex_weights is negative",
            )
            for weight in ("-0.5", "NULL", "''nan''::DOUBLE", "''inf''::DOUBLE")
        ),
    ],
)
def test_bad_input_names_its_cause(con, argument, message):
    con.execute("CREATE TABLE e AS SELECT 1 AS u, 2 AS v, 3 AS anchor")
    with pytest.raises(duckdb.Error, match=f"maximum_clique: {message}"):
        con.execute(f"FROM maximum_clique(e, {argument})").fetchall()


@pytest.mark.parametrize(
    "shown",
    [
        "'it''s {}'",
        "-5::TINYINT",
        f"{-(2**100)}::HUGEINT",
        f"{2**127}::UHUGEINT",
        "'2020-02-29'::DATE",
        "'00000000-0000-4000-8000-0000000000ff'::UUID",
        "2.50::DECIMAL(4, 2)",
    ],
)
def test_an_error_shows_an_id_as_its_type_does(con, shown):
    con.execute(f"CREATE TABLE e AS SELECT ({shown}) AS id")
    with pytest.raises(duckdb.Error) as caught:
        con.execute(
            "FROM maximum_clique('SELECT id, id AS v FROM e', vertex_weights := 'SELECT id, -1 FROM e')"
        ).fetchall()
    assert value(con, "SELECT id::VARCHAR FROM e").replace("'", "''") in str(caught.value)


@pytest.mark.parametrize(
    ("arrow_type", "make_id"),
    [
        (pa.int16(), int),
        (pa.string(), "an id too long to inline: {}".format),
        (pa.float64(), lambda x: x / 2),  # the core has only their ranks
        (pa.date32(), lambda x: datetime.date(2020, 1, 1 + x)),
        (pa.uuid(), lambda x: uuid.UUID(int=x)),
    ],
)
def test_graph_takes_python_values(arrow_type, make_id):
    a, stranger, b, c, d = map(make_id, range(5))
    plain = getattr(arrow_type, "storage_type", arrow_type)
    src, dst = ([getattr(end, "bytes", end) for end in ends] for ends in ([a, a, b, c], [b, c, c, d]))
    graph = Graph(*(pa.array(ends, plain).cast(arrow_type) for ends in (src, dst)))

    def table(reader):
        return sorted(tuple(row.values()) for row in reader.read_all().to_pylist())

    assert table(graph.k_clique_count(2, containing_each=[c, stranger, None, c])) == [(stranger, 0), (c, 3)]
    assert table(graph.k_cliques(2, containing_each=d)) == [(d, c, d)]
    assert table(graph.maximal_cliques(containing_each=[])) == []
    weights = {a: 1, b: 1, c: 1, d: 2.5}
    assert table(graph.maximum_clique(vertex_weights=weights)) == [(2, [c, d], 3.5)]
    assert table(graph.maximum_clique(vertex_weights=weights, containing_each=[a])) == [(a, 3, [a, b, c], 3)]
    with pytest.raises(UsageError, match=f"maximum_clique: the vertex '?{d}'? has no row"):
        graph.maximum_clique(vertex_weights={a: 1, b: 1, c: 1}).read_all()


def test_graph_takes_columns_and_tables():
    graph, ids = Graph([1, 2], [2, 3]), np.array([3, 2, 1], np.uint8)
    for weights in (ids, [5, 1, 1]), pa.table({"id": ids, "weight": [5, 1, 1]}):
        assert graph.maximum_clique(vertex_weights=weights).read_all()["weight"].to_pylist() == [6]
    for anchors in ids, pa.table({"id": ids}):
        assert graph.k_cliques(2, containing_each=anchors).read_all().num_rows == 4
    for wrong in [1, 2, 3], (ids, [1]), {1: "heavy"}, pa.table({"id": ids}):
        with pytest.raises(UsageError, match=r"^maximum_clique: vertex_weights must"):
            graph.maximum_clique(vertex_weights=wrong)
