"""What `duckclique sql` takes for an input, and so refuses to overwrite."""

from pathlib import Path

import pytest
from command_line import complete, run_fixture  # noqa: F401


@pytest.mark.parametrize(
    "query",
    [
        "FROM g.csv",
        'FROM "g.csv"',
        "FROM $é$g.csv$é$",
        "SELECT 'é' /* it's */ FROM -- where\n '*.csv'",
        "SELECT '*' FROM t JOIN u ON a = '*', read_csv(['h.csv', 'g.csv'], nullstr = '*')",
        "SELECT 1 WHERE 1 IN (TABLE 'g.csv')",
        "SELECT 1 FROM main.order, \"main\".order, 'g.csv'",
        "FROM values, 'g.csv'",
        "SELECT 1; COPY t FROM 'g.csv'",
        "SUMMARIZE 'g.csv'",
        "WITH p AS (PIVOT 'g.csv' ON src) SELECT 1",
        "FROM k_cliques('SELECT src, dst FROM ''g.csv''', 3)",
        r"FROM k_cliques(e'FROM \'g.csv\'', 3)",
        "FROM maximum_clique('e', vertex_weights := 'g.csv')",
        "SET VARIABLE f = (SELECT 'g.csv'); FROM read_csv(getvariable('f'))",
    ],
)
def test_a_path_is_recognised_wherever_sql_can_read_it(run, query):
    assert "is also the input" in run("sql", query, "-o", complete("g.csv", 4)).error


def test_a_path_with_a_quote_is_recognised(run):
    assert "is also the input" in run("sql", "FROM 'it''s.csv'", "-o", complete("it's.csv", 4)).error


@pytest.mark.parametrize(
    "query",
    [
        "SELECT replace('a*b', '*', '')",
        """SELECT 'o.csv' AS "o.csv", length('a')*length('b') -- FROM 'o.csv'""",
        "FROM 'g.csv' a JOIN range(2) ON a.src::TEXT NOT IN ('*', '**') WHERE 'x.csv' GLOB '*.csv'",
        "CREATE TABLE t AS FROM (VALUES ('*'), ('?.csv')); UPDATE t SET col0 = '*'; FROM t",
        "FROM k_cliques('SELECT replace(src::TEXT, ''*'', ''''), dst::TEXT FROM ''g.csv''', 3)",
        "FROM read_edges('g.csv', comment := '*')",
    ],
)
def test_a_value_is_not_taken_for_a_path(run, query):
    complete("g.csv", 4)
    Path("o.csv").write_text("before")
    assert run("sql", query, "-o", "o.csv").rows == []
    assert len(Path("o.csv").read_text().splitlines()) > 1
