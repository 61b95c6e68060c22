"""The peers that pip installs. Building a peer's graph is not timed. A peer that is missing is left out."""

import functools
import importlib
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from .bench import Bench
from .isolation import Contender, Work

Ask = Callable[[ModuleType, Any], Any]  # from a peer's module and its graph to the answer


@functools.cache
def installed(name: str, module: str) -> ModuleType | None:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        print(f"{name} is left out: {error}", file=sys.stderr)
        return None


def _networkit_graph(networkit: ModuleType, bench: Bench, graph: str) -> Any:
    networkit.setNumberOfThreads(bench.threads)
    edges = bench.edges(graph)
    built = networkit.Graph(int(edges.max()) + 1)
    built.addEdges(tuple(edges.T.astype("uint64", order="C")))
    return built


def _pairs(bench: Bench, graph: str) -> list[tuple[int, int]]:
    return list(zip(*bench.edges(graph).T.tolist(), strict=True))


_BUILDERS: dict[str, Callable[[ModuleType, Bench, str], Any]] = {
    "igraph": lambda igraph, *source: igraph.Graph(edges=_pairs(*source)),
    "NetworKit": _networkit_graph,
    "NetworkX": lambda networkx, *source: networkx.Graph(_pairs(*source)),
    "pivoterpy": lambda pivoterpy, *source: pivoterpy.from_edge_list(_pairs(*source)),
}


def peer(name: str, prepare: Callable[[ModuleType], Work], module: str = "") -> dict[str, Contender]:
    found = installed(name, module or name.lower())
    return {name: functools.partial(prepare, found)} if found else {}


def peers(bench: Bench, graph: str, **asks: Ask) -> dict[str, Contender]:
    def prepare(name: str, module: ModuleType) -> Work:
        return functools.partial(asks[name], module, _BUILDERS[name](module, bench, graph))

    return {
        key: value for name in asks for key, value in peer(name, functools.partial(prepare, name)).items()
    }
