"""Results as Markdown tables, which are also the tables of docs/benchmarks.md."""

import re
import statistics
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from .isolation import Run
from .race import OURS, Result, rounded

_CASES_FOR_A_MEAN = 3


def _ratios(result: Result) -> dict[str, float]:
    """How many times as long as the first contender each other one took, if both finished."""
    (_, first), *others = result.outcomes.items()
    if not isinstance(first, Run):
        return {}
    return {name: other.seconds / first.seconds for name, other in others if isinstance(other, Run)}


def header(suite: str) -> str:
    return f"| {suite.capitalize()} | duckclique | Compared with |\n| --- | --- | --- |"


def row(result: Result) -> str:
    ratios = _ratios(result)
    cells = []
    for name, outcome in result.outcomes.items():
        figure = result.race.show(outcome) if isinstance(outcome, Run) else str(outcome)
        ratio = f" ({rounded(ratios[name])}×)" if name in ratios else ""
        cells.append(figure if name == OURS else f"{name} {figure}{ratio}")
    mark = " **(FAULT)**" if result.faults else "" if result.checked else " (unchecked)"
    return f"| {result.race.label}{mark} | {cells[0]} | {'; '.join(cells[1:])} |"


def means(results: Sequence[Result]) -> str:
    ratios = defaultdict(list)
    for result in results:
        for name, ratio in _ratios(result).items():
            ratios[name].append(ratio)
    found = [
        f"{name} {rounded(statistics.geometric_mean(values))}× over {len(values)} cases"
        for name, values in ratios.items()
        if len(values) >= _CASES_FOR_A_MEAN
    ]
    return f"\nGeometric means: {'; '.join(found)}\n" if found else ""


def update_page(page: Path, suite: str, results: Sequence[Result]) -> None:
    """Replaces the rows of the page's table for this suite, if it has one."""
    table = "".join(f"{line}\n" for line in (header(suite), *map(row, results)))
    pattern = rf"{re.escape(header(suite))}\n(\|.*\n)*"
    page.write_text(re.sub(pattern, lambda _: table, page.read_text("utf-8")), "utf-8")
