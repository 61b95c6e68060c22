"""Reads any layout of cliques or communities, and what is known about their vertices."""

import functools
import itertools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._catalog.endpoints import choose_endpoints
from .._errors import UsageError
from ._ids import in_order, vertex_key
from ._tables import Table

MOST_VERTICES = 1000
MOST_GROUPS = 5000


@dataclass(frozen=True)
class Groups:
    index: dict[Hashable, int]  # of each vertex, in the order of the ids
    members: list[list[int]]
    are_cliques: bool
    attributes: list[tuple[Any, ...]]  # a vertex, then the columns that were asked for

    def find(self, value: Any) -> int | None:
        """The index of an id from another table. pandas rounds a DECIMAL or HUGEINT to a float, on either side."""
        key = vertex_key(value)
        if key in self.index or not isinstance(key, float | Decimal):
            return self.index.get(key)
        alike = self._by_float.get(float(key), [])
        is_rounded = len(alike) == 1 and isinstance(key, float) != isinstance(alike[0], float)
        return self.index[alike[0]] if is_rounded else None

    @functools.cached_property
    def _by_float(self) -> dict[float, list[float | Decimal]]:
        alike: dict[float, list[float | Decimal]] = {}
        for key in self.index:
            if isinstance(key, float | Decimal):
                alike.setdefault(float(key), []).append(key)
        return alike

    def together(self) -> NDArray[np.bool_]:
        pairs = np.zeros((len(self.index), len(self.index)), dtype=bool)
        for members in self.members:
            pairs[np.ix_(members, members)] = True
        np.fill_diagonal(pairs, False)
        return pairs


def read_groups(table: Table, attributes: Sequence[str]) -> Groups:
    """`attributes` are columns to keep from a table that has a row for each vertex of each group."""
    kept: dict[Hashable, tuple[Any, ...]] = {}
    memberships: Iterable[tuple[Hashable, Iterable[Any]]]
    wide = list(itertools.takewhile(bool, (table.find(f"v{i}") or "" for i in itertools.count(1))))
    are_cliques = True

    def long_rows(vertex: str, group: list[str]) -> Iterator[tuple[Hashable, Iterable[Any]]]:
        for row in table.rows([*group, vertex, *map(table.require, attributes)]):
            kept.setdefault(vertex_key(row[len(group)]), row[len(group) :])
            yield row[: len(group)], [row[len(group)]]

    if vertex := table.find("vertex"):
        group = table.find("clique_id") or table.find("community_id")
        are_cliques = table.find("clique_id") is not None
        memberships = long_rows(vertex, [group] if group else [])
    elif clique := table.find("clique"):
        memberships = enumerate(_as_list(members) for (members,) in table.rows([clique]))
    elif wide:
        memberships = enumerate(table.rows(wide))
    else:
        raise UsageError(
            "groups needs the columns v1, v2, ...; or clique; or vertex, with clique_id or community_id. "
            f"Its columns are: {', '.join(table.columns)}"
        )
    if attributes and not vertex:
        raise UsageError(f"'{attributes[0]}' must be a column of metadata. Pass that table as metadata=")

    groups: dict[Hashable, set[Hashable]] = {}
    vertices: set[Any] = set()
    for name, members in memberships:
        keys = {vertex_key(member) for member in members if member is not None}
        groups.setdefault(name, set()).update(keys)
        vertices |= keys
        if len(vertices) > MOST_VERTICES or len(groups) > MOST_GROUPS:
            raise UsageError(
                f"a picture holds at most {MOST_VERTICES:,} vertices and {MOST_GROUPS:,} groups. "
                "Choose fewer with WHERE, LIMIT, containing := or sample_cliques"
            )
    # Sorted, so that the picture does not depend on the order of the rows.
    index = {key: position for position, key in enumerate(in_order(vertices))}
    distinct = {tuple(sorted(index[key] for key in keys)) for keys in groups.values() if keys}
    return Groups(index, [list(members) for members in sorted(distinct)], are_cliques, list(kept.values()))


def _as_list(members: Any) -> Iterable[Any]:
    if members is None:
        return []
    if not isinstance(members, list | tuple | np.ndarray):
        raise UsageError(f"the column clique must hold lists of ids, not {type(members).__name__}")
    return members


def read_attributes(
    groups: Groups, metadata: Table | None, on: str | None, names: Sequence[str]
) -> dict[str, list[Any]]:
    """Return each named column with a value for every vertex: that of its first row, or None."""
    rows: Iterable[tuple[Any, ...]] = groups.attributes
    if metadata is not None:
        on = metadata.require(on or metadata.find("vertex") or metadata.find("id") or metadata.columns[0])
        rows = metadata.rows([on, *map(metadata.require, names)])
    found: dict[int, tuple[Any, ...]] = {}
    for row in rows:
        if (vertex := groups.find(row[0])) is not None:
            found.setdefault(vertex, row[1:])
    if metadata is not None and groups.index and not found:
        raise UsageError(
            f"no value in metadata's column '{on}' is a vertex, such as {next(iter(groups.index))!r}. "
            "Name the id column with on=, and give it the type of the ids"
        )
    return {
        name: [found[vertex][position] if vertex in found else None for vertex in groups.index.values()]
        for position, name in enumerate(names)
    }


def read_links(groups: Groups, edges: Table) -> NDArray[np.bool_]:
    """Return the adjacency matrix of the edges that have both ends in the picture."""
    try:
        ends = [edges.columns[position] for position in choose_endpoints(edges.columns)]
    except UsageError:
        raise UsageError(
            f"cannot tell the endpoints among the columns of edges: {', '.join(edges.columns)}. "
            "Select just those two"
        ) from None
    links = np.zeros((len(groups.index), len(groups.index)), dtype=bool)
    for src, dst in edges.rows(ends):
        u, v = groups.find(src), groups.find(dst)
        if u is not None and v is not None and u != v:
            links[u, v] = links[v, u] = True
    return links
