"""Names, globs and DuckDB's file-access settings."""

import os

import duckdb
import pytest

from duckclique import _files
from duckclique._files import primitive, survey
from duckclique._files.model import Options

TIDY, UNTIDY = "1 2\n", "1  2\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX file names and links")


@posix_only
@pytest.mark.parametrize("content", [TIDY, UNTIDY])
@pytest.mark.parametrize("name", ["it's; --.csv", 'a"b /*.csv', "g[1].csv", "g?.csv", "c0=9/é $1 {x}.gz"])
def test_file_names_stay_text(files, name, content):
    files.write("8 9\n", "g1.csv")
    assert files.rows(content, name) == [(1, 2)]


@pytest.mark.parametrize("padding", ["", " "])
def test_column_names_stay_text(files, padding):
    edges = files.read(files.write(f'src,dst,"x"" FROM t; --\'"\n1,2,3{padding}\n'))
    assert (edges.columns, edges.fetchall()) == (["src", "dst", "x\" FROM t; --'"], [(1, 2, 3)])


def test_a_glob_reads_each_file_by_its_own_layout(files):
    files.write("src,dst\n7,8\n", "parts/a.csv")
    files.write("to;from\n9;007\n".encode("utf-16"), "parts/deeper/b.csv")
    files.write("", "parts/empty.csv")
    assert sorted(files.read(files.folder / "parts/**/*.csv").fetchall()) == [("007", "9"), ("7", "8")]
    files.write("src,dst,w\n1,2,3\n", "parts/c.csv")
    with pytest.raises(duckdb.Error, match=r"c\.csv' has the columns src, dst, w"):
        files.read(files.folder / "parts/*.csv")


@pytest.mark.parametrize(
    ("name", "message"), [("missing.csv", "no such file"), ("*.csv", "no such file"), ("", "is a directory")]
)
def test_no_file(files, name, message):
    with pytest.raises(duckdb.Error, match=message):
        files.read(files.folder / name)


def test_search_path_home_and_file_urls(own_files):
    path = own_files.write(TIDY, "data/g.txt")
    own_files.con.execute(
        f"SET file_search_path = '{path.parent}'; SET home_directory = '{own_files.folder}'"
    )
    for name in ["g.txt", "~/data/g.txt", f"file://{path}"]:
        assert own_files.read(name).fetchall() == [(1, 2)]


@posix_only
@pytest.mark.parametrize("pattern", ["a/*.csv", "a/**/*.csv", "a/*/*.csv", "y.csv", "x.csv", "*.csv"])
def test_a_path_names_the_files_that_it_does_for_duckdb(own_files, monkeypatch, pattern):
    monkeypatch.chdir(own_files.folder)
    names = ["x.csv", "a/x.csv", "a/y.csv", "a/.hidden.csv", "a/.d/z.csv", "a/s/z.csv", "b/y.csv"]
    for number, name in enumerate(names):
        own_files.write(f"src,dst\n{number},9\n", name)
    (own_files.folder / "a/link").symlink_to("s")
    if "/" not in pattern:
        own_files.con.execute("SET file_search_path = 'a,b'")
    wanted = own_files.con.execute("FROM read_csv(?)", [pattern]).fetchall()
    assert sorted(own_files.read(pattern).fetchall()) == sorted(wanted)


@pytest.mark.parametrize("settled_ns", [survey._SETTLED_NS, 0], ids=["fresh", "remembered"])
def test_a_changed_file_is_surveyed_again(files, monkeypatch, settled_ns):
    monkeypatch.setattr(survey, "_SETTLED_NS", settled_ns)
    assert files.rows("7 8\n") == [(7, 8)]
    assert files.rows("007 8\n") == [("007", "8")]


def test_a_graph_function_points_to_read_edges_for_its_arguments(files):
    path = files.write("cat,dog\nAnn,Bo\n")
    with pytest.raises(duckdb.Error, match=r"k_cliques: .* header := .* 'FROM read_edges"):
        files.con.execute(f"FROM k_cliques('{path}', 2)").fetchall()
    query = f"FROM k_cliques('FROM read_edges(''{path}'', header := true)', 2)"
    assert files.con.execute(query).fetchall() == [("Ann", "Bo")]


def test_a_file_that_changes_after_planning_is_an_error(files):
    sql = files.sql(files.write(UNTIDY), function="k_cliques")
    files.write("007  7\n")
    with pytest.raises(duckdb.Error, match=r"k_cliques: .* has changed"):
        files.con.execute(f"SELECT count(*) FROM ({sql})").fetchall()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("enable_external_access = false", "enable_external_access is false"),
        ("disabled_filesystems = 'LocalFileSystem'", "disabled_filesystems"),
    ],
)
def test_settings_that_forbid_files(own_files, monkeypatch, setting, message):
    path = own_files.write(TIDY)
    own_files.con.execute(f"SET {setting}")
    monkeypatch.setattr(survey, "open", lambda *_: pytest.fail("opened a file"), raising=False)
    for name in [path, own_files.folder / "missing.csv", own_files.folder / "*"]:
        with pytest.raises(duckdb.Error, match=message):
            own_files.read(name)


def test_reading_the_settings_leaves_a_transaction_alive(own_files):
    own_files.con.execute("SET enable_external_access = false; BEGIN; CREATE TABLE t AS SELECT 1")
    assert own_files.settings()["enable_external_access"] is False
    assert own_files.con.execute("FROM t").fetchall() == [(1,)]


@posix_only
def test_allowed_places_and_no_others(own_files):
    inside, single = own_files.write(UNTIDY, "open/g.txt"), own_files.write(TIDY, "single.txt")
    outside = own_files.write("private,words\n", "open-not/g.txt")
    (inside.parent / "link.csv").symlink_to(outside)
    (inside.parent / "door").symlink_to(outside.parent)
    own_files.con.execute(
        f"SET allowed_directories = ['{inside.parent}']; SET allowed_paths = ['{single}'];"
        "SET enable_external_access = false"
    )
    for path in [inside, single, inside.parent / "*.txt"]:
        assert own_files.read(path).fetchall() == [(1, 2)]
    for name in ["../open-not/g.txt", "link.csv", "*.csv", "door/g.txt", "*/g.txt", "*/../../open-not/*"]:
        with pytest.raises(duckdb.Error, match="enable_external_access is false"):
            own_files.read(inside.parent / name)


def test_urls_go_through_duckdb(own_files):
    fsspec = pytest.importorskip("fsspec")
    memory = fsspec.filesystem("memory")
    own_files.con.register_filesystem(memory)
    memory.pipe("/g.csv", b"w;to;from\n5;7;007\n")
    own_files.con.execute("COPY (SELECT 1 AS a, 2 AS b) TO 'memory://g.parquet'")
    assert own_files.read("memory://g.csv").fetchall() == [("007", "7")]
    assert own_files.read("memory://g.parquet", src="b", dst="a").fetchall() == [(2, 1)]
    assert own_files.read("memory://g.parquet", src=2, dst=1).fetchall() == [(2, 1)]
    with pytest.raises(duckdb.Error, match=r"(?i)no such file|no files|not found"):
        own_files.read("memory://missing.csv").fetchall()


def test_the_primitive_parses_only_the_bytes_it_is_given(files):
    call = f"SELECT {primitive.PARSE_FILE}(?, ?, ?)"
    path, request = str(files.write("8 9\n")), primitive.request(Options(), ["BIGINT", "BIGINT"], "f")
    assert files.con.execute(call, [b"1 2", path, request]).fetchall()[0][0]["integers"] == [[1], [2]]
    for arguments in [(b"1 2", path, "x"), (b"1 2", path, '[{}, [], "f"]'), (None, path, request)]:
        with pytest.raises(duckdb.Error, match="is internal"):
            files.con.execute(call, arguments).fetchall()


@pytest.mark.parametrize(
    ("text", "is_file", "is_file_without_access"),
    [
        ("edges", False, False),
        ('"edges.csv"', False, False),
        ('"my/schema".csv', False, False),
        ("main.edges", False, False),
        ("db.main.graph", False, False),
        ("my table", False, False),
        ("soc.edges", True, False),
        ("missing.csv", True, True),
        ("my edges.CSV", True, True),
        ("out.arenas-jazz", True, True),
        ("data/edges", True, True),
        ("part-*", True, True),
        ("memory://bucket/edges", True, True),
    ],
)
def test_table_or_file(own_files, monkeypatch, text, is_file, is_file_without_access):
    monkeypatch.chdir(own_files.folder)
    own_files.write(TIDY, "edges")
    own_files.write(TIDY, "soc.edges")
    assert _files.names_a_file(text, own_files.settings()) is is_file
    own_files.con.execute("SET enable_external_access = false")
    assert _files.names_a_file(text, own_files.settings()) is is_file_without_access
