"""Takes id columns of any Arrow type to the core, and the ids in its results back to that type."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from .._errors import UsageError
from .given_ids import given_ids

_TEXT = (pa.string(), pa.large_string(), pa.string_view())
_BYTES = (pa.binary(), pa.large_binary(), pa.binary_view())
_INTEGERS = tuple(pa.type_for_alias(f"{sign}int{bits}") for sign in ("", "u") for bits in (8, 16, 32, 64))
_WITHOUT_VIEWS = ((pa.string_view(), pa.large_string()), (pa.binary_view(), pa.large_binary()))
_WIDEST_CELL = 16  # bytes


def _is_numpy_integers(values: Any) -> bool:
    return type(values) in (np.ndarray, np.memmap) and values.ndim == 1 and values.dtype.kind in "iu"


def _wrap_integers(values: Any) -> pa.Array:
    """pa.array would import pandas, which takes longer than most searches."""
    plain = np.require(values, values.dtype.newbyteorder("="), ("C", "A"))
    return pa.Array.from_buffers(pa.from_numpy_dtype(plain.dtype), len(plain), [None, pa.py_buffer(plain)])


def as_column(name: str, values: Any) -> pa.ChunkedArray:
    try:
        if _is_numpy_integers(values):
            column = _wrap_integers(values)
        elif isinstance(values, pa.Array):
            column = values
        elif hasattr(values, "__arrow_c_stream__") and not hasattr(values, "iloc"):
            column = pa.chunked_array(values)
        else:  # from pandas, NaN means a missing value
            column = pa.array(values)
    except (pa.ArrowException, TypeError, OverflowError) as error:
        raise UsageError(f"{name} is not a column of ids ({error}). Give an Arrow or NumPy array") from None
    column = column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])
    if pa.types.is_dictionary(column.type):
        return _decode_dictionary(column)
    return column


def _decode_dictionary(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Arrow cannot take from an array of views, so those become the large type of their family."""
    value_type = column.type.value_type
    plain = next((large for views, large in _WITHOUT_VIEWS if views == value_type), value_type)
    return pa.chunked_array(
        [chunk.dictionary.cast(plain).take(chunk.indices) for chunk in column.chunks], plain
    )


def _has_plain_cells(id_type: pa.DataType) -> bool:
    """Whether the core reads and returns these ids in their own bytes, which sort as the ids do."""
    if pa.types.is_decimal(id_type):
        return bool(id_type.byte_width <= _WIDEST_CELL)
    if pa.types.is_temporal(id_type):
        return not pa.types.is_interval(id_type)
    return bool(getattr(id_type, "storage_type", id_type) == pa.binary(_WIDEST_CELL))


def _common_type(src: pa.DataType, dst: pa.DataType) -> pa.DataType:
    if src == dst:
        return src
    for family in _TEXT, _BYTES:
        if src in family and dst in family:
            return family[1]
    try:
        return pa.unify_schemas(
            [pa.schema({"id": src}), pa.schema({"id": dst})], promote_options="permissive"
        )[0].type
    except pa.ArrowException:
        raise UsageError(
            f"the endpoints have no common type: src is {src} and dst is {dst}. Cast one of them"
        ) from None


def _as_sql_compares(ids: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """Arrow compares bits, where SQL has one zero and one NaN."""
    import pyarrow.compute as pc  # slow to import, and the usual ids do not need it

    if not pa.types.is_floating(ids.type):
        return ids
    zero, nan = pa.scalar(0.0, ids.type), pa.scalar(float("nan"), ids.type)
    return pc.if_else(pc.is_nan(ids), nan, pc.add(ids, zero))


def _positions(ids: pa.Array | pa.ChunkedArray, known: pa.Array) -> pa.Array | pa.ChunkedArray:
    import pyarrow.compute as pc

    return pc.index_in(ids, known)


class ArrowIds:
    """Ids go as they are if the core reads their type, and otherwise as their positions among the sorted ids."""

    def __init__(self) -> None:
        self.type: pa.DataType = pa.int64()
        self.returned_type: pa.DataType = pa.int64()
        self.ranked: pa.Array | None = None  # the id at each position, if ids go as positions

    def encode(self, src: Any, dst: Any) -> Iterator[list[pa.Array]]:
        """Yield batches of [src, dst] for the core."""
        columns = [as_column("src", src), as_column("dst", dst)]
        if len(columns[0]) != len(columns[1]):
            raise UsageError(
                f"src has {len(columns[0])} values and dst has {len(columns[1])}. Give one of each per edge"
            )
        common = _common_type(columns[0].type, columns[1].type)
        self.type = pa.int64() if pa.types.is_null(common) else common
        try:
            columns = [column if column.type == self.type else column.cast(self.type) for column in columns]
            if pa.types.is_integer(self.type):
                wide = pa.uint64() if self.type == pa.uint64() else pa.int64()
                self.returned_type = (
                    wide if self.type.bit_width == 64 or self.type == pa.uint32() else pa.int32()
                )
            elif self.type in _TEXT + _BYTES:
                self.returned_type = pa.string_view() if self.type in _TEXT else pa.binary_view()
            elif _has_plain_cells(self.type):
                self.returned_type = self.type
            else:
                columns = self._rank(columns)
        except pa.ArrowException as error:
            raise UsageError(
                f"cannot use {self.type} for the ids ({error}). Cast them to integers or text"
            ) from None
        for batch in pa.table(columns, names=["src", "dst"]).to_batches():
            yield batch.columns

    def encode_further(self, name: str, given: Any) -> pa.ChunkedArray:
        """The ids in the argument `name`, as `encode` gave the edges'. NULL is one that equals no id of this type.

        Where ids go as positions, those that no edge has get the next ones. So call this on a copy.
        """
        ids = self._of_own_type(name, given)
        if self.ranked is None:
            return ids
        known = getattr(self.ranked, "storage", self.ranked)
        ids = _as_sql_compares(ids.cast(known.type))
        known = pa.chunked_array([known, *ids.chunks]).unique().drop_null()
        self.ranked = known.cast(self.type)
        return _positions(ids, known)

    def _of_own_type(self, name: str, given: Any) -> pa.ChunkedArray:
        """Whole columns, where that is exact. One id at a time takes a thousand times as long."""
        with suppress(UsageError, pa.ArrowException):
            column = as_column(name, given)
            families = _TEXT, _BYTES, _INTEGERS, [self.type]
            is_one = isinstance(given, str | bytes | bytearray)
            if not is_one and any(column.type in family and self.type in family for family in families):
                return column.cast(self.type)
        plain = getattr(self.type, "storage_type", self.type)
        cells = [pa.nulls(1, plain) if cell is None else cell for cell in given_ids(name, given, self.type)]
        return pa.chunked_array(cells, plain).cast(self.type)

    def decode(self, array: pa.Array, ranked: pa.Array | None) -> pa.Array:
        """`ranked` is this one's, or that of a copy which has encoded further ids."""
        if pa.types.is_list(array.type):
            return pa.ListArray.from_arrays(array.offsets, self.decode(array.values, ranked))
        if ranked is not None:
            return ranked.take(array)
        return array if array.type == self.type else array.cast(self.type)

    def keys(self, name: str, given: Any) -> list[int | bytes | None]:
        """The ids in the argument `name`, as the core takes them. None is an id that no vertex can have."""
        cells = given_ids(name, given, self.type)
        if self.ranked is None:
            return [None if cell is None else self._key(cell) for cell in cells]
        known = getattr(self.ranked, "storage", self.ranked)
        ids = pa.chunked_array(
            [pa.nulls(1, known.type) if cell is None else cell for cell in cells], known.type
        )
        return list(_positions(_as_sql_compares(ids), known).to_pylist())

    def _key(self, cell: pa.Array) -> int | bytes:
        if self.type in _TEXT + _BYTES:
            return bytes(cell[0].as_buffer())
        data = bytes(cell.buffers()[1])[: cell.type.byte_width]
        if len(data) == _WIDEST_CELL:
            return data
        return int.from_bytes(data, sys.byteorder, signed=not pa.types.is_unsigned_integer(self.type))

    def _rank(self, columns: list[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
        plain = getattr(self.type, "storage_type", self.type)
        columns = [_as_sql_compares(column.cast(plain)) for column in columns]
        distinct = pa.chunked_array(columns[0].chunks + columns[1].chunks, plain).unique().drop_null().sort()
        self.ranked, self.returned_type = distinct.cast(self.type), pa.int32()
        return [_positions(column, distinct) for column in columns]
