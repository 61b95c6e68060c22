"""Listing: every clique arrives in DuckDB as a row."""

import contextlib
import dataclasses
import functools
import threading
import time
from collections.abc import Iterator

import duckdb

from . import peers
from .harness import OURS, Bench, Table, check, in_child, sql, timed, with_peak_memory

# What most people would write.
PLAIN_JOIN = """
    WITH e AS (SELECT least(src, dst) AS a, greatest(src, dst) AS b FROM edges)
    SELECT count(*), sum(ab.a), sum(ab.b), sum(ac.b), sum(ad.b) FROM e ab
    JOIN e ac ON ac.a = ab.a JOIN e bc ON bc.a = ab.b AND bc.b = ac.b
    JOIN e ad ON ad.a = ab.a JOIN e bd ON bd.a = ab.b AND bd.b = ad.b JOIN e cd ON cd.a = ac.b AND cd.b = ad.b
"""
# Orienting each edge towards the higher degree keeps the partial results small. A 4-clique is then two triangles
# on the same first edge whose third vertices are joined.
TUNED_JOIN = """
    WITH degree AS (SELECT v, count(*) AS d FROM (SELECT unnest([src, dst]) AS v FROM edges) GROUP BY v),
    ranked AS (SELECT v, row_number() OVER (ORDER BY d, v)::INTEGER AS r FROM degree),
    arc AS MATERIALIZED (
        SELECT least(x.r, y.r) AS a, greatest(x.r, y.r) AS b
        FROM edges, ranked x, ranked y WHERE src = x.v AND dst = y.v),
    triangle AS MATERIALIZED (
        SELECT p.a, p.b, q.b AS c FROM arc p JOIN arc q ON p.a = q.a AND p.b < q.b
        SEMI JOIN arc r ON r.a = p.b AND r.b = q.b)
    SELECT count(*), sum(s.a), sum(s.b), sum(s.c), sum(t.c)
    FROM triangle s JOIN triangle t ON s.a = t.a AND s.b = t.b AND s.c < t.c
    SEMI JOIN arc r ON r.a = s.c AND r.b = t.c
"""


def _aggregate(k: int, source: str, measure: str = "") -> str:
    return f"SELECT count(*), {', '.join(f'sum({measure}(v{i + 1}))' for i in range(k))} FROM {source}"


def listing(bench: Bench) -> Iterator[Table]:
    graph = "email-Enron"
    con, text = bench.connect(bench.edges(graph)), bench.connect(bench.edges(graph), "VARCHAR")
    patient = dataclasses.replace(bench, timeout=4 * bench.timeout)
    con.register("ready", bench.graph(graph).k_cliques(4).read_all())
    contenders = {
        OURS: sql(con, _aggregate(4, "k_cliques(edges, 4)")),
        "the sums alone": sql(con, _aggregate(4, "ready")),
        "tuned self-join": sql(con, TUNED_JOIN),
        "plain self-join": sql(con, PLAIN_JOIN),
    }
    four = bench.race(contenders | peers.listers(patient, graph, 4), bench.cliques(graph, 4))
    yield Table.of_times(
        "Listing",
        "duckclique and the self-joins: a whole query, from a table of edges to sums over all columns. The others: "
        "listing into Python objects, on a graph already built. The sums alone read a ready Arrow table of the "
        "cliques, which no search can beat.",
        {f"{graph}, k = 4": four},
    )

    rows = bench.cliques(graph, 8)
    con.register("ready", bench.graph(graph).k_cliques(8).read_all())
    eight = bench.race(
        {
            "k_cliques, BIGINT ids": sql(con, _aggregate(8, "k_cliques(edges, 8)")),
            "k_cliques, VARCHAR ids": sql(text, _aggregate(8, "k_cliques(edges, 8)", "strlen")),
            "a ready Arrow table of the same rows": sql(con, _aggregate(8, "ready")),
        },
        rows,
    )
    rates = {name: rows / seconds for name, seconds in eight.items()}
    if "igraph" in four:
        rates["igraph, at k = 4"] = bench.cliques(graph, 4) / four["igraph"]
    ours = next(iter(rates.values()))
    yield Table(
        "Listing rate",
        f"The {rows:,} 8-cliques of {graph}, into sums over all columns.",
        ["source", "million rows/s", "relative to the first"],
        [[name, f"{rate / 1e6:.2f}", f"{rate / ours:.3f}"] for name, rate in rates.items()],
    )


def _stream(bench: Bench, joined: str) -> tuple[object, float]:
    con = bench.connect(bench.edges("ego-Facebook"))
    con.execute("CREATE TABLE people AS SELECT range AS id, range % 7 AS team FROM range(4039)").fetchall()
    (count, _), seconds, peak = with_peak_memory(sql(con, _aggregate(5, f"k_cliques(edges, 5) {joined}")))
    check("the stream", count, bench.cliques("ego-Facebook", 5))
    return peak, seconds


def _seconds_to_interrupt(con: duckdb.DuckDBPyConnection, query: str, after: float) -> float:
    timer = threading.Timer(after, con.interrupt)
    began = time.perf_counter()
    timer.start()
    with contextlib.suppress(duckdb.InterruptException):
        con.execute(query).fetchall()
        raise SystemExit(f"{query} ended before the interrupt")
    return time.perf_counter() - began - after


def streaming(bench: Bench) -> Iterator[Table]:
    table = Table(
        "Streaming",
        "Memory is the rise in the peak resident size during the query.",
        ["query", "seconds", "result"],
        [],
    )
    for label, joined in ("", ""), (", joined to a table", "JOIN people ON id = v1"):
        peak, seconds = in_child(functools.partial(functools.partial, _stream, bench, joined))
        table.rows.append(
            [f"ego-Facebook's 518 M 5-cliques{label}", f"{seconds:.2f}", f"{peak / 1e6:.0f} MB"]
        )

    con = bench.connect(bench.edges("com-dblp"))
    found, seconds = timed(lambda: con.execute("FROM k_cliques(edges, 10) LIMIT 10").fetchall())
    check("LIMIT", len(set(found)), 10)
    time.sleep(0.25)
    before = time.process_time()
    time.sleep(1)
    table.rows.append(
        ["com-dblp, k = 10, LIMIT 10", f"{seconds:.2f}", f"then {time.process_time() - before:.0%} of a core"]
    )

    queries = "SELECT sum(v1) FROM k_cliques(edges, 10)", "FROM k_clique_count(edges, 10, method := 'c3list')"
    delays = [
        _seconds_to_interrupt(con, query, after)
        for query in queries
        for after in (0.03, 0.08, 0.12, 0.16, 0.5)
    ]
    table.rows.append(
        [f"the slowest of {len(delays)} interrupts, across the phases", f"{max(delays):.2f}", ""]
    )
    yield table
