"""Searches for particular cliques: maximal, largest, heaviest and disjoint ones, and bicliques."""

import functools
import gzip
from collections.abc import Iterator
from itertools import combinations
from types import ModuleType

import pyarrow as pa

from ..bench import Bench, first_value
from ..isolation import Contender, Work
from ..peers import peer, peers
from ..race import OURS, Race, in_seconds, with_memory

_DIMACS = "p_hat500-3", "gen400_p0.9_65", "hamming8-4", "san400_0.9_1", "sanr200_0.9"
_LARGEST = "SELECT size FROM maximum_clique(edges)"
_TOP_SCORES = "SELECT list(score ORDER BY rank) FROM heaviest_cliques(edges, {}, 10, score := '{}')"
# For each input: its name in expected.json, pyfim's fastest method on it, and the side to mine as transactions.
_TWO_SIDED = {
    "posts": ("posts", "fpgrowth", "src"),
    "post-tags": ("post-tags", "fpgrowth", "src"),
    "airlines and airports": ("routes.dat, airline and source airport", "ista", "dst"),
}


def search(bench: Bench) -> Iterator[Race]:
    """maximal, maximum, heaviest and disjoint cliques, and bicliques, beside the libraries"""
    for number, graph in enumerate(
        bench.cases(["emails"], ["email-Enron"], ["soc-Slashdot0902", "wiki-Vote"])
    ):
        yield _maximal(bench, graph, charted=number == 0)
    hard, sparse = bench.cases(["G(120, 0.7)", "coauthors"], ["brock200_1", "com-dblp"])
    others = bench.outside("maximum", hard) | _libraries_for_maximum(bench, hard)
    yield _maximum(bench, hard, others, f"Find a largest clique\n{hard}")
    for graph in bench.cases([], [*_DIMACS[:2]], [*_DIMACS[2:], "registration", "few_conflicts"]):
        yield _maximum(bench, graph, bench.outside("maximum", graph))
    yield _maximum(
        bench, sparse, bench.outside("sparse-maximum", sparse) | _libraries_for_maximum(bench, sparse)
    )
    for graph in bench.cases([], ["brock200_1"], ["hamming8-4"]):
        yield _by_vertex_weights(bench, graph)
    if bench.more:
        yield _time_limit(bench, "G(1000, 0.9)")
    yield from _heaviest_public(bench) if bench.data else _heaviest_generated(bench, "emails")
    for graph in bench.cases(["coauthors"], ["com-dblp"], ["socfb-Cornell5"]):
        yield _disjoint(bench, graph)
    public = [("airlines and airports", 2, 2), ("post-tags", 2, 2)]
    for case in bench.cases(
        [("posts", 2, 2)], public, [("airlines and airports", 5, 10), ("post-tags", 100, 3)]
    ):
        yield _bicliques(bench, *case)


def _maximal(bench: Bench, graph: str, charted: bool) -> Race:
    others = peers(
        bench,
        graph,
        igraph=lambda _, built: len(built.maximal_cliques(min=2)),
        NetworKit=lambda nk, built: len(nk.clique.MaximalCliques(built).run().getCliques()),
        NetworkX=lambda nx, built: sum(1 for _ in nx.find_cliques(built)),
    )
    ours = bench.sql(graph, "SELECT count(*), sum(clique[-1]) FROM maximal_cliques(edges)")
    expected = bench.known(graph, "maximal_cliques")
    chart = f"List all maximal cliques\n{graph}" if charted else ""
    return Race(f"`maximal_cliques`, {graph}", {OURS: ours} | others, expected, chart=chart)


def _libraries_for_maximum(bench: Bench, graph: str) -> dict[str, Contender]:
    def networkx(nx, built) -> int:
        """Its branch and bound takes quadratic time even on a sparse graph, where listing is quicker."""
        if nx.density(built) > 0.5:
            return nx.max_weight_clique(built, None)[1]
        return max(map(len, nx.find_cliques(built)))

    return peers(
        bench,
        graph,
        igraph=lambda _, built: built.clique_number(),
        NetworKit=lambda nk, built: len(nk.clique.MaximalCliques(built, True).run().getCliques()[0]),
        NetworkX=networkx,
    )


def _maximum(bench: Bench, graph: str, others: dict[str, Contender], chart: str = "") -> Race:
    contenders = {OURS: bench.sql(graph, _LARGEST)} | others
    return Race(f"`maximum_clique`, {graph}", contenders, bench.known(graph, "clique_number"), chart=chart)


def _by_vertex_weights(bench: Bench, graph: str) -> Race:
    def ours() -> Work:
        with gzip.open(bench.path(graph), "rt") as file:
            rows = [line.split() for line in file if line.startswith("n ")]
        con = bench.connect(bench.table(graph))
        con.register("weights", pa.Table.from_pylist([{"id": int(v), "w": int(w)} for _, v, w in rows]))
        return lambda: first_value(con, "SELECT weight FROM maximum_clique(edges, vertex_weights := weights)")

    contenders = {OURS: ours} | bench.outside("weighted", graph)
    expected = bench.known(graph, "heaviest_by_vertex_weights")
    return Race(f"`maximum_clique` by vertex weights, {graph}", contenders, expected)


def _time_limit(bench: Bench, graph: str) -> Race:
    ours = bench.sql(graph, "SELECT size <= upper_bound FROM maximum_clique(edges, time_limit := 1)")
    return Race(f"`maximum_clique` with `time_limit := 1`, {graph}", {OURS: ours}, True)


def _heaviest_generated(bench: Bench, graph: str) -> Iterator[Race]:
    weigh = """CREATE OR REPLACE TABLE edges AS
        SELECT least(src, dst) AS src, greatest(src, dst) AS dst, hash(src, dst) % 100 AS weight FROM edges"""
    firsts, seconds = (
        ", ".join(f"v{i}" for i in end) for end in zip(*combinations(range(1, 6), 2), strict=True)
    )
    by_hand = f"""
        WITH cliques AS (SELECT row_number() OVER () AS id, * FROM k_cliques(edges, 5)),
        pairs AS (SELECT id, unnest([{firsts}]) AS src, unnest([{seconds}]) AS dst FROM cliques)
        SELECT max(score, 10) FROM (SELECT sum(weight) AS score FROM pairs JOIN edges USING (src, dst) GROUP BY id)"""
    contenders = {
        OURS: bench.sql(graph, _TOP_SCORES.format(5, "sum"), weigh),
        "`k_cliques` and a join": bench.sql(graph, by_hand, weigh),
    }
    yield Race(f"`heaviest_cliques`, {graph}, top ten at k = 5", contenders)


def _heaviest_public(bench: Bench) -> Iterator[Race]:
    graph = "congress-cosponsors"

    def greatest_minima() -> list[float]:
        """Lowers a threshold on the weights, and counts the cliques that appear."""
        con, minima = bench.connect(bench.table(graph)), []
        for (least,) in con.execute("SELECT DISTINCT weight FROM edges ORDER BY ALL DESC").fetchall():
            count = first_value(con, f"FROM k_clique_count('FROM edges WHERE weight >= {least}', 5)")
            minima += [least] * (count - len(minima))
            if len(minima) >= 10:
                break
        return minima[:10]

    label = f"`heaviest_cliques`, {graph}, top ten at k = 5"
    by_sum, by_min = (_TOP_SCORES.format(5, score) for score in ("sum", "min"))
    yield Race(label, {OURS: bench.sql(graph, by_sum)}, bench.known(graph, "ten_greatest_sums_at_k_5"))
    if bench.more:
        yield Race(
            f"{label}, by min", {OURS: bench.sql(graph, by_min)}, oracle=lambda: greatest_minima, patience=3
        )
        equal = bench.sql(graph, by_sum, "UPDATE edges SET weight = 1")
        yield Race(f"{label}, equal weights", {OURS: equal}, [10] * 10)


def _disjoint(bench: Bench, graph: str) -> Race:
    cover = "SELECT [max(size), sum(size)] FROM disjoint_cliques(edges, min_size := 1)"
    oracle = bench.sql(graph, "SELECT [size, vertices] FROM maximum_clique(edges), graph_summary(edges)")
    return Race(f"`disjoint_cliques`, {graph}, every vertex", {OURS: bench.sql(graph, cover)}, oracle=oracle)


def _bicliques(bench: Bench, graph: str, min_src: int, min_dst: int) -> Race:
    key, method, transactions = _TWO_SIDED[graph]
    least = {"src": min_src, "dst": min_dst}
    (items,) = set(least) - {transactions}

    def pyfim(fim: ModuleType) -> Work:
        query = f"SELECT list(DISTINCT {items}) FROM edges GROUP BY {transactions}"
        lists = [each for (each,) in bench.connect(bench.table(graph)).execute(query).fetchall()]
        mine = functools.partial(getattr(fim, method), target="c", report="#")
        return lambda: int(sum(mine(lists, supp=-least[transactions], zmin=least[items]).values()))

    # Reading the lists' lengths makes DuckDB fetch both of them.
    query = f"SELECT count(len(sources) + len(targets)) FROM maximal_bicliques(edges, {min_src}, {min_dst})"
    return Race(
        f"`maximal_bicliques`, {graph}, at least {min_src} by {min_dst}",
        {OURS: bench.sql(graph, query)} | peer("pyfim", pyfim, "fim"),
        bench.known(key, "maximal_bicliques", f"min_src={min_src},min_dst={min_dst}"),
        show=with_memory if bench.more else in_seconds,
    )
