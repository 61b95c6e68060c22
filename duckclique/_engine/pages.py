"""Wraps the buffers of a native page as Arrow arrays, without copying. native/stream/page.hpp has the layout."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from .._catalog.declaration import Column
from .._errors import UsageError
from .native import core

_HUGEINT_DIGITS = 39
_VIEW_BYTES = 16


def without_dictionary(column: pa.Array) -> pa.Array:
    """A page's column with its text in every cell. (Arrow cannot yet decode a dictionary of views.)"""
    if not (isinstance(column, pa.ListArray) and isinstance(ids := column.values, pa.DictionaryArray)):
        return column
    _, views, *text = ids.dictionary.buffers()
    cells = np.frombuffer(views, f"V{_VIEW_BYTES}").take(np.frombuffer(ids.indices.buffers()[1], np.int32))
    plain = pa.Array.from_buffers(ids.type.value_type, len(ids), [None, pa.py_buffer(cells), *text])
    return pa.ListArray.from_arrays(column.offsets, plain)


class PageDecoder:
    """`id_type` is a type of views for text, or else any type that is as wide as the cells of the ids."""

    def __init__(
        self, graph: core.Graph, id_type: pa.DataType, columns: Sequence[Column], count_type: str
    ) -> None:
        self._id_type, self._columns, self._count_type = id_type, columns, count_type
        self._has_text_ids = id_type in (pa.string_view(), pa.binary_view())
        text = pa.py_buffer(graph.id_text())
        self._id_text = [text.slice(start) for start in range(0, text.size, core.text_window)]

    def decode(self, rows: int, memory: Sequence[core.Memory]) -> list[pa.Array]:
        buffers = map(pa.py_buffer, memory)
        return [self._column(column, rows, buffers) for column in self._columns]

    def _column(self, column: Column, rows: int, buffers: Iterator[pa.Buffer]) -> pa.Array:
        first = next(buffers)
        if column.kind == "id":
            return self._ids(first)
        if column.kind in ("ids", "lists"):
            cells = next(buffers)
            if column.kind == "lists" and self._has_text_ids:
                indices = pa.Array.from_buffers(pa.int32(), cells.size // 4, [None, cells])
                ids = pa.DictionaryArray.from_arrays(indices, self._ids(next(buffers)), safe=False)
            else:
                ids = self._ids(cells)
            return pa.Array.from_buffers(pa.list_(ids.type), rows, [None, first], children=[ids])
        if column.kind in ("BIGINT", "DOUBLE"):
            return pa.Array.from_buffers(
                pa.int64() if column.kind == "BIGINT" else pa.float64(), rows, [None, first]
            )
        text = pa.Array.from_buffers(pa.string(), rows, [None, first, next(buffers)])
        if column.kind == "count" and self._count_type != "BIGNUM":
            for row in np.flatnonzero(np.diff(np.frombuffer(first, np.int32)) >= _HUGEINT_DIGITS):
                self._check_fits(text[row].as_py())
        return text

    def _ids(self, cells: pa.Buffer) -> pa.Array:
        if self._has_text_ids:
            return pa.Array.from_buffers(
                self._id_type, cells.size // _VIEW_BYTES, [None, cells, *self._id_text]
            )
        width = getattr(self._id_type, "storage_type", self._id_type).byte_width
        return pa.Array.from_buffers(self._id_type, cells.size // width, [None, cells])

    def _check_fits(self, digits: str) -> None:
        if math.isinf(float(digits)) or (self._count_type == "HUGEINT" and int(digits) >= 2**127):
            raise UsageError(
                f"a count of {len(digits)} digits is too large for {self._count_type}. Use count_type := 'BIGNUM'"
            )
