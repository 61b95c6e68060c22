"""`name = value` for `name := value`, which DuckDB passes on as the answer of a comparison."""

import duckdb
import pytest
from graphs import rows, value

from duckclique._catalog.arguments import REQUIRED
from duckclique._planner.plan import FUNCTIONS
from duckclique._planner.sql_text import literal

VALUES = ["'Ana'", "3", "true", "0.5", "[1, 2]", "NULL", "bare", "'it''s, (odd'", "DATE '2020-01-01'", "-1"]


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_every_argument_in_every_place(con, function):
    """The places before the mistake are filled by position, and one argument's name is tried in each."""
    given = [literal(3 if each.default is REQUIRED else each.default) for each in function.arguments]
    required = sum(each.default is REQUIRED for each in function.arguments)
    for at, argument in enumerate(reversed(function.arguments)):
        mistake = f"{argument.name} = {VALUES[(at + len(function.name)) % len(VALUES)]}"
        call = f"FROM {function.name}({', '.join([*given[:at], mistake, *given[at + 1 : required]])})"
        with pytest.raises(duckdb.InvalidInputException, match=f"{function.name}: .* use {argument.name} :="):
            con.execute(call)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("k_cliques(e, 2, src = 'src')", "src = ... is a comparison. To name the argument, use src :="),
        ("maximum_clique(e, SRC = ?)", "use src :="),
        ("core_numbers(e, 1, 2, mutual = 'true')", "use mutual :="),
        ("k_cliques('FROM e WHERE ''(['' > \"src\"::TEXT', 2, 'list', shards = 2)", "use shards :="),
        ("k_cliques(e, 2, source = 'a')", "source = .* with :=, as one of: edges_table, k, layout"),
    ],
)
def test_further_forms(con, call, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        con.execute(f"FROM {call}", ["a"] * call.count("?"))


def test_booleans_and_real_comparisons_still_work(con):
    con.execute("CREATE TABLE e AS FROM (VALUES (true, false)) t(src, dst)")
    assert value(con, "SELECT edges FROM graph_summary(e, 1, 2, false)") == 1
    assert value(con, "SELECT edges FROM graph_summary(e, 1, 2, true)") == 0
    assert value(con, "SELECT edges FROM graph_summary(e, 1, 2, 1 = 1)") == 0
    assert rows(con, "FROM k_cliques(e, 2, 'wide', 'auto', 0.5, true)") == [(False, True)]
    assert value(con, "FROM k_clique_count(e, CASE WHEN 'k' = 'k' THEN 2 END)") == 1
    assert value(con, "FROM k_clique_count('FROM e WHERE (''k'' = ''k'')', 2)") == 1
    con.execute("CREATE MACRO summary(mode) AS TABLE FROM graph_summary(e, mutual := mode = 'mutual')")
    assert [value(con, f"SELECT edges FROM summary('{mode}')") for mode in ("mutual", "any")] == [0, 1]
