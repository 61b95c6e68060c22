"""Generated graphs of shapes that stall clique tools. Each function returns an (m, 2) array of edges."""

import numpy as np

NAMES = (
    "registration",
    "few_conflicts",
    "multipartite",
    "correlation",
    "intervals",
    "near_ties",
    "kronecker",
)


def _edges(adjacency: np.ndarray) -> np.ndarray:
    return np.argwhere(np.triu(adjacency, 1))


def registration(points: int = 1889, seed: int = 0) -> np.ndarray:
    """Matched points of two clouds, joined where their distances agree. Nearly complete."""
    rng = np.random.default_rng(seed)
    source = rng.normal(size=(points, 3))
    source *= 0.075 / np.linalg.norm(source, axis=1)[:, None]
    target = source + rng.uniform(-0.05, 0.05, (points, 3))
    before, after = (np.linalg.norm(cloud[:, None] - cloud, axis=2) for cloud in (source, target))
    return _edges(np.abs(before - after) <= 0.1)


def few_conflicts(vertices: int = 1000, conflicts: int = 1400, seed: int = 0) -> np.ndarray:
    """The complement of a sparse graph, so that its cliques are that graph's independent sets."""
    a, b = np.random.default_rng(seed).integers(0, vertices, (2, conflicts))
    adjacency = np.ones((vertices, vertices), bool)
    adjacency[a, b] = adjacency[b, a] = False
    return _edges(adjacency)


def multipartite(parts: int = 22, size: int = 3) -> np.ndarray:
    """Complete multipartite: size ** parts largest cliques."""
    part = np.arange(parts * size) // size
    return _edges(part[:, None] != part)


def correlation(series: int = 2000, seed: int = 0) -> np.ndarray:
    """Series in ten clusters, joined where their correlation is above 0.7."""
    rng = np.random.default_rng(seed)
    factors = rng.normal(size=(10, 30))
    values = factors[rng.integers(0, 10, series)] * rng.uniform(0.5, 3, (series, 1))
    return _edges(np.corrcoef(values + rng.normal(size=(series, 30))) > 0.7)


def intervals(count: int = 2000, seed: int = 0) -> np.ndarray:
    """Time intervals, joined where they overlap."""
    rng = np.random.default_rng(seed)
    start = rng.random(count) * 100
    end = start + rng.exponential(10, count)
    return _edges((start[:, None] < end) & (start < end[:, None]))


def near_ties(hubs: int = 30, spokes: int = 2000, cliques: int = 20, size: int = 60) -> np.ndarray:
    """A complete bipartite graph beside cliques that are almost as dense."""
    bipartite = np.argwhere(np.ones((hubs, spokes), bool)) + np.array([0, hubs])
    clique = _edges(np.ones((size, size), bool)) + hubs + spokes
    return np.vstack([bipartite, *(clique + size * i for i in range(cliques))])


def kronecker(scale: int = 20, seed: int = 0) -> np.ndarray:
    """Graph500's skewed generator, with 16 rows a vertex; repeats and self-loops are left in."""
    rng = np.random.default_rng(seed)
    rows = np.zeros((16 << scale, 2), np.int64)
    for _ in range(scale):
        corner = np.searchsorted([0.57, 0.76, 0.95], rng.random(len(rows), np.float32))
        rows[:, 0] = 2 * rows[:, 0] + corner // 2
        rows[:, 1] = 2 * rows[:, 1] + corner % 2
    return rng.permutation(1 << scale)[rows]
