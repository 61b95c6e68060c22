"""What draws the progress bar: tqdm's line of text, or its widget in Jupyter. Imported only once a bar is due."""

import importlib
import importlib.util
import shutil
import threading
from typing import Any, TextIO

_BAR_CELLS = 14


def _own_class(module: str) -> Any:
    """By itself, tqdm would leave a thread running, and make a semaphore that leaks if a signal ends the process."""
    own: Any = type("tqdm", (importlib.import_module(module).tqdm,), {"monitor_interval": 0})
    own.set_lock(threading.RLock())
    return own


class Line:
    """It stands below any bars of the program's own."""

    def __init__(self, tqdm: Any, output: TextIO) -> None:
        self._tqdm, self._output = tqdm, output
        self._bar: Any = None

    def draw(self, text: str, fraction: float) -> None:
        columns, rows = shutil.get_terminal_size()
        if self._bar is None:
            self._bar = self._open(text, "{desc}", ncols=columns - 1, nrows=rows)
        self._bar.ncols, self._bar.n = columns - 1, fraction
        self._bar.bar_format = f"{{desc}}  |{{bar:{_BAR_CELLS}}}|" if fraction else "{desc}"
        self._bar.set_description_str(text)

    def hide(self) -> None:
        self.close()

    def close(self) -> None:
        bar, self._bar = self._bar, None
        if bar is not None:
            bar.n = 1  # a widget that is closed short of its end would stay, in red
            bar.close()

    def _open(self, text: str, bar_format: str, **size: int) -> Any:
        return self._tqdm(
            desc=text, total=1, bar_format=bar_format, file=self._output, leave=False, delay=0, **size
        )


class Widget(Line):
    """One serves for a whole run, since each that is closed leaves an empty output in its cell."""

    def draw(self, text: str, fraction: float) -> None:
        if self._bar is None:
            self._bar = self._open(text, "{bar}{desc}")
        self._bar.n = fraction
        self._bar.set_description_str(text)
        self._set_display(None)

    def hide(self) -> None:
        self._set_display("none")

    def _set_display(self, display: str | None) -> None:
        if hasattr(self._bar, "container"):  # not under TQDM_DISABLE
            self._bar.container.layout.display = display


def meter_for(output: TextIO) -> Line:
    # Without ipywidgets, tqdm.auto would warn. With them, it still chooses text for consoles such as Spyder's.
    may_have_widgets = type(output).__module__.startswith("ipykernel") and importlib.util.find_spec(
        "ipywidgets"
    )
    tqdm = _own_class("tqdm.auto" if may_have_widgets else "tqdm.std")
    is_widget = any(base.__module__ == "tqdm.notebook" for base in tqdm.__mro__)
    return (Widget if is_widget else Line)(tqdm, output)
