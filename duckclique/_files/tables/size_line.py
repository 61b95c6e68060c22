"""Tells the line of counts that opens a Matrix Market file, and some edge lists, from a first edge.

`5 5 8` may mean five rows, five columns and eight entries, or a loop on vertex 5 with weight 8. The rows below it
decide. They are only a sample of the file, so they give lower bounds for the counts.
"""

import enum
import re
from collections.abc import Sequence
from typing import NamedTuple

from ..._errors import Cure, UsageError
from .cells import Row


class Verdict(enum.Enum):
    SIZES = enum.auto()
    EDGE = enum.auto()
    DOUBT = enum.auto()


class _Extent(NamedTuple):
    """The least sizes that would hold some rows."""

    rows: int
    columns: int
    entries: int

    def fits_in(self, sizes: Sequence[int]) -> bool:
        return self.entries > 0 and all(least <= size for least, size in zip(self, sizes, strict=True))

    @property
    def vertices(self) -> int:
        return max(self.rows, self.columns)


def counts(row: Row) -> list[int]:
    """The row as numbers, if it could be a size line."""
    cells = [cell for cell in row if cell]
    return list(map(int, cells)) if all(re.fullmatch("[0-9]{1,30}", cell) for cell in cells) else []


def in_matrix(row: Row, body: Sequence[Row]) -> Verdict:
    """A matrix should have a size line, so one that is a little off still counts."""
    sizes, extent = counts(row), _extent(body)
    if extent is None:
        return Verdict.EDGE
    match sizes:
        case [rows, columns] if rows == columns >= extent.vertices:  # it lacks the number of entries
            return Verdict.SIZES
        case [_, _, _] if _are_pairs(body) or extent.fits_in(sizes):
            return Verdict.SIZES
        case [rows, columns, _] if rows == columns > 1 and 2 * rows >= extent.vertices:  # too small, but near
            return Verdict.SIZES
    return Verdict.EDGE


def in_edge_list(row: Row, body: Sequence[Row]) -> Verdict:
    """An edge list seldom has a size line, so everything about one has to agree."""
    sizes, extent = counts(row), _extent(body)
    if extent is None or not body or len(sizes) != 3:
        return Verdict.EDGE
    rows, columns, entries = sizes
    if _are_pairs(body):  # no edge has a third field
        return Verdict.SIZES if rows == columns else Verdict.DOUBT
    if rows == columns and extent.fits_in(sizes):
        return Verdict.SIZES if entries == extent.entries else Verdict.DOUBT
    return Verdict.EDGE


def claimed_edges(row: Row, body: Sequence[Row]) -> int | None:
    """If `row` could be `vertices edges`, the number of rows below it that would bear that out."""
    extent = _extent(body)
    match counts(row):
        # With two rows or fewer, the numbers would agree by chance too often.
        case [vertices, edges] if extent is not None and vertices >= extent.vertices and edges > 2:
            return edges
    return None


def check_square(row: Row, banner: str) -> None:
    sizes = counts(row)
    if len(sizes) == 3 and sizes[0] != sizes[1] and not re.search("symmetric|hermitian", banner, re.I):
        raise UsageError(
            f"this is a {sizes[0]} by {sizes[1]} matrix, so row 1 and column 1 are not the same vertex. "
            "maximal_bicliques reads it. To read the entries as they are, pass ",
            Cure(format="edgelist", header=True),
        )


def _are_pairs(body: Sequence[Row]) -> bool:
    return all(sum(map(bool, row)) == 2 for row in body)


def _extent(body: Sequence[Row]) -> _Extent | None:
    """None unless every id is a whole number, as it must be below a size line."""
    pairs = [counts(row[:2]) for row in body]
    if any(len(pair) != 2 for pair in pairs):
        return None
    return _Extent(max((a for a, _ in pairs), default=0), max((b for _, b in pairs), default=0), len(pairs))
