"""The methods of `Graph` against the SQL functions of the same names."""

import datetime
import decimal
import inspect
import math
import uuid

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from graphs import columns_of, exact, load, random_graph, rows

import duckclique
from duckclique import Graph, UsageError
from duckclique._catalog.functions import GRAPH_FUNCTIONS

GRAPH = random_graph(5)
METHODS = [name for name in vars(Graph) if not name.startswith("_")]
REQUIRED = {"k": 3, "n": 20}


@pytest.fixture(scope="module")
def con():
    """With GRAPH as the table edges."""
    with duckclique.connect() as connection:
        load(connection, GRAPH)
        yield connection


def required_by(name):
    parameters = inspect.signature(getattr(Graph, name)).parameters
    return [value for argument, value in REQUIRED.items() if argument in parameters]


@pytest.mark.parametrize("name", METHODS)
def test_a_method_gives_what_its_function_gives(con, name):
    required = required_by(name)
    call = f"{name}({', '.join(['edges', *map(str, required)])})"
    result = getattr(Graph(*columns_of(GRAPH)), name)(*required)
    if name in ("k_clique_count", "community_degeneracy"):
        assert type(result) is int
        assert result == rows(con, f"FROM {call}")[0][0]
        return
    assert isinstance(result, pa.RecordBatchReader)
    con.execute(f"CREATE OR REPLACE TABLE from_sql AS FROM {call}")
    assert result.schema.names == con.table("from_sql").columns
    untimed = "SELECT COLUMNS(lambda name: name NOT LIKE '%seconds')"
    con.register("result", result)
    assert rows(con, f"{untimed} FROM result") == rows(con, f"{untimed} FROM from_sql") != []


@pytest.mark.parametrize("name", METHODS)
def test_a_method_has_and_explains_the_arguments_of_its_function(name):
    method, function = getattr(Graph, name), GRAPH_FUNCTIONS[name]
    about_the_input = "edges_table", "src", "dst", "mutual", "group_by"
    own = [argument.name for argument in function.arguments if argument.name not in about_the_input]
    assert list(inspect.signature(method).parameters) == ["self", *own]
    assert (method.__name__, method.__doc__.split("\n")[0]) == (name, function.description)
    assert all(f"\n    {argument}: " in method.__doc__ for argument in own)


def test_a_call_that_does_not_fit_the_signature():
    graph = Graph([1], [2])
    with pytest.raises(
        TypeError, match=r"Graph.maximal_cliques\(\) got an unexpected keyword argument 'mutual'"
    ):
        graph.maximal_cliques(mutual=True)
    with pytest.raises(TypeError, match="missing a required argument: 'n'"):
        graph.sample_cliques(3)
    with pytest.raises(UsageError, match=r"^maximal_cliques: max_size is 2, which is below min_size \(3\)"):
        graph.maximal_cliques(3, 2)


def test_counts_are_numbers_to_duckdb(con):
    graph = Graph(*columns_of(nx.complete_graph(140)))
    for count_type, most, sql_type, convert in [
        ("HUGEINT", 40, "DECIMAL(38,0)", int),
        ("DOUBLE", 140, "DOUBLE", float),
        ("BIGNUM", 140, "BIGNUM", int),
    ]:
        con.register("counts", graph.clique_counts(max_k=most, count_type=count_type))
        found = rows(con, "SELECT k, typeof(cliques), cliques::VARCHAR FROM counts WHERE k > 1")
        assert [(k, kind, convert(text)) for k, kind, text in found] == [
            (k, sql_type, convert(math.comb(140, k))) for k in range(2, most + 1)
        ]
    con.register("zeros", Graph([1], [2]).vertex_clique_counts(3, "BIGNUM"))
    assert rows(con, "SELECT vertex, cliques::INTEGER FROM zeros") == [(1, 0), (2, 0)]


def test_counts_of_any_size():
    graph = Graph(*columns_of(nx.complete_graph(130)))
    count = math.comb(130, 65)  # 38 digits, the most that a decimal holds
    assert graph.clique_counts(65, 65).read_all()["cliques"].to_pylist() == [count]
    assert graph.k_clique_count(65, count_type="double") == float(count)

    graph = Graph(*columns_of(nx.complete_graph(131)))
    count = math.comb(131, 62)  # 39 digits, yet a HUGEINT
    assert 10**38 <= count < 2**127
    assert exact(graph.clique_counts(62, 62, "BIGNUM").read_all()["cliques"][0].as_py()) == count
    for k in 62, 65:
        assert graph.k_clique_count(k) == math.comb(131, k)
        with pytest.raises(UsageError, match=r"^clique_counts: a count .*too large .*'BIGNUM'"):
            graph.clique_counts(k, k).read_all()


def column_of(arrow_type, ids):
    return pa.array(ids, getattr(arrow_type, "storage_type", arrow_type)).cast(arrow_type)


def star(arrow_type, ids):
    return Graph(column_of(arrow_type, [ids[0]] * (len(ids) - 1)), column_of(arrow_type, ids[1:]))


UUIDS = [uuid.UUID(int=number << 126) for number in (3, 0, 1, 2)]
DAYS = [datetime.date(year, 1, 1) for year in (1960, 1970, 2020, 2021)]
MOMENTS = [datetime.datetime(day.year, 1, 1) for day in DAYS]
QUARTERS = [decimal.Decimal(number) / 4 for number in (-4, 0, 1, 2)]


@pytest.mark.parametrize(
    ("arrow_type", "ids", "like_the_first", "like_none"),
    [
        (
            pa.int8(),
            [-3, 0, 1, 2],
            [-3.0, "-3", np.int64(-3), np.array(-3), pa.scalar(-3)],
            [253, 1.5, "a", 2**70],
        ),
        (pa.int64(), [-(2**63), 0, 1, 2], [decimal.Decimal(-(2**63))], [2**63, 2**64, 0.5]),
        (pa.uint32(), [2**32 - 1, 0, 1, 2], [], [-1]),
        (pa.uint64(), [2**64 - 1, 0, 1, 2], [np.uint64(2**64 - 1)], [-1]),
        (pa.string(), ["12", "", "é", "a"], [12, np.str_("12")], ["1", "2"]),
        (pa.string_view(), ["a name too long to inline", "", "é", "a"], [], ["A"]),
        (pa.binary(), [b"\xff\0", b"", b"a", b"b"], [], [b"\xff"]),
        (pa.binary(3), [b"abc", b"abd", b"\0\0\0", b"abe"], [], [b"ab"]),
        (pa.float64(), [math.nan, 0.0, 1.5, 2.0], [-math.nan], [1]),
        (pa.float64(), [0.0, -1.0, 1.5, 2.0], [-0.0, 0], [math.nan]),
        (pa.decimal32(9, 2), QUARTERS, [-1], [decimal.Decimal("0.251")]),
        (pa.decimal128(30, 2), QUARTERS, [-1, "-1.00"], []),
        (pa.decimal256(50, 2), QUARTERS, [-1], []),
        (pa.date32(), DAYS, ["1960-01-01", MOMENTS[0]], [datetime.datetime(1960, 1, 1, 12)]),
        (pa.timestamp("us"), MOMENTS, [DAYS[0], np.datetime64("1960-01-01T00:00:00")], []),
        (pa.uuid(), [each.bytes for each in UUIDS], [UUIDS[0], str(UUIDS[0])], ["no UUID"]),
        (
            pa.opaque(pa.binary(16), "hugeint", "DuckDB"),
            [number.to_bytes(16, "little", signed=True) for number in (-(2**100), 0, 1, 2)],
            [-(2**100)],
            [2**127],
        ),
    ],
    ids=lambda value: str(value) if isinstance(value, pa.DataType) else "",
)
def test_containing_takes_ids_of_every_type(arrow_type, ids, like_the_first, like_none):
    *present, absent = ids
    graph, every = star(arrow_type, present), column_of(arrow_type, ids)
    for centre in [ids[0], [ids[0]], (ids[0], ids[0]), *like_the_first, []]:
        assert graph.k_clique_count(2, containing=centre) == 2, centre
    for one_edge in [ids[1], ids[2], ids[:2], column_of(arrow_type, ids[:2])]:
        assert graph.k_clique_count(2, containing=one_edge) == 1, one_edge
    for nothing in [absent, ids[1:3], [ids[0], None], *like_none]:
        assert graph.k_clique_count(2, containing=nothing) == 0, nothing

    found = graph.k_clique_count(2, containing_each=[*ids, None, ids[0]]).read_all()
    assert found.schema.field(0) == pa.field("anchor", arrow_type)
    assert sorted(map(repr, zip(*found.to_pydict().values(), strict=True))) == sorted(
        repr((id, decimal.Decimal(count))) for id, count in zip(every.to_pylist(), [2, 1, 1, 0], strict=True)
    )
    weights = pa.table([every, [1, 2, 4, 8]], names=["id", "weight"])
    assert graph.maximum_clique(vertex_weights=weights).read_all()["weight"].to_pylist() == [5]


@pytest.mark.parametrize("containing", [[[1, 2]], {"id": 1}, object()])
def test_containing_names_what_is_no_id(containing):
    with pytest.raises(UsageError, match=r"^k_cliques: containing has .*, but the ids are int64"):
        Graph([1], [2]).k_cliques(2, containing=containing)


@pytest.mark.parametrize("name", ["k_cliques", "k_clique_count", "maximal_cliques", "maximum_clique"])
def test_a_watch_list_gives_what_it_gives_in_sql(con, name):
    graph, required, watched = Graph(*columns_of(GRAPH)), required_by(name), [*list(GRAPH)[:4], 999]
    call = f"FROM {name}({', '.join(['edges', *map(str, required)])}, containing_each := {watched})"
    wanted = rows(con, call)
    for given in (
        watched,
        iter(watched),
        np.array(watched),
        pd.DataFrame({"id": watched}, index=list("abcde")),
    ):
        con.register("result", getattr(graph, name)(*required, containing_each=given))
        assert rows(con, "FROM result") == wanted != []
    assert len(getattr(graph, name)(*required, containing_each=[]).read_all()) == 0


def test_vertex_weights():
    weights = {v: abs(v) % 7 for v in GRAPH}
    weighted = GRAPH.copy()
    nx.set_node_attributes(weighted, weights, "weight")
    graph = Graph(*columns_of(GRAPH))
    for given in weights, pd.Series(weights), pd.DataFrame(weights.items(), columns=["id", "w"]):
        (found,) = graph.maximum_clique(vertex_weights=given).read_all().to_pylist()
        assert found["weight"] == sum(map(weights.get, found["clique"])) == nx.max_weight_clique(weighted)[1]
