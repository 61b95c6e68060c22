"""Counting on graphs with dense cores, and small k on a large skewed graph."""

import functools
import math
from collections.abc import Iterator

from . import peers
from .counting import INCLUDES, count
from .harness import OURS, Bench, Table, sql, timed

GRAPHS = "ego-Facebook", "tags-math-sx", "threads-math-sx"


def dense_counts(bench: Bench) -> Iterator[Table]:
    times = {}
    for graph in GRAPHS:
        for k in 8, 12, 20:
            contenders = {OURS: count(bench, graph, k, "auto"), **bench.outside("pivot", graph, k)}
            if k == 8:  # it takes longer still at the others
                answer = functools.partial(lambda k, found: found.global_counts[k], k)
                contenders |= peers.pivoterpy(bench, graph, answer, min_k=k, max_k=k)
            times[f"{graph}, k = {k}"] = bench.race(contenders, bench.cliques(graph, k))
    yield Table.of_times("Counting in dense cores", INCLUDES, times)
    yield _local_counts(bench)


def _local_counts(bench: Bench) -> Table:
    times = {}
    for graph, k in ("ego-Facebook", 20), ("multipartite", 22):
        con = bench.connect(bench.edges(graph))
        queries = {
            OURS: f"FROM k_clique_count(edges, {k})",
            "every k": f"SELECT cliques FROM clique_counts(edges) WHERE k = {k}",
            "by vertex": f"SELECT sum(cliques) // {k} FROM vertex_clique_counts(edges, {k})",
            "by edge": f"SELECT sum(cliques) // {math.comb(k, 2)} FROM edge_clique_counts(edges, {k})",
        }
        contenders = {name: sql(con, query) for name, query in queries.items()}
        times[f"{graph}, k = {k}"] = bench.race(contenders, bench.cliques(graph, k))
    return Table.of_times(
        "Counts by size, vertex and edge", "Whole queries. The first is the plain count.", times
    )


def small_k(bench: Bench) -> Iterator[Table]:
    graph, known = "kronecker", bench.expected["kronecker"]
    con = bench.connect(bench.edges(graph))
    times = {}
    for k, cliques in enumerate([known["vertices"], known["edges"], bench.cliques(graph, 3)], start=1):
        contenders = {
            OURS: count(bench, graph, k, "auto"),
            "through SQL": sql(con, f"FROM k_clique_count(edges, {k})"),
            "by vertex, through SQL": sql(
                con, f"SELECT sum(cliques) // {k} FROM vertex_clique_counts(edges, {k})"
            ),
            "building alone": functools.partial(
                timed, lambda cliques=cliques: bench.graph(graph) and cliques
            ),
        }
        if k == 3:
            contenders |= bench.outside("triangles", graph, k)
        times[f"{graph}, k = {k}"] = bench.race(contenders, cliques)
    yield Table.of_times("Small k on a large skewed graph", INCLUDES, times)
