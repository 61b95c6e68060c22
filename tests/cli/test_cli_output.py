import csv
import gzip
import json
import math
import os
import signal
import sys
import time
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from command_line import complete, posix_only, run_fixture, save, start  # noqa: F401

LATE_ERROR = "SELECT CASE WHEN range < 300000 THEN range ELSE error('late') END AS n FROM range(400000)"


def read_back(name):
    data = Path(name).read_bytes()
    if name.lower().endswith(".parquet"):
        return pq.read_table(name, use_threads=False).to_pylist()
    text = (gzip.decompress(data) if name.endswith(".gz") else data).decode()
    if ".jsonl" in name:
        return list(map(json.loads, text.splitlines()))
    if ".json" in name:
        return json.loads(text)
    return list(csv.DictReader(text.splitlines(), delimiter="\t" if ".tsv" in name else ","))


@pytest.mark.parametrize(
    "name", ["o.parquet", "O.PARQUET", "it's [1].csv", "o.csv.gz", "o.tsv", "o.json", "o.jsonl", "o.json.gz"]
)
def test_the_name_chooses_the_format(run, name):
    save("g.csv", [("007", "7"), ("7", "x"), ("x", "007")])
    assert run("list", "g.csv", "-k", 3, "-o", name).rows == []
    assert read_back(name) == [{"v1": "007", "v2": "7", "v3": "x"}]
    assert run("list", "g.csv", "-k", 4, "-o", name).rows == []
    assert read_back(name) == []
    assert set(os.listdir()) == {"g.csv", name}


@pytest.mark.parametrize("name", ["o.parquet", "o.json"])
@pytest.mark.parametrize("k", [11, 30, 70])
def test_counts_in_files_are_exact(run, name, k):
    assert run("count", complete("g.csv", 140), "-k", k, "-o", name).rows == []
    assert int(read_back(name)[0]["cliques"]) == math.comb(140, k)


def test_a_hugeint_from_sql_is_exact_in_parquet(run):
    complete("g.csv", 100)
    assert run("sql", "FROM k_clique_count('g.csv', 50)", "-o", "o.parquet").rows == []
    assert read_back("o.parquet") == [{"cliques": math.comb(100, 50)}]


@pytest.mark.parametrize("name", ["o.parquet", "o.csv", "o.json"])
def test_a_failure_leaves_what_was_there(run, name):
    assert run("sql", LATE_ERROR, "-o", name).error == "late"
    assert os.listdir() == []
    Path(name).write_text("before")
    assert run("sql", LATE_ERROR, "-o", name).error == "late"
    assert os.listdir() == [name]
    assert Path(name).read_text() == "before"


def test_a_late_failure_in_a_pipe_is_reported(run):
    outcome = run("sql", LATE_ERROR)
    assert (outcome.status, outcome.err) == (1, "duckclique: late\n")


@pytest.mark.parametrize(
    "arguments",
    [
        ["count", "g.csv", "-o", "./g.csv"],
        ["count", "*.csv", "-o", "g.csv"],
        ["sql", "FROM k_cliques('g.csv', 3)", "-o", "g.csv"],
        ["sql", "SELECT 1", "--database", "g.csv", "-o", "g.csv"],
    ],
)
def test_the_input_is_never_overwritten(run, arguments):
    before = Path(complete("g.csv", 4)).read_text()
    assert "is also the input" in run(*arguments).error
    assert Path("g.csv").read_text() == before


@posix_only
def test_links_are_followed_and_permissions_kept(run):
    os.symlink(complete("g.csv", 4), "input.csv")
    assert "is also the input" in run("count", "g.csv", "-o", "input.csv").error
    Path("private.csv").touch(0o600)
    os.symlink("private.csv", "link.csv")
    assert run("count", "g.csv", "-k", 3, "-o", "link.csv").rows == []
    assert Path("private.csv").read_text() == "k,cliques\n3,4\n"
    assert Path("private.csv").stat().st_mode & 0o777 == 0o600


def test_outputs_that_cannot_be_written(run):
    os.mkdir("folder.csv")
    assert "cannot tell a format" in run("sql", "SELECT 1", "-o", "o.xlsx").error
    assert "there is no directory" in run("sql", "SELECT 1", "-o", "missing/o.csv").error
    assert "is a directory" in run("sql", "SELECT 1", "-o", "folder.csv").error
    assert "has no rows" in run("sql", "CREATE TABLE t (a INT)", "-o", "o.csv").error
    assert os.listdir() == ["folder.csv"]


def test_csv_on_a_system_without_dev_fd(run, monkeypatch):
    is_directory = os.path.isdir
    monkeypatch.setattr(os.path, "isdir", lambda path: path != "/dev/fd" and is_directory(path))
    assert run("sql", "SELECT 1 AS a").rows == [["a"], ["1"]]


@pytest.fixture
def on_terminal(run, monkeypatch):
    def lines(*arguments):
        monkeypatch.setenv("COLUMNS", "80")
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        outcome = run(*arguments)
        assert (outcome.status, outcome.err) == (0, "")
        return outcome.out.splitlines()

    return lines


def test_a_terminal_gets_an_aligned_table(on_terminal):
    assert on_terminal("sql", "FROM (VALUES ('東京', 5), (e'a\\nb', 1200), (NULL, 0)) t(name, n)") == [
        "name     n",
        "----  ----",
        "東京     5",
        "a\\nb  1200",
        "NULL     0",
    ]
    assert on_terminal("sql", "SELECT 1 AS a", "-o", "-") == ["a", "1"]
    assert on_terminal("sql", "SELECT 1 AS a WHERE false")[-1] == "(no rows)"


def test_a_terminal_gets_the_first_of_endless_rows(on_terminal):
    lines = on_terminal("list", complete("g.csv", 100), "-k", 12)
    assert len(lines) == 2 + 40 + 1
    assert lines[-1].startswith("(the first 40 rows")
    assert len(on_terminal("sql", "FROM range(50)", "--max-rows", 50)) == 2 + 50


def test_a_terminal_hides_no_count_or_column(on_terminal):
    lines = on_terminal("count", complete("g.csv", 140))
    assert [line.split() for line in lines[2:]] == [[str(k), str(math.comb(140, k))] for k in range(1, 141)]
    assert [line.split() for line in on_terminal("summary", "g.csv")[:2]] == [
        ["vertices", "140"],
        ["edges", "9730"],
    ]


def test_a_summary_on_a_terminal_says_how_the_file_was_read(on_terminal):
    Path("g.txt").write_text("score\tprotein1\tprotein2\n5\ta\tb\n")
    note = on_terminal("summary", "g.txt")[-1]
    assert note == "Read as tsv, with the endpoints protein1 (column 2) and protein2 (column 3)"


@posix_only
def test_endless_rows_stream_and_end_quietly_when_the_reader_leaves(tmp_path):
    with start("list", complete(tmp_path / "g.csv", 100), "-k", 12) as process:
        try:
            assert process.stdout.readline().startswith(b"v1,v2,")
            assert len(set(process.stdout.readline().split(b","))) == 12
            process.stdout.close()
            assert process.wait(60) == 0
            assert process.stderr.read() == b""
        finally:
            process.kill()


def test_redirected_output_is_appended(tmp_path):
    log = tmp_path / "log"
    log.write_text("before\n")
    with log.open("a") as file, start("sql", "SELECT 1 AS a", stdout=file) as process:
        assert process.wait(60) == 0
    assert log.read_text() == "before\na\n1\n"


@posix_only
@pytest.mark.parametrize(("number", "name"), [(signal.SIGINT, "o.parquet"), (signal.SIGTERM, "o.csv")])
def test_a_signal_leaves_what_was_there(tmp_path, number, name):
    (tmp_path / name).write_text("before")
    complete(tmp_path / "g.csv", 100)

    def heed_ctrl_c():  # a shell's background jobs start with it ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start("list", "g.csv", "-k", 12, "-o", name, cwd=tmp_path, preexec_fn=heed_ctrl_c) as process:
        try:
            while process.poll() is None and not any(f.stat().st_size for f in tmp_path.glob(".*/*")):
                time.sleep(0.01)
            process.send_signal(number)
            assert process.communicate(timeout=60) == (b"", b"")
        finally:
            process.kill()
    assert process.returncode == -number
    assert set(os.listdir(tmp_path)) == {"g.csv", name}
    assert (tmp_path / name).read_text() == "before"
