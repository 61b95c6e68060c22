"""Listing: every clique arrives in DuckDB as a row."""

import itertools
import threading
import time
from collections.abc import Iterator

import duckdb

from ..bench import Bench, on_arrow_route
from ..isolation import Run, Work
from ..peers import peers
from ..race import OURS, Race, in_seconds, rounded, with_memory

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
_AS_TEXT = "CREATE OR REPLACE TABLE edges AS SELECT 'user-' || src AS src, 'user-' || dst AS dst FROM edges"


def listing(bench: Bench) -> Iterator[Race]:
    """k_cliques, beside self-joins, igraph and NetworkX; its rate and memory"""
    (graph,) = bench.cases(["emails"], ["email-Enron"])
    yield _beside_peers(bench, graph)
    for ids in "BIGINT", "text":
        yield _rate(bench, graph, 8, ids)
    (dense,) = bench.cases(["friends"], ["ego-Facebook"])
    yield _stream(bench, dense, 5)
    if bench.more:
        yield from _stopping(bench, dense)


def _into_sums(k: int, measure: str = "") -> str:
    sums = ", ".join(f"sum({measure}(v{i + 1}))" for i in range(k))
    return f"SELECT count(*), {sums} FROM k_cliques(edges, {k})"


def _beside_peers(bench: Bench, graph: str) -> Race:
    def networkx(nx, built) -> int:
        sizes = map(len, nx.enumerate_all_cliques(built))
        return sum(size == 4 for size in itertools.takewhile(lambda size: size <= 4, sizes))

    contenders = {
        OURS: bench.sql(graph, _into_sums(4)),
        "tuned self-join": bench.sql(graph, TUNED_JOIN),
        "plain self-join": bench.sql(graph, PLAIN_JOIN),
        **peers(bench, graph, igraph=lambda _, built: len(built.cliques(4, 4)), NetworkX=networkx),
    }
    return Race(f"{graph}, k = 4", contenders, bench.cliques(graph, 4), chart=f"List all 4-cliques\n{graph}")


def _rate(bench: Bench, graph: str, k: int, ids: str) -> Race:
    query = (_into_sums(k, "strlen"), _AS_TEXT) if ids == "text" else (_into_sums(k),)
    ours = bench.sql(graph, *query)
    return Race(
        f"{graph}, k = {k}, {ids} ids",
        {OURS: ours, "Arrow route": on_arrow_route(ours)} if bench.more else {OURS: ours},
        bench.cliques(graph, k),
        bench.sql(graph, f"FROM k_clique_count(edges, {k})"),
        show=lambda run: f"{in_seconds(run)}, {rounded(run.answer / run.seconds / 1e6)} M rows/s",
    )


def _stream(bench: Bench, graph: str, k: int) -> Race:
    return Race(
        f"{graph}, k = {k}",
        {OURS: bench.sql(graph, _into_sums(k))},
        bench.cliques(graph, k),
        bench.sql(graph, f"FROM k_clique_count(edges, {k})"),
        show=lambda run: f"{run.answer / 1e6:,.0f} M rows in {with_memory(run)}",
        patience=4,
    )


def _stopping(bench: Bench, graph: str) -> Iterator[Race]:
    def interrupted() -> Work:
        con = bench.connect(bench.table(graph))

        def delay(after: float) -> float:
            threading.Timer(after, con.interrupt).start()
            began = time.perf_counter()
            try:
                con.execute(_into_sums(12)).fetchall()
            except duckdb.InterruptException:
                return time.perf_counter() - began - after
            raise SystemExit("the listing ended before the interrupt")

        return lambda: Run(True, max(map(delay, (0.03, 0.08, 0.16, 0.5))))

    first_ten = "SELECT count(*) FROM (FROM k_cliques(edges, 12) LIMIT 10)"
    yield Race(f"{graph}, k = 12, LIMIT 10", {OURS: bench.sql(graph, first_ten)}, 10)
    yield Race(f"{graph}, k = 12, the longest wait after an interrupt", {OURS: interrupted}, True)
