"""Adjacency matrices, with or without labels. Each entry that is not zero or missing is an edge."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._errors import Cure, UsageError
from ..fields import Integers, Rows, matches
from ..model import MAX_COLUMNS, Edges, Options, check_width, find_endpoints
from ..text import Block, Text
from .cells import NO_VALUE, has_known_pair, is_number
from .grid import Grid

_NO_EDGE = [*NO_VALUE, "0", "0.0", "false"]
_WEIGHT = r"(?i)^(?:[-+]?(?:[0-9]+[.,]?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|true)$"
_FEWEST_VERTICES = 3  # two rows of two fields are an edge list
_WIDEST_EDGE_LIST = 8  # of those that have as many rows as columns, and no header


def read_matrix(text: Text, options: Options) -> Edges:
    if edges := _read(Grid(text, options), insist=True):
        return edges
    raise UsageError(
        "this is not a square matrix of numbers whose rows and columns have the same labels, or none. "
        "Correct it, or pass another ",
        Cure(format=None),
    )


def as_matrix(grid: Grid) -> Edges | None:
    """The edges, if the rows are plainly a matrix. None leaves the file unread."""
    width = int(grid.head.widths.max(initial=0))
    if grid.text.is_short:
        return _read(grid, insist=False) if len(_below_titles(grid.head)) <= width + 1 else None
    if width > MAX_COLUMNS:  # as the rows of a matrix that is longer than the head must be
        if edges := _read(grid, insist=True):
            return edges
        check_width(width)
    return None


@dataclass(frozen=True)
class _Entries:
    size: int
    rows: Integers
    columns: Integers
    texts: pa.Array
    weights: np.ndarray

    def look_like_a_matrix(self, has_labels: bool) -> bool:
        """A square table of numbers could also be a short edge list, which is unlikely to be any of these."""
        is_binary, has_no_loops = (self.weights == 1).all(), (self.rows != self.columns).all()
        turned = np.lexsort((self.rows, self.columns))
        is_symmetric = all(
            np.array_equal(one, other[turned])
            for one, other in [
                (self.rows, self.columns),
                (self.columns, self.rows),
                (self.weights, self.weights),
            ]
        )
        is_wide = self.size > _WIDEST_EDGE_LIST and not has_labels
        return bool(is_binary or has_no_loops or is_wide or (is_symmetric and self.size > _FEWEST_VERTICES))


def _read(grid: Grid, insist: bool) -> Edges | None:
    rows = _below_titles(grid.head if grid.text.is_short else _all_rows(grid))
    for has_header, has_row_labels in (True, True), (False, False), (True, False), (False, True):
        body = rows.where(np.arange(len(rows)) >= has_header)
        if grid.options.header not in (None, has_header) or len(body) < (1 if insist else _FEWEST_VERTICES):
            continue
        width = len(body) + has_row_labels
        if not body.filled_widths().max() <= width <= rows.widths.max():
            continue
        header = rows.first(1)[0][: rows.filled_widths()[0]] if has_header else None
        row_labels = body.column(0).fill_null("").to_pylist() if has_row_labels else None
        labels = _labels(header, row_labels, len(body))
        if labels is None or (entries := _entries(body, has_row_labels)) is None:
            continue
        # pandas labels the rows and columns of any table 0, 1, 2, so those are no proof.
        is_proven = bool(
            header and row_labels and not (len(body) <= _WIDEST_EDGE_LIST and row_labels[0] == "0")
        )
        if insist or is_proven or entries.look_like_a_matrix(has_header or has_row_labels):
            src, dst = (pa.array(side, pa.string()) for side in labels)
            names = ["src", "dst", "weight"]
            columns = [src.take(entries.rows), dst.take(entries.columns), entries.texts]
            return Edges(names, find_endpoints(names, grid.options, (0, 1)), [columns], format="matrix")
    return None


def _all_rows(grid: Grid) -> Rows:
    block = Block(pa.concat_arrays([block.lines for block in grid.text.blocks()]), grid.text.head.first)
    return grid.split(block, grid.marked_lines(block))


def _below_titles(rows: Rows) -> Rows:
    return rows.where(np.logical_or.accumulate(rows.filled_widths() > 1))


def _labels(
    header: Sequence[str] | None, row_labels: Sequence[str] | None, size: int
) -> tuple[Sequence[str], Sequence[str]] | None:
    """The vertex of each row and of each column, or None if these are not the labels of a matrix."""
    if header is None or row_labels is None:
        only = header or row_labels or [str(index) for index in range(size)]
        is_count = list(only) in ([str(index + first) for index in range(size)] for first in (0, 1))
        are_names = not any(map(is_number, only)) and (size > _WIDEST_EDGE_LIST or not has_known_pair(only))
        return (only, only) if len(set(only)) == len(only) == size and (is_count or are_names) else None
    if len(header) not in (size, size + 1) or (len(header) > size and is_number(header[0])):
        return None
    for spelling in str, _as_r_spells:
        by_spelling = {spelling(label): label for label in row_labels}
        columns = [spelling(label) for label in header[-size:]]
        if len(by_spelling) == size and set(columns) == by_spelling.keys():
            return row_labels, [by_spelling[column] for column in columns]
    return None


def _as_r_spells(label: str) -> str:
    """R writes the columns `Ann Lee` as `Ann.Lee`, and `7` as `X7` or `V7`. People change the case."""
    return re.sub(r"^[XV](?=[0-9])|[\W_]", "", label).casefold()


def _entries(body: Rows, has_row_labels: bool) -> _Entries | None:
    """None if some entry is not a number."""
    is_filled = pc.invert(pc.is_in(pc.ascii_lower(body.values), pa.array(_NO_EDGE)))
    positions = np.flatnonzero(is_filled.to_numpy(zero_copy_only=False))
    positions = positions[positions >= body.starts[0]]
    rows = np.searchsorted(body.starts, positions, side="right") - 1
    columns = positions - body.starts[rows] - has_row_labels
    positions, rows, columns = (each[columns >= 0] for each in (positions, rows, columns))
    texts = body.values.take(positions)
    if not matches(texts, _WEIGHT).all():
        return None
    texts = pc.replace_substring(pc.replace_substring(pc.ascii_lower(texts), "true", "1"), ",", ".")
    weights = np.asarray(texts.cast(pa.float64()))
    edges = weights != 0
    return _Entries(len(body), rows[edges], columns[edges], texts.filter(edges), weights[edges])
