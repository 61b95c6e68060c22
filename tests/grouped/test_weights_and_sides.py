"""How a weight column and two separate sides are read, from tables and from files."""

import itertools

import duckdb
import pytest
from graphs import rows


def test_rows_that_repeat_or_reverse_an_edge_add_up(con_on_each_route):
    con = con_on_each_route
    con.execute(
        "CREATE TABLE e AS FROM (VALUES (1.5, 1, 2), (2, 2, 1), (-4, 1, 2), (7, 3, 2), (NULL, 3, 3), (NULL, 1, NULL)) "
        "t(amount, payer, payee)"
    )
    call = "FROM heaviest_cliques(e, 2, 9, weight := 'AMOUNT'"
    assert rows(con, f"{call})") == [(0, 7, 2, 3), (1, -0.5, 1, 2)]
    assert rows(con, f"{call}, mutual := true)") == [(0, -0.5, 1, 2)]


def test_the_sum_does_not_depend_on_the_order_of_the_rows(con):
    call = "FROM heaviest_cliques('SELECT 1 AS u, 2 AS v, unnest({}::DOUBLE[]) AS weight', 2, 1)"
    orders = itertools.permutations([1e16, 1.0, -1e16])
    assert len({rows(con, call.format(list(order)))[0] for order in orders}) == 1


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        *(
            (
                f"[1, {weight}]::DOUBLE[]",
                "the weight of the edge between 'a' and 'b' is NULL, NaN or infinite",
            )
            for weight in ("NULL", "'nan'::DOUBLE", "'-inf'::DOUBLE", "1e308, 1e308")
        ),
        ("['1']", "the column weight has the type VARCHAR, but weights are numbers"),
    ],
)
def test_a_bad_weight_is_named(con_on_each_route, weights, message):
    con_on_each_route.execute(f"CREATE TABLE e AS SELECT 'b' AS u, 'a' AS v, unnest({weights}) AS weight")
    with pytest.raises(duckdb.Error, match=f"heaviest_cliques: {message}"):
        con_on_each_route.execute("FROM heaviest_cliques(e, 2, 1)").fetchall()


def test_a_weight_column_that_is_not_there(con):
    with pytest.raises(duckdb.Error, match=r"there is no column 'weight'. Set weight := to one of: u, v"):
        con.execute("FROM heaviest_cliques('SELECT 1 AS u, 2 AS v', 2, 1)")


def test_the_weights_of_a_file_are_no_endpoint(con, tmp_path):
    (tmp_path / "e.csv").write_text("weight,payer,payee\n5,ann,bob\n6,bob,cy\n")
    assert rows(con, f"FROM heaviest_cliques('{tmp_path / 'e.csv'}', 2, 1)") == [(0, 6, "bob", "cy")]


@pytest.mark.parametrize(
    ("name", "text", "targets"),
    [
        ("out.bip", "% bip unweighted\n% 5 2 3\n1 1\n1 2\n1 3\n2 1\n2 2\n", [1, 2, 3]),
        (
            "e.mtx",
            "%%MatrixMarket matrix coordinate pattern general\n2 3 5\n1 1\n1 2\n1 3\n2 1\n2 2\n",
            [1, 2, 3],
        ),
        ("e.net", "*Vertices 5 2\n*Matrix\n1 1 1\n1 1 0\n", [3, 4, 5]),
    ],
)
def test_bipartite_files_are_for_two_sides_only(con, tmp_path, name, text, targets):
    (tmp_path / name).write_text(text)
    assert rows(con, f"FROM maximal_bicliques('{tmp_path / name}')") == [
        (1, 3, [1], targets),
        (2, 2, [1, 2], targets[:2]),
    ]
    with pytest.raises(duckdb.Error, match="maximal_bicliques reads it"):
        con.execute(f"FROM maximal_cliques('{tmp_path / name}')")


def test_each_side_of_a_file_has_its_own_type(con, tmp_path):
    (tmp_path / "e.csv").write_text("post,tag\n9,sql\n10,sql\n")
    assert rows(con, f"FROM maximal_bicliques('{tmp_path / 'e.csv'}')") == [(2, 1, [9, 10], ["sql"])]
