"""The primitives that take ids to the core as Arrow arrays. They work on every database."""

import operator
import time
from collections.abc import Iterator, Sequence

import pyarrow as pa

from .._catalog.id_types import arrow_type
from .._engine.ctrl_c import shielded
from .._engine.exit import lending
from .._errors import UsageError
from . import executions
from .primitive import Primitive, made_up_arguments

_VECTOR_ROWS = 2048
# On DuckDB 2.0, the clean error comes only once the edges have ended. An exception's text is less clean, but
# it does not wait for that.
_DRAIN_SECONDS = 2.0
_LISTS = (pa.ListArray, pa.LargeListArray, pa.ListViewArray, pa.LargeListViewArray)


def _repeated(value: int, rows: int) -> pa.Array:
    return pa.Array.from_buffers(pa.int8(), rows, [None, pa.py_buffer(bytes([value]) * rows)])


_ALL_WELL = _repeated(0, _VECTOR_ROWS)


def feed(numbers: pa.ChunkedArray, *columns: pa.ChunkedArray) -> pa.Array:
    """Hand a batch to the core: columns of ids, or of lists of ids. Returns zeros, or ones after a failure."""
    rows, failed = len(numbers), False
    for execution, index, batch in _batches(numbers, columns):
        if len(batch[0]):
            execution.feed(operator.methodcaller("add", batch), index)
        if execution.failure is not None:
            failed = True
            if time.monotonic() - execution.failed_at > _DRAIN_SECONDS:
                raise UsageError(execution.failure)
    return _ALL_WELL if rows == _VECTOR_ROWS and not failed else _repeated(failed, rows)


def set_containing(numbers: pa.ChunkedArray, lists: pa.ChunkedArray) -> pa.ChunkedArray:
    """Tell the execution the ids of `containing`, sent as the edges' are. NULL is an id that no vertex has."""
    for execution, _, (ids,) in _batches(numbers, [lists]):
        if isinstance(ids, pa.ExtensionArray):
            ids = ids.storage
        elif pa.types.is_temporal(ids.type):
            ids = ids.view(pa.int32() if ids.type.bit_width == 32 else pa.int64())
        execution.containing = ids.to_pylist()
    return numbers


def _batches(
    numbers: pa.ChunkedArray, columns: Sequence[pa.ChunkedArray]
) -> Iterator[tuple[executions.Execution, int, list[pa.Array]]]:
    """Yield an execution, the index of one of its inputs, and a batch for that."""
    if numbers.type != pa.int64() or not columns:
        raise made_up_arguments()
    for number, arrays in _by_execution(*map(_flat, (numbers, *columns))):
        execution = executions.find(number)
        index, batch = number - execution.number, list(arrays)
        if index >= len(execution.call.shapes):
            raise made_up_arguments()
        for at, id_type in enumerate(map(arrow_type, execution.call.shapes[index].types[: len(batch)])):
            if isinstance(id_type, pa.BaseExtensionType):
                batch[at] = _as_128_bits(batch[at], id_type)
        yield execution, index, batch


def _flat(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _by_execution(numbers: pa.Array, *arrays: pa.Array) -> Iterator[tuple[int, Sequence[pa.Array]]]:
    """DuckDB 2.0 opens an execution for each outer row of a volatile subquery, and may mix their rows."""
    if isinstance(arrays[0], _LISTS):
        for row, number in enumerate(numbers.to_pylist()):
            yield (
                number,
                [array[row : row + 1].flatten() if len(numbers) > 1 else array.values for array in arrays],
            )
    elif len(numbers) and numbers[1:].equals(numbers[:-1]):
        yield numbers[0].as_py(), arrays
    else:
        for number in numbers.unique().to_pylist():
            mine = numbers.to_numpy() == number
            yield number, [array.filter(mine) for array in arrays]


def _as_128_bits(array: pa.Array, id_type: pa.BaseExtensionType) -> pa.Array:
    """DuckDB's Arrow type for these depends on its release and settings, but the 16 bytes do not."""
    if isinstance(array, pa.ExtensionArray):
        array = array.storage
    cells = id_type.storage_type
    return id_type.wrap_array(array.view(cells) if pa.types.is_decimal(array.type) else array.cast(cells))


def interrupt_first(numbers: pa.ChunkedArray, *_: object) -> None:
    """What Ctrl-C does inside a primitive whose first column holds executions."""
    if len(numbers):
        executions.interrupt(numbers[0].as_py())


PRIMITIVES = (
    Primitive(
        "__duckclique_feed_arrow", shielded(lending(feed), interrupt_first), None, "TINYINT", arrow=True
    ),
    Primitive(
        "__duckclique_containing", shielded(set_containing, interrupt_first), None, "BIGINT", arrow=True
    ),
)
