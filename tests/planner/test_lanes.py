"""The lanes of a result are a UNION ALL that the user never wrote. DuckDB mishandles some operators above one."""

import math

import networkx as nx
import pytest
from graphs import load, rows, value

import duckclique
from duckclique.udf import executions
from duckclique.udf.connections import track

CALLS = [
    "k_cliques(edges, 3)",
    "maximal_cliques(edges)",
    "truss_numbers(edges)",
    "sample_cliques(edges, 3, 99)",
]

# None depends on the order of the rows.
ABOVE = [
    "SELECT count(*), count(next) FROM (SELECT lead(t) OVER () AS next FROM {} t)",
    "SELECT count(*), count(last) FROM (SELECT lag(t) OVER () AS last FROM {} t)",
    "SELECT count(DISTINCT n), max(n) FROM (SELECT row_number() OVER () AS n FROM {})",
    "SELECT max(n) FROM (SELECT count(*) OVER (ROWS UNBOUNDED PRECEDING) AS n FROM {})",
    "SELECT count(*) FROM (FROM {} LIMIT 20 OFFSET 10)",
    "SELECT count(*) FROM (FROM {} OFFSET 10)",
    "SELECT count(*) FROM (FROM {} LIMIT 50%)",
    "SELECT count(*) FROM {} USING SAMPLE 20 ROWS",
    "SELECT count(*), count(DISTINCT i) FROM {} POSITIONAL JOIN range(20) r(i)",
    "SELECT count(*), count(DISTINCT i) FROM {} POSITIONAL JOIN range(5000) r(i)",
    "SELECT count(*), count(t) FROM {} t FULL JOIN range(9) r(i) ON i = hash(t) % 5",
    "SELECT count(*), sum(i) FROM (SELECT hash(t) % 50 AS h FROM {} t) ASOF JOIN range(9) r(i) ON h >= i",
]
RECURSIVE_STEPS = [
    "SELECT n + 1 FROM r WHERE n < 4 AND EXISTS (FROM {})",
    "SELECT n + 1 FROM r WHERE n < 4 AND NOT EXISTS (FROM {})",
    "(SELECT n + 1 FROM r, {} WHERE n < 4 LIMIT 1)",
    "SELECT n + (SELECT count(*) FROM (FROM {} LIMIT 20)) FROM r WHERE n < 50",
    "SELECT n + (SELECT count(*) FROM {}) FROM r WHERE n < 200",
    "SELECT n + 1 FROM r WHERE n < 4 AND EXISTS (FROM {} t WHERE hash(t) % 4 = n)",
    "SELECT n + (SELECT max(i) FROM (SELECT row_number() OVER () AS i FROM {})) FROM r WHERE n < 200",
]
IN_RECURSION = [
    f"WITH RECURSIVE r(n) AS (SELECT 0::BIGINT UNION ALL {step}) FROM r" for step in RECURSIVE_STEPS
]


@pytest.fixture(scope="module")
def with_copies():
    with duckclique.connect(config={"threads": 3}) as con:
        load(con, nx.gnp_random_graph(20, 0.5, seed=2))
        for at, call in enumerate(CALLS):
            con.execute(f"CREATE TABLE copy{at} AS FROM {call}")
        yield con


@pytest.mark.parametrize("number", range(len(ABOVE + IN_RECURSION)))
def test_the_same_rows_as_on_a_copy(with_copies, tiny_pages, number):
    con, query = with_copies, (ABOVE + IN_RECURSION)[number]
    for at in 0, 1 + number % 3:
        assert rows(con, query.format(CALLS[at])) == rows(con, query.format(f"copy{at}")), CALLS[at]


def test_every_round_of_a_recursion_sees_a_large_result_whole(con):
    load(con, nx.complete_graph(130))
    step = "SELECT n + 1, (SELECT count(*) FROM k_cliques(edges, 3) WHERE v1 >= n) FROM r WHERE n < 40"
    found = rows(con, f"WITH RECURSIVE r(n, c) AS (SELECT 0, 0::BIGINT UNION ALL {step}) FROM r")
    assert found == [(0, 0), *((n + 1, math.comb(130 - n, 3)) for n in range(40))]


def test_edges_that_change_with_each_round(con):
    step = "SELECT v1 + 1, v2 + 1 FROM k_cliques(r, 2) WHERE v1 < 3"
    query = f"WITH RECURSIVE r(src, dst) AS (VALUES (1, 2) UNION {step}) FROM r"
    assert rows(con, query) == [(1, 2), (2, 3), (3, 4)]


@pytest.mark.slow
def test_a_long_recursion_does_not_pile_up_searches(con, monkeypatch):
    monkeypatch.setattr("duckclique._engine.run.PAGE_ROWS", 64)
    con.execute("CREATE TABLE edges AS FROM range(40) a(x), range(40) b(y)")
    step = "SELECT n + 1 FROM r WHERE n < 120 AND EXISTS (FROM k_cliques(edges, 9))"
    assert value(con, f"WITH RECURSIVE r(n) AS (SELECT 0 UNION ALL {step}) SELECT max(n) FROM r") == 120
    assert sum(each.call.connection == track(con) for each in executions._executions.copy().values()) < 40


def test_numbering_an_endless_stream(con):
    load(con, nx.complete_graph(100))
    con.execute("SET temp_directory = ''; SET memory_limit = '200MiB'")
    numbered = "SELECT max(n) FROM (SELECT row_number() OVER () AS n, v1 FROM {} LIMIT 5)"
    assert value(con, numbered.format("(FROM k_cliques(edges, 10) LIMIT 5)")) == 5
    con.execute("SET threads = 1")
    assert value(con, numbered.format("k_cliques(edges, 10)")) == 5


def test_a_macro_named_like_a_table_function_of_duckdb(con):
    load(con, nx.complete_graph(3))
    con.execute(
        "CREATE MACRO query(x) AS TABLE SELECT 'mine'; CREATE MACRO range(x) AS TABLE VALUES (1), (2)"
    )
    assert (
        rows(con, "FROM k_cliques(edges, 3)") == rows(con, "FROM k_cliques('FROM edges', 3)") == [(0, 1, 2)]
    )


@pytest.mark.parametrize("step", RECURSIVE_STEPS[:4])
def test_one_call_both_inside_and_outside_a_recursion(con, tiny_pages, step):
    load(con, nx.complete_graph(9))
    con.execute("SET threads = 3; CREATE TABLE copied AS FROM k_cliques(edges, 3)")
    query = f"""
        WITH RECURSIVE found AS NOT MATERIALIZED (FROM {{}}),
            r(n) AS (SELECT count(*) - 84 FROM found UNION ALL {step.format("found")})
        FROM r"""
    assert rows(con, query.format("k_cliques(edges, 3)")) == rows(con, query.format("copied"))


def test_many_copies_of_one_call(con):
    load(con, nx.complete_graph(5))
    copies = " UNION ALL ".join(["FROM found"] * 24)
    query = f"WITH found AS NOT MATERIALIZED (FROM k_cliques(edges, 3)) SELECT count(*) FROM ({copies})"
    assert value(con, query) == 240
