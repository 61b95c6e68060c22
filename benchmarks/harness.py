"""Runs contenders side by side, checks their answers, and lays out the times."""

import functools
import json
import math
import multiprocessing
import os
import re
import shlex
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

import duckclique

from . import shapes

_FOLDERS = "graphs", "dense"
TASKS = "enumerate", "pivot", "triangles", "truss", "maximum", "weighted", "densest"  # of outside programs
OURS = "duckclique"
TIMED_OUT = math.inf
_RUN_ONCE_FROM_SECONDS = 2

Outcome = tuple[Any, float]  # an answer, and the seconds it took
Contender = Callable[[], Outcome]
Times = dict[str, float]


def timed(work: Callable[[], Any]) -> Outcome:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def check(what: str, answer: Any, expected: Any) -> None:
    if answer != expected:
        raise SystemExit(f"wrong answer from {what}: {answer}, not {expected}")


def in_child(prepare: Callable[[], Contender], timeout: float | None = None) -> Outcome:
    """Run in a process of its own, which can be stopped. The time-out starts once `prepare` has returned."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def work() -> None:
        contender = prepare()
        sender.send(None)
        sender.send(contender())

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    sender.close()
    try:
        receiver.recv()
        return receiver.recv() if receiver.poll(timeout) else (None, TIMED_OUT)
    finally:
        child.kill()
        child.join()


def with_peak_memory(work: Callable[[], Any]) -> tuple[Any, float, int]:
    """The answer, the seconds, and how far the resident memory rose, in bytes. Linux only."""

    def resident(name: str) -> int:
        return 1024 * int(re.findall(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[0])

    Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark
    before = resident("VmRSS")
    answer, seconds = timed(work)
    return answer, seconds, resident("VmHWM") - before


@dataclass(frozen=True)
class Program:
    name: str
    task: str
    command: list[str]

    @staticmethod
    def parse(text: str) -> "Program":
        if not (match := re.fullmatch(rf"([^:]+):({'|'.join(TASKS)})=(.+)", text)):
            raise ValueError(text)
        return Program(match[1], match[2], shlex.split(match[3]))

    def run(self, path: Path, k: int, threads: int, timeout: float) -> Outcome:
        command = [*self.command, str(path), str(k), str(threads)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
            try:
                output, _ = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                return None, TIMED_OUT
        if not (match := re.search(r"count=(\d+) seconds=(\S+)", output)):
            raise SystemExit(f"{self.name} did not print 'count=N seconds=S', but: {output[-200:]}")
        return int(match[1]), float(match[2])


@dataclass(eq=False)
class Bench:
    data: Path
    threads: int
    repeats: int
    timeout: float
    programs: Sequence[Program]
    _scratch: tempfile.TemporaryDirectory[str] = field(default_factory=tempfile.TemporaryDirectory)

    def path(self, graph: str) -> Path:
        """A generated shape gets a file only when an outside program needs one."""
        if graph in shapes.NAMES:
            path = Path(self._scratch.name) / f"{graph}.txt.gz"
            if not path.exists():
                ends = "least(src, dst), greatest(src, dst)"
                simple = self.connect(self.edges(graph)).sql(
                    f"SELECT DISTINCT {ends} FROM edges WHERE src <> dst"
                )
                simple.write_csv(str(path), sep=" ", header=False)
            return path
        (found,) = (path for folder in _FOLDERS for path in (self.data / folder).glob(f"{graph}.*.gz"))
        return found

    @functools.cached_property
    def expected(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for folder in _FOLDERS:
            for graph, known in json.loads((self.data / folder / "expected.json").read_text()).items():
                values[graph] = values.get(graph, {}) | known
        return values

    def cliques(self, graph: str, k: int) -> int:
        return int(self.expected[graph]["k_cliques"][str(k)])

    @functools.cache  # noqa: B019 (one Bench lives for the whole run)
    def edges(self, graph: str) -> np.ndarray:
        """Two rows: the sources and the targets."""
        if graph in shapes.NAMES:
            return getattr(shapes, graph)().T.copy()
        with duckclique.connect() as con:
            columns = con.execute("SELECT src, dst FROM read_edges(?)", [str(self.path(graph))]).fetchnumpy()
        return np.stack(list(columns.values()))

    def graph(self, graph: str, threads: int | None = None) -> duckclique.Graph:
        return duckclique.Graph(*self.edges(graph), threads=threads or self.threads)

    def connect(self, edges: np.ndarray, id_type: str = "BIGINT") -> duckdb.DuckDBPyConnection:
        """A connection with a table `edges`."""
        con = duckclique.connect(config={"threads": self.threads})
        con.register("columns", {"src": edges[0], "dst": edges[1]})
        con.execute(f"CREATE TABLE edges AS SELECT COLUMNS(*)::{id_type} FROM columns").fetchall()
        con.unregister("columns")
        return con

    def outside(self, task: str, graph: str, k: int = 0) -> dict[str, Contender]:
        return {
            program.name: functools.partial(program.run, self.path(graph), k, self.threads, self.timeout)
            for program in self.programs
            if program.task == task
        }

    def race(self, contenders: Mapping[str, Contender], expected: Any) -> Times:
        """The median time of each contender, over interleaved runs."""
        runs: dict[str, list[float]] = {name: [] for name in contenders}
        for _ in range(self.repeats):
            for name, contender in contenders.items():
                if not runs[name] or runs[name][0] < _RUN_ONCE_FROM_SECONDS:
                    answer, seconds = contender()
                    if seconds != TIMED_OUT:
                        check(name, answer, expected)
                    runs[name].append(seconds)
        return {name: statistics.median(seconds) for name, seconds in runs.items()}


def sql(con: duckdb.DuckDBPyConnection, query: str) -> Contender:
    """A contender whose answer is the query's first value."""
    return lambda: timed(lambda: con.execute(query).fetchall()[0][0])


def show_seconds(seconds: float | None) -> str:
    return "" if seconds is None else "time-out" if seconds == TIMED_OUT else f"{seconds:.3f}"


def geometric_mean(ratios: Iterable[float]) -> str:
    finite = [ratio for ratio in ratios if math.isfinite(ratio)]
    return f"{statistics.geometric_mean(finite):.1f}× ({len(finite)})" if finite else ""


@dataclass
class Table:
    title: str
    includes: str
    header: Sequence[str]
    rows: list[Sequence[object]]
    times: dict[str, Times] = field(default_factory=dict)  # by case, for the plot

    @staticmethod
    def of_times(title: str, includes: str, times: dict[str, Times]) -> "Table":
        """Seconds by case and contender. The last row is how much longer each took than we did."""
        names = list(dict.fromkeys(name for row in times.values() for name in row))
        rows: list[Sequence[object]] = [
            [case, *(show_seconds(row.get(name)) for name in names)] for case, row in times.items()
        ]
        means = [
            ""
            if name == OURS
            else geometric_mean(
                row[name] / row[OURS] for row in times.values() if name in row and row[OURS] != TIMED_OUT
            )
            for name in names
        ]
        return Table(title, includes, ["seconds", *names], [*rows, ["geometric mean (cases)", *means]], times)

    def __str__(self) -> str:
        lines = [[str(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
        lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
        body = (
            "| " + " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + " |"
            for row in lines
        )
        return "\n".join([f"### {self.title}", "", self.includes, "", *body])
