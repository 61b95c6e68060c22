"""Seeded graphs: some that look like real ones, and shapes that stall clique tools.

Each function returns an array with a row for each edge.
"""

import functools
from collections.abc import Callable

import numpy as np


def _edges(adjacency: np.ndarray) -> np.ndarray:
    return np.argwhere(np.triu(adjacency, 1))


def _overlapping_groups(people: int, sizes: np.ndarray, reach: float, joined: float, seed: int) -> np.ndarray:
    """People stand in a line, where a few take far more room than the rest, and so become hubs. Each group draws its
    members from within about `reach` people of some point, and two members are joined with the chance `joined`."""
    rng = np.random.default_rng(seed)
    line = np.cumsum(1 + rng.pareto(1.5, people))
    line *= people / line[-1]
    drawn = []
    for size, count in zip(*np.unique(sizes, return_counts=True), strict=True):
        places = rng.laplace(rng.random((count, 1)) * people, reach, (count, size)) % people
        drawn.append(np.sort(np.searchsorted(line, places))[:, complete(size)].reshape(-1, 2))
    pairs = np.vstack(drawn)
    pairs = np.unique(pairs[(pairs[:, 0] < pairs[:, 1]) & (rng.random(len(pairs)) < joined)], axis=0)
    ids, ends = np.unique(pairs, return_inverse=True)
    return rng.permutation(len(ids))[ends.reshape(-1, 2)]


def _skewed_sizes(count: int, least: int, most: int) -> np.ndarray:
    """Quantiles of a power law: most are small, and a few are large."""
    return np.minimum(least * (count / np.arange(1, count + 1)) ** 0.5, most).astype(int)


def emails(seed: int = 0) -> np.ndarray:
    """A network of messages: hubs, and many loose groups that overlap."""
    return _overlapping_groups(8_000, _skewed_sizes(5_000, 3, 45), 100, 0.6, seed)


def coauthors(seed: int = 0) -> np.ndarray:
    """Large and sparse. Every paper is a clique."""
    return _overlapping_groups(60_000, _skewed_sizes(20_000, 2, 30), 150, 1, seed)


def friends(seed: int = 0) -> np.ndarray:
    """Circles of friends, which are dense but not complete."""
    return _overlapping_groups(4_000, _skewed_sizes(200, 14, 110), 60, 0.8, seed)


def routes(airlines: int = 500, seed: int = 0) -> np.ndarray:
    """Networks of very different sizes that favour the same airports. A third column has the airline."""
    rng = np.random.default_rng(seed)
    airline = np.repeat(np.arange(airlines), _skewed_sizes(airlines, 70, 2500))
    return np.column_stack([(rng.random((len(airline), 2)) ** 6 * 3000).astype(int), airline])


def posts(count: int = 100_000, tags: int = 1500, seed: int = 0) -> np.ndarray:
    """Two sides: posts, and their two to five tags, of which a few are popular."""
    rng = np.random.default_rng(seed)
    post = np.repeat(np.arange(count), rng.integers(2, 6, count))
    return np.column_stack([post, (rng.random(len(post)) ** 5 * tags).astype(int)])


def uniform(vertices: int, density: float, seed: int = 0) -> np.ndarray:
    return _edges(np.random.default_rng(seed).random((vertices, vertices)) < density)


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


def complete(vertices: int) -> np.ndarray:
    return multipartite(vertices, 1)


def matched_sides(vertices: int = 3000) -> np.ndarray:
    """Complete bipartite, with a perfect matching inside each side."""
    v = np.arange(vertices)
    return _edges((v[:, None] % 2 != v % 2) | (v[:, None] ^ 2 == v))


def wheel(spokes: int = 1_000_000, seed: int = 0) -> np.ndarray:
    rim = np.arange(1, spokes + 1)
    rows = np.hstack([[0 * rim, rim], [rim, rim % spokes + 1]]).T
    return np.random.default_rng(seed).permutation(rows)


def planted_sizes(edges: int) -> list[int]:
    """Cliques of 10 to 40 vertices that hold about a twentieth of so many edges."""
    sizes = range(10, 41)
    return [*sizes] * (edges // 20 // sum(size * (size - 1) // 2 for size in sizes))


def planted(edges: int, seed: int = 0) -> np.ndarray:
    """Orkut's 38 edges a vertex, with power-law degrees (exponent 3), and cliques among the least of them."""
    rng = np.random.default_rng(seed)
    ids = rng.permutation(edges // 38)
    columns = np.empty((2, edges), np.int64)
    filled = used = 0
    for size in planted_sizes(edges):
        pairs = ids[-1 - used - complete(size).T]
        columns[:, filled : filled + pairs.shape[1]] = pairs
        filled, used = filled + pairs.shape[1], used + size
    for block in np.array_split(columns[:, filled:], 100, axis=1):  # to keep the temporaries small
        block[:] = ids[(rng.random(block.shape) ** 2 * len(ids)).astype(np.int64)]
    return columns.T


_LIFELIKE = emails, coauthors, friends, routes, posts
_AWKWARD = registration, few_conflicts, multipartite, correlation, intervals, near_ties, matched_sides, wheel
GENERATORS: dict[str, Callable[[], np.ndarray]] = {
    **{shape.__name__: shape for shape in (*_LIFELIKE, *_AWKWARD, kronecker)},
    **{f"G({n}, {p})": functools.partial(uniform, n, p) for n, p in ((120, 0.7), (520, 0.5), (1000, 0.9))},
    **{f"K{n}": functools.partial(complete, n) for n in (3, 403, 3000)},
    **{f"{m} M edges": functools.partial(planted, m * 1_000_000) for m in (10, 100)},
}
NAMES = tuple(GENERATORS)
