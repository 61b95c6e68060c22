"""The graph that a worker process keeps for the length of a run, shared by its task threads."""

import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass, field

from distributed import get_worker

from .._engine.native import SHARD_SCHEME
from .._engine.progress import show_progress
from .._errors import UsageError
from ._identity import GraphIdentity
from ._shared_graph import SharedGraph
from ._source import Source

IDLE_SECONDS = 300.0  # a client that was killed never ends its run


@dataclass(frozen=True)
class ClusterRun:
    """One call of k_cliques or k_clique_count, as its tasks know it."""

    id: str
    source: Source
    shard_scheme: int  # the client's


@dataclass
class _Resident:
    loading: threading.Lock = field(default_factory=threading.Lock)
    loaded: tuple[SharedGraph, GraphIdentity] | None = None
    users: int = 0
    expiry: threading.Timer | None = None


_lock = threading.Lock()
_residents: dict[str, _Resident] = {}
_ended: deque[str] = deque(maxlen=1024)  # a task may start just after its run has ended


@contextmanager
def resident_graph(
    run: ClusterRun, k: int = 1, shards: int = 1
) -> Iterator[tuple[SharedGraph, GraphIdentity]]:
    """The first task of a run reads the graph, and the first shard plans them all, while the others wait."""
    worker = get_worker()
    if run.shard_scheme != SHARD_SCHEME:
        raise UsageError(
            f"the worker {worker.address} cuts shards in another way than the client. "
            "Install the same release of duckclique everywhere"
        )
    if worker.nanny:  # a process of its own, which may share the client's terminal
        show_progress(False)
    with _using(run.id) as resident:
        with resident.loading:
            if resident.loaded is None:
                resident.loaded = run.source.load(worker.state.nthreads)
            resident.loaded[0].plan_shards(k, shards)
        yield resident.loaded


def has_ended(run_id: str) -> bool:
    with _lock:
        return run_id in _ended


def end_run(run_id: str) -> None:
    """The graph is freed as soon as no task is using it."""
    with _lock:
        _ended.append(run_id)
        resident = _residents.pop(run_id, None)
        if resident and resident.expiry:
            resident.expiry.cancel()


@contextmanager
def _using(run_id: str) -> Iterator[_Resident]:
    with _lock:
        if run_id in _ended:
            raise CancelledError
        resident = _residents.setdefault(run_id, _Resident())
        resident.users += 1
        if resident.expiry:
            resident.expiry.cancel()
    try:
        yield resident
    finally:
        with _lock:
            resident.users -= 1
            if not resident.users and run_id in _residents:
                resident.expiry = threading.Timer(IDLE_SECONDS, _expire, [run_id])
                resident.expiry.daemon = True
                resident.expiry.start()


def _expire(run_id: str) -> None:
    with _lock:
        if run_id in _residents and not _residents[run_id].users:
            del _residents[run_id]
