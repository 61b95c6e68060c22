"""Turns Ctrl-C into DuckDB's own interrupt.

DuckDB's way is not enough. It looks for the signal only between its tasks, and a search is one long task. If it
does notice, it raises and leaves the query running. And it forgets an interrupt that comes while it binds.

So the handler of native/support/sigint.hpp stands in front of Python's, and holds a press back for a moment. If no
query takes it, a timer passes it on to Python. A press reaches its query in one of three ways:

1. A primitive asks for it, through `Watch.obey`.
2. While no primitive is called, as during a slow query of the edges, the watcher thread asks for it.
3. It gets through to Python, which raises KeyboardInterrupt inside a primitive. `shielded` catches that.
"""

import _thread
import contextlib
import functools
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from .._errors import UsageError
from .native import core

# After a call's first rows, the program may have gone on to other code, so only a press this recent counts.
_RECENT_SECONDS = 0.4
_WATCHER_TICK_SECONDS = 0.04


def _has_own_handler() -> bool:
    """Whether the program gives Ctrl-C a meaning of its own, as asyncio.run does."""
    return signal.getsignal(signal.SIGINT) is not signal.default_int_handler


def _start_listening() -> float | None:
    """Install the handler and return the time, or None if Ctrl-C does not reach this thread."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or not callable(signal.getsignal(signal.SIGINT)):
        return None
    since = time.monotonic()
    core.watch_sigint(hold=not _has_own_handler())
    return since


class Watch:
    """Listens for Ctrl-C on behalf of one call.

    Make it inside the primitive that plans the call. `shielded`, below, has then noted who called into DuckDB.
    """

    def __init__(self, interrupt_connection: Callable[[], None]) -> None:
        self.is_interrupted = self.has_given_rows = False
        self._interrupt_connection = interrupt_connection
        self._listening_since = _start_listening()
        # The Python frame and instruction at which the program waits for this query: its call of `execute`, say.
        self._waiting_place = core.caller_of_primitive()
        # The first press belongs to the program's own handler. Python cannot run that while DuckDB blocks, so a
        # second press interrupts the query.
        self._needs_two_presses = _has_own_handler()

    def obey(self) -> None:
        """Interrupt the query if Ctrl-C has been pressed. Otherwise, have the watcher thread go on looking."""
        if self.is_interrupted or self._take_press():
            self.interrupt()
        elif self._listening_since is not None:
            _watcher.add(self)

    def interrupt(self) -> None:
        self.is_interrupted = True
        _watcher.discard(self)  # an interrupt from that thread, any later, could hit the next query
        self._interrupt_connection()

    def end(self) -> None:
        """The search is over, so the next press is Python's."""
        if self._listening_since is not None:
            _watcher.discard(self)
            core.release_sigint()

    def obey_if_awaited(self) -> None:
        """For the watcher thread. Once the program has moved on, a press is not meant for this query."""
        if not core.main_thread_is_at(self._waiting_place):
            _watcher.discard(self)
        elif self._take_press():
            self.interrupt()

    def _take_press(self) -> bool:
        if self._listening_since is None:
            return False
        age = time.monotonic() - self._listening_since
        within = min(age, _RECENT_SECONDS) if self.has_given_rows else age
        if self._needs_two_presses:  # both since the call was planned, and the last one `within`
            return core.sigint_came_twice(age, within)
        return core.take_sigint(within)


class _Watcher:
    """A thread that looks after some watches, and that exists only while there are any."""

    def __init__(self) -> None:
        self._watches: set[Watch] = set()
        self._running = threading.Lock()

    def add(self, watch: Watch) -> None:
        self._watches.add(watch)
        if not self._running.locked():
            with contextlib.suppress(RuntimeError):  # no thread to be had
                _thread.start_new_thread(self._run, ())  # threading.Thread would wait for it to start

    def discard(self, watch: Watch) -> None:
        self._watches.discard(watch)

    def _run(self) -> None:
        # The set is checked while the lock is free, so a watch that `add` has left to this thread is not missed.
        while self._watches and self._running.acquire(blocking=False):
            try:
                time.sleep(_WATCHER_TICK_SECONDS)
                for watch in self._watches.copy():
                    watch.obey_if_awaited()
            finally:
                self._running.release()


_watcher = _Watcher()


def _forget_threads() -> None:
    """A forked child has no watcher thread, and its main thread may be another."""
    global _watcher
    _watcher = _Watcher()
    core.forget_main_thread()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_threads)


def shielded(primitive: Callable[..., Any], on_press: Callable[..., None]) -> Callable[..., Any]:
    """On KeyboardInterrupt, call `on_press` with the primitive's arguments, and then the primitive again."""

    def on_interrupt(*arguments: Any) -> None:
        with contextlib.suppress(UsageError):  # it was called by hand, and will refuse its arguments
            on_press(*arguments)

    return functools.update_wrapper(functools.partial(core.call_shielded, on_interrupt, primitive), primitive)


@contextlib.contextmanager
def never_swallowed() -> Iterator[None]:
    """Raise a KeyboardInterrupt that the body has dropped, as pandas may while PyArrow imports it."""
    since = None if _has_own_handler() else _start_listening()
    if since is not None:
        core.release_sigint()  # presses are still noted, but no longer held back
    yield
    if since is not None:
        came = core.take_sigint(time.monotonic() - since)
        core.release_sigint()
        if came:
            raise KeyboardInterrupt
