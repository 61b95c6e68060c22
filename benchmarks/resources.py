"""What SQL adds, what more threads give, and how even the shards are."""

import functools
import statistics
from collections.abc import Iterator

import pyarrow as pa

from duckclique._engine.native import core

from .counting import CASES, count
from .harness import Bench, Table, check, sql, timed


def overhead(bench: Bench) -> Iterator[Table]:
    table = Table(
        "What SQL adds",
        "`FROM k_clique_count(edges, k)` on a table, beside the same count by `Graph`. In milliseconds.",
        ["case", "SQL", "Graph", "added", "25 ms + 100 ns an edge"],
        [],
    )
    for graph, k in dict(reversed(CASES)).items():
        edges = bench.edges(graph)
        contenders = {
            "SQL": sql(bench.connect(edges), f"FROM k_clique_count(edges, {k})"),
            "Graph": count(bench, graph, k, "auto"),
        }
        through_sql, direct = bench.race(contenders, bench.cliques(graph, k)).values()
        seconds = through_sql, direct, through_sql - direct, 0.025 + 1e-7 * edges.shape[1]
        table.rows.append([f"{graph}, k = {k}", *(f"{1000 * value:.0f}" for value in seconds)])
    yield table


def _trace(bench: Bench, graph: str, k: int, method: str, threads: int) -> tuple[float, float]:
    """The seconds outside parallel regions, and the longest piece of work that cannot be shared."""
    limits = core.Limits(threads, float("inf"), 1, trace=True)
    edges, built = core.Edges(limits), core.Graph()
    edges.borrow([pa.array(column) for column in bench.edges(graph)])

    def finish(job: core.Job) -> tuple[float, float]:
        while not job.poll(1)[2]:
            pass
        return job.timings()

    (building, _), build_seconds = timed(lambda: finish(built.build(edges, False, limits)))
    (searching, longest), seconds = timed(
        lambda: finish(built.start("k_clique_count", {"k": k, "method": method}, limits))
    )
    return build_seconds + seconds - building - searching, longest


def threads(bench: Bench) -> Iterator[Table]:
    table = Table(
        "Threads",
        "`Graph` times. The last column is an estimate, not a measurement: T / (S + max((T - S) / 64, L)), from the "
        "one-thread time T, the serial time S (traced at 4 threads, where every parallel path is in use) and the "
        "longest task L. It ignores memory bandwidth and the cost of waking threads.",
        ["case", "1 thread, s", "2 threads, s", "speed-up", "S, ms", "L, ms", "estimate at 64"],
        [],
    )
    for graph, k, method in [
        ("ego-Facebook", 6, "c3list"),
        ("bio-SC-HT", 6, "c3list"),
        ("soc-Slashdot0902", 10, "c3list"),
        ("socfb-Cornell5", 10, "pivot"),
        ("com-dblp", 6, "pivot"),
    ]:
        contenders = {str(n): count(bench, graph, k, method, threads=n) for n in (1, 2)}
        one, two = bench.race(contenders, bench.cliques(graph, k)).values()
        serial = min(_trace(bench, graph, k, method, 4)[0] for _ in range(2))
        longest = min(_trace(bench, graph, k, method, 2)[1] for _ in range(2))
        estimate = one / (serial + max((one - serial) / 64, longest))
        figures = (
            f"{one:.2f}",
            f"{two:.2f}",
            f"{one / two:.2f}",
            f"{1e3 * serial:.1f}",
            f"{1e3 * longest:.1f}",
            f"{estimate:.0f}",
        )
        table.rows.append([f"{graph}, k = {k}, {method}", *figures])
    yield table


def shards(bench: Bench) -> Iterator[Table]:
    table = Table(
        "64 shards",
        "Each shard's search on one thread (the least of three runs), after the order and the plan are made.",
        ["case", "preparing, s", "mean, ms", "slowest, ms", "slowest / mean"],
        [],
    )
    for graph, k, method in [
        ("socfb-Cornell5", 6, "c3list"),
        ("socfb-Cornell5", 8, "pivot"),
        ("bio-SC-HT", 6, "c3list"),
        ("bio-SC-HT", 10, "pivot"),
    ]:
        search = functools.partial(bench.graph(graph, threads=1).k_clique_count, k, method, shards=64)
        _, first = timed(search)
        runs = [[timed(functools.partial(search, shard=shard)) for shard in range(64)] for _ in range(3)]
        check("the shards", sum(found for found, _ in runs[0]), bench.cliques(graph, k))
        seconds = [min(outcome[1] for outcome in shard) for shard in zip(*runs, strict=True)]
        mean, slowest = statistics.mean(seconds), max(seconds)
        figures = (
            f"{first - seconds[0]:.2f}",
            f"{1e3 * mean:.1f}",
            f"{1e3 * slowest:.1f}",
            f"{slowest / mean:.2f}",
        )
        table.rows.append([f"{graph}, k = {k}, {method}", *figures])
    yield table
