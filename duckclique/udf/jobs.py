"""The table of running jobs.

Nothing tells a job that its query has ended. It stops using the processor by itself once nobody polls it, and
is freed when its connection opens a job for a later query, or goes away.
"""

import secrets
import threading
import time
from collections.abc import Sequence

import pyarrow as pa

from .._catalog.id_types import ARROW_TYPES, returned_as
from .._engine.exit import refuse_if_exiting
from .._engine.native import core
from .._engine.progress import ProgressBar
from .._engine.run import Request, Run, make_limits, native_errors
from .._errors import UsageError
from .call import Call
from .lanes import FAILED, MOST_LANES, Lane

UNKNOWN_JOB = (
    "duckclique: there is no such job. Its query has ended, or an internal function was called by hand"
)

_FED_TWICE = (
    "the edges differ, or may differ, for each row of the outer query or each round of the recursive CTE, but a "
    "call searches one graph. For one graph per group, make one call with the group as part of each id. If the "
    "edges are always the same, compute the result once, as in WITH found AS MATERIALIZED (FROM ...)"
)
_ROUNDS_KEPT = 16


class Job:
    """One call of a graph function within one query: fed with edges, then started, then stepped."""

    def __init__(self, call: Call, site: int, is_replayed: bool) -> None:
        self.call, self.site = call, site
        self.failure: str | None = None
        self.failed_at = 0.0
        self.interrupted = False
        self._batch_sizes: list[int] = []
        self.lanes = [Lane(number, is_replayed) for number in range(MOST_LANES)]
        self._limits = make_limits(call.threads, call.memory)
        self._edges: core.Edges | None = core.Edges(self._limits)
        self._run: Run | None = None
        self._bar = ProgressBar(call.function) if call.shows_progress else None
        self._lock = threading.Lock()

    @property
    def has_given_rows(self) -> bool:
        return self._run is not None and self._run.has_given_rows

    @property
    def is_over(self) -> bool:
        return self.interrupted or self.failure is not None or (self._run is not None and self._run.finished)

    def feed(self, columns: Sequence[pa.Array]) -> None:
        try:
            refuse_if_exiting()
            if (edges := self._edges) is None:
                raise UsageError(_FED_TWICE)
            self._batch_sizes.append(len(columns[0]))
            try:
                edges.add(columns)
            except Exception:
                with native_errors():  # entered only now, since this runs for every 2,048 rows
                    raise
        except Exception as error:
            self.fail(error)
        if self._bar:
            self._bar.update(lambda: ("reading the edges", 0, 0))

    def start(self, rows: int, id_type: str, containing: list[int | str | bytes | None]) -> None:
        with self._lock:
            # DuckDB starts the job once for each outer row that it read edges for, even if it found none.
            if rows != sum(self._batch_sizes):
                return self.fail(_FED_TWICE)
            edges, self._edges = self._edges, None
            if edges is None:
                return
            arguments = self.call.arguments | {"containing": containing}
            request = Request(self.call.function, arguments, ARROW_TYPES[returned_as(id_type)])
            try:
                self._run = Run(
                    core.Graph(), self._limits, request, edges, self.call.arguments["mutual"], self._bar
                )
            except Exception as error:
                self.fail(error)

    def step(self, previous: int) -> int:
        try:
            if (run := self._run) is None:
                raise UsageError("the search has not begun")
            if self.interrupted:  # and DuckDB has missed it; a batch may have been fed twice, or a page lost
                raise UsageError("the query was interrupted")
            page = self.lanes[previous % MOST_LANES].step(run, previous)
        except Exception as error:
            self.fail(error)
        # A closed run also looks finished, so failure is checked last.
        return FAILED if self.failure else page

    def fail(self, cause: object, prefix: bool = True) -> None:
        """Keep the first cause for SQL's error(): an exception from a UDF would come with a traceback."""
        if self.failure is None:
            self.failed_at = time.monotonic()
            self.failure = f"{self.call.function}: {cause}" if prefix else str(cause)
        self._edges = None
        if self._run:
            self._run.close()
        if self._bar:
            self._bar.close()


# Finalisers change this at any moment and on any thread, so it has no lock and is only walked as a copy.
_jobs: dict[int, Job] = {}


def add(job: Job) -> int:
    free_connection(job.call.connection, except_query=job.call.query_id)
    _free_earlier_rounds(job.site)
    number = 1 + secrets.randbits(62)
    _jobs[number] = job
    return number


def _free_earlier_rounds(site: int) -> None:
    """A recursive CTE may open a job in each round. Copies of one call in a plan share its site too."""
    earlier = [
        (number, job)
        for number, job in _jobs.copy().items()
        if job.site == site and (job.has_given_rows or job.is_over)
    ]
    for number, job in earlier[:-_ROUNDS_KEPT]:
        job.fail("this call is repeated too often. Compute it once, in a MATERIALIZED CTE")
        _jobs.pop(number, None)


def find(number: int) -> Job:
    if (job := _jobs.get(number)) is None:
        raise UsageError(UNKNOWN_JOB)
    return job


def unfinished() -> list[Job]:
    return [job for job in _jobs.copy().values() if not job.is_over]


def free_connection(token: str, except_query: int | None = None) -> None:
    for number, job in _jobs.copy().items():
        if job.call.connection == token and job.call.query_id != except_query:
            job.fail("the query was stopped, as its connection has closed or moved on")
            _jobs.pop(number, None)
