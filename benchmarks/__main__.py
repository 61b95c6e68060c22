"""Times duckclique beside other programs, checks every answer, and prints tables and a plot."""

import argparse
import os
import platform
from collections.abc import Callable, Iterator
from pathlib import Path

import duckdb

from . import (
    building,
    counting,
    dense_counts,
    feeding,
    files,
    grouped,
    listing,
    maximum,
    pairs,
    questions,
    resources,
    scale,
    subgraphs,
)
from .harness import TASKS, Bench, Program, Table
from .plots import plot_times

SUITES: dict[str, Callable[[Bench], Iterator[Table]]] = {
    "enumeration": counting.enumeration,
    "pivoting": counting.pivoting,
    "dense-counts": dense_counts.dense_counts,
    "small-k": dense_counts.small_k,
    "grouped": grouped.grouped,
    "pairs": pairs.pairs,
    "maximum": maximum.maximum,
    "subgraphs": subgraphs.subgraphs,
    "paper": counting.paper,
    "orderings": counting.orderings,
    "listing": listing.listing,
    "streaming": listing.streaming,
    "questions": questions.questions,
    "building": building.building,
    "feeding": feeding.feeding,
    "feeding-100M": feeding.large_count,
    "files": files.files,
    "overhead": resources.overhead,
    "threads": resources.threads,
    "shards": resources.shards,
    "extremes": scale.extremes,
    "scale": scale.scale,
}
NEED_NO_DATA = ("extremes", "scale", "files", "feeding-100M")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)"
    )
    parser.add_argument(
        "--program",
        action="append",
        default=[],
        type=Program.parse,
        metavar="NAME:TASK=COMMAND",
        help=f"an outside program. TASK is one of {', '.join(TASKS)}. COMMAND gets the arguments "
        "GRAPH.txt.gz K THREADS, and prints 'count=N seconds=S'",
    )
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=5, help="interleaved runs of what takes under 2 s")
    parser.add_argument("--timeout", type=float, default=15, help="seconds for one run of a contender")
    parser.add_argument(
        "--output", type=Path, default=Path(__file__).parent / "results", help="the plot's folder"
    )
    options = parser.parse_args()
    if unknown := set(options.suites) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()}")

    data = os.environ.get("DUCKCLIQUE_DATA")
    bench = Bench(Path(data or ""), options.threads, options.repeats, options.timeout, options.program)
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, {options.threads} threads, DuckDB {duckdb.__version__}"
    )
    tables = []
    for name in options.suites or SUITES:
        if not data and name not in NEED_NO_DATA:
            print(f"\n{name}: skipped, as DUCKCLIQUE_DATA is not set")
            continue
        for table in SUITES[name](bench):
            print(f"\n{table}", flush=True)
            tables.append(table)
    if races := [table for table in tables if table.times]:
        options.output.mkdir(parents=True, exist_ok=True)
        plot_times(races, options.output / "times.png")
        print(f"\nThe plot is in {options.output / 'times.png'}")


if __name__ == "__main__":
    main()
