"""The primitives that begin a call, and open, start and step its executions. Each is safe to repeat."""

from .._engine.ctrl_c import shielded
from .._errors import UsageError
from . import calls, executions
from .lanes import ENDED, FAILED
from .primitive import Primitive, made_up_arguments


def begin(site: int, _not_a_constant: int) -> bool:
    calls.find(site).watch.obey()
    return True


def open_execution(site: int, is_replayed: bool, _as_volatile_as_input: bool) -> int:
    execution = executions.Execution(calls.find(site), is_replayed)
    executions.add(execution)
    execution.call.watch.obey()
    return execution.number


def start(number: int, rows: int | None, collation: str | None) -> int:
    execution = executions.find(number)
    if collation:
        columns = "ids or groups" if execution.call.arguments["group_by"] else "ids"
        execution.fail(
            UsageError(
                f"the {columns} have the collation {collation}, but they can only be compared byte by byte. Pass a "
                'SELECT that merges them (as with lower()), if need be, and ends each with COLLATE "binary"'
            )
        )
    execution.start(rows or 0)
    return number


def step(number: int, previous: int) -> int:
    """Make the lane's next page ready, and return its number, ENDED or FAILED. The page may be empty."""
    execution = executions.find(number)
    watch = execution.call.watch
    watch.obey()
    page = execution.step(previous)
    watch.obey()
    if page in (ENDED, FAILED):
        watch.end()
    return page


def failure(number: int) -> str:
    return executions.find(number).failure or str(made_up_arguments())


def _interrupt_call(site: int, *_: object) -> None:
    calls.find(site).watch.interrupt()


PRIMITIVES = (
    Primitive("__duckclique_begin", shielded(begin, _interrupt_call), ["BIGINT", "BIGINT"], "BOOLEAN"),
    Primitive(
        "__duckclique_open",
        shielded(open_execution, _interrupt_call),
        ["BIGINT", "BOOLEAN", "BOOLEAN"],
        "BIGINT",
    ),
    Primitive(
        "__duckclique_start", shielded(start, executions.interrupt), ["BIGINT", "BIGINT", "VARCHAR"], "BIGINT"
    ),
    Primitive("__duckclique_step", shielded(step, executions.interrupt), ["BIGINT", "BIGINT"], "BIGINT"),
    Primitive("__duckclique_failure", shielded(failure, executions.interrupt), ["BIGINT"], "VARCHAR"),
)
