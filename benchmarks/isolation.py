"""Runs a contender in a process of its own, which is stopped if it takes too long or too much memory.

The process is a fork, so that a contender can be any closure. Threads do not survive a fork, so the parent must
never open a database or run a search: all such work belongs inside a contender.
"""

import contextlib
import multiprocessing
import re
import sys
import time
from collections.abc import Callable, Generator
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import psutil

Work = Callable[[], Any]  # what is timed; it returns the answer
Contender = Callable[[], Work]  # what prepares that work, untimed

_PREPARING_SECONDS = 120  # enough to generate and load the largest graph
_READING_SECONDS = 1  # added to a time-out, as an outside program first reads its file
_POLL_SECONDS = 0.2  # a process gains a few hundred MB at most in this time


class Run(NamedTuple):
    """Work that keeps its own time returns one of these in place of its answer."""

    answer: Any
    seconds: float
    memory: int = 0  # how far the resident size rose, in bytes; Linux only


class Stopped(Exception):
    """The contender gave no answer. The message says why, in a few words."""


class TimedOut(Stopped):
    pass


def runs(contender: Contender, timeout: float, memory: float) -> Generator[tuple[Run, float], None, None]:
    """Each step does the work once more, and also gives the wall time. Closing the generator ends the process."""
    pipe, far_end = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=_serve, args=(contender, far_end, pipe))
    child.start()
    far_end.close()
    process = psutil.Process(child.pid)

    def receive(seconds: float, late: Stopped) -> Any:
        deadline = time.monotonic() + seconds
        while not pipe.poll(_POLL_SECONDS):
            if time.monotonic() > deadline:
                raise late
            if _resident(process) > memory:
                raise Stopped(f"> {memory / 1e9:.3g} GB")
        try:
            return pipe.recv()
        except EOFError:
            raise Stopped("failed") from None

    try:
        receive(_PREPARING_SECONDS, Stopped("never ready"))
        while True:
            pipe.send(None)
            began = time.monotonic()
            yield receive(timeout + _READING_SECONDS, TimedOut(f"> {timeout:g} s")), time.monotonic() - began
    finally:
        for member in _family(process):
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        child.join()
        pipe.close()


def _family(process: psutil.Process) -> list[psutil.Process]:
    with contextlib.suppress(psutil.NoSuchProcess):
        return [process, *process.children(recursive=True)]
    return []


def _resident(process: psutil.Process) -> int:
    total = 0
    for member in _family(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            total += member.memory_info().rss
    return total


def _serve(contender: Contender, pipe: Connection, parents_end: Connection) -> None:
    parents_end.close()  # so that the pipe ends when the parent does
    work = contender()
    pipe.send(None)
    with contextlib.suppress(EOFError):
        while True:
            pipe.recv()
            pipe.send(_measure(work))


def _measure(work: Work) -> Run:
    def size(field: str) -> int:
        if sys.platform != "linux":
            return 0
        return 1024 * int(re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[0])

    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark
    before, began = size("VmRSS"), time.perf_counter()
    answer = work()
    seconds = time.perf_counter() - began
    return answer if isinstance(answer, Run) else Run(answer, seconds, size("VmHWM") - before)
