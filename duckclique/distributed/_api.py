"""The public functions."""

import os
from typing import Any, NamedTuple

from distributed import Client

from .._catalog.arguments import SHARDS, one_of
from .._catalog.functions import GRAPH_FUNCTIONS
from .._engine.native import SHARD_SCHEME
from .._errors import in_function
from . import _tasks
from ._driver import Driver
from ._manifest import Manifest
from ._parts import PartStore
from ._source import Source


class Listing(NamedTuple):
    """A finished listing."""

    files: str  # a glob for read_parquet
    cliques: int
    parts: int
    resumed: int  # how many of the parts an earlier run had finished


def k_clique_count(
    client: Client,
    path: str | os.PathLike[str],
    k: int,
    *,
    shards: int | None = None,
    mutual: bool = False,
    **read_options: Any,
) -> int:
    """Count the cliques of `k` vertices exactly, in a graph file that every worker can read at `path`.

    `shards` defaults to eight for each worker thread. `read_options` are the named arguments of read_edges.
    """
    with in_function("k_clique_count"):
        k, shards = _checked("k_clique_count", k=k)["k"], _checked_shards(shards)
        with Driver(client, Source.checked(path, mutual, read_options), "k_clique_count") as driver:
            graph = driver.load_graph()
            shards = shards or driver.default_shards()
            return driver.search(_tasks.count_shard, shards, {}, graph, k, shards)


def k_cliques(
    client: Client,
    path: str | os.PathLike[str],
    k: int,
    output: str | os.PathLike[str],
    *,
    layout: str = "wide",
    shards: int | None = None,
    mutual: bool = False,
    **read_options: Any,
) -> Listing:
    """Write the cliques of `k` vertices as Parquet parts in `output`, a directory that all machines share.

    A second call on the same directory makes only the parts that are missing, and refuses a different graph,
    `k`, `layout` or `shards`. `layout` is 'wide' or 'list'. The rest is as for k_clique_count.
    """
    with in_function("k_cliques"):
        layout = one_of("wide", "list")(
            "layout", layout
        )  # the clique ids of 'long' would repeat in each part
        k, shards = _checked("k_cliques", k=k, layout=layout)["k"], _checked_shards(shards)
        source, store = Source.checked(path, mutual, read_options), PartStore(output)
        earlier = store.read_manifest()
        if earlier:  # refuse what we can before any graph is read
            shards = shards or earlier.shards
            store.require(Manifest(earlier.graph, k, layout, shards, SHARD_SCHEME))

        with Driver(client, source, "k_cliques") as driver:
            graph = driver.load_graph()
            manifest = Manifest(graph, k, layout, shards or driver.default_shards(), SHARD_SCHEME)
            finished = store.begin(manifest)
            driver.search(_tasks.list_shard, manifest.shards, finished, manifest, store)
        return Listing(store.pattern, store.finish(manifest), manifest.shards, len(finished))


def _checked(function: str, **given: Any) -> dict[str, Any]:
    arguments = GRAPH_FUNCTIONS[function].accept({"edges_table": "-", **given})
    GRAPH_FUNCTIONS[function].columns_for(arguments)
    return arguments


def _checked_shards(shards: int | None) -> int | None:
    return None if shards is None else int(SHARDS.accept(shards))
