"""Gets other threads out of Python's way before the interpreter ends.

At exit, Python kills any thread that asks for the GIL, and inside C++ that aborts the process. Two kinds may ask:

- Daemon threads inside a search. At exit every search is refused, and the interpreter waits for them to leave.
- Arrow's own threads. DuckDB 1.x passes the result of an Arrow UDF through them, and they may be the last to let go
  of it, after the query has ended. So those results are only lent: see native/python/loans.hpp.
"""

import atexit
import functools
import threading
import time
from collections.abc import Callable
from typing import Any

import pyarrow as pa

from .._errors import UsageError
from .._planner.releases import IS_DUCKDB_2
from .native import core

_QUIET_SECONDS = 0.3  # without a sign of life for this long, no search is running
_UNWIND_SECONDS = 1.0  # for a refused thread to get out of DuckDB
_LONGEST_WAIT_SECONDS = 3.0
_TICK_SECONDS = 0.01

_is_exiting = False
_busy_until = 0.0  # by time.monotonic(): until then, some thread may be inside a search


def refuse_if_exiting() -> None:
    """Call at least every 0.1 s from any loop that releases the GIL."""
    global _busy_until
    if _is_exiting:
        _busy_until = time.monotonic() + _UNWIND_SECONDS
        raise UsageError("the interpreter is exiting")
    _busy_until = time.monotonic() + _QUIET_SECONDS


class _Loan:
    def __init__(self, array: pa.Array) -> None:
        self._array = array

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        schema, array = self._array.__arrow_c_array__()
        core.make_loan(array)
        return schema, array


def lending(arrow_udf: Callable[..., Any]) -> Callable[..., Any]:
    """The same UDF, with results that any thread may let go of at any time."""
    if IS_DUCKDB_2:
        return arrow_udf

    @functools.wraps(arrow_udf)
    def lend(*columns: pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
        result = arrow_udf(*columns)
        return pa.array(_Loan(result)) if isinstance(result, pa.Array) else result

    return lend


@atexit.register
def _wait_for_other_threads() -> None:
    global _is_exiting
    _is_exiting = True
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while threading.active_count() > 1 and time.monotonic() < min(deadline, _busy_until):
        time.sleep(_TICK_SECONDS)
    while not core.end_loans() and time.monotonic() < deadline:
        time.sleep(_TICK_SECONDS)
    _is_exiting = False  # later exit handlers may run queries of their own
