"""A graph that a worker prepares with all its threads, and that each of them then searches on its own."""

from .._engine.run import make_limits
from .._graph import Graph

# No search has this shard, so the core deals it no work.
_PAST_THE_LAST_SHARD = 2**31


class SharedGraph(Graph):
    _is_planned = False

    def plan_shards(self, k: int, shards: int) -> None:
        """Order the graph and cut the search, which the core remembers for counts and listings alike.

        From then on a search takes one thread, since the worker runs a shard on each. A lone shard keeps them all.
        """
        if self._is_planned or shards == 1:
            return
        request = self._request("k_clique_count", k=k, shards=shards)
        request.arguments["shard"] = _PAST_THE_LAST_SHARD
        for _ in self._pages(request):
            pass
        self._limits, self._is_planned = make_limits(1), True
