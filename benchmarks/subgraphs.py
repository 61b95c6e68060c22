"""Clique percolation and the densest subgraph, on graphs with dense cores."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from . import peers
from .harness import OURS, Bench, Contender, Table, check, in_child, sql, with_peak_memory

_THROUGH_SQL = "duckclique: a whole query, from a table of edges. Others: on a graph already built."
_COMMUNITIES = "SELECT [count(DISTINCT community_id), count(*)] FROM clique_communities(edges, {k})"
_TOLERANCE = 0.01


def subgraphs(bench: Bench) -> Iterator[Table]:
    yield _communities(bench)
    yield _communities_at_every_k(bench)
    yield _densest(bench)


def _communities(bench: Bench) -> Table:
    def networkx(graph: Any, k: int) -> list[int]:
        from networkx.algorithms.community import k_clique_communities

        found = list(k_clique_communities(graph, k))
        return [len(found), sum(map(len, found))]

    times = {}
    dense = ("ego-Facebook", 5), ("tags-math-sx", 5), ("threads-math-sx", 5), ("correlation", 10)
    for graph, k in (*dense, ("ca-GrQc", 4), ("com-dblp", 4)):
        ours = sql(bench.connect(bench.edges(graph)), _COMMUNITIES.format(k=k))
        known = bench.expected[graph].get("communities", {}).get(str(k))
        # Without a known value, NetworkX has to agree with ours.
        expected = [known["communities"], known["rows"]] if known else ours()[0]
        peer = peers.networkx_call(bench, graph, functools.partial(networkx, k=k))
        times[f"{graph}, k = {k}"] = bench.race({OURS: ours} | peer, expected)
    return Table.of_times("clique_communities", _THROUGH_SQL, times)


def _communities_at_every_k(bench: Bench) -> Table:
    def prepare(graph: str) -> Contender:
        con = bench.connect(bench.edges(graph))

        def run() -> tuple[Any, float]:
            sizes = range(2, bench.expected[graph]["clique_number"] + 1)
            outcomes, seconds, peak = with_peak_memory(
                lambda: {k: sql(con, _COMMUNITIES.format(k=k))() for k in sizes}
            )
            return (outcomes, peak), seconds

        return run

    table = Table(
        "clique_communities at every k",
        "One whole query for each k. Memory is the rise in the peak resident size over them all.",
        ["graph", "k", "seconds in all", "slowest k", "its seconds", "MB"],
        [],
    )
    for graph in "ego-Facebook", "tags-math-sx":
        (outcomes, peak), seconds = in_child(functools.partial(prepare, graph))
        check(
            f"communities at every k of {graph}", all(found > 0 for (found, _), _ in outcomes.values()), True
        )
        slowest = max(outcomes, key=lambda k: outcomes[k][1])
        figures = f"{seconds:.1f}", slowest, f"{outcomes[slowest][1]:.2f}", f"{peak / 1e6:.0f}"
        table.rows.append([graph, f"2 to {max(outcomes)}", *figures])
    return table


def _densest(bench: Bench) -> Table:
    """Every contender finds a density, and must come within the tolerance of the known one."""

    def networkx(graph: Any) -> float:
        from networkx.algorithms.approximation import densest_subgraph

        return float(densest_subgraph(graph, iterations=10, method="greedy++")[0])

    def judged(contender: Contender, is_good: Callable[[float], bool]) -> Contender:
        def run() -> tuple[bool, float]:
            density, seconds = contender()
            return density is not None and is_good(density), seconds

        return run

    def race(graph: str, k: int) -> dict[str, float]:
        known = bench.expected[graph]
        query = f"SELECT max(density) FROM densest_subgraph(edges, {k}, tolerance := {_TOLERANCE})"
        ours = sql(bench.connect(bench.edges(graph)), query)
        if k == 2:
            edges, vertices = known["density"]["2"]
            best, others = edges / vertices, peers.networkx_call(bench, graph, networkx)
            check(f"the exact density of {graph}", ours()[0], best)
        else:
            best, others = known["density_at_least"][str(k)], bench.outside("densest", graph, k)
        contenders = {
            name: judged(contender, lambda density: density * (1 + _TOLERANCE) >= best)
            for name, contender in ({OURS: ours} | others).items()
        }
        return bench.race(contenders, True)

    cases = ("intervals", 2), ("near_ties", 2), ("ego-Facebook", 5), ("tags-math-sx", 5)
    includes = f"{_THROUGH_SQL} All are within 1%. duckclique proves it, and is exact at k = 2."
    return Table.of_times(
        "densest_subgraph", includes, {f"{graph}, k = {k}": race(graph, k) for graph, k in cases}
    )
