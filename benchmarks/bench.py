"""What a suite builds its races from: graphs, known answers, and duckclique and outside programs as contenders.

Only contenders import duckclique, each in its own process, so that one of them can take it from another checkout.
"""

import functools
import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import duckdb
import numpy as np
import pyarrow as pa

from . import shapes
from .isolation import Contender, Run, Work

# What an outside program can be given to do.
TASKS = "enumerate", "pivot", "triangles", "maximum", "sparse-maximum", "weighted", "densest", "truss"

# The public inputs that are more than a list of edges: their files, and the columns to take.
_TABLES = {
    "airline routes": ("openflights/routes.dat", "#3 AS src, #5 AS dst, #1 AS g"),
    "airlines and airports": ("openflights/routes.dat", "#1 AS src, #3 AS dst"),
    "congress-cosponsors": ("tables/congress-cosponsors.csv.gz", "src, dst, bills AS weight"),
    "post-tags": ("tables/post-tags.csv.gz", "post AS src, tag AS dst"),
}

Case = TypeVar("Case")


class Program(NamedTuple):
    name: str
    task: str
    command: list[str]

    @staticmethod
    def parse(text: str) -> "Program":
        if not (match := re.fullmatch(rf"([^:]+):({'|'.join(TASKS)})=(.+)", text)):
            raise ValueError(text)
        return Program(match[1], match[2], shlex.split(match[3]))


@dataclass
class Bench:
    data: Path | None  # the folder of public graphs
    cache: Path
    threads: int
    programs: Sequence[Program]
    more: bool

    def cases(self, generated: list[Case], public: list[Case], more: Sequence[Case] = ()) -> list[Case]:
        if not self.data:
            return generated
        return [*public, *more] if self.more else public

    def known(self, graph: str, *keys: object) -> Any:
        """A value of the data's expected.json files, or None."""
        for file in self.data.glob("*/expected.json") if self.data else ():
            value = json.loads(file.read_text())
            for key in graph, *keys:
                value = value and value.get(str(key))
            if value is not None:
                return value
        return None

    def cliques(self, graph: str, k: int) -> int | None:
        count = self.known(graph, "k_cliques", k)
        return None if count is None else int(count)

    # The next five read or write graphs, so only a contender may call them.

    def cached(self, name: str, write: Callable[[str], object]) -> Path:
        path = self.cache / name
        if not path.exists():
            partial = path.with_name(f"partial-{name}")
            write(str(partial))
            partial.rename(path)
        return path

    def table(self, graph: str) -> pa.Table:
        """The columns src and dst, and any others that the graph has."""

        def write(path: str) -> None:
            if graph in shapes.GENERATORS:
                columns = shapes.GENERATORS[graph]().T
                table = pa.table(dict(zip(("src", "dst", "g"), columns, strict=False)))
            elif graph in _TABLES:
                file, selected = _TABLES[graph]
                rows = self.connect().read_csv(f"{self.data}/{file}", header=file.endswith(".gz"))
                table = pa.table(rows.project(selected))
            else:
                query = "SELECT src, dst FROM read_edges(?)"
                table = pa.table(self.connect().sql(query, params=[str(self.path(graph))]))
            with pa.ipc.new_file(path, table.schema) as writer:
                writer.write_table(table.combine_chunks())

        return pa.ipc.open_file(pa.memory_map(str(self.cached(f"{graph}.arrow", write)))).read_all()

    def edges(self, graph: str) -> np.ndarray:
        """A row for each edge."""
        return np.column_stack(self.table(graph).columns[:2])

    def path(self, graph: str) -> Path:
        def write(path: str) -> None:
            simple = "SELECT DISTINCT least(src, dst), greatest(src, dst) FROM edges WHERE src <> dst"
            self.connect(self.table(graph)).sql(simple).write_csv(path, sep=" ", header=False)

        if graph in shapes.GENERATORS:
            return self.cached(f"{graph}.txt.gz", write)
        (found,) = (path for folder in ("graphs", "dense") for path in self.data.glob(f"{folder}/{graph}.*"))
        return found

    def connect(self, edges: pa.Table | None = None) -> duckdb.DuckDBPyConnection:
        """A connection that has made its first call, with the table `edges` if one is given."""
        import duckclique

        con = duckclique.connect(config={"threads": self.threads})
        con.execute("SET enable_progress_bar = false")
        con.execute("FROM k_cliques('SELECT 1 AS src, 2 AS dst', 2)").fetchall()
        if edges is not None:
            con.from_arrow(edges).create("edges")
        return con

    def sql(self, graph: str, query: str, *setup: str) -> Contender:
        """A whole query, with the graph in the table `edges`. The answer is its first value."""

        def prepare() -> Work:
            con = self.connect(self.table(graph))
            for statement in setup:
                con.execute(statement).fetchall()
            return functools.partial(first_value, con, query)

        return prepare

    def on_arrays(self, graph: str, ask: Callable[[Any], Any]) -> Contender:
        """Builds a `Graph` and asks it one question."""

        def prepare() -> Work:
            import duckclique

            columns = self.table(graph).columns
            return lambda: ask(duckclique.Graph(*columns, threads=self.threads))

        return prepare

    def outside(self, task: str, graph: str, k: int = 0) -> dict[str, Contender]:
        def prepare(program: Program) -> Work:
            return functools.partial(
                run, [*program.command, str(self.path(graph)), str(k), str(self.threads)]
            )

        def run(command: list[str]) -> Run:
            output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
            if not (match := re.search(r"count=(\d+) seconds=(\S+)", output)):
                sys.exit(f"{command[0]} did not print 'count=N seconds=S', but: {output[-200:]}")
            return Run(int(match[1]), float(match[2]))

        return {each.name: functools.partial(prepare, each) for each in self.programs if each.task == task}


def first_value(con: duckdb.DuckDBPyConnection, query: str, *parameters: object) -> Any:
    return con.execute(query, parameters or None).fetchall()[0][0]


def on_arrow_route(contender: Contender) -> Contender:
    def prepare() -> Work:
        os.environ["DUCKCLIQUE_FEED"] = "arrow"
        return contender()

    return prepare


def from_checkout(checkout: str, contender: Contender) -> Contender:
    def prepare() -> Work:
        os.environ["PYTHONPATH"] = checkout  # for a contender that starts processes
        sys.path.insert(0, checkout)
        import duckclique

        if not Path(duckclique.__file__).is_relative_to(checkout):
            sys.exit(f"duckclique came from {duckclique.__file__}, not from {checkout}")
        return contender()

    return prepare
