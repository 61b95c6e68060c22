"""The manual says what the product does. `mkdocs build --strict` checks it as a site."""

import gzip
import re
import runpy
import shlex
from pathlib import Path

import duckdb
import pytest
from printed import printed_tables

import duckclique
from duckclique._catalog.functions import GRAPH_FUNCTIONS
from duckclique._cli import main
from duckclique._planner.releases import TESTED

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = [README, *sorted(DOCS.glob("*.md"))]
MAKER = runpy.run_path(str(DOCS / "make_reference.py"))

# A block of code, and the table of its result if one follows. A comment above the block may excuse it from running.
SNIPPET = re.compile(r"(?m)^(<!-- not run: .*\n)?```(sql|python|sh)\n((?s:.*?))```\n(?:\n((?:\|.*\n)+))?")
TRIANGLE = "1 2\n2 3\n1 3\n"
FILES = {
    "ca-GrQc.txt.gz": TRIANGLE,
    "edges.txt.gz": TRIANGLE,
    "export.csv": "от,кому\nАня,Боря\n",
    "contacts.dat": "20 1 2\n40 2 3\n",
    "payments/may.csv": "amount,payer,payee\n9.5,1,2\n",
}
# What the snippets of notebooks.md need, and a word by which to know them.
TOOLS = {"pandas": ".df()", "duckdb_engine": "create_engine", "ibis": "ibis", "matplotlib": "plot."}


def read(page):
    return page.read_text(encoding="utf-8")


def snippets(page):
    found = SNIPPET.findall(read(page).partition(MAKER["MARK"])[0])
    return [(language, code, table) for excuse, language, code, table in found if not excuse]


def cells(table):
    names, _rule, *rows = [tuple(map(str.strip, line.strip("|").split("|"))) for line in table.splitlines()]
    return [names, *rows]


def with_first_tables(con):
    con.execute(re.search(r'(?s)con\.execute\("""(.*?)"""', read(DOCS / "index.md"))[1])
    return con


@pytest.fixture
def run_snippets(tmp_path, monkeypatch, capfd):
    """Runs snippets as a reader would, beside the files that they name, and compares any results that are shown."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "payments").mkdir()
    for name, text in FILES.items():
        with (gzip.open if name.endswith(".gz") else open)(name, "wt", encoding="cp1251") as file:
            file.write(text)

    def run(con, snippets):
        variables = {"duckclique": duckclique, "con": con}
        for language, code, table in snippets:
            if language == "python":
                exec(code, variables)
            elif language == "sql":
                for statement in con.extract_statements(code):
                    if (result := con.sql(statement.query)) is not None:
                        result.show(max_width=200)
            else:
                # Opening a database is half of a command's time.
                monkeypatch.setattr(duckdb, "connect", lambda *_, **__: con.cursor())
                for program, *arguments in map(shlex.split, code.splitlines()):
                    assert (program, main(arguments)) == ("duckclique", 0)
            printed = printed_tables(capfd.readouterr().out)
            if table:
                assert printed == [cells(table)], code

    return run


@pytest.mark.parametrize(
    ("page", "needs"), [("reference.md", []), ("python.md", ["matplotlib", "distributed"])]
)
def test_the_reference_matches_the_source(page, needs):
    for module in needs:
        pytest.importorskip(module)
    assert read(DOCS / page) == MAKER["render"](page), "run python docs/make_reference.py"


# The README and notebooks.md have tests of their own, and the other two hold commands for developers.
APART = ("README.md", "notebooks.md", "benchmarks.md", "design.md")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page.name not in APART and snippets(page)], ids=lambda page: page.name
)
def test_snippets_give_the_results_shown(page, con, run_snippets):
    run_snippets(with_first_tables(con), snippets(page))


def test_a_wrong_result_is_noticed(con, run_snippets):
    with pytest.raises(AssertionError, match="SELECT 1"):
        run_snippets(con, [("sql", "SELECT 1 AS one", "| one |\n| --- |\n| 2 |\n")])


def test_the_readme_shows_a_query_of_the_demo_with_its_result(con, run_snippets):
    demo = runpy.run_path(str(ROOT / "examples" / "quickstart.py"))
    _commands, query, *others = snippets(README)
    assert query[1].split() in [each.split() for each in demo["QUESTIONS"].values()]
    demo["create_tables"](con)
    run_snippets(con, [query, *others])


@pytest.mark.filterwarnings("ignore:fetch_arrow_table", "ignore:The 'future.infer_string' option")
@pytest.mark.parametrize("needs", TOOLS)
def test_snippets_for_other_tools(needs, con, run_snippets):
    pytest.importorskip(needs)
    if needs == "ibis" and not hasattr(con, "fetch_arrow_table"):
        pytest.skip("Ibis 12 does not support DuckDB 2")
    chosen = [each for each in snippets(DOCS / "notebooks.md") if TOOLS[needs] in each[1]]
    assert chosen
    if "social.duckdb" in chosen[0][1]:
        with_first_tables(duckdb.connect("social.duckdb")).close()
    run_snippets(with_first_tables(con), chosen)


MISTAKES = {
    "is a comparison": "FROM k_cliques('friends', 3, src = 'a')",
    "has positional argument following named argument": "FROM k_cliques('friends', k := 3, src = 'a')",
    "the edges differ, or may differ, for each row": "FROM people, k_cliques('FROM friends WHERE src = id', 2)",
    "cannot tell which of the columns": "FROM k_cliques('SELECT 1 a, 2 b, 3 c', 3)",
    "the endpoints have no common type": "FROM k_cliques('SELECT id, team FROM people', 3)",
    "does not support lateral join": "FROM people, k_cliques('friends', 3, containing := id)",
    "cannot contain subqueries": "FROM k_cliques('friends', (SELECT 3))",
    "does not support the supplied arguments": "FROM k_cliques('friends', 3, layuot := 'long')",
    "is a table function but it was used as a scalar function": "FROM k_cliques(read_edges('f.csv'), 3)",
    "Table with name … does not exist": "FROM k_cliques('freinds', 3)",
    "too large for HUGEINT": "FROM k_clique_count('FROM range(140) a, range(140) b', 70)",
}


def test_errors_are_quoted_as_they_are_worded(con):
    with_first_tables(con)
    for message, query in MISTAKES.items():
        assert f"`{message}`" in read(DOCS / "troubleshooting.md")
        with pytest.raises(duckdb.Error, match=message.replace("…", ".*")):
            con.execute(query).fetchall()


def test_the_tested_releases_are_named():
    assert [release for release in TESTED if release not in read(DOCS / "guarantees.md")] == []


def prose(page):
    return re.sub(r"(?s)```.*?```", "", read(page))


def leads_somewhere(link, page):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not anchor:
        return target.exists()
    return anchor in map(MAKER["anchor_of"], re.findall(r"(?m)^#+ (.*)", prose(target)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)", prose(page))
    assert [link for link in links if not leads_somewhere(link, page)] == []


def test_the_readme_names_every_function_and_page():
    names = [f"`{name}`" for name in GRAPH_FUNCTIONS] + [f"(docs/{page.name})" for page in PAGES[1:]]
    assert [name for name in names if name not in read(README)] == []
