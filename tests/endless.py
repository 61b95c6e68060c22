"""Searches that never end by themselves, and ways to stop them."""

import contextlib
import threading
import time

DENSE = "FROM range(400) a(x), range(400) b(y) WHERE x < y AND hash(x * 1000 + y) % 10 < 9"
ENDLESS = [
    "SELECT sum(v1) FROM k_cliques(dense, 12)",
    "FROM k_cliques(dense, 60)",
    "FROM k_clique_count(dense, 12, method := 'c3list', ordering := 'community')",
    "FROM k_clique_count(dense, 20)",
    "FROM clique_counts(dense)",
    "FROM vertex_clique_counts(dense, 20)",
    "FROM edge_clique_counts(dense, 20)",
    "SELECT count(*) FROM maximal_cliques(dense)",
    "FROM maximum_clique(dense)",
    "FROM maximum_clique(dense, containing := 7, time_limit := 3600)",
    "FROM maximum_clique(dense, containing_each := [7, 8, 9])",
    "FROM maximum_clique(dense, vertex_weights := 'SELECT range, 100 + range % 7 FROM range(400)')",
    "FROM clique_counts('SELECT x, y, g FROM dense, range(3) t(g)', src := 1, dst := 2, group_by := 'g')",
    "FROM disjoint_cliques(dense)",
    "FROM heaviest_cliques('SELECT x AS src, y AS dst, hash(x, y) % 1000 AS weight FROM dense', 30, 1)",
    "SELECT count(*) FROM maximal_bicliques(dense)",
    "FROM maximal_bicliques(dense, 90, 90)",
    "FROM sample_cliques(dense, 20, 1)",
    "FROM clique_communities(dense, 20)",
    "FROM densest_subgraph(dense, 20)",
    "FROM clique_search_profile(dense, 20, pruning := 'none')",
    "FROM graph_summary('SELECT range % 1000, range % 1001 FROM range(10000000000)')",
]


def wait_until_idle(seconds=0.1):
    """Return once the process has all but stopped using the processor for that long."""
    for _ in range(round(10 / seconds)):
        before = time.process_time()
        time.sleep(seconds)
        if time.process_time() - before < seconds / 10:
            return
    raise AssertionError("the search is still running")


@contextlib.contextmanager
def interrupting(connection, every):
    done = threading.Event()

    def interrupt():
        while not done.wait(every):
            connection.interrupt()

    thread = threading.Thread(target=interrupt)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
