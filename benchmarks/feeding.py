"""Feeding: what it costs to get edges from DuckDB to the core, by each route and beside another checkout.

DUCKCLIQUE_BASELINE names that checkout, with its core built in place. Each contender runs this file as a script in
a process of its own, so the file uses only what every release has.
"""

import contextlib
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

import duckclique

if TYPE_CHECKING:
    from .harness import Bench, Table

# How a BIGINT becomes each kind of id.
IDS = {
    "BIGINT": "{}",
    "hashed": "hash({})",
    "VARCHAR": "'user-' || {}",
    "UUID": "md5({}::VARCHAR)::UUID",
}
# No vertex has this id, so there is nothing to order or search.
BUILD = "FROM k_clique_count(edges, 3, containing := 'nobody')"
DISTINCT = "SELECT count(*) FROM (SELECT src FROM edges UNION SELECT dst FROM edges)"
GRAPH = "Graph on Arrow arrays"


def _serve(threads: int) -> None:
    """Answers each line of input, which asks to load a table or to time a query, with a line of output."""

    def resident(field: str) -> int:
        return 1024 * int(re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[0])

    def build_graph(arrays: list[pa.ChunkedArray]) -> None:
        duckclique.Graph(*arrays, threads=threads)

    con = duckclique.connect(config={"threads": threads})
    con.execute("SET enable_progress_bar = false")
    for line in sys.stdin:
        match json.loads(line):
            case ["load", path, ids]:
                src, dst = np.load(path, mmap_mode="r")
                con.register("given", pa.table({"src": src, "dst": dst}))
                columns = ", ".join(f"{IDS[ids].format(end)} AS {end}" for end in ("src", "dst"))
                con.execute(f"CREATE OR REPLACE TABLE edges AS SELECT {columns} FROM given").fetchall()
                reply = None
            case ["time", query]:
                arrays = con.sql("FROM edges").to_arrow_table().columns if query == GRAPH else None
                Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark
                before, began = resident("VmRSS"), time.perf_counter()
                answer = build_graph(arrays) if arrays else con.execute(query).fetchall()
                reply = answer, time.perf_counter() - began, resident("VmHWM") - before
        print(json.dumps(reply), flush=True)


class _Contender:
    def __init__(self, threads: int, **environment: str) -> None:
        command = [sys.executable, "-P", __file__, str(threads)]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=os.environ | environment
        )

    def ask(self, *request: str) -> Any:
        print(json.dumps(request), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())


@contextlib.contextmanager
def _contenders(bench: "Bench", edges: np.ndarray, ids: str) -> Iterator[dict[str, _Contender]]:
    """Each has the edges in a table."""
    environments = {"native": {"DUCKCLIQUE_FEED": ""}, "Arrow": {"DUCKCLIQUE_FEED": "arrow"}}
    if baseline := os.environ.get("DUCKCLIQUE_BASELINE"):
        environments["baseline"] = {"PYTHONPATH": baseline}
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as processes:
        np.save(path := f"{folder}/edges.npy", edges)
        contenders = {name: _Contender(bench.threads, **given) for name, given in environments.items()}
        for contender in contenders.values():
            processes.enter_context(contender.process)
            contender.ask("load", path, ids)
        yield contenders


def _race(entries: dict[str, tuple[_Contender, str]], repeats: int) -> dict[str, tuple[float, float]]:
    """The median seconds and rise in peak memory, over interleaved runs. One query must have one answer."""
    runs: dict[str, list[list[float]]] = {name: [] for name in entries}
    answers: dict[str, Any] = {}
    for _ in range(repeats):
        for name, (contender, query) in entries.items():
            answer, *figures = contender.ask("time", query)
            if answers.setdefault(query, answer) != answer:
                raise SystemExit(f"{name} gave {answer}, not {answers[query]}, for {query}")
            runs[name].append(figures)
    return {name: tuple(map(statistics.median, zip(*figures, strict=True))) for name, figures in runs.items()}


def _all_run(contenders: dict[str, _Contender], query: str) -> dict[str, tuple[_Contender, str]]:
    return {name: (contender, query) for name, contender in contenders.items()}


def _table(title: str, includes: str, rows: dict[str, dict[str, float]]) -> "Table":
    """The last columns are how many times as much each of the others took as the native route."""
    from .harness import Table

    names = list(next(iter(rows.values())))
    header = ["case", *names, *(f"{name} / native" for name in names[1:])]
    cells = [
        [
            case,
            *(f"{row[name]:.3g}" for name in names),
            *(f"{row[name] / row['native']:.2f}" for name in names[1:]),
        ]
        for case, row in rows.items()
    ]
    return Table(title, includes, header, cells)


def building(bench: "Bench") -> Iterator["Table"]:
    rows = {}
    for ids in IDS:
        with _contenders(bench, bench.edges("kronecker"), ids) as contenders:
            yardstick = contenders["native"], DISTINCT if ids in ("VARCHAR", "UUID") else GRAPH
            race = _race(_all_run(contenders, BUILD) | {"yardstick": yardstick}, min(bench.repeats, 3))
        rows[ids] = {name: seconds for name, (seconds, _) in race.items()}
    yield _table(
        "Reading and building",
        "Seconds for `kronecker` in a table. The yardstick is `Graph` on Arrow arrays for integers, and DuckDB's "
        "`count(*)` over the union of the two columns for text and UUIDs.",
        rows,
    )


def small_calls(bench: "Bench") -> Iterator["Table"]:
    rows = {}
    with _contenders(bench, np.array([[1, 2, 1], [2, 3, 3]]), "BIGINT") as contenders:
        for function in "k_clique_count", "k_cliques":
            query = f"FROM {function}(edges, 3)"
            race = _race(_all_run(contenders, query), 10 * bench.repeats)
            rows[f"`{function}`, ms"] = {name: 1000 * seconds for name, (seconds, _) in race.items()}
            rows[f"`{function}`, EXPLAIN in KB"] = {
                name: len(contender.ask("time", f"EXPLAIN {query}")[0][0][1]) / 1000
                for name, contender in contenders.items()
            }
    yield _table("A call on three rows", "The fixed cost of a call.", rows)


def paging(bench: "Bench") -> Iterator["Table"]:
    rows = {}
    for ids, measure in {"BIGINT": "", "VARCHAR": "strlen"}.items():
        sums = ", ".join(f"sum({measure}(v{i + 1}))" for i in range(8))
        with _contenders(bench, bench.edges("email-Enron"), ids) as contenders:
            race = _race(_all_run(contenders, f"SELECT {sums} FROM k_cliques(edges, 8)"), bench.repeats)
        rows[ids] = {name: seconds for name, (seconds, _) in race.items()}
    yield _table("Listing into sums", "Seconds for the 8-cliques of email-Enron.", rows)


def large_count(bench: "Bench") -> Iterator["Table"]:
    from .scale import skewed_graph

    edges = 100_000_000
    with _contenders(bench, skewed_graph(edges)[0], "BIGINT") as contenders:
        race = _race(_all_run(contenders, "FROM k_clique_count(edges, 6)"), 1)
    rows = {
        "seconds": {name: seconds for name, (seconds, _) in race.items()},
        "bytes an edge": {name: peak / edges for name, (_, peak) in race.items()},
    }
    yield _table("100 M edges", "Counting 6-cliques. Memory is the rise in the peak resident size.", rows)


def feeding(bench: "Bench") -> Iterator["Table"]:
    for part in small_calls, paging, building:
        yield from part(bench)


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
