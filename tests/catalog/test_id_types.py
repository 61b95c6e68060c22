import itertools

import duckdb
import pytest
from graphs import cliques_of, load, random_graph, rows, value
from id_types import IDS, create_ids


def make_ids(con, expression, graph):
    create_ids(con, expression)
    load(con, graph, "plain")
    con.execute(
        "CREATE TABLE e AS SELECT a.id AS src, b.id AS dst FROM plain, ids a, ids b WHERE src = a.x AND dst = b.x"
    )


@pytest.mark.parametrize("expression", IDS)
def test_ids_come_back_as_they_went_in(con, expression):
    graph = random_graph(len(expression))
    graph.add_edges_from(itertools.combinations([-50, -1, 0, 1, 2, 3, 49], 2))
    make_ids(con, expression, graph)
    id_type = value(con, "SELECT typeof(id) FROM ids LIMIT 1")
    con.execute("CREATE TABLE found AS FROM k_cliques(e, 3)")
    assert rows(con, "SELECT DISTINCT typeof(v1), typeof(v3), v1 < v2 AND v2 < v3 FROM found") == [
        (id_type, id_type, True)
    ]
    back = "SELECT a.x, b.x, c.x FROM found, ids a, ids b, ids c WHERE v1 = a.id AND v2 = b.id AND v3 = c.id"
    assert sorted(tuple(sorted(row)) for row in rows(con, back)) == cliques_of(graph, 3)
    assert rows(con, "(SELECT [v1, v2, v3] FROM found) EXCEPT FROM k_cliques(e, 3, layout := 'list')") == []

    con.execute("SET VARIABLE one = (SELECT id FROM ids WHERE x = 1)")
    around = value(con, "FROM k_clique_count(e, 3, containing := getvariable('one'))")
    assert around == sum(1 in clique for clique in cliques_of(graph, 3))


@pytest.mark.parametrize(
    ("src", "dst", "common"),
    [("TINYINT", "BIGINT", "BIGINT"), ("UBIGINT", "BIGINT", "HUGEINT"), ("INTEGER", "DOUBLE", "DOUBLE")],
)
def test_the_common_type(con, src, dst, common):
    edges = f"SELECT a::{src} AS a, b::{dst} AS b FROM (VALUES (1, 2), (2, 3), (3, 1)) t(a, b)"
    assert rows(con, "SELECT *, typeof(v1) FROM k_cliques(?, 3)", edges) == [(1, 2, 3, common)]


def test_two_enums_meet_as_text(con):
    edges = (
        "SELECT a::ENUM('c', 'b', 'a'), b::ENUM('b', 'a', 'c') FROM (VALUES "
        "('a', 'b'), ('b', 'c'), ('c', 'a')) t(a, b)"
    )
    assert rows(con, "FROM k_cliques(?, 3)", edges) == [("a", "b", "c")]


def test_equal_means_what_sql_says(con):
    edges = "SELECT a::DOUBLE, b::DOUBLE FROM (VALUES ('0.0', '1'), ('-0.0', 'nan'), ('-nan', '1')) t(a, b)"
    assert value(con, "FROM k_clique_count(?, 3)", edges) == 1
    assert value(con, "FROM k_clique_count(?, 1)", "VALUES ('7', '007'), ('a', 'A'), ('', ' ')") == 6


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ("SELECT [1] a, [2] b", r"the column a has the type INTEGER\[\]"),
        ("SELECT {'x': 1} a, {'x': 2} b", "the column a has the type STRUCT"),
        ("SELECT INTERVAL 1 DAY a, INTERVAL 24 HOUR b", "the column a has the type INTERVAL"),
        ("SELECT 1 a, '1' b", "the endpoints have no common type: a is INTEGER and b is VARCHAR"),
        ("SELECT 'a' COLLATE NOCASE a, 'b' b", "the ids have the collation NOCASE"),
        ("SELECT 'a' a, 'b' COLLATE NOACCENT b", "the ids have the collation NOACCENT"),
        ("SELECT 'a' COLLATE NFC a, 'b' b", "the ids have the collation NFC"),
        ("SELECT 'a' COLLATE de a, 'b' b", "the ids have the collation ICU"),
        ("SELECT 'a' COLLATE da a, 'b' b", "the ids have the collation ICU"),
    ],
)
def test_refused_by_name(con, edges, message):
    with pytest.raises(duckdb.InvalidInputException, match=f"k_cliques: {message}"):
        con.execute("FROM k_cliques(?, 2)", [edges]).fetchall()


def test_the_default_collation_and_its_cure(con):
    con.execute("SET default_collation = 'nocase'; CREATE TABLE e AS SELECT 'a' AS src, 'B' AS dst")
    with pytest.raises(duckdb.InvalidInputException, match="collation NOCASE"):
        con.execute("FROM k_cliques(e, 2)").fetchall()
    cure = 'SELECT lower(src) COLLATE "binary", lower(dst) COLLATE "binary" FROM e'
    assert rows(con, "FROM k_cliques(?, 2)", cure) == [("a", "b")]
    assert rows(con, "FROM k_cliques('SELECT 1, 2', 2)") == [(1, 2)]


@pytest.mark.parametrize(
    "expression",
    ["md5(x::VARCHAR)", "md5(x::VARCHAR)::UUID", "x::HUGEINT", "md5_number(x::VARCHAR)::UHUGEINT"],
)
def test_arrow_settings_change_nothing(con, expression):
    make_ids(con, expression, random_graph(1))
    before = rows(con, "FROM k_cliques(e, 3)")
    for settings in [
        {"arrow_large_buffer_size": "true"},
        {"arrow_lossless_conversion": "true"},
        {"arrow_output_version": "'1.4'", "produce_arrow_string_view": "true"},
    ]:
        con.execute(";".join(f"SET {name} = {to}" for name, to in settings.items()))
        assert rows(con, "FROM k_cliques(e, 3)") == before != [], settings
        con.execute(";".join(f"RESET {name}" for name in settings))


@pytest.mark.parametrize("calendar", ["gregorian", "persian", "hebrew", "chinese"])
def test_zoned_ids_under_any_calendar(con, calendar):
    con.execute(f"SET Calendar = '{calendar}'; SET TimeZone = 'Europe/Amsterdam'")
    con.execute(
        "CREATE TABLE e AS SELECT to_timestamp(-2e9) AS src, unnest([to_timestamp(1.6e9), 'infinity']) AS dst"
    )
    assert (
        rows(con, "SELECT e.src = v1 AND e.dst = v2 FROM k_cliques(e, 2) JOIN e ON dst = v2") == [(True,)] * 2
    )
    for ids, count in [
        ("to_timestamp(-2e9)", 2),
        ("[to_timestamp(-2e9), to_timestamp(1.6e9)]", 1),
        ("'infinity'::TIMESTAMPTZ", 1),
        ("['infinity', to_timestamp(-2e9)]::TIMESTAMPTZ[2]", 1),
        ("[NULL, to_timestamp(-2e9)]", 0),
        ("to_timestamp(5)", 0),
    ]:
        assert value(con, f"FROM k_clique_count(e, 2, containing := {ids})") == count, ids
    each = "containing_each := [NULL, '-infinity'::TIMESTAMPTZ, to_timestamp(-2e9), NULL, 'infinity'::TIMESTAMPTZ]"
    assert rows(con, f"SELECT cliques, epoch(anchor) FROM k_clique_count(e, 2, {each})") == [
        (0, None),
        (1, None),
        (2, -2e9),
    ]


@pytest.mark.parametrize("id_type", ["FLOAT", "DOUBLE"])
@pytest.mark.parametrize("stored", ["0.1", "0.1::FLOAT"])
@pytest.mark.parametrize("given", ["0.1", "0.1::FLOAT", "0.1::DOUBLE", "0.1::FLOAT::DOUBLE"])
def test_containing_finds_the_id_that_sql_calls_equal(con, id_type, stored, given):
    con.execute(f"CREATE TABLE e AS SELECT ({stored})::{id_type} AS src, 2::{id_type} AS dst")
    found = value(con, f"FROM k_clique_count(e, 2, containing := {given})")
    assert found == value(con, f"SELECT count(*) FROM e WHERE src = {given}")


@pytest.mark.parametrize("id_type", ["uuid()", "DATE '2020-01-01' + i::INTEGER", "i::VARCHAR || 'x'"])
def test_containing_an_id_of_an_unrelated_type_finds_nothing(con, id_type):
    con.execute(f"CREATE TABLE v AS SELECT {id_type} AS id FROM range(3) t(i)")
    assert value(con, "FROM k_clique_count('FROM v a, v b', 3)") == 1
    for given in "0.5::DOUBLE", "0.5::FLOAT", "to_timestamp(5)", "[to_timestamp(5)]":
        assert value(con, f"FROM k_clique_count('FROM v a, v b', 3, containing := {given})") == 0, given
