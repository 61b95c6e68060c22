"""Largest cliques: of hard graphs, around an id, within a time limit, and one after another."""

import gzip
from collections.abc import Iterator

import numpy as np

from . import shapes
from .harness import OURS, Bench, Table, Times, check, sql

_DIMACS = "brock200_1", "gen400_p0.9_65", "hamming8-4", "p_hat500-3", "san400_0.9_1", "sanr200_0.9"
_THROUGH_SQL = "duckclique: a whole query, from a table of edges. Others: on a graph already read."


def maximum(bench: Bench) -> Iterator[Table]:
    yield _hard_graphs(bench)
    yield _weighted_graphs(bench)
    yield _without_peers(bench)
    yield _time_limits(bench)


def _hard_graphs(bench: Bench) -> Table:
    def race(graph: str) -> Times:
        ours = sql(bench.connect(bench.edges(graph)), "SELECT size FROM maximum_clique(edges)")
        return bench.race(
            {OURS: ours} | bench.outside("maximum", graph), bench.expected[graph]["clique_number"]
        )

    return Table.of_times(
        "maximum_clique on DIMACS graphs", _THROUGH_SQL, {graph: race(graph) for graph in _DIMACS}
    )


def _weighted_graphs(bench: Bench) -> Table:
    def race(graph: str) -> Times:
        con = bench.connect(bench.edges(graph))
        with gzip.open(bench.path(graph), "rt") as file:
            weights = np.array([line.split()[1:] for line in file if line.startswith("n ")], int)
        con.register("weights", {"id": weights[:, 0], "weight": weights[:, 1]})
        ours = sql(con, "SELECT weight FROM maximum_clique(edges, vertex_weights := weights)")
        expected = bench.expected[graph]["heaviest_by_vertex_weights"]
        return bench.race({OURS: ours} | bench.outside("weighted", graph), expected)

    times = {graph: race(graph) for graph in ("brock200_1", "hamming8-4")}
    return Table.of_times("maximum_clique with vertex_weights", _THROUGH_SQL, times)


def _without_peers(bench: Bench) -> Table:
    cases: list[tuple[str, str, str, object]] = [
        (
            "maximum_clique",
            graph,
            "SELECT size FROM maximum_clique(edges)",
            bench.expected[graph]["clique_number"],
        )
        for graph in ("registration", "few_conflicts")
    ]
    around = "SELECT max(size) FROM maximal_cliques(edges, containing := 3345)"
    cases.append(
        (
            "maximum_clique, containing one id",
            "com-dblp",
            "SELECT size FROM maximum_clique(edges, containing := 3345)",
            sql(bench.connect(bench.edges("com-dblp")), around)()[0],
        )
    )
    cover = "SELECT [max(size), sum(size)] FROM disjoint_cliques(edges, min_size := 1)"
    for graph in "com-dblp", "socfb-Cornell5":
        known = bench.expected[graph]
        cases.append(
            ("disjoint_cliques, every vertex", graph, cover, [known["clique_number"], known["vertices"]])
        )

    table = Table("Other largest cliques", "One whole query each.", ["query", "graph", "seconds"], [])
    for label, graph, query, expected in cases:
        times = bench.race({OURS: sql(bench.connect(bench.edges(graph)), query)}, expected)
        table.rows.append([label, graph, f"{times[OURS]:.2f}"])
    return table


def _time_limits(bench: Bench) -> Table:
    table = Table(
        "maximum_clique with time_limit := 1",
        "One whole query each, on 1,000 vertices that are all joined but for some random pairs.",
        ["pairs drawn", "seconds", "size", "upper_bound"],
        [],
    )
    for conflicts in 2_500, 50_000, 200_000:
        con = bench.connect(shapes.few_conflicts(1000, conflicts).T.copy())
        (size, bound), seconds = sql(
            con, "SELECT [size, upper_bound] FROM maximum_clique(edges, time_limit := 1)"
        )()
        check("time_limit", size <= bound, True)
        table.rows.append([f"{conflicts:,}", f"{seconds:.2f}", size, bound])
    return table
