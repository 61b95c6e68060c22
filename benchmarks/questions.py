"""The other functions: truss, local counts, maximal and maximum cliques, communities, densest sets, samples."""

import functools
from collections.abc import Iterator
from typing import Any

from . import peers
from .harness import OURS, Bench, Table, check, in_child, sql, timed, with_peak_memory

_THROUGH_SQL = "duckclique: a whole query, from a table of edges. Others: on a graph already built."
_ON_ARRAYS = "duckclique: from arrays in memory, graph building included. Others: on a graph already built."


def questions(bench: Bench) -> Iterator[Table]:
    yield _community_degeneracy(bench)
    yield _all_and_local_counts(bench)
    yield _maximal(bench)
    yield _maximum(bench)
    yield _without_peers(bench)


def _community_degeneracy(bench: Bench) -> Table:
    def race(graph: str) -> dict[str, float]:
        con = bench.connect(bench.edges(graph))
        contenders = {
            OURS: sql(con, "FROM community_degeneracy(edges)"),
            "truss_numbers": sql(con, "SELECT max(truss) - 2 FROM truss_numbers(edges)"),
        }
        return bench.race(
            contenders | bench.outside("truss", graph), bench.expected[graph]["community_degeneracy"]
        )

    graphs = "com-dblp", "socfb-Cornell5", "cnr-2000", "email-Enron"
    return Table.of_times("community_degeneracy", _THROUGH_SQL, {graph: race(graph) for graph in graphs})


def _all_and_local_counts(bench: Bench) -> Table:
    times = {}
    for graph in "email-Enron", "com-dblp", "bio-SC-HT", "socfb-Cornell5":
        con = bench.connect(bench.edges(graph))
        truth = bench.cliques(graph, 6)
        every = {OURS: sql(con, "SELECT cliques FROM clique_counts(edges) WHERE k = 6")}
        every |= peers.pivoterpy(bench, graph, lambda found: found.global_counts[6])
        times[f"{graph}, every k"] = bench.race(every, truth)
        local = {OURS: sql(con, "SELECT sum(cliques) FROM vertex_clique_counts(edges, 6)")}
        local |= peers.pivoterpy(bench, graph, _sum_of_vertex_counts, resolution="vertex", min_k=6, max_k=6)
        times[f"{graph}, by vertex at k = 6"] = bench.race(local, 6 * truth)
    return Table.of_times("clique_counts and vertex_clique_counts", _THROUGH_SQL, times)


def _sum_of_vertex_counts(found: Any) -> int:
    counts = found.vertex_counts
    return sum(row[6] for row in (counts.values() if isinstance(counts, dict) else counts) if len(row) > 6)


def _maximal(bench: Bench) -> Table:
    times = {}
    for graph in "email-Enron", "soc-Slashdot0902", "wiki-Vote":
        ours = sql(
            bench.connect(bench.edges(graph)), "SELECT count(*), sum(clique[-1]) FROM maximal_cliques(edges)"
        )
        times[graph] = bench.race(
            {OURS: ours} | peers.maximal_listers(bench, graph), bench.expected[graph]["maximal_cliques"]
        )
    return Table.of_times("maximal_cliques", _THROUGH_SQL, times)


def _maximum(bench: Bench) -> Table:
    def race(graph: str) -> dict[str, float]:
        size, built = bench.expected[graph]["clique_number"], bench.graph(graph)
        contenders = {
            OURS: lambda: timed(lambda: bench.graph(graph)._value("maximum_clique")),
            "without building": lambda: timed(lambda: built._value("maximum_clique")),
        }
        return bench.race(contenders | bench.outside("maximum", graph), size)

    sparse = [graph for graph, known in bench.expected.items() if "degeneracy" in known]
    return Table.of_times("maximum_clique", _ON_ARRAYS, {graph: race(graph) for graph in sparse})


def _measure(bench: Bench, graph: str, query: str) -> tuple[tuple[object, int], float]:
    con = bench.connect(bench.edges(graph))
    (answer, _), seconds, peak = with_peak_memory(sql(con, query))
    return (answer, peak), seconds


def _without_peers(bench: Bench) -> Table:
    """Each query returns whether its answer meets a check by another function, or a known value."""
    covered = "(SELECT count(*) FROM vertex_clique_counts(edges, {k}) WHERE cliques > 0)"
    cases = [
        ("com-dblp", "graph_summary", "SELECT edges FROM graph_summary(edges)", "SELECT count(*) FROM edges"),
        (
            "com-dblp",
            "k_clique_count, k = 10, containing one id",
            "FROM k_clique_count(edges, 10, containing := 3345)",
            "SELECT cliques FROM vertex_clique_counts(edges, 10) WHERE vertex = 3345",
        ),
        (
            "com-dblp",
            "k_clique_count, k = 10",
            "FROM k_clique_count(edges, 10)",
            f"SELECT {bench.cliques('com-dblp', 10)}",
        ),
        (
            "com-dblp",
            "sample_cliques, k = 10, n = 10,000",
            "SELECT count_if(v1 < v10) FROM sample_cliques(edges, 10, 10000)",
            "SELECT 10000",
        ),
        (
            "socfb-Cornell5",
            "maximal_cliques",
            "SELECT count(*), sum(clique[-1]) FROM maximal_cliques(edges)",
            f"SELECT {bench.expected['socfb-Cornell5']['maximal_cliques']}",
        ),
        (
            "socfb-Cornell5",
            "edge_clique_counts, k = 6",
            "SELECT sum(cliques) FROM edge_clique_counts(edges, 6)",
            f"SELECT {15 * bench.cliques('socfb-Cornell5', 6)}",
        ),
    ]
    for graph, sizes in ("email-Enron", range(3, 7)), ("ego-Facebook", (3, 4)), ("com-dblp", (4,)):
        for k in sizes:
            query = f"SELECT count(DISTINCT vertex) FROM clique_communities(edges, {k})"
            cases.append((graph, f"clique_communities, k = {k}", query, f"SELECT {covered.format(k=k)}"))
    for graph in "email-Enron", "com-dblp":
        query = (
            "SELECT bool_and(upper_bound BETWEEN density AND 1.01 * density) FROM densest_subgraph(edges, 5)"
        )
        cases.append((graph, "densest_subgraph, k = 5, to 1%", query, "SELECT true"))

    table = Table(
        "Other questions",
        "One whole query each. Memory is the rise in the peak resident size.",
        ["query", "graph", "seconds", "MB"],
        [],
    )
    for graph, label, query, oracle in cases:
        (answer, peak), seconds = in_child(
            functools.partial(functools.partial, _measure, bench, graph, query)
        )
        check(label, answer, sql(bench.connect(bench.edges(graph)), oracle)()[0])
        table.rows.append([label, graph, f"{seconds:.2f}", f"{peak / 1e6:.0f}"])
    path = str(bench.data / "formats" / "C125.9.clq")
    con = bench.connect(bench.edges("ca-GrQc"))
    found, seconds, peak = with_peak_memory(
        lambda: con.execute("SELECT size FROM maximum_clique(?)", [path]).fetchall()
    )
    check("C125.9", found, [(34,)])
    table.rows.append(["maximum_clique, from its file", "C125.9", f"{seconds:.2f}", f"{peak / 1e6:.0f}"])
    return table
