"""Times duckclique beside other programs, checks that their answers agree, and prints tables and a chart.

The graphs are generated, or public ones if DUCKCLIQUE_DATA names their folder. If DUCKCLIQUE_BASELINE names another
checkout, with its core built in place, that joins every race. docs/benchmarks.md has the method.
"""

import argparse
import os
import platform
import re
import sys
import tempfile
from pathlib import Path

import duckdb
import psutil

from . import race, report
from .bench import TASKS, Bench, Program, from_checkout
from .peers import installed
from .suites import costs, counting, filters, groups, listing, search, structure

USUAL = listing.listing, counting.counting, search.search, structure.structure, groups.groups
FURTHER = (
    filters.filters,
    costs.inputs,
    costs.calls,
    costs.scale,
    counting.orderings,
    costs.shards,
    counting.paper,
    counting.extremes,
)
SUITES = {suite.__name__: suite for suite in USUAL + FURTHER}


def parse_options() -> argparse.Namespace:
    def describe(title: str, suites: tuple) -> str:
        return "\n".join([title, *(f"  {suite.__name__:<11}{suite.__doc__}" for suite in suites)])

    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog=f"{describe('suites run by default:', USUAL)}\n\n{describe('further suites:', FURTHER)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="any of those below, or 'all'")
    add("--only", default="", type=re.compile, metavar="REGEX", help="run only the cases whose labels match")
    add("--more", action="store_true", help="add the cases and contenders that matter when tuning")
    add(
        "--program",
        action="append",
        default=[],
        type=Program.parse,
        metavar="NAME:TASK=COMMAND",
        help=f"an outside program. TASK is one of {', '.join(TASKS)}. COMMAND gets the arguments "
        "GRAPH.gz K THREADS, and prints 'count=N seconds=S'",
    )
    add("--threads", type=int, default=2, help="for every contender that can use them (default: 2)")
    add("--repeats", type=int, default=5, help="the most runs of a contender (default: 5)")
    add("--timeout", type=float, default=10, help="seconds for one run (default: 10)")
    half = psutil.virtual_memory().total / 2e9
    add("--memory", type=float, default=half, help="GB for one contender (default: half the machine's)")
    add("--cache", type=Path, help="a folder that keeps the graphs between runs")
    add("--page", type=Path, help="a Markdown file in which to replace each suite's table")
    add("--chart", type=Path, default=Path(__file__).parent / "results/speed.png", help="the chart's file")
    options = parser.parse_args()
    if unknown := set(options.suites) - {"all", *SUITES}:
        parser.error(f"there is no suite {unknown.pop()}")
    if "all" in options.suites:
        options.suites = list(SUITES)
    return options


def run_suite(name: str, bench: Bench, options: argparse.Namespace) -> list[race.Result]:
    limits = race.Limits(options.repeats, options.timeout, options.memory * 1e9)
    races = [each for each in SUITES[name](bench) if options.only.search(each.label)]
    if not races:
        return []
    print(f"\n{report.header(name)}", flush=True)
    results = []
    for each in races:
        if baseline := os.environ.get("DUCKCLIQUE_BASELINE"):
            ours = next(iter(each.contenders.values()))
            each.contenders["baseline"] = from_checkout(os.path.abspath(baseline), ours)
        results.append(race.run(each, limits))
        print(report.row(results[-1]), flush=True)
    print(report.means(results), end="", flush=True)
    if options.page:
        report.update_page(options.page, name, results)
    return results


def main() -> None:
    options = parse_options()
    data = Path(folder) if (folder := os.environ.get("DUCKCLIQUE_DATA")) else None
    machine = f"{options.threads} threads on {platform.machine()}, DuckDB {duckdb.__version__}"
    print(f"{'Public' if data else 'Generated'} graphs; {machine}")
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(data, options.cache or Path(scratch), options.threads, options.program, options.more)
        bench.cache.mkdir(parents=True, exist_ok=True)
        for name in options.suites or [suite.__name__ for suite in USUAL]:
            results += run_suite(name, bench, options)

    charted = [result for result in results if result.race.chart and not result.faults]
    if charted and installed("The chart", "matplotlib"):
        from .chart import draw

        options.chart.parent.mkdir(parents=True, exist_ok=True)
        draw(charted, machine, options.chart)
        print(f"\nThe chart is in {options.chart}")
    if faults := [f"{result.race.label}: {fault}" for result in results for fault in result.faults]:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
