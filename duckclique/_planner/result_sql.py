"""Fills in sql/lane.sql: how pages become the rows of the result."""

from .._catalog.declaration import Column
from .._catalog.id_types import returned_as
from ..udf import connections
from ..udf.calls import Call
from ..udf.lanes import ENDED, FAILED, MOST_LANES
from ..udf.readers import reader_name
from .id_sql import carrier
from .releases import HAS_SAFE_UNIONS
from .sql_text import fill, identifier

# Every lane adds all the columns to the plan, so further lanes are added only up to this many columns.
_MOST_COLUMNS_IN_FURTHER_LANES = 128
# The native decoder copies each distinct long id of a page. Smaller cliques repeat their ids too seldom to repay that.
_LEAST_K_DECODED_NATIVELY = 4


def lanes_sql(call: Call) -> str:
    function, arguments = call.function, call.arguments
    columns = function.columns_for(arguments)
    page_columns = function.page_columns_for(arguments)
    reads = [_read_column(column, index, call) for index, column in enumerate(page_columns)]
    select = []
    for name, like in call.keys:
        select.append(f"unnest(c{len(reads)}[1]) AS {identifier(name)}")
        reads.append(_read_ids(call, like, len(reads)))
    is_packed = function.is_packed(arguments)
    for index, column in enumerate(columns):
        value = f"unnest(c0[{index + 1}])" if is_packed else _unnest(column, index, call)
        select.append(f"{value} AS {identifier(column.name)}")

    lanes = 1
    if function.rows == "many" and HAS_SAFE_UNIONS:
        lanes = min(call.threads, MOST_LANES, 1 + _MOST_COLUMNS_IN_FURTHER_LANES // len(select))
    large = "" if function.rows == "few" and not call.keys else fill("large")
    union = " UNION ALL ".join(
        fill(
            "lane",
            lane=lane,
            large=large if lane == lanes - 1 else "",
            reads=", ".join(f"{read} AS c{index}" for index, read in enumerate(reads)),
            columns=", ".join(select),
            ended=ENDED,
            failed=FAILED,
        )
        for lane in range(lanes)
    )
    return union if lanes > 1 else f"FROM {union}"  # or one WITH would follow another


def _read(sql_type: str, index: int, decodes_natively: bool = False) -> str:
    """One column of a page, as a list of lists. The last row of a lane, ENDED or FAILED, has no page."""
    arguments = f"(execution, page, {index})"
    if decodes_natively:
        return f"CASE WHEN page >= 0 THEN __duckclique_decode_native(__duckclique_read_coded{arguments}) END"
    return f"CASE WHEN page >= 0 THEN {reader_name(sql_type)}{arguments} END"


def _read_ids(call: Call, like: int, index: int, is_packed: bool = False) -> str:
    """They have the type of that column of the edges' shape."""
    id_type = call.id_types[like]
    decodes_natively = (
        is_packed
        and returned_as(id_type) == "VARCHAR"
        and call.arguments["k"] >= _LEAST_K_DECODED_NATIVELY
        and call.connection in connections.fed_natively
    )
    lists = _read(returned_as(id_type), index, decodes_natively)
    if returned_as(id_type) == id_type:
        return lists
    # The name of the type will not do, as an ENUM's lists every value.
    return f"cast_to_type({lists}, (SELECT [[{carrier(like)}]] FROM __duckclique_started))"


def _read_column(column: Column, index: int, call: Call) -> str:
    if column.kind in ("id", "ids", "lists", "dst_ids"):
        return _read_ids(call, int(column.kind == "dst_ids"), index, is_packed=column.kind == "lists")
    return _read("VARCHAR" if column.kind == "count" else column.kind, index)


def _unnest(column: Column, index: int, call: Call) -> str:
    if column.kind in ("ids", "dst_ids"):
        return f"unnest(c{index})"
    cast = f"::{call.arguments.get('count_type', 'HUGEINT')}" if column.kind == "count" else ""
    return f"unnest(c{index}[1]){cast}"
