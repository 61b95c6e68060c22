"""Turns Ctrl-C into DuckDB's own interrupt.

DuckDB's way is not enough. It looks for the signal only between its tasks, and a search is one long task. If it
does notice, it raises and leaves the query running. And it forgets an interrupt that comes while it binds.

So the handler in native/support/sigint.hpp holds the signal until a job takes it. When it gets through to Python
instead, and KeyboardInterrupt is raised inside a primitive, the shield catches it.
"""

import _thread
import contextlib
import functools
import os
import time
from collections.abc import Callable
from typing import Any

import pyarrow as pa

from .._engine.ctrl_c import has_own_handler, start_watching
from .._engine.native import core
from .._errors import UsageError
from . import connections, jobs
from .call import Call, Waiter, parse_call

# Once a job has given rows, its result may lie paused, and an older Ctrl-C was then meant for other code.
_RECENT_SECONDS = 0.4
_TICK_SECONDS = 0.04
_attended_until = 0.0
# By call site, the waiter and connection of each call that has no job yet. A slow edge query may run first.
_begun: dict[int, tuple[Waiter, str]] = {}

if hasattr(os, "register_at_fork"):  # the child's main thread may be another
    os.register_at_fork(after_in_child=core.forget_main_thread)


def watch_ctrl_c() -> Waiter | None:
    """Call from the planner itself. Returns None unless Ctrl-C is meant to stop the query."""
    if (since := start_watching()) is None:
        return None
    callers = core.main_thread_calls()[2:]  # of this function and the planner
    return Waiter(since, callers[0] if callers else 0, has_own_handler())


def watch_call(call: Call, site: int) -> None:
    if call.waiter:
        _begun[site] = call.waiter, call.connection
        _attend_soon()


def watch_job(job: jobs.Job) -> None:
    _begun.pop(job.site, None)
    if job.call.waiter:
        obey_ctrl_c(job)
        _attend_soon()


def _was_pressed(waiter: Waiter, only_recently: bool = False) -> bool:
    age = time.monotonic() - waiter.since
    within = min(age, _RECENT_SECONDS) if only_recently else age
    return core.sigint_came_twice(age, within) if waiter.needs_two else core.take_sigint(within)


def obey_ctrl_c(job: jobs.Job, ended: bool = False) -> None:
    if (waiter := job.call.waiter) is None:
        return
    if _was_pressed(waiter, only_recently=job.has_given_rows):
        job.interrupted = True
    if job.interrupted:
        connections.interrupt(job.call.connection)
    if ended:
        core.release_sigint()


def _attend_soon() -> None:
    """Obey Ctrl-C between primitives too, which a slow edge query or a slow reader of pages keeps far apart."""
    global _attended_until
    if time.monotonic() > _attended_until:
        with contextlib.suppress(RuntimeError):  # no thread to be had
            _thread.start_new_thread(_attend, ())
            _attended_until = time.monotonic() + 10 * _TICK_SECONDS


def _attend() -> None:
    """Runs for as long as the main thread is inside the call that planned an unfinished search."""
    global _attended_until
    while True:
        time.sleep(_TICK_SECONDS)
        _attended_until = 0.0  # before looking, so that a job opened from now on starts another thread
        if not _obey_for_awaited_jobs():
            return
        _attended_until = time.monotonic() + 10 * _TICK_SECONDS


def _obey_for_awaited_jobs() -> bool:
    calls = core.main_thread_calls()
    awaited = [job for job in jobs.unfinished() if job.call.waiter and job.call.waiter.call in calls]
    for job in awaited:
        obey_ctrl_c(job)
    for site, (waiter, connection) in _begun.copy().items():
        if waiter.call not in calls:
            _begun.pop(site, None)
        elif _was_pressed(waiter):
            _begun.pop(site, None)
            connections.interrupt(connection)
    return bool(awaited or _begun)


def interrupt_job(number: int | pa.ChunkedArray, *_: Any) -> None:
    job = jobs.find(number if isinstance(number, int) else number[0].as_py())
    job.interrupted = True
    connections.interrupt(job.call.connection)


def interrupt_later(connection: str) -> None:
    """For primitives that run before there is a job to take the signal."""
    if not core.put_back_sigint():
        connections.interrupt(connection)


def interrupt_call(call: str, *_: Any) -> None:
    interrupt_later(parse_call(call).connection)


def shielded(
    primitive: Callable[..., Any], interrupt: Callable[..., None] = interrupt_job
) -> Callable[..., Any]:
    """On KeyboardInterrupt, call `interrupt` with the primitive's arguments, and then the primitive again."""

    def on_interrupt(*arguments: Any) -> None:
        with contextlib.suppress(UsageError, IndexError):
            interrupt(*arguments)

    return functools.update_wrapper(functools.partial(core.call_shielded, on_interrupt, primitive), primitive)
