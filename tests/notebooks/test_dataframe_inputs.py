import pyarrow as pa
import pytest

EDGES = {
    "weight": [1.0] * 6,
    "source": ["a", "a", "b", "c", "b", None],
    "target": ["b", "c", "c", "d", "a", "d"],
}


def make(kind):
    if kind.startswith("pandas"):
        frame = pytest.importorskip("pandas").DataFrame(EDGES)
        if kind == "pandas arrow":
            return frame.convert_dtypes(dtype_backend="pyarrow")
        return frame.astype({"source": kind.split()[1], "target": kind.split()[1]})
    if kind.startswith("polars"):
        polars = pytest.importorskip("polars")
        frame = polars.DataFrame(EDGES)
        if kind == "polars categorical":
            return frame.cast({"source": polars.Categorical, "target": polars.Categorical})
        return frame.lazy() if kind == "polars lazy" else frame
    table = pa.table(EDGES)
    if kind == "arrow dataset":
        return pytest.importorskip("pyarrow.dataset").dataset(table)
    return table.to_reader(max_chunksize=2) if kind == "arrow stream" else table


KINDS = [
    *("pandas object", "pandas string", "pandas category", "pandas arrow"),
    *("polars eager", "polars lazy", "polars categorical"),
    *("arrow table", "arrow stream", "arrow dataset"),
]


@pytest.mark.parametrize("kind", KINDS)
def test_a_variable_is_found_by_name(con, kind):
    frame = make(kind)  # noqa: F841
    assert con.sql("FROM k_cliques('frame', 3)").fetchall() == [("a", "b", "c")]


@pytest.mark.parametrize("kind", KINDS)
def test_a_registered_frame(con, kind):
    con.register("links", make(kind))
    assert con.sql("SELECT edges, null_rows FROM graph_summary('links')").fetchall() == [(4, 1)]


@pytest.mark.parametrize(("library", "method"), [("pandas", "df"), ("polars", "pl")])
def test_results_come_back_as_frames(con, library, method):
    pytest.importorskip(library)
    con.register("links", pa.table(EDGES))
    result = getattr(con.sql("FROM maximal_cliques('links') ORDER BY size"), method)()
    assert [list(clique) for clique in result["clique"]] == [["c", "d"], ["a", "b", "c"]]
