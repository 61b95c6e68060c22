"""The pages that each lane of a query has been given.

A page number is the lane's number plus MOST_LANES for each step taken. Usually each page is read right after
its step. In a correlated subquery, though, DuckDB may repeat a step for every outer row, and may put off
reading for many steps. In a recursive CTE, it may go through all the pages again for each round. These are
served within a bound, and refused beyond it.
"""

import threading
from collections import deque
from dataclasses import dataclass

import pyarrow as pa

from .._engine.run import Run
from .._errors import UsageError

MOST_LANES = 8
ENDED, FAILED = -1, -2

_USUAL_BYTES = 1 << 20  # kept of pages already read, beyond the latest two
_MOST_BYTES = 256 << 20  # in pages still needed, or in the repeats of one page
_TOO_CORRELATED = (
    "DuckDB repeats this large result for every row of the outer query, or round of a recursive CTE. "
    "Compute it once, as in WITH found AS MATERIALIZED (FROM ...), and refer to that"
)


@dataclass
class _Page:
    columns: list[pa.Array] | None  # None if nothing was ready in time
    size: int
    repeats: int = 0
    is_spent: bool = False


def _bytes_in(column: pa.Array) -> int:
    """Roughly, and without the text of the ids, which all pages share."""
    return 8 * len(column.values if isinstance(column, pa.ListArray) else column)


class Lane:
    def __init__(self, number: int, is_replayed: bool) -> None:
        """`is_replayed`: DuckDB may read the result again, for each round of a recursive CTE."""
        self._is_replayed = is_replayed
        self._lock = threading.Lock()
        self._pages: deque[_Page] = deque()
        self._latest = number
        self._bytes = 0

    def step(self, run: Run, previous: int) -> int:
        if self._is_replayed and previous % MOST_LANES:
            return ENDED  # sql/search.sql says why. Lane 0 goes on to the run's end, so no row is lost.
        number = previous + MOST_LANES
        with self._lock:
            if previous != self._latest:
                page = self._page(number)
                page.repeats += 1
                if page.repeats * page.size > _MOST_BYTES:
                    raise UsageError(_TOO_CORRELATED)
                return number
            pages = self._pages
            while len(pages) > 1 and self._bytes > _USUAL_BYTES and pages[0].is_spent:
                self._bytes -= pages.popleft().size
            if self._bytes > _MOST_BYTES:
                raise UsageError(_TOO_CORRELATED)
            columns = run.poll()
            if columns is None and run.finished:
                return ENDED
            pages.append(_Page(columns, 200 + sum(map(_bytes_in, columns or ()))))
            self._bytes += pages[-1].size
            self._latest = number
            return number

    def column(self, number: int, index: int) -> pa.Array | None:
        with self._lock:
            page = self._page(number)
        if self._is_replayed:
            page.repeats = 0
        else:
            page.is_spent = True
        return None if page.columns is None else page.columns[index]

    def _page(self, number: int) -> _Page:
        age = (self._latest - number) // MOST_LANES
        if not 0 <= age < len(self._pages):
            raise UsageError(_TOO_CORRELATED)
        return self._pages[-1 - age]
