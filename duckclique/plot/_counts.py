"""Clique counts by k."""

import math
from decimal import Decimal, InvalidOperation
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .._errors import UsageError, in_function
from ._ids import BIGNUM_HEADER_BYTES
from ._style import GREY, PALETTE, prepare_axes
from ._tables import Table

_NAME = "plot.clique_counts"
_MOST_MARKERS = 60


def clique_counts(counts: Any, *, title: str | None = None, ax: Axes | None = None) -> Axes:
    """Plot the number of k-cliques against k on a logarithmic scale.

    The y coordinate is log10 of the count, so counts beyond a float's range fit. Zeros are left out.

    Args:
        counts: A DuckDB relation or a pandas, Polars or Arrow table with the columns `k` and `cliques`, as from
            the SQL function `clique_counts`, in any `count_type`.
        title: A title above the picture.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes that were drawn on.

    Raises:
        UsageError: If a column is missing, a `k` appears twice, or a count is negative or not finite.
        TypeError: If `counts` is not a table.
    """
    with in_function(_NAME):
        by_k = _read_counts(Table(counts, _NAME, "counts"))
    ax = prepare_axes(ax, (7, 4), title)
    ax.set_xlabel("clique size k")
    ax.set_ylabel("cliques")
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(GREY)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", color=GREY)
    ax.grid(axis="y", color=GREY, alpha=0.25, linewidth=0.8)
    ax.set_axisbelow(True)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    ax.yaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power:g}}}$"))
    if not by_k:
        ax.text(0.5, 0.5, "no cliques", transform=ax.transAxes, ha="center", color=GREY)
        ax.set(xticks=[], yticks=[])
        return ax

    sizes = sorted(by_k)
    powers = [float(by_k[k].log10()) for k in sizes]
    ax.fill_between(sizes, powers, color=PALETTE[0], alpha=0.14, linewidth=0)
    marker = "o" if len(sizes) <= _MOST_MARKERS else ""
    ax.plot(
        sizes, powers, color=PALETTE[0], linewidth=2, marker=marker, markersize=5, clip_on=False, zorder=3
    )
    ax.set_ylim(0, max(1, max(powers) * 1.15))

    peak = max(sizes, key=by_k.__getitem__)
    power = powers[sizes.index(peak)]
    across = (peak - sizes[0] + 0.5) / (sizes[-1] - sizes[0] + 1)
    ax.scatter([peak], [power], s=55, color=PALETTE[1], edgecolor="white", clip_on=False, zorder=4)
    ax.annotate(
        f"{_describe(by_k[peak])} at k = {peak}",
        (peak, power),
        xytext=(0, 9),
        textcoords="offset points",
        ha="left" if across < 0.2 else "right" if across > 0.8 else "center",
    )
    return ax


def _read_counts(table: Table) -> dict[int, Decimal]:
    by_k: dict[int, Decimal] = {}
    for k, value in table.rows([table.require("k"), table.require("cliques")]):
        if k is None or value is None:
            continue
        if int(k) in by_k:
            raise UsageError(f"k = {k} appears twice. Give one row for each k")
        by_k[int(k)] = _as_number(value, k)
    return {k: count for k, count in by_k.items() if count}


def _as_number(value: Any, k: int) -> Decimal:
    """DuckDB hands a BIGNUM to Arrow and Polars as its stored bytes, and to Python as text."""
    if isinstance(value, bytes):
        positive = value[0] & 0x80
        value = int.from_bytes(value[BIGNUM_HEADER_BYTES:], "big") if positive else "a negative number"
    try:
        count = Decimal(value)
    except (InvalidOperation, TypeError):
        count = Decimal(math.nan)
    if not count.is_finite() or count < 0:
        raise UsageError(f"the count for k = {k} is {value}. Counts must be finite numbers, zero or more")
    return count


def _describe(count: Decimal) -> str:
    if count < 10**12:
        return f"{count:,.0f}"
    mantissa, exponent = f"{count:.2e}".split("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$"
