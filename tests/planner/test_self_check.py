"""The check that stands between a user and a DuckDB that nobody has tested."""

from concurrent.futures import ThreadPoolExecutor
from string import Template

import duckdb
import pytest
from graphs import rows, value

import duckclique
from duckclique import _register, _self_check
from duckclique._planner import releases, search_sql, sql_text

COUNT = "FROM k_clique_count('SELECT 1, 2', 2)"


@pytest.fixture(autouse=True)
def _untested_release(monkeypatch):
    monkeypatch.setattr(_register, "_is_trusted", False)


def break_template(monkeypatch, name, old, new):
    original = sql_text._template
    assert old in original(name).template
    broken = Template(original(name).template.replace(old, new))
    monkeypatch.setattr(sql_text, "_template", lambda asked: broken if asked == name else original(asked))


def test_which_releases_are_checked(monkeypatch):
    monkeypatch.setattr(releases, "TESTED", ("1.4.5", "1.5.6", "2.0.1"))
    for version in "1.4.5", "1.5.0", "1.5.6", "2.0.0", "2.0.1":
        assert not releases.is_newer_than_tested(version), version
    for version in "1.4.10", "1.5.7", "1.6.0", "2.0.2", "2.1.0", "10.0.0", "2.0.1.dev7", "2.0.1rc1", "":
        assert releases.is_newer_than_tested(version), version


def test_it_passes_once_for_all_threads_and_leaves_the_database_alone(monkeypatch):
    checks, check = [], _self_check.check_duckdb
    monkeypatch.setattr(_self_check, "check_duckdb", lambda add: checks.append(check(add)))
    with duckdb.connect(config={"threads": 1}) as con:
        con.execute("BEGIN; CREATE TABLE edges AS SELECT 1 AS a, 2 AS b")
        settings = rows(con, "SELECT name, value FROM duckdb_settings()")
        others = [duckdb.connect(), duckdb.connect()]
        with ThreadPoolExecutor(3) as pool:
            for each in pool.map(duckclique.register, [con, *others]):
                assert value(each, COUNT) == 1
        assert len(checks) == 1
        assert rows(con, "SELECT name, value FROM duckdb_settings()") == settings
        assert rows(con, "SHOW TABLES") == [("edges",)]
        assert rows(con.execute("ROLLBACK"), "SHOW TABLES") == []


def test_it_refuses_every_time_and_says_what_to_install(monkeypatch, tmp_path):
    break_template(monkeypatch, "macro", "MACRO $name", "MACRO")
    cure = (
        rf"DuckDB {duckdb.__version__} is newer .*Parser Error.* pip install duckdb=={releases.TESTED[-1]}$"
    )
    with pytest.raises(duckclique.UsageError, match=cure):
        duckclique.connect(tmp_path / "new.duckdb")
    assert not list(tmp_path.iterdir())
    with duckdb.connect() as con:
        with pytest.raises(duckclique.UsageError, match=cure):
            duckclique.register(con)
        with pytest.raises(duckdb.CatalogException):
            con.execute(COUNT)


@pytest.mark.parametrize(
    ("template", "old", "new", "outcome"),
    [
        ("lane", "page <> $ended", "page <> $ended AND false", "wrong rows"),
        ("lane", "FROM __duckclique_pages)", "FROM __duckclique_pages, range(2))", r"text ids \(wrong rows"),
        ("call", "(FROM $source)", "(FROM $source LIMIT 2048)", r"correlated subquery \(wrong rows"),
        ("search", "rows_fed, $collation", "rows_fed + 1, $collation", "a call searches one graph"),
    ],
    ids=["lost pages", "repeated pages", "lost edges", "an error"],
)
def test_a_broken_template_is_caught(monkeypatch, template, old, new, outcome):
    break_template(monkeypatch, template, old, new)
    with pytest.raises(duckclique.UsageError, match=outcome):
        duckclique.connect()


def test_a_query_that_never_ends_is_caught(monkeypatch):
    monkeypatch.setattr(_self_check, "_PATIENCE_SECONDS", 0.1)
    break_template(
        monkeypatch,
        "call",
        "(FROM $source)",
        "(FROM $source WHERE (SELECT max(hash(range)) FROM range(1 << 30), range(1 << 30) b(x)) > 0)",
    )
    with pytest.raises(duckclique.UsageError, match=r"no answer in 0\.1 s"):
        duckclique.connect()


def test_a_fault_of_the_arrow_route_alone_is_caught(monkeypatch):
    monkeypatch.setattr(_self_check, "_OTHERS", ())
    feed = search_sql._arrow_feed
    monkeypatch.setattr(search_sql, "_arrow_feed", lambda inlet, sent: feed(inlet, [sent[1], *sent[1:]]))
    with pytest.raises(duckclique.UsageError, match="wrong rows"):
        duckclique.connect()


@pytest.mark.skipif(duckdb.__version__ not in ("1.4.5", "2.0.1"), reason="no fault of this release is known")
def test_a_real_fault_of_duckdb_is_caught_once_its_workaround_is_gone(monkeypatch):
    if releases.IS_DUCKDB_2:
        break_template(monkeypatch, "search", "count(*) > 1", "count(*) > 2")
    else:
        monkeypatch.setattr("duckclique._planner.result_sql.HAS_SAFE_UNIONS", True)
    subject = "a LIMIT in a recursive CTE" if releases.IS_DUCKDB_2 else "a window"
    with pytest.raises(duckclique.UsageError, match=rf"{subject} \(wrong rows"):
        duckclique.connect()
