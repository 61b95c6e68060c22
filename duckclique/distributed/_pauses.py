"""Notices workers that Dask has paused for good.

A worker that passes 80% of its memory limit starts no task until it has freed some, and one that passes 95% is
restarted. A graph cannot be spilled to disk, so a worker between the two would wait for ever, and so would the
tasks that it has been given. A pause is harmless while the worker still runs a task: memory peaks during the build.
"""

import time
import warnings
from typing import Any

from dask.utils import format_bytes
from distributed import Client

# Longer than the gap between a worker's reports to the scheduler, and than an allocator takes to return memory.
PATIENCE_SECONDS = 15.0
_LOOK_SECONDS = 1.0
_ANSWER_SECONDS = 5.0

_CURE = (
    "Each worker must hold the whole graph: start them with a higher --memory-limit, or as one process a machine "
    "(--nworkers 1)"
)


class PauseWatch:
    def __init__(self, client: Client, label: str) -> None:
        self._client, self._label = client, label
        self._looked = time.monotonic()
        self._idle_since: dict[str, float] = {}  # of the workers that are paused and run no task
        self._has_warned = False

    def stuck_workers(self) -> list[str]:
        """Call often. Warns the first time that it finds some, and raises if no other worker is left."""
        now = time.monotonic()
        if now - self._looked < _LOOK_SECONDS:
            return []
        self._looked, workers = now, self._workers()
        self._idle_since = {
            address: self._idle_since.get(address, now)
            for address, worker in workers.items()
            if worker["status"] == "paused" and not worker["metrics"].get("task_counts", {}).get("executing")
        }
        stuck = [address for address, since in self._idle_since.items() if now - since >= PATIENCE_SECONDS]
        if not stuck:
            return []
        first = workers[stuck[0]]
        usage = (
            f"{stuck[0]} uses {format_bytes(first['metrics']['memory'])} "
            f"of its {format_bytes(first['memory_limit'] or 0)}"
        )
        if len(stuck) == len(workers):
            raise RuntimeError(
                f"Dask has paused every worker for lack of memory ({usage}). {_CURE}. "
                "Then run again; a listing keeps its finished parts"
            )
        if all(worker["status"] != "running" for worker in workers.values()):
            return []  # the others may yet go on, or turn out to be stuck too
        if not self._has_warned:
            self._has_warned = True
            warnings.warn(
                f"{self._label}: Dask has paused {len(stuck):,} of the {len(workers):,} workers for lack of "
                f"memory ({usage}), so the others do their work. {_CURE}",
                RuntimeWarning,
                stacklevel=5,  # past the driver and the public function
            )
        return stuck

    def _workers(self) -> dict[str, Any]:
        """Client.scheduler_info would leave out all but a few, on some releases of Dask."""
        if (scheduler := self._client.scheduler) is None:
            return {}
        try:
            return dict(self._client.sync(scheduler.identity, callback_timeout=_ANSWER_SECONDS)["workers"])
        except OSError:  # if the scheduler is lost, the tasks will say so
            return {}
