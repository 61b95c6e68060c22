"""One call of a graph function, as the planner hands it to the primitives inside the generated SQL."""

import functools
import json
import re
from dataclasses import dataclass
from typing import NamedTuple

from .._catalog.declaration import Arguments
from .._catalog.functions import GRAPH_FUNCTIONS
from .._errors import UsageError

MOST_THREADS = 1024


class Waiter(NamedTuple):
    """The main thread, waiting for a query that Ctrl-C should stop."""

    since: float  # by time.monotonic()
    call: int  # its call into DuckDB, as core.main_thread_calls() names it
    needs_two: bool  # the first press belongs to the program's own handler, which may be unable to run


@dataclass(frozen=True)
class Call:
    function: str
    arguments: Arguments
    connection: str
    query_id: int
    threads: int
    memory: float
    shows_progress: bool
    waiter: Waiter | None

    def to_text(self) -> str:
        # The source is in the SQL already, and may be long.
        return json.dumps(vars(self) | {"arguments": self.arguments | {"edges_table": "-"}})


@functools.lru_cache(maxsize=64)
def parse_call(text: str) -> Call:
    """Anyone can call a primitive, so the text is checked as if it came from a user."""
    try:
        fields = json.loads(text)
        fields["arguments"] = GRAPH_FUNCTIONS[fields["function"]].accept(fields["arguments"])
        if (waiter := fields["waiter"]) is not None:
            since, waiting_call, needs_two = waiter
            fields["waiter"] = Waiter(float(since), int(waiting_call), bool(needs_two))
        call = Call(**fields)
        if isinstance(call.threads, int) and 1 <= call.threads <= MOST_THREADS and call.memory >= 0:
            return call
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        pass
    raise UsageError("this function is internal to duckclique. Call k_cliques or another public function")


def parse_memory_limit(setting: str) -> float:
    """DuckDB reports it as '18.8 GiB' or '512 bytes', rounded down."""
    match = re.fullmatch(r"([\d.]+) ?(?:([KMGTP])iB|bytes?)", setting)
    if not match:
        return float("inf")
    return float(match[1]) * 1024.0 ** " KMGTP".index(match[2] or " ")
