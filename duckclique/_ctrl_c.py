"""Puts the handler of native/support/sigint.hpp in front of Python's, where Ctrl-C has its usual meaning."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ._native import core


def start_watching() -> float | None:
    """Return the time, or None if Ctrl-C is not meant to stop what this thread does."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return None
    since = time.monotonic()
    core.watch_sigint()
    return since


@contextmanager
def never_swallowed() -> Iterator[None]:
    """Raise a KeyboardInterrupt that the body has dropped, as pandas may while PyArrow imports it."""
    since = start_watching()
    if since is not None:
        core.release_sigint()
    yield
    if since is not None:
        came = core.take_sigint(time.monotonic() - since)
        core.release_sigint()
        if came:
            raise KeyboardInterrupt
