"""One call for many graphs: groups, and the ids of a watch-list."""

from collections.abc import Iterator
from types import ModuleType

from ..bench import Bench, first_value
from ..isolation import Contender, Work
from ..peers import peer
from ..race import OURS, Race

_SMALL_GROUPS = 1_000_000
# Ten of the pairs among six vertices: a clique of four, and a cycle through two of its vertices.
_TEN_EDGES = "(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (5, 0), (2, 4)"
_ANCHORS = 200


def groups(bench: Bench) -> Iterator[Race]:
    """group_by, beside loops over igraph and NetworkX; containing_each"""
    yield _airlines(bench, *bench.cases(["routes"], ["airline routes"]))
    yield from _many_small(bench)
    for case in bench.cases([], [], [("com-dblp", 4), ("socfb-Cornell5", 8), ("ego-Facebook", 8)]):
        yield _one_large(bench, *case)
    (graph,) = bench.cases(["coauthors"], ["com-dblp"])
    yield _watch_list(bench, graph, "k_clique_count(edges, 4", "cliques")
    if bench.more:
        yield _watch_list(bench, graph, "maximum_clique(edges", "size")


def _airlines(bench: Bench, graph: str) -> Race:
    """A peer gets each group's edges as a Python list, and has to build a graph of each."""

    def edge_lists() -> list[list[list[object]]]:
        query = "SELECT list([src, dst]) FROM edges WHERE src <> dst GROUP BY g"
        return [edges for (edges,) in bench.connect(bench.table(graph)).execute(query).fetchall()]

    def igraph(module: ModuleType) -> Work:
        lists = edge_lists()
        return lambda: sum(module.Graph.TupleList(edges).simplify().clique_number() for edges in lists)

    def networkx(nx: ModuleType) -> Work:
        lists = edge_lists()
        return lambda: sum(max(map(len, nx.find_cliques(nx.from_edgelist(edges)))) for edges in lists)

    ours = bench.sql(graph, "SELECT sum(size) FROM maximum_clique(edges, group_by := 'g')")
    return Race(
        f"`maximum_clique` of each airline, {graph}",
        {OURS: ours} | peer("igraph", igraph) | peer("NetworkX", networkx),
        bench.known("routes.dat, by airline", "sum_of_clique_numbers"),
        chart=f"Largest clique of each airline\n{graph}",
    )


def _small_groups(count: int) -> str:
    """Rows of g, src and dst. Each group has ids of its own, and its rows lie all over the table."""
    ends = ", ".join(f"1000000 + 6 * g + {end} AS {end}" for end in ("src", "dst"))
    edges = f"(VALUES {_TEN_EDGES}) e(src, dst)"
    return f"SELECT g, {ends} FROM range(1, {count} + 1) t(g), {edges} ORDER BY hash(g, e.src, e.dst)"


def _many_small(bench: Bench) -> Iterator[Race]:
    cases = [
        ("maximum_clique", "", "sum(size)", 4),
        ("k_clique_count", ", 4", "sum(cliques)", 1),
        ("k_cliques", ", 3", "count(v3)", 5),
        ("maximal_cliques", "", "count(clique)", 4),
    ]
    for function, k, total, in_each in cases if bench.more else cases[:1]:
        query = f"SELECT {total} FROM {function}(small{k}, group_by := 'g')"
        ours = bench.sql("K3", query, f"CREATE TABLE small AS {_small_groups(_SMALL_GROUPS)}")
        yield Race(f"`{function}` of a million groups of ten edges", {OURS: ours}, in_each * _SMALL_GROUPS)


def _one_large(bench: Bench, graph: str, k: int) -> Race:
    mixed = f"CREATE TABLE mixed AS SELECT 0 AS g, * FROM edges UNION ALL ({_small_groups(1000)})"
    contenders = {
        OURS: bench.sql(
            graph, f"SELECT max(cliques) FROM k_clique_count(mixed, {k}, group_by := 'g')", mixed
        ),
        "that group alone": bench.sql(graph, f"FROM k_clique_count(edges, {k})"),
    }
    return Race(
        f"`k_clique_count`, k = {k}, {graph} among 1,000 small groups", contenders, bench.cliques(graph, k)
    )


def _watch_list(bench: Bench, graph: str, call: str, column: str) -> Race:
    ids = f"SELECT DISTINCT unnest([src, dst]) AS id FROM edges ORDER BY hash(id) LIMIT {_ANCHORS}"

    def contender(query: str) -> Contender:
        def prepare() -> Work:
            con = bench.connect(bench.table(graph))
            con.execute(f"CREATE TABLE ids AS {ids}").fetchall()
            filled = query.format(first_value(con, "SELECT min(id) FROM ids"))
            return lambda: first_value(con, filled)

        return prepare

    contenders = {
        OURS: contender(
            f"SELECT max({column}) FILTER (anchor = {{}}) FROM {call}, containing_each := 'ids')"
        ),
        "one id with `containing`": contender(f"SELECT {column} FROM {call}, containing := {{}})"),
    }
    return Race(f"`{call.partition('(')[0]}` around each of {_ANCHORS} ids, {graph}", contenders)
