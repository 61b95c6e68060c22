"""Stops the searches of daemon threads before the interpreter ends.

Python kills a daemon thread when it next asks for the GIL, and inside C++ that aborts the process. So at exit every
search is refused, and the interpreter waits until their threads have had the time to leave.
"""

import atexit
import threading
import time

from .._errors import UsageError

_QUIET_SECONDS = 0.3  # without a sign of life for this long, no search is running
_UNWIND_SECONDS = 1.0  # for a refused thread to get out of DuckDB
_LONGEST_WAIT_SECONDS = 3.0

_is_exiting = False
_busy_until = 0.0  # by time.monotonic(): until then, some thread may be inside a search


def refuse_if_exiting() -> None:
    """Call at least every 0.1 s from any loop that releases the GIL."""
    global _busy_until
    if _is_exiting:
        _busy_until = time.monotonic() + _UNWIND_SECONDS
        raise UsageError("the interpreter is exiting")
    _busy_until = time.monotonic() + _QUIET_SECONDS


@atexit.register
def _wait_for_searches_to_stop() -> None:
    global _is_exiting
    _is_exiting = True
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while threading.active_count() > 1 and time.monotonic() < min(deadline, _busy_until):
        time.sleep(0.01)
    _is_exiting = False  # later exit handlers may run queries of their own
