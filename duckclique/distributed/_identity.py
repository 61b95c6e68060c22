"""Recognises a graph by its content.

The digest is a sum over the cleaned edges, so row order, direction and repeats do not change it. It guards
against accidents, not forgery. Manifests store it: any change here needs a new manifest version.
"""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import duckdb
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._graph import Graph

Words = NDArray[np.uint64]


@dataclass(frozen=True)
class GraphIdentity:
    edges: int
    id_type: str
    digest: str

    def __str__(self) -> str:
        return f"{self.edges:,} edges with {self.id_type} ids (digest {self.digest})"


def identify(
    connection: duckdb.DuckDBPyConnection, graph: Graph, id_type: str, threads: int
) -> GraphIdentity:
    batches, reading = graph.k_cliques(2), threading.Lock()  # each edge once, with the lesser id first

    def next_batch() -> pa.RecordBatch | None:
        with reading:
            return next(batches, None)

    def sum_some(cursor: duckdb.DuckDBPyConnection) -> tuple[int, int]:
        edges = digest = 0
        with cursor:
            cursor.execute("SET TimeZone = 'UTC'")
            while (batch := next_batch()) is not None:
                lesser, greater = _words(cursor, batch)
                edges += batch.num_rows
                digest += int(_mix(_mix(lesser) + greater).sum(dtype=np.uint64))
        return edges, digest

    with ThreadPoolExecutor(threads) as pool:
        edges, digests = zip(*pool.map(sum_some, [connection.cursor() for _ in range(threads)]), strict=True)
    return GraphIdentity(sum(edges), id_type, f"{sum(digests) % 2**64:016x}")


def _words(connection: duckdb.DuckDBPyConnection, batch: pa.RecordBatch) -> list[Words]:
    """An integer stands for itself, and any other id for the first half of the MD5 of its text."""
    columns = batch.columns
    if not pa.types.is_integer(batch.schema.types[0]):
        ids = connection.from_arrow(pa.table(batch))
        columns = (
            ids.project("('0x' || left(md5(COLUMNS(*)::VARCHAR), 16))::UBIGINT").to_arrow_table().columns
        )
    return [column.to_numpy().astype(np.uint64) for column in columns]


def _mix(words: Words) -> Words:
    """One step of SplitMix64 from each word."""
    words = words + np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ words >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ words >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return words ^ words >> np.uint64(31)
