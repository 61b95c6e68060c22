"""The table of planned calls. The generated SQL names a call by its site, a number that cannot be guessed."""

import secrets
import weakref
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from .._catalog.declaration import Arguments, Function
from .._catalog.id_types import Shape
from .._engine.ctrl_c import Watch
from .primitive import made_up_arguments

MOST_THREADS = 1024
# Nothing tells a call that it will never run, as under DESCRIBE. No query has more calls than this.
_MOST_CALLS_KEPT = 4096


@dataclass(eq=False)
class Call:
    """One mention of a graph function in one query. DuckDB plans it anew each time that it binds the query."""

    function: Function
    arguments: Arguments
    source: str  # the SQL of the input, which can follow FROM
    lookups: dict[str, str]  # the same for each lookup table, by the name of its argument
    connection: str  # its token
    query_id: int
    threads: int
    memory: float
    shows_progress: bool
    watch: Watch
    site: int = field(default_factory=lambda: secrets.randbits(62))
    # These are known once DuckDB has described the inputs. The edges come first, and then the lookups.
    row_types: list[str] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    # The group columns and the anchor: the name of each, and which of `id_types` it has.
    keys: list[tuple[str, int]] = field(default_factory=list)

    @property
    def id_types(self) -> Sequence[str]:
        """Of src, dst and the group columns."""
        return self.shapes[0].types


_by_site: weakref.WeakValueDictionary[int, Call] = weakref.WeakValueDictionary()
_by_connection: dict[str, deque[Call]] = {}


def add(call: Call) -> None:
    _by_connection.setdefault(call.connection, deque(maxlen=_MOST_CALLS_KEPT)).append(call)
    _by_site[call.site] = call


def find(site: int) -> Call:
    if (call := _by_site.get(site)) is None:
        raise made_up_arguments()
    return call


def free_connection(token: str, except_query: int | None = None) -> None:
    if kept := [call for call in _by_connection.get(token, deque()).copy() if call.query_id == except_query]:
        _by_connection[token] = deque(kept, maxlen=_MOST_CALLS_KEPT)
    else:
        _by_connection.pop(token, None)
