"""Fills in sql/lane.sql: how pages become the rows of the result."""

from collections.abc import Sequence

from .._catalog.declaration import Arguments, Column, Function, is_wide
from .._catalog.id_types import DIRECT_TYPES
from ..udf.call import Call
from ..udf.lanes import ENDED, FAILED, MOST_LANES
from ..udf.readers import reader_name
from .releases import HAS_SAFE_UNIONS
from .sql_text import fill, identifier, literal


def result_branches(function: Function, call: Call, columns: Sequence[Column]) -> list[str]:
    pages = function.page_columns_for(call.arguments)
    reads = ", ".join(f"{_read(column, index)} AS c{index}" for index, column in enumerate(pages))
    select = ", ".join(
        f"{_unnest(column, index, call.arguments)} AS {identifier(column.name)}"
        for index, column in enumerate(columns)
    )
    # Every lane adds all the columns to the plan, so very wide results get fewer.
    lanes = min(call.threads, MOST_LANES, 1 + 128 // len(columns))
    last = lanes - 1 if function.rows == "many" and HAS_SAFE_UNIONS else 0
    large = "" if function.rows == "few" else fill("large")
    return [
        fill(
            "lane",
            lane=lane,
            large=large if lane == last else "",
            reads=reads,
            columns=select,
            ended=ENDED,
            failed=FAILED,
        )
        for lane in range(last + 1)
    ]


def _read(column: Column, index: int) -> str:
    """One column of a page, as a list."""

    def call(sql_type: str) -> str:
        return f"{reader_name(sql_type)}(job, page, {index})"

    if column.kind not in ("id", "ids", "lists"):
        return call("VARCHAR" if column.kind == "count" else column.kind)
    suffix, like = ("", "[id]") if column.kind == "id" else ("[]", "[[id]]")
    cast = {returned: f"cast_to_type({call(returned + suffix)}, {like})" for returned in DIRECT_TYPES}
    cases = " ".join(
        f"WHEN typeof(id) IN ({', '.join(map(literal, types))}) THEN {cast[returned]}"
        for returned, types in DIRECT_TYPES.items()
        if returned != "VARCHAR"
    )
    return f"CASE {cases} ELSE {cast['VARCHAR']} END"


def _unnest(column: Column, index: int, arguments: Arguments) -> str:
    if is_wide(arguments):
        return f"unnest(c0[{index + 1}])"
    cast = f"::{arguments.get('count_type', 'HUGEINT')}" if column.kind == "count" else ""
    return f"unnest(c{index}){cast}"
