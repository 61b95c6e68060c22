"""The primitives that open, feed, start and step a job. Each is safe to repeat."""

import time
from collections.abc import Iterator, Sequence

import pyarrow as pa

from .._catalog.id_types import returned_as
from .._errors import UsageError
from . import jobs
from .call import parse_call
from .interrupts import interrupt_call, obey_ctrl_c, shielded, watch_call, watch_job
from .primitive import Primitive

_VECTOR_ROWS = 2048
# On DuckDB 2.0, the clean error comes only once the edges have ended. An exception's text is less clean, but
# it does not wait for that.
_DRAIN_SECONDS = 2.0
_LISTS = (pa.ListArray, pa.LargeListArray, pa.ListViewArray, pa.LargeListViewArray)


def _repeated(value: int, rows: int) -> pa.Array:
    return pa.Array.from_buffers(pa.int8(), rows, [None, pa.py_buffer(bytes([value]) * rows)])


_ALL_WELL = _repeated(0, _VECTOR_ROWS)


def begin(call: str, site: int) -> bool:
    watch_call(parse_call(call), site)
    return True


def open_job(call: str, site: int, is_replayed: bool) -> int:
    job = jobs.Job(parse_call(call), site, is_replayed)
    number = jobs.add(job)
    watch_job(job)
    return number


def feed(numbers: pa.ChunkedArray, *columns: pa.ChunkedArray) -> pa.Array:
    """Hand a batch to the core: columns of ids, or of lists of ids. Returns zeros, or ones after a failure."""
    rows, failed = len(numbers), False
    for number, arrays in _by_job(*map(_flat, (numbers, *columns))):
        job = jobs.find(number)
        if len(arrays[0]):
            job.feed(arrays)
        obey_ctrl_c(job)
        if job.failure is not None:
            failed = True
            if time.monotonic() - job.failed_at > _DRAIN_SECONDS:
                raise UsageError(job.failure)
    return _ALL_WELL if rows == _VECTOR_ROWS and not failed else _repeated(failed, rows)


def _flat(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _by_job(numbers: pa.Array, *arrays: pa.Array) -> Iterator[tuple[int, Sequence[pa.Array]]]:
    """DuckDB 2.0 opens a job for each outer row of a subquery that has a volatile function, and may mix them."""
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


def start(
    number: int,
    rows: int | None,
    problem: str | None,
    id_type: str,
    texts: list[str | None],
    keys: list[bytes],
) -> int:
    """`texts` and `keys` are two forms of the ids in `containing`; a text is NULL if no id can equal it."""
    job = jobs.find(number)
    if problem:
        job.fail(problem, prefix=False)
    is_integer = returned_as(id_type) != "VARCHAR"
    job.start(
        rows or 0,
        id_type,
        [
            None if text is None else int(text) if is_integer else text if id_type == "VARCHAR" else key
            for text, key in zip(texts, keys, strict=True)
        ],
    )
    return number


def step(number: int, previous: int) -> int:
    """Make the lane's next page ready, and return its number, ENDED or FAILED. The page may be empty."""
    job = jobs.find(number)
    obey_ctrl_c(job)
    page = job.step(previous)
    obey_ctrl_c(job, ended=page < 0)
    return page


def failure(number: int) -> str:
    return jobs.find(number).failure or jobs.UNKNOWN_JOB


PRIMITIVES = (
    Primitive("__duckclique_begin", shielded(begin, interrupt_call), ["VARCHAR", "BIGINT"], "BOOLEAN"),
    Primitive(
        "__duckclique_open",
        shielded(open_job, interrupt_call),
        ["VARCHAR", "BIGINT", "BOOLEAN"],
        "BIGINT",
    ),
    Primitive("__duckclique_feed", shielded(feed), None, "TINYINT", arrow=True),
    Primitive(
        "__duckclique_start",
        shielded(start),
        ["BIGINT", "BIGINT", "VARCHAR", "VARCHAR", "VARCHAR[]", "BLOB[]"],
        "BIGINT",
    ),
    Primitive("__duckclique_step", shielded(step), ["BIGINT", "BIGINT"], "BIGINT"),
    Primitive("__duckclique_failure", shielded(failure), ["BIGINT"], "VARCHAR"),
)
