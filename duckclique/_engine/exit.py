"""Stops the searches of daemon threads before the interpreter ends.

Python kills a daemon thread when it next asks for the GIL, and inside C++ that aborts the process.
"""

import atexit
import threading
import time

from .._errors import UsageError

_QUIET_SECONDS = 0.3
_UNWIND_SECONDS = 0.7  # for a refused thread to get out of DuckDB
_exiting = False
_last_activity = 0.0


def refuse_if_exiting() -> None:
    """Call at least every 0.1 s from any loop that releases the GIL."""
    global _last_activity
    _last_activity = time.monotonic() + _exiting * _UNWIND_SECONDS
    if _exiting:
        raise UsageError("the interpreter is exiting")


@atexit.register
def _drain() -> None:
    global _exiting
    _exiting = True
    deadline = time.monotonic() + 3
    while threading.active_count() > 1 and time.monotonic() < min(deadline, _last_activity + _QUIET_SECONDS):
        time.sleep(0.01)
    _exiting = False  # later exit handlers may run queries of their own
