import importlib.util

import pytest

SETUP = """
import sys, time, duckclique
from duckclique._engine import progress
progress.DELAY_SECONDS = progress._REDRAW_SECONDS = 0
progress._IDLE_SECONDS = 0.05
con = duckclique.connect()
con.execute("SET enable_progress_bar = false")  # on a slow machine, DuckDB would show a widget of its own
def search():
    con.execute("SELECT count(*) FROM k_cliques('FROM range(100) a, range(100) b', 4)").fetchall()
"""
WATCH = """
import ipywidgets
made = []
ipywidgets.Widget.on_widget_constructed(made.append)
"""
REPORT = """
(box,) = [widget for widget in made if isinstance(widget, ipywidgets.HBox)]
print(box.children[2].value.startswith("k_cliques:"), box.comm is None)
"""
IDLE = """
bar = progress.ProgressBar("idle")
for _ in range(2):
    bar.update(lambda: ("phase", 0.5, 0))
    while [box for box in made if isinstance(box, ipywidgets.HBox)][-1].layout.display != "none":
        time.sleep(0.01)
"""


@pytest.mark.skipif(not importlib.util.find_spec("ipywidgets"), reason="ipywidgets is not installed")
def test_jupyter_gets_a_widget_or_else_a_line(run_notebook):
    without_widgets = "sys.modules['ipywidgets'] = None; search(); del sys.modules['ipywidgets']"
    _, text, _, widget, (report,), idle = run_notebook(
        [SETUP, without_widgets, WATCH, "search()", REPORT, IDLE]
    )
    assert {output.name for output in text} == {"stdout"}
    assert "k_cliques: listing cliques" in "".join(output.text for output in text)
    for (output,) in widget, idle:
        assert "application/vnd.jupyter.widget-view+json" in output.data
    assert report.text == "True True\n"
