"""Counting: by enumeration, which visits the cliques, and by pivoting, which does not."""

import functools
from collections.abc import Iterator

from duckclique._catalog.arguments import EDGE_ORDERINGS, VERTEX_ORDERINGS

from . import peers
from .harness import (
    OURS,
    TIMED_OUT,
    Bench,
    Contender,
    Table,
    Times,
    geometric_mean,
    in_child,
    show_seconds,
    timed,
)

ENUMERABLE = [
    ("email-Enron", 8),
    ("wiki-Vote", 8),
    ("ego-Facebook", 6),
    ("bio-SC-HT", 6),
    ("com-dblp", 6),
    ("cnr-2000", 6),
    ("socfb-Cornell5", 6),
    ("soc-Slashdot0902", 10),
    ("socfb-Cornell5", 38),
    ("bio-SC-HT", 68),
]
CASES = [*ENUMERABLE, ("bio-SC-HT", 10), ("com-dblp", 10), ("socfb-Cornell5", 8)]
INCLUDES = (
    "duckclique: `Graph(src, dst).k_clique_count(k)` on arrays in memory, so id mapping, cleaning, ordering and "
    "search. Others: their own ordering and search, without reading the file."
)


def count(
    bench: Bench, graph: str, k: int, method: str, ordering: str = "auto", threads: int | None = None
) -> Contender:
    bench.edges(graph)
    return lambda: timed(lambda: bench.graph(graph, threads).k_clique_count(k, method, ordering=ordering))


def enumeration(bench: Bench) -> Iterator[Table]:
    times = {
        f"{graph}, k = {k}": bench.race(
            {OURS: count(bench, graph, k, "c3list"), **bench.outside("enumerate", graph, k)},
            bench.cliques(graph, k),
        )
        for graph, k in ENUMERABLE
    }
    yield Table.of_times("Counting by enumeration", INCLUDES, times)


def pivoting(bench: Bench) -> Iterator[Table]:
    times = {}
    for graph, k in CASES:
        contenders = {OURS: count(bench, graph, k, "auto"), **bench.outside("pivot", graph, k)}
        contenders |= peers.pivoterpy(
            bench, graph, functools.partial(lambda k, found: found.global_counts[k], k), min_k=k, max_k=k
        )
        times[f"{graph}, k = {k}"] = bench.race(contenders, bench.cliques(graph, k))
    yield Table.of_times("Counting by pivoting", INCLUDES, times)


def paper(bench: Bench) -> Iterator[Table]:
    """The experiment of Gianinazzi et al."""
    enumerated, pivoted = {}, {}
    for graph in "bio-SC-HT", "com-dblp":
        row: Times = {}
        for k in range(6, 11):
            ours = functools.partial(
                in_child, functools.partial(count, bench, graph, k, "c3list"), bench.timeout
            )
            contenders = {OURS: ours, **bench.outside("enumerate", graph, k)}
            still_in = {
                name: run
                for name, run in contenders.items()
                if k == 6 or row.get(name, TIMED_OUT) != TIMED_OUT
            }
            row = enumerated[f"{graph}, k = {k}"] = {OURS: TIMED_OUT} | bench.race(
                still_in, bench.cliques(graph, k)
            )
            pivoted[f"{graph}, k = {k}"] = bench.race(
                {OURS: count(bench, graph, k, "pivot")}, bench.cliques(graph, k)
            )
            row.update(dict.fromkeys(contenders.keys() - row.keys(), TIMED_OUT))
    note = (
        f" After a time-out ({bench.timeout:g} s), a program is not run at the "
        "larger k, which also show as time-outs."
    )
    yield Table.of_times("The paper's experiment, by enumeration", INCLUDES + note, enumerated)
    rows = [[case, show_seconds(times[OURS])] for case, times in pivoted.items()]
    yield Table("The same counts by pivoting", INCLUDES.split(" Others")[0], ["seconds", OURS], [*rows])


def orderings(bench: Bench) -> Iterator[Table]:
    names = ["auto", *VERTEX_ORDERINGS, *EDGE_ORDERINGS]
    for method, cases in ("c3list", ENUMERABLE), ("pivot", CASES):
        table = Table(
            f"Orderings, method := '{method}'",
            INCLUDES.split(" Others")[0],
            ["seconds", *names, "auto / best"],
            [],
        )
        ratios = []
        for graph, k in cases:
            times = bench.race(
                {name: count(bench, graph, k, method, name) for name in names}, bench.cliques(graph, k)
            )
            ratios.append(times["auto"] / min(times[name] for name in names[1:]))
            table.rows.append([f"{graph}, k = {k}", *map(show_seconds, times.values()), f"{ratios[-1]:.2f}"])
        table.rows.append(["geometric mean (cases)", *[""] * len(names), geometric_mean(ratios)])
        yield table
