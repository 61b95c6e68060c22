"""The client's side of one run: submits tasks, gathers their results, and shows progress.

Dask runs the tasks of a lost worker again, and the driver does that for a paused one. A shard always gives the
same result, and the driver takes one result for each, so nothing is lost or repeated.
"""

import contextlib
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from typing import Any, Self

from distributed import Client, Future, KilledWorker, as_completed

from .._engine.native import SHARD_SCHEME
from .._engine.progress import ProgressBar, Status
from .._errors import UsageError
from . import _tasks
from ._identity import GraphIdentity
from ._pauses import PauseWatch
from ._resident import ClusterRun, end_run
from ._source import Source

_SHARDS_PER_THREAD = 8
_FEWEST_SHARDS = 32
_POLL_SECONDS = 0.02
_RELEASE_SECONDS = 5


class Driver:
    def __init__(self, client: Client, source: Source, label: str) -> None:
        if not isinstance(client, Client) or client.asynchronous:
            raise UsageError("client must be a blocking distributed.Client, as in Client('tcp://HOST:8786')")
        self._client = client
        self._run = ClusterRun(uuid.uuid4().hex, source, SHARD_SCHEME)
        # Each with its task and argument, so that it can be submitted again.
        self._pending: dict[Future[Any], tuple[Callable[[Any], Any], Any]] = {}
        self._pauses = PauseWatch(client, label)
        self._bar = ProgressBar(label)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()
        # A cluster that is gone must not hide the outcome. Workers that miss this drop the graph when idle.
        with contextlib.suppress(Exception):
            self._client.sync(self._end, callback_timeout=_RELEASE_SECONDS)

    async def _end(self) -> None:
        await self._client.cancel(list(self._pending))
        await self._client.run(end_run, self._run.id, on_error="ignore")

    def default_shards(self) -> int:
        return max(_FEWEST_SHARDS, _SHARDS_PER_THREAD * int(sum(self._client.nthreads().values())))

    def load_graph(self) -> GraphIdentity:
        """Have the present workers read the graph and agree on it. Later ones check with each shard."""
        workers = list(self._client.nthreads())
        places = [{"workers": [worker], "allow_other_workers": True} for worker in workers] or [{}]
        self._pending = dict.fromkeys(
            (self._client.submit(_tasks.load, self._run, pure=False, **place) for place in places),
            (_tasks.load, self._run),
        )
        phase = "reading the graph" if workers else "waiting for a worker to read the graph"
        (first_worker, graph), *others = self._results(lambda: (phase, 0, 0))
        for worker, other in others:
            _tasks.require_same_graph(self._run, worker, other, first_worker, graph)
        return graph  # type: ignore[no-any-return]

    def search(
        self, task: Callable[..., int], shards: int, finished: Mapping[int, int], *arguments: Any
    ) -> int:
        """Sum the cliques of `finished` and `task(shard, run, *arguments)` for each of the other shards."""
        missing = [shard for shard in range(shards) if shard not in finished]
        keys = [(f"{task.__name__}-{self._run.id}", shard) for shard in missing]
        bound = _Bound(task, self._run, *arguments)
        futures = self._client.map(bound, missing, key=keys)
        self._pending = {future: (bound, shard) for future, shard in zip(futures, missing, strict=True)}
        done, cliques = len(finished), sum(finished.values())

        def status() -> Status:
            return f"{done:,} of {shards:,} shards", done / shards, float(min(cliques, 10**308))

        for found in self._results(status):
            done, cliques = done + 1, cliques + found
        return cliques

    def _results(self, status: Callable[[], Status]) -> Iterator[Any]:
        """Each future is let go once read, so that Dask does not run it again if its worker is lost."""
        completed = as_completed(list(self._pending), loop=self._client.loop)
        while self._pending:
            ready = [future for future in completed.next_batch(block=False) if future in self._pending]
            yield from self._gather(ready) if ready else ()
            for future in ready:
                del self._pending[future]
                future.release()
            self._bar.update(status)
            if self._pending and (stuck := self._pauses.stuck_workers()):
                completed.update(self._take_from(stuck))
            if not ready:
                time.sleep(_POLL_SECONDS)

    def _take_from(self, workers: list[str]) -> list[Future[Any]]:
        """Submit their tasks anew. Dask gives a paused worker no more, but leaves it those that it has."""
        held = self._client.processing()  # asking for a worker that has just left would fail
        keys = {key for worker in workers for key in held.get(worker, ())}
        stuck = [future for future in self._pending if future.key in keys]
        again = {self._client.submit(*self._pending[future], pure=False): future for future in stuck}
        self._pending |= {new: self._pending.pop(old) for new, old in again.items()}
        self._client.cancel(stuck)
        return list(again)

    def _gather(self, futures: list[Future[Any]]) -> list[Any]:
        try:
            return list(self._client.gather(futures))
        except KilledWorker as error:
            raise RuntimeError(
                "several workers died on one task. Each must hold the whole graph, so check their logs "
                "and memory limits, then run again"
            ) from error
        except CancelledError as error:
            raise RuntimeError("the scheduler was lost, or it cancelled the run. Run again") from error


class _Bound:
    """A task with all but its shard. Dask would take apart any tuple or dataclass passed as an argument."""

    def __init__(self, task: Callable[..., int], *arguments: Any) -> None:
        self._task, self._arguments = task, arguments

    def __call__(self, shard: int) -> int:
        return self._task(shard, *self._arguments)
