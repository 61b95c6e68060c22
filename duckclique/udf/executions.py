"""The table of executions.

Nothing tells an execution that its query has ended. It stops using the processor by itself once nobody steps it,
and is freed when its connection opens an execution for a later query, or goes away.
"""

import secrets
import threading
import time
from collections.abc import Callable

from .._catalog.arguments import LOOKUPS
from .._catalog.id_types import arrow_type
from .._engine.exit import refuse_if_exiting
from .._engine.native import core
from .._engine.progress import ProgressBar
from .._engine.run import Request, Run, make_limits, native_errors
from .._errors import UsageError, send_through_sql
from . import calls
from .lanes import FAILED, MOST_LANES, Lane
from .primitive import made_up_arguments

_FED_TWICE = (
    "the edges differ, or may differ, for each row of the outer query or each round of the recursive CTE, but a "
    "call searches one graph. For one graph per group, make one call with group_by :=. If the "
    "edges are always the same, compute the result once, as in WITH found AS MATERIALIZED (FROM ...)"
)
_ROUNDS_KEPT = 16
# Input i of an execution is fed under the execution's number plus i, so those numbers lie this far apart.
MOST_INPUTS = 1 + len(LOOKUPS)


class Execution:
    """One reading of a call's input, and the search on it: it is fed with edges, then started, then stepped."""

    def __init__(self, call: calls.Call, is_replayed: bool) -> None:
        self.call = call
        self.number = secrets.randbits(60) * MOST_INPUTS  # by which the generated SQL names it
        self.containing: list[int | str | bytes | None] = []  # as the core takes ids
        self.failure: str | None = None
        self.failed_at = 0.0
        self.lanes = [Lane(number, is_replayed) for number in range(MOST_LANES)]
        self._limits = make_limits(call.threads, call.memory)
        inputs = [
            core.Edges(
                self._limits, shape.has_two_sides, len(shape.types) - 2, shape.has_weights, shape.labelled
            )
            for shape in call.shapes
        ]
        self._inputs: list[core.Edges] | None = inputs
        # For the native route.
        self._inlets = [core.Inlet(number, rows) for number, rows in enumerate(inputs, self.number)]
        self._rows_fed = 0
        self._run: Run | None = None
        self._bar = ProgressBar(call.function.name) if call.shows_progress else None
        self._lock = threading.Lock()

    @property
    def has_answered(self) -> bool:
        """Whether it has given rows, ended or failed."""
        run = self._run
        return self.failure is not None or (run is not None and (run.has_given_rows or run.finished))

    def feed(self, add_batch: Callable[[core.Edges], None], index: int = 0) -> None:
        try:
            refuse_if_exiting()
            if (inputs := self._inputs) is None:
                raise UsageError(_FED_TWICE)
            try:
                add_batch(inputs[index])
            except Exception:
                with native_errors():  # entered only now, since this may run for every 2,048 rows
                    raise
        except Exception as error:
            self.fail(error)
        if self._bar:
            self._bar.update(lambda: ("reading the edges", 0, 0))
        self.call.watch.obey()

    def start(self, rows: int) -> None:
        """`rows` is DuckDB's own count of the inputs. The core has another if two readings were mixed."""
        with self._lock:
            if (inputs := self._end_feeding()) is not None:
                self._rows_fed = sum(each.rows for each in inputs)
            if self.failure is not None:
                return
            # DuckDB starts the execution once for each outer row that it read edges for, even if it found none.
            if rows != self._rows_fed:
                return self.fail(UsageError(_FED_TWICE))
            if inputs is None:
                return
            call, (edges, *lookups) = self.call, inputs
            returned = [arrow_type(id_type) for id_type in call.id_types]
            request = Request(
                call.function.name,
                call.arguments
                | {"containing": self.containing, **dict(zip(call.lookups, lookups, strict=True))},
                returned[0],
                returned[1],
                [returned[like] for _, like in call.keys],
            )
            try:
                self._run = Run(
                    core.Graph(), self._limits, request, edges, call.arguments["mutual"], self._bar
                )
            except Exception as error:
                self.fail(error)

    def step(self, previous: int) -> int:
        watch = self.call.watch
        try:
            if (run := self._run) is None:
                raise UsageError("the search has not begun")
            if (
                watch.is_interrupted
            ):  # and DuckDB has missed it; a batch may have been fed twice, or a page lost
                raise UsageError("the query was interrupted")
            page = self.lanes[previous % MOST_LANES].step(run, previous)
            watch.has_given_rows |= run.has_given_rows
        except Exception as error:
            self.fail(error)
        # A closed run also looks finished, so failure is checked last.
        return FAILED if self.failure else page

    def fail(self, error: Exception) -> None:
        """Keep the first error for SQL to raise, and free everything."""
        if self.failure is None:
            self.failed_at = time.monotonic()
            self.failure = send_through_sql(error, self.call.function.name)
        self._end_feeding()
        if self._run:
            self._run.close()
        if self._bar:
            self._bar.close()

    def _end_feeding(self) -> list[core.Edges] | None:
        inputs, inlets = self._inputs, self._inlets
        self._inputs, self._inlets = None, []
        for inlet in inlets:
            inlet.close()
        return inputs


# Finalisers change this at any moment and on any thread, so it has no lock and is only walked as a copy.
_executions: dict[int, Execution] = {}


def add(execution: Execution) -> None:
    free_connection(execution.call.connection, except_query=execution.call.query_id)
    # A recursive CTE may open an execution in each round. Copies of one call in a plan each have one too.
    earlier = [
        other for other in _executions.copy().values() if other.call is execution.call and other.has_answered
    ]
    for other in earlier[:-_ROUNDS_KEPT]:
        _free(other, "this call is repeated too often. Compute it once, in a MATERIALIZED CTE")
    _executions[execution.number] = execution


def find(number: int) -> Execution:
    """By its number, or by that of any of its inputs."""
    if number is None or (execution := _executions.get(number - number % MOST_INPUTS)) is None:
        raise made_up_arguments()
    return execution


def interrupt(number: int, *_: object) -> None:
    """What Ctrl-C does inside a primitive whose first argument is an execution."""
    find(number).call.watch.interrupt()


def free_connection(token: str, except_query: int | None = None) -> None:
    calls.free_connection(token, except_query)
    for execution in _executions.copy().values():
        if execution.call.connection == token and execution.call.query_id != except_query:
            _free(execution, "the query was stopped, as its connection has closed or moved on")


def _free(execution: Execution, cause: str) -> None:
    execution.fail(UsageError(cause))
    _executions.pop(execution.number, None)
