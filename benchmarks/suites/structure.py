"""The dense parts of a graph: communities, the densest subgraph, and trusses."""

from collections.abc import Iterator

from ..bench import Bench
from ..peers import peers
from ..race import OURS, Race, in_seconds, with_memory

_TOLERANCE = 0.01  # of densest_subgraph, by default
_GREEDY_SHORTFALL = 0.02  # NetworkX's ten rounds prove no bound, and can fall over 1% short


def structure(bench: Bench) -> Iterator[Race]:
    """communities, the densest subgraph and trusses, beside NetworkX"""
    more = [("tags-math-sx", 5), ("threads-math-sx", 5), ("correlation", 10)]
    cases = bench.cases([("coauthors", 4)], [("ca-GrQc", 4), ("ego-Facebook", 5)], more)
    for number, case in enumerate(cases):
        yield _communities(bench, *case, charted=number == 0)
    for graph in bench.cases([], [], ["ego-Facebook"]):
        yield _communities_at_every_k(bench, graph)
    public = [("wiki-Vote", 2), ("ego-Facebook", 5)]
    for case in bench.cases(
        [("emails", 2)], public, [("tags-math-sx", 5), ("intervals", 2), ("near_ties", 2)]
    ):
        yield _densest(bench, *case)
    for graph in bench.cases([], ["socfb-Cornell5", "com-dblp"], ["cnr-2000", "email-Enron"]):
        yield _truss_numbers(bench, graph)
    for graph in bench.cases(["emails"], [], ["email-Enron"]):
        yield _truss(bench, graph, 10)


def _communities(bench: Bench, graph: str, k: int, charted: bool) -> Race:
    def networkx(nx, built) -> list[int]:
        found = list(nx.community.k_clique_communities(built, k))
        return [len(found), sum(map(len, found))]

    query = f"SELECT [count(DISTINCT community_id), count(*)] FROM clique_communities(edges, {k})"
    known = bench.known(graph, "communities", k)
    return Race(
        f"`clique_communities`, {graph}, k = {k}",
        {OURS: bench.sql(graph, query)} | peers(bench, graph, NetworkX=networkx),
        known and [known["communities"], known["rows"]],
        show=with_memory if bench.more else in_seconds,
        chart=f"Find communities of {k}-cliques\n{graph}" if charted else "",
    )


def _communities_at_every_k(bench: Bench, graph: str) -> Race:
    """Every k up to the clique number must give some community."""

    def ours():
        con = bench.connect(bench.table(graph))
        query = "SELECT count(*) > 0 FROM clique_communities(edges, ?)"
        sizes = range(2, bench.known(graph, "clique_number") + 1)
        return lambda: all(con.execute(query, [k]).fetchall()[0][0] for k in sizes)

    label = f"`clique_communities`, {graph}, a call for every k"
    return Race(label, {OURS: ours}, True, show=with_memory, patience=3)


def _densest(bench: Bench, graph: str, k: int) -> Race:
    def networkx(nx, built) -> float:
        return nx.approximation.densest_subgraph(built, iterations=10, method="greedy++")[0]

    ours = bench.sql(graph, f"SELECT max(density) FROM densest_subgraph(edges, {k})")
    others = peers(bench, graph, NetworkX=networkx) if k == 2 else bench.outside("densest", graph, k)
    fraction = bench.known(graph, "density", k)
    expected = fraction[0] / fraction[1] if fraction else bench.known(graph, "density_at_least", k)
    tolerance = _GREEDY_SHORTFALL if k == 2 else _TOLERANCE
    return Race(f"`densest_subgraph`, {graph}, k = {k}", {OURS: ours} | others, expected, tolerance=tolerance)


def _truss_numbers(bench: Bench, graph: str) -> Race:
    contenders = {OURS: bench.sql(graph, "SELECT max(truss) - 2 FROM truss_numbers(edges)")}
    if bench.more:
        contenders["`community_degeneracy`"] = bench.sql(graph, "FROM community_degeneracy(edges)")
    contenders |= bench.outside("truss", graph)
    return Race(f"`truss_numbers`, {graph}", contenders, bench.known(graph, "community_degeneracy"))


def _truss(bench: Bench, graph: str, k: int) -> Race:
    ours = bench.sql(graph, f"SELECT count(*) FROM truss_numbers(edges) WHERE truss >= {k}")
    others = peers(bench, graph, NetworkX=lambda nx, built: nx.k_truss(built, k).number_of_edges())
    return Race(f"`truss_numbers`, {graph}, the {k}-truss", {OURS: ours} | others)
