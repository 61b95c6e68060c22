"""The primitives that give DuckDB one column of a page, as a list to unnest. A UDF has one result type."""

import struct

import pyarrow as pa

from .._catalog.id_types import ARROW_TYPES
from .._engine.pages import without_dictionary
from . import jobs
from .interrupts import shielded
from .lanes import MOST_LANES
from .primitive import Primitive

_TYPES = {
    **ARROW_TYPES,
    **{f"{name}[]": pa.list_(arrow_type) for name, arrow_type in ARROW_TYPES.items()},
    "DOUBLE": pa.float64(),
}


def reader_name(sql_type: str) -> str:
    return "__duckclique_read_" + sql_type.lower().replace("[]", "_lists")


def _as_list(values: pa.Array) -> pa.Array:
    offsets = pa.py_buffer(struct.pack("2i", 0, len(values)))
    return pa.Array.from_buffers(pa.list_(values.type), 1, [None, offsets], children=[values])


def _column(number: int, page: int, index: int) -> pa.Array | None:
    lane = jobs.find(number).lanes[page % MOST_LANES]
    return lane.column(page, index) if page >= 0 else None


def _reader(sql_type: str, arrow_type: pa.DataType) -> Primitive:
    nothing = pa.nulls(0, arrow_type)

    def read(numbers: pa.ChunkedArray, pages: pa.ChunkedArray, indexes: pa.ChunkedArray) -> pa.Array:
        columns = list(map(_column, numbers.to_pylist(), pages.to_pylist(), indexes.to_pylist()))
        if len(columns) == 1:
            return _as_list(nothing if columns[0] is None else columns[0])
        # Several rows, as in a correlated subquery, must be copied into one array of one type.
        plain = [None if column is None else without_dictionary(column) for column in columns]
        empty = next((column[:0] for column in plain if column is not None), nothing)
        return pa.concat_arrays(
            [_as_list(empty)[:0], *(_as_list(empty if column is None else column) for column in plain)]
        )

    return Primitive(reader_name(sql_type), shielded(read), ["BIGINT"] * 3, f"{sql_type}[]", arrow=True)


PRIMITIVES = tuple(_reader(sql_type, arrow_type) for sql_type, arrow_type in _TYPES.items())
