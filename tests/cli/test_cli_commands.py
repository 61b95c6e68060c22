import io
import math
import sys
from collections import Counter
from pathlib import Path

import duckdb
import networkx as nx
import pytest
from command_line import complete, run_fixture, save  # noqa: F401
from processes import run_python

import duckclique

KARATE = nx.karate_club_graph()
CLIQUES = sorted(sorted(clique) for clique in nx.enumerate_all_cliques(KARATE))


def test_list_agrees_with_networkx(run):
    header, *rows = run("list", save("g.csv", KARATE.edges), "-k", 4, "--threads", 2).rows
    assert header == ["v1", "v2", "v3", "v4"]
    assert sorted(list(map(int, row)) for row in rows) == [clique for clique in CLIQUES if len(clique) == 4]


def test_list_layouts(run):
    assert run("list", complete("g.csv", 3), "-k", 3, "--layout", "list").rows == [["clique"], ["[0, 1, 2]"]]
    assert run("list", "g.csv", "-k", 4).rows == [["v1", "v2", "v3", "v4"]]


def test_count_agrees_with_networkx(run):
    counts = [[str(k), str(count)] for k, count in sorted(Counter(map(len, CLIQUES)).items())]
    assert run("count", save("g.csv", KARATE.edges)).rows == [["k", "cliques"], *counts]
    assert run("count", "g.csv", "-k", 3).rows == [["k", "cliques"], ["3", "45"]]
    assert run("count", "g.csv", "-k", 9).rows[1] == ["9", "0"]
    assert run("count", save("empty.csv", [])).rows == [["k", "cliques"]]


def test_counts_are_exact_past_128_bits(run):
    rows = run("count", complete("g.csv", 140)).rows
    assert rows[1:] == [[str(k), str(math.comb(140, k))] for k in range(1, 141)]


def test_summary(run):
    header, row = run("summary", save("g.csv", [*KARATE.edges, (1, 1), (1, 0)])).rows
    wanted = {"vertices": "34", "edges": "78", "triangles": "45", "self_loops": "1", "duplicate_edges": "1"}
    assert wanted.items() <= dict(zip(header, row, strict=True)).items()


def test_group_by(run):
    rows = ["day,team,payer,payee", "1,a,1,2", "1,a,2,3", "1,a,3,1", "1,b,1,2", "2,,1,2"]
    Path("g.csv").write_text("\n".join(rows))
    both = "g.csv", "--group-by", "day,team"
    assert run("list", *both, "-k", 3).rows == [["day", "team", "v1", "v2", "v3"], ["1", "a", "1", "2", "3"]]
    assert run("count", "g.csv", "--group-by", "day", "--group-by", "team", "-k", 2).rows == [
        ["day", "team", "k", "cliques"],
        *(["1", "a", "2", "3"], ["1", "b", "2", "1"], ["2", "", "2", "1"]),
    ]
    assert run("count", *both).rows[1:4] == [["1", "a", "1", "3"], ["1", "a", "2", "3"], ["1", "a", "3", "1"]]
    assert sorted(row[:3] for row in run("summary", *both).rows[1:]) == [
        ["1", "a", "3"],
        ["1", "b", "2"],
        ["2", "", "2"],
    ]
    assert "there is no column 'week'. Set --group-by to one of" in (
        run("count", "g.csv", "--src", "payer", "--dst", "payee", "--group-by", "week").error
    )
    assert "cannot go with --group-by" in run("count", *both, "-k", 3, "--scheduler", "nowhere").error


def test_mutual(run):
    save("g.csv", [(1, 2), (2, 1), (2, 3)])
    assert run("list", "g.csv", "-k", 2, "--mutual").rows[1:] == [["1", "2"]]


def test_mutual_keeps_the_edges_of_an_undirected_file(run):
    Path("g.clq").write_text("p edge 2 1\ne 1 2\n")
    assert run("list", "g.clq", "-k", 2, "--mutual").rows[1:] == [["1", "2"]]


def test_endpoints_by_position(run):
    Path("g.txt").write_text("20 1 2\n40 2 3\n60 1 3\n")
    assert run("list", "g.txt", "-k", 3, "--src", 2, "--dst", 3).rows[1:] == [["1", "2", "3"]]
    Path("g.csv").write_text(",0,1\n0,5,6\n")  # digits that could be a name are one
    assert run("list", "g.csv", "-k", 2, "--src", 0, "--dst", 1).rows[1:] == [["5", "6"]]
    assert "no column '2'" in run("list", "g.csv", "-k", 2, "--src", 1, "--dst", 2).error


def test_every_reading_flag(run):
    Path("g.txt").write_bytes("old export\n!note\nx:from:кому\n1:я:ты\n".encode("cp1251"))
    flags = ["--skip", 1, "--comment", "!", "--delimiter", ":", "--encoding", "cp1251", "--header"]
    flags += ["--format", "csv", "--src", "from", "--dst", "кому"]
    assert run("list", "g.txt", "-k", 2, *flags).rows[1:] == [["ты", "я"]]


@pytest.mark.parametrize("name", ["007", "1e3", "edges", "SELECT 1", "it's (a); b.csv", "g[1].csv", "é.csv"])
def test_a_file_name_is_never_anything_else(run, name):
    assert run("count", complete(name, 4), "-k", 3).rows[1] == ["3", "4"]


def test_sql_gives_the_rows_of_the_last_statement(run):
    complete("g.csv", 5)
    query = "CREATE TABLE e AS FROM 'g.csv'; SELECT 'ééé'; FROM k_clique_count('e', 3); -- done"
    assert run("sql", query).rows == [["cliques"], ["10"]]
    assert run("sql", "SELECT 'a,\"b\"\nc' AS Count").rows == [["Count"], ['a,"b"\nc']]


def test_sql_from_stdin(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("SELECT current_setting('threads') AS n"))
    assert run("sql", "-", "--threads", 3).rows == [["n"], ["3"]]


def test_sql_on_a_database(run):
    assert run("sql", "CREATE TABLE e AS SELECT 1 AS src, 2 AS dst", "--database", "d.db").rows == []
    assert run("sql", "INSERT INTO e VALUES (2, 3) RETURNING dst", "--database", "d.db").rows[1] == ["3"]
    reading = ["--database", "d.db", "--read-only"]
    assert run("sql", "FROM k_clique_count('e', 2)", *reading).rows[1] == ["2"]
    assert run("sql", "SHOW TABLES", *reading).rows == [["name"], ["e"]]
    assert "read-only" in run("sql", "DROP TABLE e", *reading).error
    with duckdb.connect("d.db") as plain:
        assert plain.sql("FROM e ORDER BY src").fetchall() == [(1, 2), (2, 3)]


@pytest.mark.parametrize(
    ("content", "flags", "advice"),
    [
        ("cat,dog\neel,fox\nfox,gnu\n", [], "Pass --header to skip it, or --no-header to keep it"),
        ("a,b,c\n7,1,2\n7,2,3\n9,1,3\n", [], "as in --src b --dst c"),
        ("20 1 2\n40 2 3\n60 1 3\n", [], "as in --src 2 --dst 3"),
        ("a,b,c\n1,2,3\n", ["--src", "z"], "Set --src to one of: a, b, c"),
        ("src dst\nc go\n#rust #go\nc d\n", [], "Pass --comment '#' to skip such lines, or --comment '' to"),
        ("1 2\n", ["--encoding", "nope"], "as in --encoding cp1252"),
        ("1 2\n", ["--delimiter", "ab"], "as in --delimiter ';'"),
        ("1 2\n", ["--format", "pajek"], "--format"),
    ],
)
def test_errors_name_flags(run, content, flags, advice):
    Path("g.txt").write_text(content)
    error = run("summary", "g.txt", *flags).error
    assert advice in error
    assert ":=" not in error
    assert "read_edges" not in error


def test_the_text_of_a_file_is_not_taken_for_an_argument(run):
    Path("g.txt").write_text("src,dst\n1,2\nheader := true\n")
    assert "line 3, 'header := true', has 1 field" in run("summary", "g.txt").error


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        ([], 2, "COMMAND"),
        (["list", "g.csv"], 2, "required: -k"),
        (["list", "g.csv", "-k", "0"], 2, "whole number from 1"),
        (["list", "g.csv", "-k", "three"], 2, "whole number from 1"),
        (["list", "g.csv", "-k", "3", "--scheduler", "here"], 2, "needs -o"),
        (["count", "g.csv", "--scheduler", "here"], 2, "needs -k"),
        (["count", "g.csv", "--shards", "3"], 2, "needs --scheduler"),
        (["count", "header := true"], 1, "no such file: 'header := true'"),
        (["count", "g.csv", "--memory-limit", "lots"], 1, "--memory-limit cannot be 'lots'"),
        (["count", "g.csv", "--memory-limit", "1MB"], 1, "--memory-limit"),
        (["list", "g.csv", "-k", "3000"], 1, "--layout list"),
        (["sql", "SELEC 1"], 1, "syntax error"),
        (["sql", " -- nothing"], 1, "the query is empty"),
        (["sql", "FROM k_cliques('g.csv', 3, src := 'z')"], 1, "k_cliques: "),
        (["sql", "FROM k_cliques('g.csv', 3, src := 'z')"], 1, "Set src :="),
    ],
)
def test_errors_are_one_line(run, arguments, status, text):
    complete("g.csv", 4)
    outcome = run(*arguments)
    assert outcome.status == status
    assert text in outcome.error
    assert "LINE 1" not in outcome.error


def test_scheduler_without_dask(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "duckclique[distributed]" in run("count", "g.csv", "-k", 3, "--scheduler", "here").error


@pytest.mark.parametrize("command", ["list", "count", "summary", "sql"])
def test_help(run, command):
    assert f"duckclique {command} " in run("--help").out
    outcome = run(command, "--help")
    assert outcome.status == 0
    assert outcome.out.startswith(f"usage: duckclique {command} ")


def test_a_small_command_imports_nothing_slow_that_it_can_do_without(tmp_path):
    slow = ["pandas", "tqdm", "pyarrow.parquet", "xml.etree", "duckclique._files.readers.dot"]
    script = f"""
        from duckclique._cli import main
        assert "pyarrow.compute" not in sys.modules
        sys.argv[1:] = ["count", {str(complete(tmp_path / "g.csv", 4))!r}, "-k", "3"]
        print(main(), [name for name in {slow} if name in sys.modules])
    """
    assert run_python(script).split() == ["k,cliques", "3,4", "0", "[]"]


def test_version(run):
    assert run("--version").out == f"duckclique {duckclique.__version__}\n"
