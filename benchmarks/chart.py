"""The chart of the main races."""

import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .isolation import Run, TimedOut
from .race import OURS, Result, in_seconds

_COLUMNS = 3
_OUR_COLOUR, _PEER_COLOUR, _FAINT_TEXT = "#0b66c3", "#aab2bb", "#555c64"
_ROOM_FOR_FIGURES = 1.4  # the width of a panel, in lengths of its longest bar


def draw(results: Sequence[Result], machine: str, path: Path) -> None:
    """A panel of bars for each race. Each has a linear scale of its own, from zero."""
    rows = math.ceil(len(results) / _COLUMNS)
    slots = max(len(result.outcomes) for result in results)
    figure = Figure(figsize=(10, rows * (0.7 + 0.25 * slots) + 0.5), layout="constrained")
    figure.get_layout_engine().set(hspace=0.08, w_pad=0.1, h_pad=0.08)
    panels = figure.subplots(rows, _COLUMNS, squeeze=False).ravel()
    for axes, result in zip(panels, results, strict=False):
        _draw_panel(axes, result, slots)
    for axes in panels[len(results) :]:
        axes.remove()
    figure.supxlabel(
        "Seconds; shorter is better. Each panel has its own scale, and a hatched bar was stopped unfinished.\n"
        f"duckclique's times are whole SQL queries. {machine}; igraph and NetworkX use one thread.",
        fontsize=9,
        color=_FAINT_TEXT,
    )
    figure.savefig(path, dpi=150)


def _draw_panel(axes: Axes, result: Result, slots: int) -> None:
    bars = sorted(
        (outcome.seconds, name, in_seconds(outcome), False)
        if isinstance(outcome, Run)
        else (result.timeout, name, str(outcome), True)
        for name, outcome in result.outcomes.items()
        if isinstance(outcome, Run | TimedOut)
    )
    for y, (seconds, name, figure, unfinished) in enumerate(bars):
        colour = _OUR_COLOUR if name == OURS else _PEER_COLOUR
        bar = axes.barh(y, seconds, 0.68, color=colour, edgecolor=colour, fill=not unfinished)
        bar[0].set_hatch("////" if unfinished else "")
        style = {"color": _OUR_COLOUR, "weight": "bold"} if name == OURS else {}
        axes.bar_label(bar, [figure], padding=4, **style)
        axes.annotate(name, (0, y), (-5, 0), textcoords="offset points", ha="right", va="center", **style)
    axes.set(xlim=(0, _ROOM_FOR_FIGURES * bars[-1][0]), ylim=(slots - 0.5, -0.6))
    axes.axis("off")
    task, _, graph = result.race.chart.partition("\n")
    for text, rise, style in (task, 17, {"weight": "bold", "size": 11}), (graph, 4, {"color": _FAINT_TEXT}):
        axes.annotate(text, (0, 1), (-72, rise), "axes fraction", "offset points", **style)
