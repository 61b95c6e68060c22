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
    """A finished listing.

    Attributes:
        files: A glob of the parts, for `read_parquet`.
        cliques: The number of cliques in all the parts.
        parts: The number of parts, one for each shard.
        resumed: How many of the parts an earlier run had finished.
    """

    files: str
    cliques: int
    parts: int
    resumed: int


def k_clique_count(
    client: Client,
    path: str | os.PathLike[str],
    k: int,
    *,
    shards: int | None = None,
    mutual: bool = False,
    **read_options: Any,
) -> int:
    """Count the cliques of `k` vertices exactly, on a Dask cluster.

    Args:
        client: A blocking client of the cluster.
        path: A graph file that every worker can read at this path. A relative one starts at the client's
            working directory.
        k: The number of vertices in a clique, at least 1.
        shards: How many tasks the search is cut into. Default: 8 for each worker thread, and at least 32.
        mutual: Whether an edge counts only if both directions are present.
        **read_options: Any of `format`, `header`, `src`, `dst`, `delimiter`, `encoding`, `comment`, `skip` and
            `member`, as for the SQL function `read_edges`.

    Returns:
        The count, of any size.

    Raises:
        UsageError: If an argument is wrong, the file cannot be read, or the workers read different graphs.
        RuntimeError: If the workers lack the memory for the graph, or the scheduler is lost.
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
    """Write the cliques of `k` vertices as Parquet parts, on a Dask cluster.

    A second call on the same directory makes only the parts that are missing.

    Args:
        client: A blocking client of the cluster.
        path: A graph file that every worker can read at this path. A relative one starts at the client's
            working directory.
        k: The number of vertices in a clique, at least 1.
        output: A directory that the client and all workers share. It is made if need be.
        layout: `'wide'` (`v1 … vk`) or `'list'` (`clique`).
        shards: How many parts there are. Default: as in the directory's earlier run, or else 8 for each worker
            thread, and at least 32.
        mutual: Whether an edge counts only if both directions are present.
        **read_options: Any of `format`, `header`, `src`, `dst`, `delimiter`, `encoding`, `comment`, `skip` and
            `member`, as for the SQL function `read_edges`.

    Returns:
        Where the parts are, and how many cliques they hold.

    Raises:
        UsageError: If an argument is wrong, the file cannot be read, the workers read different graphs, or
            `output` holds other files, or parts of another graph, `k`, `layout` or `shards`.
        RuntimeError: If the workers lack the memory for the graph, or the scheduler is lost. The finished parts
            stay, so the call can be repeated.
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
