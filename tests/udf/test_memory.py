import math
import sys

import duckdb
import networkx as nx
import pytest
from graphs import load, value
from processes import run_python

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc and sets a resource limit")


@pytest.mark.parametrize(
    ("call", "what"),
    [
        (
            "k_cliques('SELECT range, range + 1 FROM range(100000000000)', 3)",
            r"a graph of \d+ or more edge rows",
        ),
        (
            "k_cliques('SELECT md5(range::TEXT), ''x'' FROM range(100000000000)', 3)",
            r"a graph of \d+ or more edge rows",
        ),
        (
            "k_cliques('SELECT 1, 2, range AS g FROM range(100000000000)', 3, group_by := 'g')",
            r"a graph of \d+ or more edge rows",
        ),
        (
            "k_cliques('SELECT 1, 2', 3, containing_each := 'FROM range(100000000000)')",
            r"a graph of \d+ or more edge rows",
        ),
        (
            "truss_numbers('FROM range(1600) a(x), range(1600) b(y), range(1) c(g) WHERE x < y', group_by := 'g')",
            "per-edge work on 1279200 edges",
        ),
        (
            "truss_numbers('FROM range(1600) a(x), range(1600) b(y) WHERE x < y')",
            "per-edge work on 1279200 edges",
        ),
        (
            "clique_communities('FROM range(96) a(x), range(96) b(y) WHERE xor(x, y) NOT IN (2, 3)', 48)",
            "the cliques that the communities start from",
        ),
    ],
)
def test_past_memory_limit_comes_a_refusal_with_an_estimate(con, call, what):
    con.execute("SET memory_limit = '64MiB'")
    message = (
        rf"{call.split('(')[0]}: {what}.* would need about [\d.]+ [MG]iB, but memory_limit is 64.0 MiB. Raise"
    )
    with pytest.raises(duckdb.InvalidInputException, match=message):
        con.execute(f"SELECT count(*) FROM {call}").fetchall()
    assert value(con, "FROM k_clique_count('SELECT 1, 2', 2)") == 1


def test_a_join_builds_its_hash_table_on_the_small_side(con):
    load(con, nx.complete_graph(150))
    con.execute("CREATE TABLE people AS SELECT range AS id, range % 2 AS team FROM range(150)")
    con.execute("SET temp_directory = ''; SET memory_limit = '100MiB'")
    joined = "SELECT count(team + v2 + v3 + v4) FROM k_cliques(edges, 4) JOIN people ON id = v1"
    assert value(con, joined) == math.comb(150, 4)


@linux_only
def test_failed_allocations_become_errors():
    script = """
        import resource
        import numpy as np

        con = duckclique.connect()
        con.execute("CREATE TABLE e AS SELECT range // 12 AS u, range // 12 + 1 + range % 12 AS v FROM range(400000)")
        graph = duckclique.Graph(*con.execute("FROM e").fetchnumpy().values(), threads=4)
        con.execute("SET threads = 1; FROM k_cliques(e, 2) LIMIT 1").fetchall()
        unlimited = resource.getrlimit(resource.RLIMIT_AS)
        outcomes = set()
        for megabytes in range(2, 60, 9):
            for ask in (
                lambda: graph.k_clique_count(4, ordering="community"),
                lambda: con.execute("FROM k_clique_count(e, 4, ordering := 'community')").fetchall()[0][0],
            ):
                resource.setrlimit(resource.RLIMIT_AS, ((status("VmSize") << 10) + (megabytes << 20), unlimited[1]))
                try:
                    outcomes.add(ask())
                except (MemoryError, RuntimeError, duckdb.Error) as error:
                    outcomes.add(type(error).__name__)
                resource.setrlimit(resource.RLIMIT_AS, unlimited)
        assert {outcome for outcome in outcomes if isinstance(outcome, int)} <= {graph.k_clique_count(4)}
        print("MemoryError" in outcomes)
    """
    assert run_python(script) == "True"
