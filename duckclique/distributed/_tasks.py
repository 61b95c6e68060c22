"""The tasks that workers run. Each is safe to repeat."""

from collections.abc import Iterator
from concurrent.futures import CancelledError

import pyarrow as pa
from distributed import get_worker

from .._errors import UsageError
from ._identity import GraphIdentity
from ._manifest import Manifest
from ._parts import PartStore
from ._resident import ClusterRun, has_ended, resident_graph


def load(run: ClusterRun) -> tuple[str, GraphIdentity]:
    with resident_graph(run) as (_, identity):
        return get_worker().address, identity


def count_shard(shard: int, run: ClusterRun, expected: GraphIdentity, k: int, shards: int) -> int:
    with resident_graph(run, k, shards) as (graph, identity):
        require_same_graph(run, get_worker().address, identity, "the others", expected)
        return graph.k_clique_count(k, shard=shard, shards=shards)


def list_shard(shard: int, run: ClusterRun, manifest: Manifest, store: PartStore) -> int:
    if not store.has_manifest():
        raise UsageError(
            f"the worker {get_worker().address} cannot see '{store.folder}'. "
            "Write to a directory that the client and all workers share"
        )
    store.require(manifest)
    with resident_graph(run, manifest.k, manifest.shards) as (graph, identity):
        require_same_graph(run, get_worker().address, identity, "the others", manifest.graph)
        cliques = graph.k_cliques(manifest.k, layout=manifest.layout, shard=shard, shards=manifest.shards)
        with cliques:
            return store.write_part(manifest, shard, cliques.schema, _while_wanted(run, cliques))


def require_same_graph(
    run: ClusterRun, one: str, its: GraphIdentity, other: str, theirs: GraphIdentity
) -> None:
    if its != theirs:
        raise UsageError(
            f"the workers read different graphs from '{run.source.path}': {one} read {its}, and {other} read "
            f"{theirs}. Give them all the same file, and leave it unchanged during the run"
        )


def _while_wanted(run: ClusterRun, batches: pa.RecordBatchReader) -> Iterator[pa.RecordBatch]:
    """Dask cannot stop a task that has started."""
    for batch in batches:
        if has_ended(run.id):
            raise CancelledError
        yield batch
