"""One call for many graphs: groups, and the ids of a watch-list."""

from collections.abc import Iterator

import duckclique

from .harness import Bench, Table, sql

_SMALL_GROUPS = 1_000_000
# Ten of the pairs among six vertices: a clique of four, and a cycle through two of its vertices.
_TEN_EDGES = "(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (5, 0), (2, 4)"
_ANCHORS = 200


def grouped(bench: Bench) -> Iterator[Table]:
    yield _many_groups(bench)
    yield _one_large_group(bench)
    yield _watch_lists(bench)


def _small_groups(count: int) -> str:
    """Rows of g, src and dst. Each group has ids of its own, and its rows lie all over the table."""
    ends = ", ".join(f"1000000 + 6 * g + {end} AS {end}" for end in ("src", "dst"))
    edges = f"(VALUES {_TEN_EDGES}) e(src, dst)"
    return f"SELECT g, {ends} FROM range(1, {count} + 1) t(g), {edges} ORDER BY hash(g, e.src, e.dst)"


def _many_groups(bench: Bench) -> Table:
    con = duckclique.connect(config={"threads": bench.threads})
    routes = con.read_csv(str(bench.data / "openflights" / "routes.dat"), header=False)
    routes.project("#1 AS g, #3 AS src, #5 AS dst").create("airlines")
    con.execute(f"CREATE TABLE small AS {_small_groups(_SMALL_GROUPS)}")
    table = Table("group_by", "One whole query each.", ["query", "groups", "seconds"], [])
    for label, answer, call, expected in [
        ("568 airlines", "sum(size)", "maximum_clique(airlines", 1806),
        ("a million of ten edges", "sum(size)", "maximum_clique(small", 4 * _SMALL_GROUPS),
        ("a million of ten edges", "sum(cliques)", "k_clique_count(small, 4", _SMALL_GROUPS),
        ("a million of ten edges", "count(v3)", "k_cliques(small, 3", 5 * _SMALL_GROUPS),
        ("a million of ten edges", "count(clique)", "maximal_cliques(small", 4 * _SMALL_GROUPS),
    ]:
        times = bench.race({label: sql(con, f"SELECT {answer} FROM {call}, group_by := 'g')")}, expected)
        table.rows.append([call.split("(")[0], label, f"{times[label]:.3f}"])
    return table


def _one_large_group(bench: Bench) -> Table:
    table = Table(
        "One large group among 1,000 of ten edges",
        "Seconds for a whole query. The plain call has only the large group's rows.",
        ["k_clique_count", "plain", "grouped", "ratio"],
        [],
    )
    for graph, k in ("com-dblp", 4), ("socfb-Cornell5", 8), ("ego-Facebook", 8):
        con = bench.connect(bench.edges(graph))
        con.execute(f"CREATE TABLE mixed AS SELECT 0 AS g, * FROM edges UNION ALL ({_small_groups(1000)})")
        calls = {"plain": f"edges, {k}", "grouped": f"mixed, {k}, group_by := 'g'"}
        times = bench.race(
            {
                name: sql(con, f"SELECT max(cliques) FROM k_clique_count({call})")
                for name, call in calls.items()
            },
            bench.cliques(graph, k),
        )
        table.rows.append([f"{graph}, k = {k}", *_with_ratio(times["plain"], times["grouped"])])
    return table


def _watch_lists(bench: Bench) -> Table:
    table = Table(
        f"containing_each with {_ANCHORS} ids of com-dblp",
        "Seconds for a whole query, beside one with `containing` for the first of the ids.",
        ["query", "ids", "one id", "all", "ratio"],
        [],
    )
    con = bench.connect(bench.edges("com-dblp"))
    ends = "SELECT unnest([src, dst]) AS id FROM edges"
    for label, order in ("at random", "hash(id)"), ("of most edges", "count(*) DESC, id"):
        con.execute(
            f"CREATE OR REPLACE TABLE ids AS SELECT id FROM ({ends}) GROUP BY id ORDER BY {order} LIMIT {_ANCHORS}"
        )
        first = sql(con, "FROM ids LIMIT 1")()[0]
        for call, column in ("maximum_clique(edges", "size"), ("k_clique_count(edges, 4", "cliques"):
            one = sql(con, f"SELECT {column} FROM {call}, containing := {first})")
            each = f"SELECT max({column}) FILTER (anchor = {first}) FROM {call}, containing_each := 'ids')"
            times = bench.race({"one": one, "all": sql(con, each)}, one()[0])
            table.rows.append([call.split("(")[0], label, *_with_ratio(times["one"], times["all"])])
    return table


def _with_ratio(base: float, other: float) -> list[str]:
    return [f"{base:.3f}", f"{other:.3f}", f"{other / base:.2f}"]
