"""Wraps the buffers of a native page as Arrow arrays, without copying. native/stream/page.hpp has the layout."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from .._catalog.declaration import Column
from .._errors import UsageError
from .._planner.sql_text import literal
from .native import core

_HUGEINT_DIGITS = 39
_VIEWS = (pa.string_view(), pa.binary_view())
_VIEW_BYTES = 16


def without_dictionary(column: pa.Array) -> pa.Array:
    """A page's column with its text in every cell. (Arrow cannot yet decode a dictionary of views.)"""
    if not (isinstance(column, pa.ListArray) and isinstance(ids := column.values, pa.DictionaryArray)):
        return column
    _, views, *text = ids.dictionary.buffers()
    cells = np.frombuffer(views, f"V{_VIEW_BYTES}").take(np.frombuffer(ids.indices.buffers()[1], np.int32))
    plain = pa.Array.from_buffers(ids.type.value_type, len(ids), [None, pa.py_buffer(cells), *text])
    return pa.ListArray.from_arrays(column.offsets, plain)


class _IdCells:
    """`id_type` is a type of views for text, or else any type that is as wide as the cells of the ids."""

    def __init__(self, id_type: pa.DataType, text: core.Memory | bytes) -> None:
        self._type, self.are_text = id_type, id_type in _VIEWS
        self._width = _VIEW_BYTES if self.are_text else getattr(id_type, "storage_type", id_type).byte_width
        whole = pa.py_buffer(text)
        self._text = [whole.slice(start) for start in range(0, whole.size, core.text_window)]

    def wrap(self, cells: pa.Buffer, validity: pa.Buffer | None = None) -> pa.Array:
        return pa.Array.from_buffers(self._type, cells.size // self._width, [validity, cells, *self._text])


def shown_id(cell: bytes, id_type: pa.DataType) -> str:
    """`cell` has the text of an id that is text."""
    if id_type in _VIEWS:
        return literal(cell.decode(errors="backslashreplace"))
    if isinstance(id_type, pa.OpaqueType):
        return str(int.from_bytes(cell, "little", signed=id_type.type_name == "hugeint"))
    value = _IdCells(id_type, b"").wrap(pa.py_buffer(cell))
    return str((value.cast(pa.string()) if pa.types.is_temporal(id_type) else value)[0].as_py())


class PageDecoder:
    """`sides` has the type and the text of the ids of src and of dst. A page ends with a column for each key."""

    def __init__(
        self,
        sides: Sequence[tuple[pa.DataType, core.Memory]],
        columns: Sequence[Column],
        key_types: Sequence[pa.DataType],
        count_type: str,
    ) -> None:
        self._ids, self._dst_ids = (_IdCells(*side) for side in sides)
        self._columns, self._key_types, self._count_type = columns, key_types, count_type

    def decode(self, rows: int, memory: Sequence[core.Memory]) -> list[pa.Array]:
        buffers = map(pa.py_buffer, memory)
        columns = [self._column(column, rows, buffers) for column in self._columns]
        for key_type in self._key_types:
            validity, cells, text = next(buffers), next(buffers), next(buffers)
            columns.append(_IdCells(key_type, text).wrap(cells, validity if validity.size else None))
        return columns

    def _column(self, column: Column, rows: int, buffers: Iterator[pa.Buffer]) -> pa.Array:
        first = next(buffers)
        if column.kind == "id":
            return self._ids.wrap(first)
        if column.kind in ("ids", "dst_ids", "lists"):
            cells = next(buffers)
            if column.kind == "lists" and self._ids.are_text:
                indices = pa.Array.from_buffers(pa.int32(), cells.size // 4, [None, cells])
                ids = pa.DictionaryArray.from_arrays(indices, self._ids.wrap(next(buffers)), safe=False)
            else:
                ids = (self._dst_ids if column.kind == "dst_ids" else self._ids).wrap(cells)
            return pa.Array.from_buffers(pa.list_(ids.type), rows, [None, first], children=[ids])
        if column.kind in ("BIGINT", "DOUBLE"):
            if first.size != 8 * rows:
                raise TypeError(
                    f"{column.name} is declared as {column.kind}, but the core wrote another type"
                )
            return pa.Array.from_buffers(
                pa.int64() if column.kind == "BIGINT" else pa.float64(), rows, [None, first]
            )
        text = pa.Array.from_buffers(pa.string(), rows, [None, first, next(buffers)])
        if column.kind == "count" and self._count_type != "BIGNUM":
            for row in np.flatnonzero(np.diff(np.frombuffer(first, np.int32)) >= _HUGEINT_DIGITS):
                self._check_fits(text[row].as_py())
        return text

    def _check_fits(self, digits: str) -> None:
        if math.isinf(float(digits)) or (self._count_type == "HUGEINT" and int(digits) >= 2**127):
            raise UsageError(
                f"a count of {len(digits)} digits is too large for {self._count_type}. Use count_type := 'BIGNUM'"
            )
