import math
import re

import duckdb
import networkx as nx
import pytest
from graphs import ORDERINGS, Direct, cliques_of, load, random_graph, rows, value

import duckclique
from duckclique._errors import sent_error_behind
from duckclique.udf.settings import PASSED_SETTINGS


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("k_cliques(edges, 0)", "k must be at least 1, not 0"),
        ("k_cliques(edges, 2.5)", "k must be a whole number, not 2.5"),
        ("k_cliques(edges, 'three')", "k must be a whole number, not 'three'"),
        ("k_cliques(edges, NULL)", "k is NULL"),
        ("k_cliques(NULL, 3)", "edges_table is NULL"),
        ("k_cliques(3, 3)", "edges_table must be text"),
        (
            "k_cliques(edges, 5000)",
            "the wide layout stops at k = 2000, as it has k columns. Use layout := 'list'",
        ),
        (
            "k_cliques(edges, 3, layout := 'tall')",
            "layout cannot be 'tall'. Choose one of 'wide', 'list', 'long'",
        ),
        ("k_cliques(edges, 3, ordering := 'best')", "ordering cannot be 'best'"),
        ("k_cliques(edges, 3, epsilon := 0)", "epsilon must be a number greater than 0"),
        ("k_cliques(edges, 3, epsilon := 'nan'::DOUBLE)", "epsilon must be a number greater than 0"),
        ("k_cliques(edges, 3, shard := 2, shards := 2)", "shard is 2, but shards is 2"),
        ("k_cliques(edges, 3, containing := (2, 3))", "containing cannot be a "),
        ("k_cliques(edges, 3, containing := [[2, 3]])", "containing cannot be a INTEGER[][]"),
        ("k_cliques('', 3)", "edges_table is empty"),
        ("k_cliques(edges, 3, shards := 0)", "shards must be at least 1"),
        ("k_cliques(edges, 3, mutual := 'yes')", "mutual must be true or false"),
        ("k_clique_count(edges, 3, count_type := 'INT; DROP')", "count_type cannot be 'INT; DROP'"),
        ("vertex_order(edges, ordering := 'community')", "ordering cannot be 'community'"),
        ("maximal_cliques(edges, layout := 'wide')", "layout cannot be 'wide'"),
        (
            "maximal_cliques(edges, min_size := 4, max_size := 3)",
            "max_size is 3, which is below min_size (4)",
        ),
        ("sample_cliques(edges, 3, -1)", "n must be at least 0"),
        ("densest_subgraph(edges, 3, tolerance := -1)", "tolerance must be a number greater than 0"),
    ],
)
def test_errors_name_the_function_and_carry_no_traceback(con, call, message):
    with pytest.raises(duckdb.InvalidInputException) as caught:
        con.execute(f"SELECT no_such_column FROM {call}")
    assert str(caught.value).startswith(f"Invalid Input Error: {call.split('(')[0]}: {message}")
    assert not re.search(r"Python|\.py", str(caught.value))


def test_a_call_after_an_error_with_arguments_in_other_forms(con):
    load(con, nx.complete_graph(4))
    with pytest.raises(duckdb.InvalidInputException):
        con.execute("FROM k_clique_count(edges, 0)")
    assert value(con, "FROM k_clique_count(edges, k := 3.0, method := 'PIVOT', ordering := NULL)") == 4


def test_count_types(con):
    load(con, nx.complete_graph(140))
    typed = "SELECT cliques::VARCHAR, typeof(cliques) FROM k_clique_count(edges, ?, count_type := ?)"
    assert rows(con, typed, 40, "HUGEINT") == [(str(math.comb(140, 40)), "HUGEINT")]
    assert rows(con, typed, 70, "BIGNUM") == [(str(math.comb(140, 70)), "BIGNUM")]
    assert value(con, "FROM k_clique_count(edges, 70, count_type := 'DOUBLE')") == float(math.comb(140, 70))
    last_to_fit = max(k for k in range(70) if math.comb(140, k) < 2**127)
    assert value(con, "FROM k_clique_count(edges, ?)", last_to_fit) == math.comb(140, last_to_fit)
    for call in (
        f"k_clique_count(edges, {last_to_fit + 1})",
        "clique_counts(edges)",
        "edge_clique_counts(edges, 70)",
    ):
        with pytest.raises(
            duckdb.InvalidInputException, match=call.split("(")[0] + ": .* HUGEINT.*'BIGNUM'$"
        ):
            con.execute(f"FROM {call}").fetchall()


def test_a_count_too_large_for_a_double(con):
    edges = "FROM range(1100) a(x), range(1100) b(y) WHERE x < y"
    with pytest.raises(duckdb.InvalidInputException, match=r"too large for DOUBLE.*'BIGNUM'"):
        con.execute("FROM k_clique_count(?, 550, count_type := 'DOUBLE')", [edges]).fetchall()
    assert int(value(con, "FROM k_clique_count(?, 550, count_type := 'BIGNUM')", edges)) == math.comb(
        1100, 550
    )


@pytest.mark.parametrize("seed", range(4))
def test_containing(con, seed):
    graph = random_graph(seed)
    load(con, graph)
    direct, cliques = Direct(graph), {k: cliques_of(graph, k) for k in (1, 2, 3, 5)}
    maximal = sorted((len(clique), sorted(clique)) for clique in nx.find_cliques(graph))
    smallest, largest = maximal[0][1], maximal[-1][1]
    stranger = next(iter(nx.non_edges(graph)))
    for number, ids in enumerate(
        [largest[:1], largest[:2] * 2, largest[::-1][:3], smallest, list(stranger), []]
    ):
        truths = {k: [clique for clique in cliques[k] if set(ids) <= set(clique)] for k in cliques}
        for k, truth in truths.items():
            assert direct("k_cliques", k=k, containing=ids, ordering=ORDERINGS[number]) == truth
            assert direct("k_clique_count", k=k, containing=ids) == [(len(truth),)]
        k = list(cliques)[seed]  # so SQL too meets each kind of ids with each k
        listing = "FROM k_cliques(edges, ?, containing := ?, ordering := ?)"
        assert rows(con, listing, k, ids, ORDERINGS[number]) == truths[k]
        assert value(con, "FROM k_clique_count(edges, ?, containing := ?)", k, ids) == len(truths[k])
        around = [row for row in maximal if set(ids) <= set(row[1])]
        assert rows(con, "FROM maximal_cliques(edges, containing := ?)", ids) == around
        shards = " UNION ALL ".join(
            f"FROM maximal_cliques(edges, containing := $1, min_size := 4, shard := {i}, shards := 2)"
            for i in (0, 1)
        )
        assert rows(con, shards, ids) == [row for row in around if row[0] >= 4]


@pytest.mark.parametrize(
    "ids", ["99", "[1, 99]", "1.5", "'nobody'", "[1, NULL]", "4294967297", "-1", "'1''); --'"]
)
def test_an_unknown_id_gives_no_rows(con, ids):
    con.execute("CREATE TABLE e AS FROM (VALUES (1, 2), (2, 3), (1, 3))")
    assert rows(con, f"FROM k_cliques(e, 3, containing := {ids})") == []
    assert rows(con, f"FROM maximal_cliques(e, containing := {ids})") == []
    assert value(con, f"FROM k_clique_count(e, 3, containing := {ids})") == 0


def test_an_equal_id_of_another_type_is_found(con):
    con.execute("CREATE TABLE e AS FROM (VALUES (1, 2), (2, 3), (1, 3))")
    assert (
        rows(con, "FROM k_cliques(e, 3, containing := ['1', '2'])")
        == rows(con, "FROM k_cliques(e, 3, containing := 2.0)")
        == [(1, 2, 3)]
    )


@pytest.mark.parametrize(
    "call",
    [
        "plan('nothing', '', {'k': 1}, {'k': 1})",
        "plan('k_cliques', '', 1, 2)",
        "plan('k_cliques', '', {'k': 1}, {'threads': 1})",
        "plan(NULL, NULL, NULL, NULL)",
        "proofread('nothing', '', '')",
        "proofread('k_cliques', NULL, NULL)",
        "describe(1, 'STRUCT(a INT)')",
        "expand(NULL)",
        "begin(1, 1)",
        "open(NULL, NULL, NULL)",
        "feed_arrow(1::BIGINT, 2, 3)",
        "feed_arrow([1], 'x')",
        "containing(1::BIGINT, [1])",
        "containing('x', NULL)",
        "start(1, 1, NULL)",
        "step(1, 0)",
        "step(NULL, NULL)",
        "failure(0)",
        "read_bigint(1, 8, 0)",
        "read_varchar(-1, -1, -1)",
        "read_coded(1, 8, 0)",
        "read_uuid(NULL, NULL, NULL)",
    ],
)
def test_primitives_refuse_made_up_arguments(con, call):
    with pytest.raises(
        duckdb.InvalidInputException, match="UsageError: duckclique: this function is internal"
    ):
        con.execute(f"SELECT __duckclique_{call}").fetchall()
    assert value(con, "FROM k_clique_count('SELECT 1, 2', 2)") == 1


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("k_cliques('SELECT 1 a, 2 b, 3 c', 3)", "cannot tell which"),
        ("k_cliques('SELECT chr(97) COLLATE NOCASE, chr(98)', 2)", "the ids have the collation"),
        ("k_cliques('SELECT range, range + 1 FROM range(9999999)', 3)", "a graph of"),
        ("clique_counts('FROM range(140) a, range(140) b')", "a count of"),
    ],
)
def test_errors_of_every_stage_keep_their_parts(con, query, cause):
    con.execute("SET memory_limit = '64MiB'")
    with pytest.raises(duckdb.InvalidInputException) as caught:
        con.execute(f"FROM {query}").fetchall()
    error = sent_error_behind(caught.value)
    assert (error.function, error.cause[: len(cause)]) == (query.split("(")[0], cause)


def test_no_function_reads_a_file_without_external_access(tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text("src,dst\nsecret,2\n")
    with duckclique.connect(config={"enable_external_access": False}) as con:
        for call in "read_edges(?)", "k_cliques(?, 2)", "graph_summary('FROM ''' || ? || '''')":
            with pytest.raises(duckdb.Error) as caught:
                con.execute(f"FROM {call}", [str(path)]).fetchall()
            assert "secret" not in str(caught.value)
        assert value(con, "FROM k_clique_count('SELECT 1, 2', 2)") == 1

        # Nor does the planner, when it is called by hand and told that access is allowed.
        macro = value(
            con, "SELECT macro_definition FROM duckdb_functions() WHERE function_name = 'read_edges'"
        )
        token = re.search("'([0-9a-f]{16})'", macro)[1]
        claimed = dict.fromkeys(PASSED_SETTINGS, "") | {"threads": 1, "enable_external_access": True}
        planned = value(
            con, "SELECT __duckclique_plan('read_edges', ?, ?, ?)", token, {"path": str(path)}, claimed
        )
        assert "error(" in planned
        assert "enable_external_access" in planned
