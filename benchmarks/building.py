"""Building a graph from Arrow columns, by the type of the ids."""

import functools
from collections.abc import Iterator

import duckdb
import pyarrow as pa

import duckclique

from .harness import Bench, Outcome, Table, check, in_child, timed, with_peak_memory

# Each makes distinct ids of distinct integers.
ID_TYPES = {
    "dense BIGINT": "{}",
    "hashed UBIGINT": "hash({})",
    "TIMESTAMP": "make_timestamp({} * 1000003)",
    "UUID": "md5({}::VARCHAR)::UUID",
    "short text": "'user_' || {}",
    "long text": "'https://example.org/people/' || {}",
}


def with_ids(bench: Bench, graph: str, id_type: str) -> pa.Table:
    """The graph's rows as the columns src and dst, with ids of one of ID_TYPES."""
    with duckdb.connect(config={"threads": bench.threads, "arrow_lossless_conversion": True}) as con:
        con.register("edges", dict(zip(("src", "dst"), bench.edges(graph), strict=True)))
        src, dst = map(ID_TYPES[id_type].format, ("src", "dst"))
        return pa.table(con.sql(f"SELECT {src} AS src, {dst} AS dst FROM edges"))


def _measure(bench: Bench, graph: str, id_type: str) -> Outcome:
    table = with_ids(bench, graph, id_type)
    build = functools.partial(duckclique.Graph, *table.columns, threads=bench.threads)
    built, _, peak = with_peak_memory(build)
    seconds = min(timed(build)[1] for _ in range(bench.repeats))
    return (built.k_clique_count(2), peak / len(table)), seconds


def building(bench: Bench) -> Iterator[Table]:
    table = Table(
        "Building",
        "`Graph` on Arrow columns, at its best of the repeats. Memory is the rise in the peak resident size.",
        ["graph, ids", "seconds", "times dense BIGINT", "bytes a row"],
        [],
    )
    for graph in "kronecker", "com-dblp":
        expected = bench.graph(graph).k_clique_count(2)
        first = None
        for id_type in ID_TYPES:
            (edges, peak), seconds = in_child(
                functools.partial(functools.partial, _measure, bench, graph, id_type)
            )
            check(f"{graph} with {id_type} ids", edges, expected)
            first = first or seconds
            table.rows.append(
                [f"{graph}, {id_type}", f"{seconds:.3f}", f"{seconds / first:.1f}", f"{peak:.0f}"]
            )
    yield table
