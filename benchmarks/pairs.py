"""The heaviest cliques of a weighted graph, and the maximal bicliques of two-sided ones."""

import functools
import importlib.util
import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import duckdb

import duckclique

from .harness import OURS, Bench, Contender, Table, check, in_child, sql, timed, with_peak_memory


class _TwoSided(NamedTuple):
    key: str  # in expected.json
    edges: str
    method: str  # the fastest of pyfim's on this input
    transactions: str  # the side that it mines as the transactions


_SIDES = {
    "airlines and airports": _TwoSided(
        "routes.dat, airline and source airport",
        "SELECT #1 AS src, #3 AS dst FROM read_csv($data || '/openflights/routes.dat', header = false)",
        "ista",
        "dst",
    ),
    "post-tags": _TwoSided(
        "post-tags",
        "SELECT post AS src, tag AS dst FROM read_csv($data || '/tables/post-tags.csv.gz')",
        "fpgrowth",
        "src",
    ),
}
# Reading the lists' lengths makes DuckDB fetch both of them.
_BICLIQUES = "SELECT count(len(sources) + len(targets)) FROM maximal_bicliques(edges, {src}, {dst})"


def pairs(bench: Bench) -> Iterator[Table]:
    known = json.loads((bench.data / "tables" / "expected.json").read_text())
    yield _heaviest(bench, known["congress-cosponsors"]["ten_greatest_sums_at_k_5"])
    yield from _bicliques(bench, known)


def _connect(bench: Bench, edges: str) -> duckdb.DuckDBPyConnection:
    con = duckclique.connect(config={"threads": bench.threads})
    con.execute(f"CREATE TABLE edges AS {edges}", {"data": str(bench.data)}).fetchall()
    return con


def _heaviest(bench: Bench, greatest_sums: list[int]) -> Table:
    con = _connect(
        bench, "SELECT *, 0.1 AS equal FROM read_csv($data || '/tables/congress-cosponsors.csv.gz')"
    )

    def race(weight: str, score: str, expected: list[float]) -> dict[str, float]:
        call = f"heaviest_cliques(edges, 5, 10, weight := '{weight}', score := '{score}')"
        return bench.race({OURS: sql(con, f"SELECT list(score ORDER BY rank) FROM {call}")}, expected)

    times = {
        "by sum": race("bills", "sum", greatest_sums),
        "by min": race("bills", "min", _greatest_minima(con)),
        "equal weights, by sum": race("equal", "sum", [1.0] * 10),
        "equal weights, by min": race("equal", "min", [0.1] * 10),
    }
    includes = (
        "The ten heaviest of the 347 billion 5-cliques of congress-cosponsors: a whole query, from a table."
    )
    return Table.of_times("heaviest_cliques", includes, times)


def _greatest_minima(con: duckdb.DuckDBPyConnection) -> list[float]:
    """By another way: lower a threshold on the weights, and count the cliques that appear."""
    minima: list[float] = []
    for (least,) in con.execute("SELECT DISTINCT bills FROM edges ORDER BY bills DESC").fetchall():
        count, _ = sql(con, f"FROM k_clique_count('FROM edges WHERE bills >= {least}', 5)")()
        minima += [least] * (count - len(minima))
        if len(minima) >= 10:
            break
    return minima[:10]


def _pyfim(con: duckdb.DuckDBPyConnection, case: _TwoSided, least: dict[str, int]) -> dict[str, Contender]:
    if not importlib.util.find_spec("fim"):
        return {}
    import fim

    (items,) = set(least) - {case.transactions}
    query = f"SELECT list(DISTINCT {items}) FROM edges GROUP BY {case.transactions}"
    lists = [each for (each,) in con.execute(query).fetchall()]

    def count() -> int:
        mine = getattr(fim, case.method)
        by_size = mine(lists, target="c", supp=-least[case.transactions], zmin=least[items], report="#")
        return int(sum(by_size.values()))

    return {"pyfim": functools.partial(timed, count)}


def _bicliques(bench: Bench, known: dict[str, Any]) -> Iterator[Table]:
    def measure_memory(edges: str) -> Contender:
        query = sql(_connect(bench, edges), _BICLIQUES.format(src=2, dst=2))

        def run() -> tuple[Any, float]:
            (count, _), seconds, peak = with_peak_memory(query)
            return (count, peak), seconds

        return run

    times = {}
    memory = Table(
        "maximal_bicliques: memory",
        "The rise in the peak resident size, for bicliques of at least 2 by 2.",
        ["graph", "bicliques", "MB"],
        [],
    )
    for name, case in _SIDES.items():
        counts = known[case.key]["maximal_bicliques"]
        (count, peak), _ = in_child(functools.partial(measure_memory, case.edges))
        check(f"the bicliques of {name}", count, counts["min_src=2,min_dst=2"])
        memory.rows.append([name, f"{count:,}", f"{peak / 1e6:.0f}"])
        con = _connect(bench, case.edges)
        for bounds, expected in counts.items():
            least = {side: int(size) for side, size in re.findall(r"min_(\w+)=(\d+)", bounds)}
            contenders = {OURS: sql(con, _BICLIQUES.format(**least))} | _pyfim(con, case, least)
            times["{}, {src} by {dst}".format(name, **least)] = bench.race(contenders, expected)
    includes = (
        "duckclique: a whole query, from a table, with both lists of every biclique. pyfim: only a count, from "
        "Python lists, on one thread, by its fastest method for that input (IsTa, and FP-growth)."
    )
    yield Table.of_times("maximal_bicliques", includes, times)
    yield memory
