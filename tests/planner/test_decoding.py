"""Wide listings of text ids, whose pages the native route decodes with a primitive of its own."""

from unittest import mock

import duckdb
import networkx as nx
import pytest
from graphs import cliques_of, load, rows, value

from duckclique.udf import native_feed, readers

GRAPH = nx.gnp_random_graph(14, 0.7, seed=3)
# Some fit in DuckDB's cell of 12 bytes, one exactly, and some do not. They sort as the numbers do.
NAMES = [f"{v:02}" + "é" * v for v in GRAPH]
TRUTH = [tuple(NAMES[v] for v in clique) for clique in cliques_of(GRAPH, 4)]

needs_native_route = pytest.mark.skipif(not native_feed.is_enabled(), reason="there is only the Arrow route")


@pytest.fixture
def con(con):
    load(con, GRAPH, "plain")
    con.execute(
        "CREATE TABLE e AS SELECT 1 AS g, ($1)[src + 1] AS src, ($1)[dst + 1] AS dst FROM plain", [NAMES]
    )
    return con


@pytest.mark.parametrize("page_rows", [7, 1000])
def test_listings_wherever_they_stand(con, monkeypatch, page_rows):
    monkeypatch.setattr("duckclique._engine.run.PAGE_ROWS", page_rows)
    with mock.patch.object(readers, "_coded", wraps=readers._coded) as coded:
        assert rows(con, "FROM k_cliques(e, 4)") == TRUTH
    assert coded.called == native_feed.is_enabled()
    assert rows(con, "FROM k_cliques(e, 4, group_by := 'g')") == [(1, *clique) for clique in TRUTH]
    assert rows(con, "FROM k_cliques(e, 14)") == []
    assert set(rows(con, "FROM sample_cliques(e, 4, 20)")) <= set(TRUTH)
    blobs = rows(con, "FROM k_cliques('SELECT encode(src), encode(dst) FROM e', 4)")
    assert blobs == [tuple(map(str.encode, clique)) for clique in TRUTH]
    for also in "", "AND random() < 2":
        each = f"SELECT n, (SELECT count(*) FROM k_cliques(e, 4) WHERE v3 <= n {also}) FROM unnest(?) t(n)"
        assert rows(con, each, NAMES) == [(name, sum(row[2] <= name for row in TRUTH)) for name in NAMES]


@needs_native_route
def test_several_pages_at_once(con):
    pages = [
        {"indices": [[1, 0], [], [1]], "texts": ["a", NAMES[-1]]},
        {"indices": [], "texts": []},
        {"indices": [[0]], "texts": [NAMES[-2]]},
        {"indices": [[]], "texts": [NAMES[-3]]},
    ]
    decoded = "SELECT list(__duckclique_decode_native(page)) FROM unnest(?) t(page)"
    assert value(con, decoded, pages) == [[[NAMES[-1], "a"], [], [NAMES[-1]]], [], [[NAMES[-2]]], [[]]]


@needs_native_route
@pytest.mark.parametrize(
    ("indices", "texts"),
    [
        *((indices, "['a']") for indices in ("[[1]]", "[[-1]]", "[[NULL]]", "[[0], NULL]", "NULL")),
        *(("[[0]]", texts) for texts in ("[]", "[NULL]", "NULL")),
    ],
)
def test_made_up_pages_are_refused(con, indices, texts):
    with pytest.raises(duckdb.InvalidInputException, match="this function is internal"):
        rows(
            con,
            f"SELECT __duckclique_decode_native({{'indices': {indices}, 'texts': {texts}}}) FROM range(3)",
        )
