"""Seeded graphs, plain oracles, and short ways to ask the product."""

import inspect
import itertools
import random

import networkx as nx
import numpy as np
import pyarrow as pa
from hypothesis import strategies as st

import duckclique

ORDERINGS = ["degeneracy", "approx_degeneracy", "hybrid", "community", "approx_community", "community_hybrid"]


def random_graph(seed, largest=26):
    """Small, from sparse to nearly complete, with scattered ids."""
    rng = random.Random(seed)
    size = rng.randint(8, largest)
    graph = nx.gnp_random_graph(size, rng.choice([0.15, 0.3, 0.5, 0.7] + [0.9] * (size < 17)), seed=seed)
    graph.add_edges_from(itertools.combinations(rng.sample(range(size), rng.randint(2, 7)), 2))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    return nx.relabel_nodes(graph, dict(enumerate(rng.sample(range(-50, 50), size))))


@st.composite
def small_graphs(draw, largest=26):
    """For hypothesis: from sparse to nearly complete, with a planted clique and scattered ids."""
    size = draw(st.sampled_from(range(2, largest + 1)))
    density = draw(st.sampled_from([0.15, 0.3, 0.5, 0.7] + [0.9] * (size < 17)))
    graph = nx.gnp_random_graph(size, density, seed=draw(st.integers(0, 2**32)))
    planted = draw(st.sets(st.integers(0, size - 1), min_size=2, max_size=7))
    graph.add_edges_from(itertools.combinations(planted, 2))
    return scattered(graph, draw(st.integers(0, 2**32)))


@st.composite
def dense_graphs(draw, largest=16):
    """For hypothesis: a join of blocks, each of them edgeless, nearly complete or between.

    One block is a random dense graph, and edgeless blocks make a multipartite one.
    """
    blocks = draw(st.integers(1, max(1, largest // 3)))
    missing = nx.Graph()
    for _ in range(blocks):
        size = draw(st.sampled_from(range(1, largest // blocks + 1)))
        share = draw(st.sampled_from([0.05, 0.15, 0.3, 0.6, 1]))
        missing = nx.disjoint_union(
            missing, nx.gnp_random_graph(size, share, seed=draw(st.integers(0, 2**32)))
        )
    missing.add_nodes_from(range(len(missing), len(missing) + draw(st.integers(0, 2))))
    graph = nx.complement(missing)
    graph.add_edge(0, 1)
    return scattered(graph, draw(st.integers(0, 2**32)))


def scattered(graph, seed):
    """Without its isolated vertices, and with ids in no order."""
    graph = nx.Graph(graph.edges)
    ids = random.Random(seed).sample(range(-2 * len(graph), 2 * len(graph)), len(graph))
    return nx.relabel_nodes(graph, dict(zip(graph, ids, strict=True)))


def wide_graph(side, seed):
    """Neighbourhoods of about `side` vertices, yet few cliques: three parts, of which two are loosely joined."""
    rng = random.Random(seed)
    graph = nx.complete_bipartite_graph(side, side)
    graph.add_edges_from(rng.sample(range(side), 2) for _ in range(side // 6))
    graph.add_edges_from(itertools.combinations(rng.sample(range(side, 2 * side), 4), 2))
    return nx.relabel_nodes(graph, dict(enumerate(rng.sample(range(2 * side), 2 * side))))


def cliques_of(graph, k):
    """Brute force: grow each clique by each larger common neighbour."""
    later = {v: {w for w in graph[v] if w > v} for v in graph}

    def grow(clique, candidates):
        if len(clique) == k:
            yield clique
        elif len(clique) + len(candidates) >= k:
            for v in sorted(candidates):
                yield from grow((*clique, v), candidates & later[v])

    return list(grow((), set(graph)))


def columns_of(graph):
    edges = np.array(list(getattr(graph, "edges", graph)), dtype=np.int64).reshape(-1, 2)
    return edges[:, 0].copy(), edges[:, 1].copy()


def load(con, graph, name="edges"):
    """Make a table from a NetworkX graph or a list of pairs."""
    con.register("arrow_edges", pa.table(columns_of(graph), names=["src", "dst"]))
    con.execute(f"CREATE OR REPLACE TABLE {name} AS FROM arrow_edges").fetchall()
    con.unregister("arrow_edges")


def load_public(con, data, name):
    con.execute(
        "CREATE OR REPLACE TABLE edges AS FROM read_csv(?, delim = ' ', header = false, "
        "columns = {'src': 'INTEGER', 'dst': 'INTEGER'})",
        [str(data / "graphs" / f"{name}.txt.gz")],
    ).fetchall()


def rows(con, query, *parameters):
    return sorted(con.execute(query, parameters).fetchall())


def value(con, query, *parameters):
    ((only,),) = con.execute(query, parameters).fetchall()
    return only


def exact(count):
    """A count from a reader, as an int. A BIGNUM is its magnitude after three bytes of header."""
    return int.from_bytes(count[3:]) if isinstance(count, bytes) else int(count)


class Direct:
    """Runs any function on the core without SQL, which lets property tests try thousands of cases."""

    def __init__(self, graph, threads=2):
        self.graph = duckclique.Graph(*columns_of(graph), threads=threads)

    def __call__(self, function, **arguments):
        if "count_type" in inspect.signature(getattr(self.graph, function)).parameters:
            arguments.setdefault("count_type", "BIGNUM")
        table = self.graph._read(function, **arguments).read_all()
        columns = [
            list(map(exact, column.to_pylist())) if name == "cliques" else column.to_pylist()
            for name, column in zip(table.column_names, table.columns, strict=True)
        ]
        return sorted(zip(*columns, strict=True))
