"""Counting: by pivoting, which is the default, and by enumeration, which visits the cliques."""

import math
from collections.abc import Iterator

from ..bench import Bench
from ..isolation import Contender
from ..peers import peers
from ..race import OURS, Race

_ENUMERABLE = [
    ("ego-Facebook", 6),
    ("email-Enron", 8),
    ("socfb-Cornell5", 38),
    ("wiki-Vote", 8),
    ("bio-SC-HT", 6),
    ("com-dblp", 6),
    ("cnr-2000", 6),
    ("socfb-Cornell5", 6),
    ("soc-Slashdot0902", 10),
    ("bio-SC-HT", 68),
]
_DENSE = [(graph, k) for graph in ("ego-Facebook", "tags-math-sx", "threads-math-sx") for k in (8, 12, 20)]
_ORDERINGS = "degeneracy", "approx_degeneracy", "hybrid", "community", "approx_community", "community_hybrid"


def counting(bench: Bench) -> Iterator[Race]:
    """counts in total, by size, by vertex and by edge, beside pivoterpy"""
    public = [("socfb-Cornell5", 8), ("com-dblp", 10), ("bio-SC-HT", 10), ("ego-Facebook", 20)]
    more = [case for case in _ENUMERABLE + _DENSE if case not in public]
    for number, case in enumerate(bench.cases([("friends", 8), ("coauthors", 10)], public, more)):
        yield _pivoting(bench, *case, charted=number == 0)
    for graph, k in bench.cases([("emails", 6)], [("bio-SC-HT", 6)], [("com-dblp", 6)]):
        yield from _by_size_and_vertex(bench, graph, k)
    for case in bench.cases([("friends", 6)], _ENUMERABLE[:3], _ENUMERABLE[3:]):
        yield _enumeration(bench, *case)
    for k in bench.cases([], [3], [1, 2]):
        yield _small_k(bench, "kronecker", k)
    for case in bench.cases([], [], [("ego-Facebook", 20), ("multipartite", 22)]):
        yield _local_counts(bench, *case)


def _count(bench: Bench, graph: str, k: int, method: str = "auto", ordering: str = "auto") -> Contender:
    arguments = f"method := '{method}', ordering := '{ordering}'"
    return bench.sql(graph, f"FROM k_clique_count(edges, {k}, {arguments})")


def _ours(bench: Bench, graph: str, k: int, method: str = "auto") -> dict[str, Contender]:
    direct = {"`Graph`": bench.on_arrays(graph, lambda built: built.k_clique_count(k, method))}
    return {OURS: _count(bench, graph, k, method)} | (direct if bench.more else {})


def _by_vertex(bench: Bench, graph: str, k: int) -> Contender:
    return bench.sql(graph, f"SELECT sum(cliques) // {k} FROM vertex_clique_counts(edges, {k})")


def _by_size(bench: Bench, graph: str, k: int) -> Contender:
    return bench.sql(graph, f"SELECT cliques FROM clique_counts(edges) WHERE k = {k}")


def _pivoting(bench: Bench, graph: str, k: int, charted: bool) -> Race:
    def pivoterpy(module, built) -> int:
        return module.pivoter(built, procs=bench.threads, min_k=k, max_k=k).global_counts[k]

    others = bench.outside("pivot", graph, k) | peers(bench, graph, pivoterpy=pivoterpy)
    chart = f"Count all {k}-cliques\n{graph}" if charted else ""
    return Race(f"{graph}, k = {k}", _ours(bench, graph, k) | others, bench.cliques(graph, k), chart=chart)


def _by_size_and_vertex(bench: Bench, graph: str, k: int) -> Iterator[Race]:
    def every_size(module, built) -> int:
        return module.pivoter(built, procs=bench.threads).global_counts[k]

    def each_vertex(module, built) -> int:
        counts = module.pivoter(built, "vertex", procs=bench.threads, min_k=k, max_k=k).vertex_counts
        rows = counts.values() if isinstance(counts, dict) else counts
        return sum(row[k] for row in rows if len(row) > k) // k

    for label, ours, theirs in (
        ("every k", _by_size, every_size),
        (f"k = {k}, by vertex", _by_vertex, each_vertex),
    ):
        contenders = {OURS: ours(bench, graph, k)} | peers(bench, graph, pivoterpy=theirs)
        yield Race(f"{graph}, {label}", contenders, bench.cliques(graph, k))


def _enumeration(bench: Bench, graph: str, k: int) -> Race:
    contenders = _ours(bench, graph, k, "c3list") | bench.outside("enumerate", graph, k)
    label = f"{graph}, k = {k}, by enumeration"
    return Race(label, contenders, bench.cliques(graph, k), _count(bench, graph, k, "pivot"))


def _small_k(bench: Bench, graph: str, k: int) -> Race:
    contenders = _ours(bench, graph, k) | (bench.outside("triangles", graph, k) if k == 3 else {})
    if bench.more:
        contenders["by vertex"] = _by_vertex(bench, graph, k)
        contenders["building alone"] = bench.on_arrays(graph, lambda _: None)
    expected = bench.cliques(graph, k) if k == 3 else bench.known(graph, "vertices" if k == 1 else "edges")
    return Race(f"{graph}, k = {k}", contenders, expected, patience=4)


def _local_counts(bench: Bench, graph: str, k: int) -> Race:
    by_edge = f"SELECT sum(cliques) // {math.comb(k, 2)} FROM edge_clique_counts(edges, {k})"
    contenders = {
        OURS: _count(bench, graph, k),
        "every k": _by_size(bench, graph, k),
        "by vertex": _by_vertex(bench, graph, k),
        "by edge": bench.sql(graph, by_edge),
    }
    return Race(f"{graph}, k = {k}, beside finer counts", contenders, bench.cliques(graph, k), patience=2)


def orderings(bench: Bench) -> Iterator[Race]:
    """ordering := 'auto', beside each other ordering"""
    public = [("com-dblp", 6, "pivot"), ("socfb-Cornell5", 38, "c3list")]
    more = [(*case, method) for case in _ENUMERABLE for method in ("pivot", "c3list")]
    generated = [("coauthors", 6, "pivot"), ("friends", 6, "c3list")]
    for graph, k, method in dict.fromkeys(bench.cases(generated, public, more)):
        contenders = {f"`{name}`": _count(bench, graph, k, method, name) for name in ("auto", *_ORDERINGS)}
        yield Race(f"{graph}, k = {k}, `{method}`", contenders, bench.cliques(graph, k))


def paper(bench: Bench) -> Iterator[Race]:
    """the experiment of Gianinazzi et al.: enumeration from k = 6 up, beside pivoting"""
    for graph in bench.cases(["friends"], ["bio-SC-HT", "com-dblp"]):
        for k in 6, 7, 8:
            race = _enumeration(bench, graph, k)
            race.contenders["pivoting"] = _count(bench, graph, k, "pivot")
            race.patience = 10
            yield race


def extremes(bench: Bench) -> Iterator[Race]:
    """graphs that outgrow the specialised kernels"""
    for graph, k, method, expected in [
        ("K3000", 500, "pivot", math.comb(3000, 500)),
        ("K403", 400, "c3list", math.comb(403, 3)),
        ("matched_sides", 4, "c3list", 750**2),
        ("wheel", 3, "c3list", 1_000_000),
    ]:
        ours = bench.on_arrays(graph, lambda built, k=k, method=method: built.k_clique_count(k, method))
        yield Race(f"{graph}, k = {k}, `{method}`", {OURS: ours}, expected)
