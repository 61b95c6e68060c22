"""Fills in sql/lane.sql: how pages become the rows of the result."""

from .._catalog.declaration import Arguments, Column, is_wide
from .._catalog.id_types import returned_as
from ..udf.calls import Call
from ..udf.lanes import ENDED, FAILED, MOST_LANES
from ..udf.readers import reader_name
from .releases import HAS_SAFE_UNIONS
from .sql_text import fill, identifier

# Every lane adds all the columns to the plan, so further lanes are added only up to this many columns.
_MOST_COLUMNS_IN_FURTHER_LANES = 128


def lanes_sql(call: Call) -> str:
    function, arguments = call.function, call.arguments
    columns = function.columns_for(arguments)
    reads = ", ".join(
        f"{_read(column, index, call.id_type)} AS c{index}"
        for index, column in enumerate(function.page_columns_for(arguments))
    )
    select = ", ".join(
        f"{_unnest(column, index, arguments)} AS {identifier(column.name)}"
        for index, column in enumerate(columns)
    )
    lanes = 1
    if function.rows == "many" and HAS_SAFE_UNIONS:
        lanes = min(call.threads, MOST_LANES, 1 + _MOST_COLUMNS_IN_FURTHER_LANES // len(columns))
    large = "" if function.rows == "few" else fill("large")
    return " UNION ALL ".join(
        fill(
            "lane",
            lane=lane,
            large=large if lane == lanes - 1 else "",
            reads=reads,
            columns=select,
            ended=ENDED,
            failed=FAILED,
        )
        for lane in range(lanes)
    )


def _read(column: Column, index: int, id_type: str) -> str:
    """One column of a page, as a list of lists. The last row of a lane, ENDED or FAILED, has no page."""
    holds_ids = column.kind in ("id", "ids", "lists")
    sql_type = returned_as(id_type) if holds_ids else "VARCHAR" if column.kind == "count" else column.kind
    lists = f"CASE WHEN page >= 0 THEN {reader_name(sql_type)}(execution, page, {index}) END"
    if holds_ids and sql_type != id_type:  # the name of the type will not do, as an ENUM's lists every value
        return f"cast_to_type({lists}, (SELECT [[id]] FROM __duckclique_started))"
    return lists


def _unnest(column: Column, index: int, arguments: Arguments) -> str:
    if is_wide(arguments):
        return f"unnest(c0[{index + 1}])"
    if column.kind == "ids":
        return f"unnest(c{index})"
    cast = f"::{arguments.get('count_type', 'HUGEINT')}" if column.kind == "count" else ""
    return f"unnest(c{index}[1]){cast}"
