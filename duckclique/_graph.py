"""The core without SQL."""

import os
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import pyarrow as pa

from ._catalog.arguments import boolean, whole_number
from ._catalog.declaration import is_wide
from ._catalog.functions import GRAPH_FUNCTIONS
from ._engine.arrow_ids import ArrowIds
from ._engine.ctrl_c import never_swallowed
from ._engine.native import core
from ._engine.pages import without_dictionary
from ._engine.progress import ProgressBar
from ._engine.run import Request, Run, make_limits, native_errors
from ._errors import in_function
from .udf.calls import MOST_THREADS


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Graph:
    """An undirected simple graph from two columns of ids.

    Arrow and NumPy columns are read in place, and are free to change once the constructor returns. Rows are
    cleaned as in SQL, and the methods' arguments mean what they mean there. `threads` defaults to all cores.
    """

    def __init__(self, src: Any, dst: Any, *, mutual: bool = False, threads: int | None = None) -> None:
        with in_function("Graph"):
            threads = (
                _usable_cores() if threads is None else whole_number(1, MOST_THREADS)("threads", threads)
            )
            self._limits = make_limits(threads)
            self._native = core.Graph()
            edges = core.Edges(self._limits)
            self._ids = ArrowIds()
            with never_swallowed():
                batches = list(self._ids.encode(src, dst))
            for batch in batches:
                with native_errors():
                    edges.borrow(batch)
            building = Run(
                self._native, self._limits, None, edges, boolean("mutual", mutual), ProgressBar("Graph")
            )
            for _ in building.pages():
                pass

    def k_cliques(
        self,
        k: int,
        *,
        layout: str = "wide",
        ordering: str = "auto",
        epsilon: float = 0.5,
        shard: int = 0,
        shards: int = 1,
    ) -> pa.RecordBatchReader:
        """Stream the cliques of `k` vertices. The search runs only while the reader is being read."""
        return self._read(
            "k_cliques", k=k, layout=layout, ordering=ordering, epsilon=epsilon, shard=shard, shards=shards
        )

    def k_clique_count(
        self,
        k: int,
        method: str = "auto",
        *,
        ordering: str = "auto",
        epsilon: float = 0.5,
        shard: int = 0,
        shards: int = 1,
    ) -> int:
        """Count the cliques of `k` vertices, exactly."""
        arguments = {
            "method": method,
            "ordering": ordering,
            "epsilon": epsilon,
            "shard": shard,
            "shards": shards,
        }
        digits = self._value("k_clique_count", k=k, count_type="BIGNUM", **arguments)
        return int(Decimal(digits))  # int() alone refuses very long numbers

    def community_degeneracy(self) -> int:
        """The greatest σ for which some subgraph has every edge in at least σ of its triangles."""
        return int(self._value("community_degeneracy"))

    def _request(self, function: str, **given: Any) -> Request:
        with in_function(function):
            arguments = GRAPH_FUNCTIONS[function].accept({"edges_table": "-", **given})
        return Request(function, arguments, self._ids.returned_type)

    def _pages(self, request: Request) -> Iterator[list[pa.Array]]:
        with in_function(request.function):
            yield from Run(self._native, self._limits, request, bar=ProgressBar(request.function)).pages()

    def _value(self, function: str, **given: Any) -> Any:
        (page,) = self._pages(self._request(function, **given))
        return page[0][0].as_py()

    def _read(self, function: str, **given: Any) -> pa.RecordBatchReader:
        request = self._request(function, **given)
        with in_function(function):
            columns = GRAPH_FUNCTIONS[function].columns_for(request.arguments)
        types = {
            "id": self._ids.type,
            "ids": pa.list_(self._ids.type),
            "BIGINT": pa.int64(),
            "DOUBLE": pa.float64(),
        }
        schema = pa.schema([(column.name, types.get(column.kind, pa.string())) for column in columns])

        def batch(page: list[pa.Array]) -> pa.RecordBatch:
            if is_wide(request.arguments):
                page = [column.values for column in without_dictionary(page[0])]
            arrays = [
                self._ids.decode(array) if column.kind in ("id", "ids") else array
                for column, array in zip(columns, page, strict=True)
            ]
            return pa.RecordBatch.from_arrays(arrays, schema=schema)

        return pa.RecordBatchReader.from_batches(schema, map(batch, self._pages(request)))
