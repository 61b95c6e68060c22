"""When and where the progress bar appears, and what it says. `meters` draws it."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from .meters import Line

DELAY_SECONDS = 2.0
_REDRAW_SECONDS = 0.2
_IDLE_SECONDS = 0.5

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


def _describe(label: str, phase: str, cliques: float, seconds: float) -> str:
    parts = [f"{label}: {phase}"]
    if cliques:
        parts.append(f"{cliques:,.0f} cliques" if cliques < 1e15 else f"{cliques:.2e} cliques")
    return "  ".join([*parts, f"{seconds:.0f} s"])


class ProgressBar:
    """Drawn by whichever thread reports; erased when closed, or when reports stop coming."""

    def __init__(self, label: str) -> None:
        self._label, self._output = label, _interactive_output()
        self._began = self._drawn = time.monotonic()
        self._meter: Line | None = None
        self._is_shown = False
        self._lock = threading.Lock()

    def update(self, status: Callable[[], Status]) -> None:
        now = time.monotonic()
        if self._output is None or now - self._began < DELAY_SECONDS or now - self._drawn < _REDRAW_SECONDS:
            return
        self._drawn = now
        phase, fraction, cliques = status()
        with self._drawing():
            if self._output is None:  # another thread has closed it meanwhile
                return
            from .meters import meter_for

            self._meter = self._meter or meter_for(self._output)
            self._meter.draw(_describe(self._label, phase, cliques, now - self._began), min(fraction, 1))
            self._drawn = time.monotonic()
            if not self._is_shown:
                self._is_shown = True
                threading.Thread(target=self._hide_when_idle, args=[self._meter], daemon=True).start()

    def close(self) -> None:
        with self._drawing():
            self._output, self._is_shown = None, False
            if self._meter:
                self._meter.close()

    def _hide_when_idle(self, meter: "Line") -> None:
        """Nothing tells a job that LIMIT or an interrupt ended its query."""
        while self._is_shown and time.monotonic() - self._drawn < _IDLE_SECONDS:
            time.sleep(_IDLE_SECONDS / 5)
        with self._drawing():
            self._is_shown = False
            meter.hide()

    @contextlib.contextmanager
    def _drawing(self) -> Iterator[None]:
        # A closed terminal must not fail the query.
        with self._lock, contextlib.suppress(OSError, ValueError):
            yield
