import contextlib
import io
import re
import threading
import time

import pytest

from duckclique import show_progress
from duckclique._engine import progress
from duckclique._engine.progress import ProgressBar


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def _no_delay(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(progress, "_enabled", None)
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    monkeypatch.setattr(progress, "_REDRAW_SECONDS", 0)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_erased(terminal):
    return re.search(r"\r +\r$", terminal.getvalue())


@pytest.mark.parametrize(
    ("stream", "switch", "shown"),
    [
        (Terminal, lambda con, patch: None, True),
        (io.StringIO, lambda con, patch: None, False),
        (Terminal, lambda con, patch: show_progress(False), False),
        (Terminal, lambda con, patch: patch.setenv("DUCKCLIQUE_PROGRESS", "0"), False),
        (Terminal, lambda con, patch: con.execute("SET enable_progress_bar_print = false"), False),
    ],
)
def test_the_bar_of_a_query(con, tiny_pages, monkeypatch, stream, switch, shown):
    switch(con, monkeypatch)
    with contextlib.redirect_stderr(stream()) as output:
        con.execute("SELECT count(*) FROM k_cliques('FROM range(12) a, range(12) b', 4)").fetchall()
    if shown:
        assert re.search(r"\rk_cliques: listing cliques  [\d,]+ cliques  \d+ s", output.getvalue())
        assert is_erased(output)
    else:
        assert output.getvalue() == ""


def test_the_line_fits_and_goes_when_reports_stop(monkeypatch):
    monkeypatch.setattr(progress, "_IDLE_SECONDS", 0.05)
    threads = set(threading.enumerate())
    with contextlib.redirect_stderr(Terminal()) as terminal:
        bar = ProgressBar("f")
    for status, line in [
        (("{phase}", 0.5, 1234), r"f: \{phase\}  1,234 cliques  \d+ s  \|#{7} {7}\|"),
        (("x" * 100, 0, 0), "f: x{76}"),
    ]:
        bar.update(lambda: status)  # noqa: B023
        wait_until(lambda: is_erased(terminal))
        assert re.fullmatch(line, terminal.getvalue().split("\r")[-3])
    wait_until(lambda: set(threading.enumerate()) <= threads)


def test_a_closed_terminal_fails_nothing():
    with contextlib.redirect_stderr(Terminal()) as terminal:
        drawn, undrawn = ProgressBar("f"), ProgressBar("g")
    drawn.update(lambda: ("phase", 0, 0))
    assert "f: phase" in terminal.getvalue()
    terminal.close()
    for bar in drawn, undrawn:
        bar.update(lambda: ("phase", 0.5, 0))
        bar.close()
