"""The primitives that give DuckDB one column of a page. A UDF has one result type, so there is one for each.

A reader returns a list of lists. A column of lists is that already, and any other column comes as the only list.
"""

import struct

import pyarrow as pa

from .._catalog.id_types import ARROW_TYPES
from .._engine.ctrl_c import shielded
from .._engine.exit import lending
from .._engine.pages import without_dictionary
from . import executions
from .arrow_feed import interrupt_first
from .lanes import MOST_LANES
from .primitive import Primitive, made_up_arguments


def reader_name(sql_type: str) -> str:
    return "__duckclique_read_" + sql_type.lower().replace(" ", "_")


def _as_list(values: pa.Array) -> pa.Array:
    offsets = pa.py_buffer(struct.pack("2i", 0, len(values)))
    return pa.Array.from_buffers(pa.list_(values.type), 1, [None, offsets], children=[values])


def _lists(number: int, page: int, index: int) -> pa.Array | None:
    column = executions.find(number).lanes[page % MOST_LANES].column(page, index)
    return column if column is None or isinstance(column, pa.ListArray) else _as_list(column)


def _reader(sql_type: str, arrow_type: pa.DataType) -> Primitive:
    nothing = _as_list(pa.nulls(0, arrow_type))[:0]

    def read(numbers: pa.ChunkedArray, pages: pa.ChunkedArray, indexes: pa.ChunkedArray) -> pa.Array:
        columns = list(map(_lists, numbers.to_pylist(), pages.to_pylist(), indexes.to_pylist()))
        if len(columns) == 1:
            return _as_list(nothing if columns[0] is None else columns[0])
        # Several rows, as in a correlated subquery, must be copied into one array of one type.
        plain = [None if column is None else without_dictionary(column) for column in columns]
        empty = next((column[:0] for column in plain if column is not None), nothing)
        return pa.concat_arrays(
            [_as_list(empty)[:0], *(_as_list(empty if column is None else column) for column in plain)]
        )

    return Primitive(
        reader_name(sql_type),
        shielded(lending(read), interrupt_first),
        ["BIGINT"] * 3,
        f"{sql_type}[][]",
        arrow=True,
    )


def _coded(column: pa.Array | None) -> pa.Array:
    if column is None:
        indices, texts = _as_list(pa.nulls(0, pa.int32()))[:0], pa.nulls(0, ARROW_TYPES["VARCHAR"])
    elif isinstance(ids := column.values, pa.DictionaryArray):
        indices, texts = pa.ListArray.from_arrays(column.offsets, ids.indices), ids.dictionary
    else:
        raise made_up_arguments()
    return pa.StructArray.from_arrays([_as_list(indices), _as_list(texts)], ["indices", "texts"])


def read_coded(numbers: pa.ChunkedArray, pages: pa.ChunkedArray, indexes: pa.ChunkedArray) -> pa.Array:
    """A packed page of text as its indices and its dictionary, for the primitive of native/duckdb/decode.hpp."""
    rows = list(map(_coded, map(_lists, numbers.to_pylist(), pages.to_pylist(), indexes.to_pylist())))
    return rows[0] if len(rows) == 1 else pa.concat_arrays([_coded(None)[:0], *rows])


PRIMITIVES = (
    *(_reader(*types) for types in (ARROW_TYPES | {"DOUBLE": pa.float64()}).items()),
    Primitive(
        "__duckclique_read_coded",
        shielded(lending(read_coded), interrupt_first),
        ["BIGINT"] * 3,
        "STRUCT(indices INTEGER[][], texts VARCHAR[])",
        arrow=True,
    ),
)
