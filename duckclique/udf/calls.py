"""The table of planned calls. The generated SQL names a call by its site, a number that cannot be guessed."""

import secrets
import weakref
from collections import deque
from dataclasses import dataclass, field

from .._catalog.declaration import Arguments, Function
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
    connection: str  # its token
    query_id: int
    threads: int
    memory: float
    shows_progress: bool
    watch: Watch
    site: int = field(default_factory=lambda: secrets.randbits(62))
    # These two are known once DuckDB has described the input.
    row_type: str = ""
    id_type: str = ""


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
