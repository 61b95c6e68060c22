"""Drives the native jobs behind one call: building the graph, then the function."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import pyarrow as pa

from .._catalog.declaration import Arguments
from .._catalog.functions import GRAPH_FUNCTIONS
from .._errors import Setting, UsageError
from .exit import refuse_if_exiting
from .native import core
from .pages import PageDecoder, shown_id
from .progress import ProgressBar

PAGE_ROWS = 131_072
# DuckDB and Python see an interrupt only between polls.
POLL_SECONDS = 0.05


def make_limits(threads: int, memory: float = float("inf")) -> core.Limits:
    return core.Limits(threads, memory, PAGE_ROWS)


@contextmanager
def native_errors(show_id: Callable[[bytes], str] = repr) -> Iterator[None]:
    try:
        yield
    except core.MemoryRefusal as refusal:
        need, limit = refusal.args
        setting = Setting("memory_limit")
        raise UsageError(
            f"{need}, but ", setting, f" is {limit}. Raise ", setting, ", or ask about a smaller graph"
        ) from None
    except core.Refusal as refusal:
        text, *named = refusal.args
        raise UsageError(text.format(*map(show_id, named[0])) if named else text) from None
    except MemoryError:
        raise MemoryError("the system ran out of memory. Free some, or ask about a smaller graph") from None
    except RuntimeError as error:
        raise RuntimeError(f"the search could not run ({error}). Try fewer threads") from None


class Request(NamedTuple):
    """What a run asks of its graph."""

    function: str
    arguments: Arguments
    id_type: pa.DataType  # as the core returns ids
    dst_type: pa.DataType | None = None  # the same for the dst side, if there are two
    key_types: Sequence[pa.DataType] = ()  # and for the group columns, and then the anchor
    ranked_ids: pa.Array | None = None  # if the core has only the positions of the ids in this

    def show_id(self, cell: bytes) -> str:
        """An id that the core has named in an error."""
        if self.ranked_ids is not None:
            return str(self.ranked_ids[int.from_bytes(cell, "little")])
        return shown_id(cell, self.id_type)


class Run:
    """Builds `graph` from `edges` if they are given, then runs `request` if it is. Many threads may poll."""

    def __init__(
        self,
        graph: core.Graph,
        limits: core.Limits,
        request: Request | None = None,
        edges: core.Edges | None = None,
        mutual: bool = False,
        bar: ProgressBar | None = None,
    ) -> None:
        self.finished = self.has_given_rows = False
        self._graph: core.Graph | None = graph
        self._limits, self._request, self._bar = limits, request, bar
        self._show_id = request.show_id if request else repr
        self._lock = threading.Lock()
        self._decoder: PageDecoder | None = None
        self._job: core.Job | None = None
        with native_errors():
            if edges is None:
                self._advance()
            else:
                self._job = graph.build(edges, mutual, limits)

    def poll(self) -> list[pa.Array] | None:
        """Return the columns of a page, or None if there is none within POLL_SECONDS or the run has finished."""
        while True:
            refuse_if_exiting()
            with self._lock:
                job, decoder = self._job, self._decoder
            if job is None:
                return None
            with native_errors(self._show_id):
                rows, buffers, finished = job.poll(POLL_SECONDS)
                if finished:
                    with self._lock:
                        if self._job is job:
                            self._advance()
            if self._bar and not finished:
                self._bar.update(job.progress)
            if rows and decoder:
                self.has_given_rows = True
                return decoder.decode(rows, buffers)
            if not finished:
                return None

    def pages(self) -> Iterator[list[pa.Array]]:
        try:
            while not self.finished:
                if page := self.poll():
                    yield page
        finally:
            self.close()

    def close(self) -> None:
        """Stop the job and free the graph. Pages already returned stay valid."""
        self._job = self._graph = self._decoder = None
        if self._bar:
            self._bar.close()

    def _advance(self) -> None:
        request, self._request = self._request, None
        if request is None or self._graph is None:
            self.finished = True
            return self.close()
        function = GRAPH_FUNCTIONS[request.function]
        self._job = self._graph.start(function.name, function.core_arguments(request.arguments), self._limits)
        columns = function.page_columns_for(request.arguments)
        sides = zip(
            (request.id_type, request.dst_type or request.id_type), self._graph.id_texts(), strict=True
        )
        self._decoder = PageDecoder(
            list(sides), columns, request.key_types, request.arguments.get("count_type", "HUGEINT")
        )
