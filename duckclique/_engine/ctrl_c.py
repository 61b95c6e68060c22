"""Puts the handler of native/support/sigint.hpp in front of Python's."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .native import core


def has_own_handler() -> bool:
    """Whether the program gives Ctrl-C a meaning of its own, as asyncio.run does."""
    return signal.getsignal(signal.SIGINT) is not signal.default_int_handler


def start_watching() -> float | None:
    """Return the time, or None if Ctrl-C does not reach this thread."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or not callable(signal.getsignal(signal.SIGINT)):
        return None
    since = time.monotonic()
    core.watch_sigint(not has_own_handler())
    return since


@contextmanager
def never_swallowed() -> Iterator[None]:
    """Raise a KeyboardInterrupt that the body has dropped, as pandas may while PyArrow imports it."""
    since = None if has_own_handler() else start_watching()
    if since is not None:
        core.release_sigint()
    yield
    if since is not None:
        came = core.take_sigint(time.monotonic() - since)
        core.release_sigint()
        if came:
            raise KeyboardInterrupt
