"""Cliques or communities, drawn as a graph."""

import math
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Literal

import numpy as np
from matplotlib import patheffects, rcParams
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize, to_rgba
from matplotlib.lines import Line2D
from matplotlib.transforms import BboxBase
from numpy.typing import NDArray

from .._errors import in_function
from ._geometry import Floats, outline, place
from ._groups import Groups, read_attributes, read_groups, read_links
from ._ids import id_texts
from ._style import GREY, PALETTE, VERBATIM, prepare_axes
from ._tables import Table

_NAME = "plot.cliques"
_OUTLINE_MARGIN = 0.42
_BORDER = 0.9
_LABEL_POINTS = 8.5
_LONGEST_TEXT = 30


def cliques(
    groups: Any,
    *,
    metadata: Any = None,
    on: str | None = None,
    label: str | Literal[False] | None = None,
    color: str | None = None,
    edges: Any = None,
    title: str | None = None,
    seed: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw cliques or communities as a graph, each inside a shaded outline.

    Tables may be DuckDB relations or pandas, Polars or Arrow tables.

    Args:
        groups: The result of a function that returns cliques, communities or vertices, in any layout.
        metadata: A table with a row for each vertex. Without it, `label` and `color` are columns of `groups`.
        on: The id column of `metadata`. Default: `vertex`, else `id`, else the first column.
        label: The column that labels the vertices. Default: their ids. False for no labels.
        color: The column that colours the vertices. Default: each group has a colour.
        edges: The graph's edges, to draw as well. Cliques imply their own; communities do not.
        title: A title above the picture.
        seed: Chooses among equally good arrangements.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes that were drawn on.

    Raises:
        UsageError: If a column is missing, no id in `metadata` is a vertex, or there are over 1,000 vertices or
            5,000 groups.
        TypeError: If `groups`, `metadata` or `edges` is not a table.
    """
    names = [name for name in (label, color) if name]
    with in_function(_NAME):
        found = read_groups(Table(groups, _NAME, "groups"), names if metadata is None else [])
        known = None if metadata is None else Table(metadata, _NAME, "metadata")
        attributes = read_attributes(found, known, on, names)
        links = None if edges is None else read_links(found, Table(edges, _NAME, "edges"))

    growth = min(1.6, max(0.8, (len(found.index) / 50) ** 0.3))
    ax = prepare_axes(ax, (9 * growth, 5.6 * growth), title)
    ax.set_axis_off()
    if not found.index:
        ax.text(0.5, 0.5, "no cliques", transform=ax.transAxes, ha="center", color=GREY)
        return ax

    together = found.together()
    points = place(together, ax.bbox.width / ax.bbox.height, seed)

    colours = _colour_by_value(ax, color, attributes[color]) if color else _colour_by_group(found)
    tints = [
        Counter(colours[vertex] for vertex in members).most_common(1)[0][0] if color else _cycle(i)
        for i, members in enumerate(found.members)
    ]
    _draw_outlines(ax, found, points, tints)
    if links is not None:
        _draw_edges(ax, points, links & ~together, alpha=0.4, linestyle=(0, (3, 3)))
    if found.are_cliques:
        _draw_edges(ax, points, together, alpha=0.75)
    elif links is not None:
        _draw_edges(ax, points, links & together, alpha=0.75)

    scale = _fit(ax, points)
    diameter = min(13.0, max(3.0, scale * 0.42))
    x, y = points.T
    ax.scatter(x, y, s=diameter**2, c=colours, edgecolors="white", linewidths=diameter / 12, zorder=3)
    if label is not False:
        values = attributes[label] if label else [None] * len(found.index)
        texts = [
            _text(own if value is None else value)
            for own, value in zip(id_texts(found.index), values, strict=True)
        ]
        _draw_labels(ax, texts, points, scale, diameter, together)
    return ax


def _fit(ax: Axes, points: Floats) -> float:
    """Fill the axes with the picture, and return its scale in typographic points per unit."""
    if engine := ax.figure.get_layout_engine():  # make room for the legend first
        engine.execute(ax.figure.figure)
    size = _size_in_points(ax, ax.bbox)
    low, high = points.min(axis=0) - _BORDER, points.max(axis=0) + _BORDER
    scale = float((size / (high - low)).min())
    low, high = (low + high - size / scale) / 2, (low + high + size / scale) / 2
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    return scale


def _size_in_points(ax: Axes, box: BboxBase) -> Floats:
    size: Floats = np.array(box.size) * 72 / ax.figure.dpi
    return size


def _cycle(group: int) -> str:
    return PALETTE[group % len(PALETTE)]


def _draw_outlines(ax: Axes, groups: Groups, points: Floats, colours: Sequence[Any]) -> None:
    # Where many groups overlap, each is fainter, so that together they do not hide the graph.
    depth = np.percentile(np.bincount(np.concatenate(groups.members)), 90)
    alpha = max(0.004, 0.24 / max(1.5, float(depth)))
    outlines = PolyCollection(
        [outline(points[members], _OUTLINE_MARGIN) for members in groups.members],
        facecolors=[to_rgba(colour, alpha) for colour in colours],
        edgecolors=[to_rgba(colour, alpha * 2.5) for colour in colours],
        linewidths=0.8,
        zorder=1,
    )
    ax.add_collection(outlines)


def _draw_edges(
    ax: Axes, points: Floats, links: NDArray[np.bool_], alpha: float, linestyle: Any = "solid"
) -> None:
    pairs = np.argwhere(np.triu(links))
    alpha *= min(1.0, math.sqrt(300 / max(1, len(pairs))))
    lines = list(points[pairs])
    ax.add_collection(LineCollection(lines, colors=GREY, alpha=alpha, linewidths=0.8, linestyles=linestyle))


def _colour_by_group(groups: Groups) -> list[Any]:
    """A vertex in several groups is dark."""
    colours: dict[int, str] = {}
    for i, members in enumerate(groups.members):
        for vertex in members:
            colours[vertex] = "#3A4250" if vertex in colours else _cycle(i)
    return [colours[vertex] for vertex in range(len(groups.index))]


def _colour_by_value(ax: Axes, name: str, values: Sequence[Any]) -> list[Any]:
    """Return the vertices' colours, and add a colour bar for measurements or a legend for categories."""
    # Lists and structs count as their text, and a float that is not finite as missing.
    values = [str(v) if isinstance(v, list | dict | np.ndarray | bytearray) else v for v in values]
    values = [None if isinstance(v, float) and not math.isfinite(v) else v for v in values]
    counts = Counter(value for value in values if value is not None)
    numeric = all(isinstance(value, int | float | Decimal) for value in counts)
    if numeric and (len(counts) > len(PALETTE) or any(value != int(value) for value in counts)):
        scale = ScalarMappable(Normalize(float(min(counts)), float(max(counts))), "viridis")
        bar = ax.figure.colorbar(scale, ax=ax, shrink=0.5, aspect=25, pad=0.01)
        bar.set_label(name, **VERBATIM)
        return [to_rgba(GREY) if v is None else tuple(scale.to_rgba(np.array([float(v)]))[0]) for v in values]

    ordered = sorted(counts, key=None if numeric else str)
    commonest = sorted(ordered, key=counts.__getitem__, reverse=True)[: len(PALETTE)]
    palette = dict(zip((value for value in ordered if value in commonest), PALETTE, strict=False))
    entries = [(_text(value), colour) for value, colour in palette.items()]
    rest = ["other"] * (len(counts) > len(palette)) + ["unknown"] * (counts.total() < len(values))
    if rest:
        entries.append((" or ".join(rest), GREY))
    legend = ax.legend(
        [Line2D([], [], linestyle="", marker="o", markersize=8, color=colour) for _, colour in entries],
        ["-"] * len(entries),  # the text comes below: legend() may skip one that starts with an underscore
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        frameon=False,
        handletextpad=0.2,
        alignment="left",
        title=name,
    )
    legend.get_title().set(fontweight="bold", **VERBATIM)
    for artist, (text, _) in zip(legend.get_texts(), entries, strict=True):
        artist.set(text=text, **VERBATIM)
    return [palette.get(value, GREY) for value in values]


def _text(value: Any) -> str:
    text = " ".join(str(value).split())
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def _draw_labels(
    ax: Axes, texts: Sequence[str], points: Floats, scale: float, diameter: float, together: NDArray[np.bool_]
) -> None:
    """Put each label on a free side of its vertex, away from its neighbours. One with no room is left out."""
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    sides = np.column_stack([np.cos(angles), np.sin(angles)])
    centres = points * scale
    taken, halves = centres, np.full_like(centres, diameter * 0.4)  # boxes, by centre and half size
    halo = [patheffects.withStroke(linewidth=2.2, foreground=rcParams["axes.facecolor"], alpha=0.85)]
    for vertex in np.argsort(-together.sum(axis=1), kind="stable"):
        label = ax.annotate(
            texts[vertex],
            points[vertex],
            xytext=(0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=_LABEL_POINTS,
            path_effects=halo,
            zorder=4,
            **VERBATIM,
        )
        half = _size_in_points(ax, label.get_window_extent()) / 2 + (1, 0.5)
        offsets = sides * (diameter / 2 + 1) + np.clip(sides * 1.5, -1, 1) * half
        free = ~(np.abs(centres[vertex] + offsets[:, None] - taken) < half + halves).all(axis=2).any(axis=1)
        free &= centres[vertex, 0] + offsets[:, 0] + half[0] < ax.get_xlim()[1] * scale  # clear of the legend
        if not free.any():
            label.remove()
            continue
        outward = (centres[vertex] - centres[together[vertex]]).sum(axis=0) + np.array([0, 1e-6])
        offset = offsets[np.where(free, sides @ outward, -np.inf).argmax()]
        label.set_position(tuple(offset))
        taken, halves = np.vstack([taken, centres[vertex] + offset]), np.vstack([halves, half])
