"""JupySQL, marimo and dbt, each in a process of its own, as people run them."""

import importlib.util
import json
import subprocess
import sys

import duckdb
import pytest


def require(*modules):
    """Like importorskip, for slow imports that only another process needs."""
    for module in modules:
        if importlib.util.find_spec(module) is None:
            pytest.skip(f"{module} is not installed")


def run(module, *arguments, cwd):
    done = subprocess.run([sys.executable, "-m", module, *arguments], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_jupysql(run_notebook):
    require("sql", "pandas")
    dialect = "duckdb_sqlalchemy" if importlib.util.find_spec("duckdb_sqlalchemy") else "duckdb_engine"
    require(dialect)
    outputs = run_notebook(
        [
            "import duckclique, pandas, sqlalchemy\n"
            "engine = duckclique.register(sqlalchemy.create_engine('duckdb:///:memory:'))\n"
            "%load_ext sql\n%sql engine",
            "%sql CREATE TABLE friends AS FROM (VALUES (1, 2), (2, 3), (1, 3), (3, 4)) t(src, dst)",
            "%%sql table <<\nSELECT * FROM k_cliques('friends', 3, layout := 'list')",
            "%%sql --save later --no-execute\nSELECT * FROM friends WHERE src > 1",
            "snippet = %sql --with later SELECT * FROM k_clique_count('later', 2)",
            "frame = pandas.DataFrame({'src': [7, 8, 7], 'dst': [8, 9, 9]})\n"
            "%sql SET python_scan_all_frames = true\n"
            "variable = %sql SELECT * FROM k_cliques('frame', 3)",
            "rows = [list(map(tuple, result)) for result in (table, snippet, variable)]",
            f"from {dialect} import ConnectionWrapper\n"
            "con = duckclique.connect()\n"
            "con.execute('CREATE TEMP TABLE mine AS SELECT 5, 6')\n"
            "shared = sqlalchemy.create_engine('duckdb://', creator=lambda: ConnectionWrapper(con))\n"
            "%sql shared\n"
            "existing = %sql SELECT * FROM k_cliques('mine', 2)",
            "print([*rows, list(map(tuple, existing))])",
        ]
    )
    assert outputs[-1][0].text.strip() == "[[([1, 2, 3],)], [(2,)], [(7, 8, 9)], [(5, 6)]]"


# The SQL cells come first: they run after the others only if marimo sees what they depend on.
MARIMO_NOTEBOOK = '''
import marimo

app = marimo.App()

@app.cell
def _(con, friends, mo):
    triangles = mo.sql(f"""WITH edges AS (FROM friends) FROM k_cliques('edges', 3)""", engine=con)
    return (triangles,)

@app.cell
def _(mo, registered):
    registered
    counts = mo.sql(f"""SELECT cliques::INTEGER FROM k_clique_count('SELECT 1, 2', 1)""")
    return (counts,)

@app.cell
def _(counts, triangles):
    import json, pathlib
    pathlib.Path("result.json").write_text(json.dumps([triangles.rows(), counts.rows()]))

@app.cell
def _():
    import duckclique
    import marimo as mo
    import polars
    con = duckclique.connect()
    registered = duckclique.register()
    return con, mo, polars, registered

@app.cell
def _(polars):
    friends = polars.DataFrame({"src": [1, 2, 1, 3], "dst": [2, 3, 3, 4]})
    return (friends,)
'''


def test_marimo(tmp_path):
    require("marimo", "polars")
    (tmp_path / "notebook.py").write_text(MARIMO_NOTEBOOK)
    run("marimo", "export", "html", "notebook.py", "-o", "notebook.html", cwd=tmp_path)
    assert json.loads((tmp_path / "result.json").read_text()) == [[[1, 2, 3]], [[2]]]


DBT_PROJECT = {
    "dbt_project.yml": """
name: social
profile: social
flags: {send_anonymous_usage_stats: false}
models: {social: {+materialized: table}}
""",
    "profiles.yml": """
social:
  target: dev
  outputs:
    dev:
      type: duckdb
      path: social.duckdb
      threads: 2
      plugins:
        - module: duckclique.dbt
""",
    "seeds/friends.csv": "src,dst\n1,2\n2,3\n1,3\n3,4\n2,4\n",
    "models/triangles.sql": "SELECT * FROM k_cliques($${{ ref('friends') }}$$, 3)",
    "models/odd.sql": """{{ config(alias="Ana's friends") }} FROM {{ ref('friends') }}""",
    "models/odd_triangles.sql": "SELECT * FROM k_cliques($${{ ref('odd') }}$$, 3)",
    "models/early.sql": "{{ config(materialized='ephemeral') }} FROM {{ ref('friends') }} WHERE dst < 4",
    "models/early_counts.sql": "SELECT * FROM clique_counts($${{ ref('early') }}$$)",
    "models/largest.py": """
def model(dbt, session):
    friends = dbt.ref("friends")
    return session.sql("SELECT size FROM maximum_clique('friends')")
""",
    "tests/no_four_cliques.sql": "SELECT * FROM k_cliques($${{ ref('friends') }}$$, 4)",
}


def test_dbt(tmp_path):
    require("dbt", "dbt.adapters", "dbt.adapters.duckdb")
    for name, text in DBT_PROJECT.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    run("dbt.cli.main", "build", "--profiles-dir", ".", cwd=tmp_path)
    with duckdb.connect(tmp_path / "social.duckdb") as plain:
        for model in "triangles", "odd_triangles":
            assert plain.sql(f"FROM {model} ORDER BY ALL").fetchall() == [(1, 2, 3), (2, 3, 4)]
        assert plain.sql("FROM early_counts ORDER BY k").fetchall() == [(1, 3), (2, 3), (3, 1)]
        assert plain.sql("FROM largest").fetchall() == [(3,)]
