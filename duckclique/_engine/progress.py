"""A one-line progress bar for terminals and notebooks."""

import contextlib
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable
from typing import TextIO

DELAY_SECONDS = 2.0
_REDRAW_SECONDS = 0.2
_IDLE_SECONDS = 0.5
_BAR_CELLS = 14

Status = tuple[str, float, float]  # the phase, the fraction of it done (0 if unknown), and cliques so far

_enabled: bool | None = None


def show_progress(enabled: bool | None = True) -> None:
    """Turn the progress bar on or off, for the whole process.

    Even when on, it appears only in terminals and notebooks, for work that lasts over two seconds.

    Args:
        enabled: Whether to show it. With None, it is on unless the environment has `DUCKCLIQUE_PROGRESS=0`.
    """
    global _enabled
    _enabled = enabled


def _interactive_output() -> TextIO | None:
    if not (os.environ.get("DUCKCLIQUE_PROGRESS") != "0" if _enabled is None else _enabled):
        return None
    if type(sys.stdout).__module__.startswith(("ipykernel", "marimo")):
        return sys.stdout  # notebooks show stderr as an error
    with contextlib.suppress(AttributeError, ValueError):
        if sys.stderr.isatty():
            return sys.stderr
    return None


def _describe(label: str, status: Status, seconds: float) -> str:
    phase, fraction, cliques = status
    parts = [f"{label}: {phase}"]
    if cliques:
        parts.append(f"{cliques:,.0f} cliques" if cliques < 1e15 else f"{cliques:.2e} cliques")
    parts.append(f"{seconds:.0f} s")
    if fraction:
        done = int(fraction * _BAR_CELLS)
        parts.append(f"[{'#' * done}{'-' * (_BAR_CELLS - done)}]")
    return "  ".join(parts)


class ProgressBar:
    """Drawn by whichever thread reports; erased when closed, or when reports stop coming."""

    def __init__(self, label: str) -> None:
        self._label, self._output = label, _interactive_output()
        self._began = self._drawn = time.monotonic()
        self._width = 0
        self._lock = threading.Lock()

    def update(self, status: Callable[[], Status]) -> None:
        now = time.monotonic()
        if self._output is None or now - self._began < DELAY_SECONDS or now - self._drawn < _REDRAW_SECONDS:
            return
        line = _describe(self._label, status(), now - self._began)[: shutil.get_terminal_size().columns - 1]
        with self._lock:
            self._drawn = now
            was_blank, self._width = not self._width, max(self._width, len(line))
            self._write("\r" + line.ljust(self._width))
            if was_blank:
                threading.Thread(target=self._erase_when_idle, daemon=True).start()

    def close(self) -> None:
        with self._lock:
            self._erase()
            self._output = None

    def _erase_when_idle(self) -> None:
        """Nothing tells a job that LIMIT or an interrupt ended its query."""
        while self._width and time.monotonic() - self._drawn < _IDLE_SECONDS:
            time.sleep(_REDRAW_SECONDS / 2)
        with self._lock:
            self._erase()

    def _erase(self) -> None:
        if self._width:
            self._write("\r" + " " * self._width + "\r")
        self._width = 0

    def _write(self, text: str) -> None:
        if self._output is not None:
            with contextlib.suppress(OSError, ValueError):  # a closed terminal must not fail the query
                self._output.write(text)
                self._output.flush()
