import importlib
import itertools
import math
import sys

import numpy as np
import pyarrow as pa
import pytest

matplotlib = pytest.importorskip("matplotlib")
matplotlib.use("agg")

from matplotlib import pyplot  # noqa: E402
from matplotlib.collections import LineCollection, PathCollection, PolyCollection  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402

import duckclique  # noqa: E402
from duckclique import plot  # noqa: E402
from duckclique.plot._groups import read_attributes, read_groups  # noqa: E402
from duckclique.plot._ids import id_texts  # noqa: E402
from duckclique.plot._tables import Table  # noqa: E402

CIRCLES = [(1, 2, 3, 4), (4, 5, 6, 7), (8, 9, 10, 11)]
PAIRS = {pair for circle in CIRCLES for pair in itertools.combinations(circle, 2)}


@pytest.fixture(scope="module")
def con():
    """With the tables friends and people."""
    with duckclique.connect() as con:
        con.register("friends", pa.Table.from_pylist([{"src": a, "dst": b} for a, b in [*PAIRS, (7, 8)]]))
        con.execute(
            "CREATE TABLE people AS SELECT 'p' || id AS name, id, 't' || id % 2 AS team FROM range(12) t(id)"
        )
        yield con


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def bare_axes():
    """Without the layout of a new figure, which takes most of a picture's time."""
    return Figure((9, 5.6)).add_axes((0, 0, 1, 1))


def convert(relation, kind):
    if kind in ("pandas", "polars"):
        pytest.importorskip(kind)
        return relation.df() if kind == "pandas" else relation.pl()
    if kind == "relation":
        return relation
    return pa.table(relation) if kind == "arrow" else pa.table(relation).to_reader()


def artists(ax, kind):
    return [collection for collection in ax.collections if isinstance(collection, kind)]


def drawn_edges(ax):
    """For each style of line, the pairs of labels that it joins."""
    label = {tuple(text.xy): text.get_text() for text in ax.texts}
    return [
        {frozenset(label[tuple(end)] for end in segment) for segment in lines.get_segments()}
        for lines in artists(ax, LineCollection)
    ]


def named(pairs, prefix=""):
    return {frozenset(f"{prefix}{id}" for id in pair) for pair in pairs}


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("kind", "count_type", "n"),
    [
        *((kind, "HUGEINT", 129) for kind in ("relation", "pandas", "polars", "arrow")),
        *((kind, "BIGNUM", 260) for kind in ("relation", "polars", "stream")),
        ("relation", "DOUBLE", 260),
    ],
)
def test_counts_of_every_type(con, kind, count_type, n):
    counts = con.sql(
        f"FROM clique_counts('FROM range({n}) a(u), range({n}) b(v)', count_type := '{count_type}')"
    )
    sizes, powers = plot.clique_counts(convert(counts, kind)).lines[0].get_data()
    assert list(sizes) == list(range(1, n + 1))
    assert list(powers) == pytest.approx([math.log10(math.comb(n, k)) for k in sizes])


def test_counts_beyond_a_float_out_of_order_and_zero():
    ax = plot.clique_counts(pa.table({"K": [3, 1, 2], "cliques": ["0", "10", "25" + "0" * 5000]}))
    ax.figure.canvas.draw()
    assert ax.lines[0].get_xydata().ravel() == pytest.approx([1, 1, 2, 5000 + math.log10(25)])
    assert ax.texts[0].get_text() == r"$2.50 \times 10^{5001}$ at k = 2"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT 3 AS cliques", "counts has no column 'k'"),
        ("SELECT 3 AS k, 1 AS cliques FROM range(2)", "k = 3 appears twice"),
        ("SELECT 3 AS k, -1 AS cliques", "the count for k = 3 is -1"),
        ("SELECT 3 AS k, '-1'::BIGNUM AS cliques", "the count for k = 3 is a negative number"),
        ("SELECT 3 AS k, 'inf'::DOUBLE AS cliques", "the count for k = 3 is inf"),
    ],
)
def test_counts_that_are_refused(con, query, message):
    with pytest.raises(ValueError, match=rf"^plot\.clique_counts: {message}"):
        plot.clique_counts(con.sql(query))


@pytest.mark.parametrize("kind", ["relation", "pandas", "polars", "arrow", "stream"])
@pytest.mark.parametrize("layout", ["wide", "list", "long"])
def test_cliques_are_read_from_every_layout(con, kind, layout):
    groups = convert(con.sql(f"FROM k_cliques('friends', 4, layout := '{layout}')"), kind)
    found = read_groups(Table(groups, "", "groups"), [])
    assert found.are_cliques
    assert id_texts(found.index) == [str(id) for id in range(1, 12)]
    assert found.members == [[id - 1 for id in circle] for circle in CIRCLES]
    people = Table(convert(con.table("people"), kind), "", "metadata")
    assert read_attributes(found, people, None, ["name", "team"]) == {
        "name": [f"p{id}" for id in range(1, 12)],
        "team": [f"t{id % 2}" for id in range(1, 12)],
    }


def test_cliques_are_drawn_with_their_labels_and_colours(con):
    groups = con.sql("FROM k_cliques('friends', 4)")
    ax = plot.cliques(groups, metadata=con.table("people"), label="name", color="team")
    assert drawn_edges(ax) == [named(PAIRS, "p")]
    assert legend(ax) == ["t0", "t1"]
    colours = [tuple(colour) for colour in artists(ax, PathCollection)[0].get_facecolors()]
    assert colours[0] != colours[1]
    assert colours == [colours[i % 2] for i in range(11)]


def test_communities_show_only_real_edges(con):
    communities = con.sql("FROM clique_communities('friends', 3)")
    ax = plot.cliques(communities)
    assert drawn_edges(ax) == []
    outlines = artists(ax, PolyCollection)[0].get_paths()
    inside = [sorted(int(t.get_text()) for t in ax.texts if path.contains_point(t.xy)) for path in outlines]
    assert inside == list(map(list, CIRCLES))
    assert drawn_edges(plot.cliques(communities, edges=con.table("friends"))) == [
        named([(7, 8)]),
        named(PAIRS),
    ]


@pytest.mark.parametrize(
    "call", ["maximum_clique('friends')", "sample_cliques('friends', 4, 1)", "densest_subgraph('friends', 4)"]
)
def test_other_functions(con, call):
    ax = plot.cliques(con.sql(f"FROM {call}"), ax=bare_axes())
    assert len(artists(ax, PolyCollection)[0].get_paths()) == 1
    assert any(set(circle) <= {int(text.get_text()) for text in ax.texts} for circle in CIRCLES)


def test_columns_joined_onto_the_long_layout(con):
    joined = con.sql(
        "FROM maximal_cliques('friends', min_size := 3, layout := 'long') JOIN people ON id = vertex"
    )
    assert drawn_edges(plot.cliques(joined, label="name", color="name")) == [named(PAIRS, "p")]


@pytest.mark.parametrize(
    "id", ["md5(i::VARCHAR)::UUID", "DATE '2024-01-01' + i::INT", "(i / 10)::DECIMAL(4, 1)"]
)
def test_ids_match_across_libraries(con, id):
    con.execute(f"CREATE OR REPLACE TABLE things AS SELECT {id} AS id, 'p' || i AS name FROM range(3) t(i)")
    groups, things = con.sql("SELECT list(id) AS clique FROM things"), con.table("things")
    for first, second in [(convert(groups, "pandas"), things), (groups, convert(things, "pandas"))]:
        ax = plot.cliques(first, metadata=second, label="name", ax=bare_axes())
        assert sorted(text.get_text() for text in ax.texts) == ["p0", "p1", "p2"]


@pytest.mark.parametrize(("kind", "layout"), [("relation", "wide"), ("pandas", "list"), ("pandas", "long")])
def test_timestamps_of_which_some_are_at_midnight(con, kind, layout):
    moments = ["2024-01-01 00:00:00", "2024-01-01 12:00:00", "2024-01-02 00:00:00"]
    con.execute(f"CREATE OR REPLACE TABLE times AS SELECT unnest({moments})::TIMESTAMP AS id")
    groups = con.sql(f"FROM k_cliques('SELECT a.id, b.id FROM times a, times b', 3, layout := '{layout}')")
    assert drawn_edges(plot.cliques(convert(groups, kind), ax=bare_axes())) == [
        named(itertools.combinations(moments, 2))
    ]


def test_text_stays_text():
    names = [r"$\nonsense{$", "$5 or $6", "_private"]
    ax = plot.cliques(
        pa.table({"clique": [[0, 1, 2, 3]]}),
        metadata=pa.table({"key": [0, 1, 2], names[0]: names}),
        label=names[0],
        color=names[0],
        title=names[0],
    )
    ax.figure.canvas.draw()  # raises if any is read as a formula
    assert {text.get_text() for text in ax.texts} == {*names, "3"}
    assert legend(ax) == [*sorted(names), "unknown"]


def test_many_categories_and_measurements(con):
    groups, people = con.sql("FROM k_cliques('friends', 4)"), con.sql("SELECT *, id / 2 AS half FROM people")
    assert legend(plot.cliques(groups, metadata=people, color="name"))[9:] == ["other"]
    ax = plot.cliques(groups, metadata=people, color="half", label=False)
    bar = ax.figure.axes[1]
    assert (bar.get_ylabel(), bar.get_ylim(), len(ax.texts)) == ("half", (0.5, 5.5), 0)


def test_the_picture_ignores_row_order_and_uses_the_given_axes():
    _, axes = pyplot.subplots(1, 2)
    for ax, rows in zip(axes, [CIRCLES, [*CIRCLES[::-1], CIRCLES[0]]], strict=True):
        assert plot.cliques(pa.table({"clique": rows}), ax=ax) is ax
    first, second = (np.asarray(artists(ax, PathCollection)[0].get_offsets()) for ax in axes)
    assert first == pytest.approx(second)
    assert min(math.dist(a, b) for a, b in itertools.combinations(first, 2)) > 0.5


def test_nothing_and_single_vertices(con):
    for ax in (
        plot.cliques(con.sql("FROM k_cliques('friends', 5)"), metadata=con.table("people"), color="team"),
        plot.clique_counts(con.sql("FROM clique_counts('friends', min_k := 5)")),
    ):
        assert [text.get_text() for text in ax.texts] == ["no cliques"]
    assert len(plot.cliques(con.sql("FROM k_cliques('friends', 1)")).texts) == 11


def test_cliques_that_are_refused(con):
    groups, people = con.sql("FROM k_cliques('friends', 4)"), con.table("people")
    for table, options, message in [
        (people, {}, "groups needs the columns v1"),
        (con.sql("SELECT '[1, 2]' AS clique"), {}, "the column clique must hold lists"),
        (groups, {"color": "team"}, "'team' must be a column of metadata"),
        (groups, {"metadata": people, "color": "age"}, "metadata has no column 'age'"),
        (groups, {"metadata": people, "on": "name"}, "no value in metadata's column 'name' is a vertex"),
        (groups, {"edges": people}, "cannot tell the endpoints"),
        (con.sql("FROM range(10_000_000_000) t(v1)"), {}, "a picture holds at most 1,000 vertices"),
    ]:
        with pytest.raises(ValueError, match=rf"^plot\.cliques: {message}"):
            plot.cliques(table, **options)
    with pytest.raises(TypeError, match="groups must be a DuckDB relation"):
        plot.cliques(groups.fetchall())
    assert pyplot.get_fignums() == []


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "duckclique.plot")
    with pytest.raises(ModuleNotFoundError, match=r"pip install 'duckclique\[plot\]'"):
        importlib.import_module("duckclique.plot")
