"""The peers that pip installs. Each runs in a child process, and its time leaves out building its graph."""

import functools
import importlib.util
from collections.abc import Callable
from typing import Any

from .harness import Bench, Contender, in_child, timed

Work = Callable[[], Any]


def _peers(bench: Bench, **preparations: Callable[[], Work]) -> dict[str, Contender]:
    def run(prepare: Callable[[], Work]) -> Contender:
        return functools.partial(timed, prepare())

    return {
        name: functools.partial(in_child, functools.partial(run, prepare), bench.timeout)
        for name, prepare in preparations.items()
        if importlib.util.find_spec(name.lower())
    }


def _igraph(bench: Bench, graph: str) -> Any:
    import igraph

    return igraph.Graph(edges=bench.edges(graph).T.tolist())


def _networkx(bench: Bench, graph: str) -> Any:
    import networkx

    return networkx.Graph(bench.edges(graph).T.tolist())


def pivoterpy(bench: Bench, graph: str, answer: Callable[[Any], Any], **options: Any) -> dict[str, Contender]:
    def prepare() -> Work:
        import pivoterpy

        built = pivoterpy.from_edge_list(list(map(tuple, bench.edges(graph).T.tolist())))
        return lambda: answer(pivoterpy.pivoter(built, procs=bench.threads, **options))

    return _peers(bench, pivoterpy=prepare)


def listers(bench: Bench, graph: str, k: int) -> dict[str, Contender]:
    def igraph() -> Work:
        built = _igraph(bench, graph)
        return lambda: len(built.cliques(k, k))

    def networkx() -> Work:
        import itertools

        from networkx import enumerate_all_cliques

        cliques = enumerate_all_cliques(_networkx(bench, graph))
        return lambda: sum(size == k for size in itertools.takewhile(k.__ge__, map(len, cliques)))

    return _peers(bench, igraph=igraph, NetworkX=networkx)


def maximal_listers(bench: Bench, graph: str) -> dict[str, Contender]:
    def igraph() -> Work:
        built = _igraph(bench, graph)
        return lambda: len(built.maximal_cliques(min=2))

    def networkit() -> Work:
        import networkit

        networkit.setNumberOfThreads(bench.threads)
        edges = bench.edges(graph)
        built = networkit.Graph(int(edges.max()) + 1)
        built.addEdges(tuple(edges))
        return lambda: sum(
            len(clique) > 1 for clique in networkit.clique.MaximalCliques(built).run().getCliques()
        )

    def networkx() -> Work:
        from networkx import find_cliques

        built = _networkx(bench, graph)
        return lambda: sum(1 for _ in find_cliques(built))

    return _peers(bench, igraph=igraph, NetworKit=networkit, NetworkX=networkx)


def networkx_call(bench: Bench, graph: str, call: Callable[[Any], Any]) -> dict[str, Contender]:
    return _peers(bench, NetworkX=lambda: functools.partial(call, _networkx(bench, graph)))
