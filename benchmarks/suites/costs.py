"""What surrounds a search: getting the edges in, making a call, memory, threads and workers."""

import dataclasses
import functools
import logging
import math
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import duckdb
import pyarrow as pa

from .. import shapes
from ..bench import Bench, first_value, on_arrow_route
from ..isolation import Contender, Run, Work
from ..peers import installed
from ..race import OURS, Race, in_seconds, rounded

# Each makes distinct ids of distinct integers.
_ID_TYPES = {
    "BIGINT": "range",
    "text": "'user-' || range",
    "UUID": "md5(range::VARCHAR)::UUID",
    "hashed UBIGINT": "hash(range)",
    "TIMESTAMP": "make_timestamp(range * 1000003)",
    "long text": "'https://example.org/people/' || range",
}
_CSV_COLUMNS = {
    "integer ids": "src, dst",
    "text ids": "'user' || src AS src, 'user' || dst AS dst",
    "integer ids and a weight": "src, dst, round((src + dst) / 997, 3) AS weight",
}
_CSV_ROWS = 10_000_000
_SHARDS = 64


def inputs(bench: Bench) -> Iterator[Race]:
    """building a graph, by the type of its ids and by route; reading a CSV file, beside read_csv"""
    for id_type in list(_ID_TYPES)[: None if bench.more else 3]:
        yield _building(bench, "kronecker", id_type)
    for columns in list(_CSV_COLUMNS)[: None if bench.more else 2]:
        yield _reading(bench, columns)


def _building(bench: Bench, graph: str, id_type: str) -> Race:
    """The question is the degree of one id, which costs next to nothing once the graph is built."""

    def with_ids() -> pa.Table:
        table = bench.table(graph)
        count = bench.edges(graph).max() + 1
        con = duckdb.connect(config={"arrow_lossless_conversion": True})
        ids = pa.table(con.sql(f"SELECT {_ID_TYPES[id_type]} FROM range({count})"))[0].combine_chunks()
        return pa.table({end: ids.take(table[end]) for end in ("src", "dst")})

    def through_sql() -> Work:
        con = bench.connect(with_ids())
        one = first_value(con, "SELECT src::VARCHAR FROM edges LIMIT 1")
        return lambda: first_value(con, f"FROM k_clique_count(edges, 2, containing := '{one}')")

    def on_arrays() -> Work:
        import duckclique

        src, dst = with_ids().columns
        return lambda: duckclique.Graph(src, dst, threads=bench.threads).k_clique_count(
            2, containing=src[0].as_py()
        )

    def distinct_ids() -> Work:
        con = bench.connect(with_ids())
        query = "SELECT NULL, count(*) FROM (SELECT src FROM edges UNION SELECT dst FROM edges)"
        return lambda: first_value(con, query)

    contenders = {OURS: through_sql, "Arrow route": on_arrow_route(through_sql), "`Graph`": on_arrays}
    if id_type in ("text", "UUID"):
        contenders["DuckDB's count of the ids"] = distinct_ids
    return Race(f"Building {graph}, {id_type} ids", contenders, patience=4)


def _reading(bench: Bench, columns: str) -> Race:
    def reader(function: str) -> Work:
        con = bench.connect()
        ends = f"SELECT hash(range) % 1000000 AS src, hash(range, 1) % 1000000 AS dst FROM range({_CSV_ROWS})"
        path = bench.cached(
            f"{columns}.csv", con.sql(f"SELECT {_CSV_COLUMNS[columns]} FROM ({ends})").write_csv
        )

        def first_read() -> int:
            os.utime(path)  # what was learnt about a file is kept only until it changes
            return first_value(con, f"SELECT count(src) + count(dst) FROM {function}(?)", str(path))

        return first_read

    contenders = {OURS: lambda: reader("read_edges"), "`read_csv`": lambda: reader("read_csv")}
    return Race(f"A first `read_edges` of a CSV, 10 M rows, {columns}", contenders, 2 * _CSV_ROWS)


def calls(bench: Bench) -> Iterator[Race]:
    """the fixed cost of a call and of the command line"""

    def in_milliseconds(run: Run) -> str:
        return f"{rounded(1000 * run.seconds)} ms"

    def plan_size(query: str) -> Work:
        con = bench.connect(bench.table("K3"))
        return lambda: Run(True, len(con.execute(f"EXPLAIN {query}").fetchall()[0][1]))

    def command(*arguments: str) -> Work:
        path = bench.cached("triangle.csv", bench.connect(bench.table("K3")).table("edges").write_csv)
        line = [sys.executable, "-P", *(argument.format(path) for argument in arguments)]
        return lambda: subprocess.run(line, capture_output=True, text=True, check=True).stdout.strip() or None

    def on_each_route(ours: Contender) -> dict[str, Contender]:
        return {OURS: ours, "Arrow route": on_arrow_route(ours)}

    for function, answer in ("k_clique_count", 1), ("k_cliques", 0):
        query = f"FROM {function}(edges, 3)"
        contenders = on_each_route(bench.sql("K3", query))
        yield Race(f"`{function}` on three rows", contenders, answer, show=in_milliseconds, repeats=10)
        if bench.more:
            contenders = on_each_route(functools.partial(plan_size, query))
            yield Race(
                f"`{function}`, its EXPLAIN", contenders, True, show=lambda run: f"{run.seconds:,} bytes"
            )
    contenders = {
        OURS: lambda: command("-m", "duckclique", "count", "{}", "-k", "3"),
        "importing duckdb, pyarrow and numpy": lambda: command("-c", "import duckdb, pyarrow, numpy"),
    }
    yield Race("`duckclique count` on three rows", contenders, "k,cliques\n3,1")


def scale(bench: Bench) -> Iterator[Race]:
    """time and memory at 10 M and 100 M edges; one thread beside several"""
    for millions in 10, 100:
        yield _large_count(bench, millions * 1_000_000)
    single = dataclasses.replace(bench, threads=1)
    public = [("soc-Slashdot0902", 9, "c3list"), ("tags-math-sx", 12, "pivot")]
    for graph, k, method in bench.cases([("friends", 7, "c3list"), ("G(520, 0.5)", 7, "pivot")], public):
        query = f"FROM k_clique_count(edges, {k}, method := '{method}')"
        contenders = {OURS: bench.sql(graph, query), "one thread": single.sql(graph, query)}
        yield Race(f"{graph}, k = {k}, `{method}`", contenders, bench.cliques(graph, k))


def _large_count(bench: Bench, edges: int) -> Race:
    """Random edges add a few 6-cliques to those that were planted."""

    def show(run: Run) -> str:
        return in_seconds(run) + (f", {run.memory / edges:.1f} bytes an edge" if run.memory else "")

    graph = f"{edges // 1_000_000} M edges"
    planted = sum(math.comb(size, 6) for size in shapes.planted_sizes(edges))
    contenders = {OURS: bench.sql(graph, "FROM k_clique_count(edges, 6)")}
    return Race(f"{graph}, k = 6", contenders, planted, tolerance=1e-3, show=show, patience=12)


def shards(bench: Bench) -> Iterator[Race]:
    """how even the shards are; two Dask workers beside one"""
    generated = [("friends", 7, "c3list"), ("friends", 8, "pivot")]
    for case in bench.cases(generated, [("socfb-Cornell5", 6, "c3list"), ("socfb-Cornell5", 8, "pivot")]):
        yield _balance(bench, *case)
    if installed("Dask", "distributed"):
        graph, k = "G(520, 0.5)", 10
        contenders = {"two workers": _cluster(bench, graph, k, 2), "one worker": _cluster(bench, graph, k, 1)}
        yield Race(f"{graph}, k = {k}, on Dask", contenders, patience=4)


def _balance(bench: Bench, graph: str, k: int, method: str) -> Race:
    def contender(summarise: Callable[[list[float]], float]) -> Work:
        import duckclique

        built = duckclique.Graph(*bench.table(graph).columns, threads=1)

        def search(shard: int) -> Run:
            began = time.perf_counter()
            return Run(
                built.k_clique_count(k, method, shard=shard, shards=_SHARDS), time.perf_counter() - began
            )

        # The better of two runs leaves out the order and the plan, which the first search makes.
        best = [min(search(shard), search(shard)) for shard in range(_SHARDS)]
        return lambda: Run(sum(run.answer for run in best), summarise([run.seconds for run in best]))

    contenders = {"the mean shard": lambda: contender(statistics.mean), "the slowest": lambda: contender(max)}
    return Race(f"{graph}, k = {k}, `{method}`", contenders, bench.cliques(graph, k))


def _cluster(bench: Bench, graph: str, k: int, workers: int) -> Contender:
    """The time covers every worker's reading of the graph, but not the start of the cluster."""

    def prepare() -> Work:
        from distributed import Client, LocalCluster

        from duckclique.distributed import k_clique_count

        cluster = LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            local_directory=str(bench.cache),
            silence_logs=logging.ERROR,
        )
        client = Client(cluster)
        k_clique_count(client, bench.path("K3"), 3)  # for the workers' imports
        return functools.partial(k_clique_count, client, bench.path(graph), k, shards=_SHARDS)

    return prepare
