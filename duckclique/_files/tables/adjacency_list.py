"""Adjacency lists: each row is a vertex, and then its neighbours."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence, Set

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._errors import Cure, UsageError
from ..fields import BLANKS, Rows, blank_out, lengths, matches, split
from ..model import Edges, Options, find_endpoints
from ..text import Block, Text
from .cells import TITLE_ROWS, Row, has_known_pair, is_header_word, is_number
from .grid import Grid
from .size_line import counts

_COLON_LINE = r"^\s*[^\s:,]+\s*:(?:\s.*)?$"  # a: b c
_COMMA_LINE = r"^\s*[0-9]+(?:[\s:]+\[?(?:[0-9]+(?:,\s*[0-9]+)*)?\]?)?\s*$"  # 1<tab>2,3


def is_punctuated_list(lines: pa.Array) -> bool:
    """Whether one mark follows each vertex and another parts its neighbours."""
    if len(lines) and matches(lines, _COLON_LINE).all():
        return True
    return bool(matches(lines, _COMMA_LINE).all() and matches(lines, "[0-9],").any())


def read_adjacency_list(text: Text, options: Options) -> Edges:
    lines = text.head.lines
    if options.delimiter or not is_punctuated_list(lines.filter(matches(lines, r"^\s*[^\s#%]"))):
        grid = Grid(text, options)
        return _edges(grid, grid.rows())
    grid = Grid(text, dataclasses.replace(options, delimiter=BLANKS, header=bool(options.header)))

    def rows() -> Iterator[Rows]:
        for block in text.blocks():
            lines = pc.replace_substring_regex(
                blank_out(block, grid.marked_lines(block)).lines, r"[:,\[\]]", " "
            )
            yield split(Block(lines, block.first), BLANKS)

    return _edges(grid, rows())


def as_adjacency_list(grid: Grid) -> Edges | None:
    """The edges, if the rows are plainly an adjacency list. Those that may be one, or not, are an error."""
    if any(has_known_pair(row) and not _recurs(row, grid.sample) for row in grid.sample[:TITLE_ROWS]):
        return None
    has_header = _has_header(grid)
    filled = ([cell for cell in row if cell] for row in grid.sample[has_header:])
    rows = list(itertools.dropwhile(lambda row: len(row) < 2, filled))  # titles and counts
    further = [cell for row in rows for cell in row[2:]]
    if not further or len({row[0] for row in rows}) < len(rows):  # a vertex has one row
        return None
    widths = set(map(len, rows))
    if has_header and sum(map(bool, grid.sample[0])) >= max(widths):  # every field has a name
        return None
    vertices = set(grid.head.column(0).drop_null().to_pylist()[has_header:])
    ids = vertices | {cell for row in rows for cell in row[1:2]}
    repeats = sum(len(set(row)) < len(row) for row in rows) / len(rows)

    # An edge list varies by an optional weight and time at most.
    is_ragged = len(widths) > 2 or max(widths) - min(widths) > 2 or 1 in widths
    if is_ragged or (len(widths) > 1 and not any(map(is_number, further))):
        neighbours = [cell for row in rows for cell in row[1:]]
        is_list = could_be_ids(further, ids) and could_be_ids(neighbours, vertices) and repeats < 0.5
        return _edges(grid, grid.rows()) if is_list and not has_metis_header(grid) else None
    could_be_weights = set(further) <= {"0", "1"} or (widths == {3} and not _is_symmetric(rows))
    if repeats or could_be_weights or not set(further) <= ids:
        return None
    raise UsageError(
        "each row could be a vertex and its neighbours, or one edge and its attributes. Pass ",
        Cure(format="adjlist"),
        " or ",
        Cure(format="edgelist"),
    )


def has_metis_header(grid: Grid) -> bool:
    """Whether the first row is `vertices edges`, with no more rows than that below it and each edge there twice."""
    sizes, body = counts(grid.sample[0]), grid.head.filled_widths()[1:]
    if not 2 <= len(sizes) <= 4 or len(body) > sizes[0]:
        return False
    if not grid.text.is_short:
        return sizes[1] > int(body.sum()) / 4
    return int(body.sum()) in (2 * sizes[1], 4 * sizes[1])  # twice as many with weights


def could_be_ids(cells: Sequence[str], ids: Set[str]) -> bool:
    """Whether most of the cells are among the ids, or are whole numbers of their size, as weights and times are not."""
    if 2 * sum(cell in ids for cell in cells) >= len(cells) and not set(cells) <= {"0", "1"}:
        return True
    if not all(cell.isdecimal() and len(cell) < 19 for cell in (*cells, *ids)):
        return False
    largest = max(map(int, ids))
    return largest / 4 <= max(map(int, cells)) <= largest * 4


def _is_symmetric(rows: Sequence[Row]) -> bool:
    arcs = {(row[0], cell) for row in rows for cell in row[1:]}
    return all((dst, src) in arcs for src, dst in arcs)


def _recurs(row: Row, rows: Sequence[Row]) -> bool:
    """Whether another row has one of this one's fields, as it would a vertex but not a column's name."""
    cells = set(row) - {""}
    return any(other is not row and not cells.isdisjoint(other) for other in rows)


def _has_header(grid: Grid) -> bool:
    if grid.options.header is not None or len(grid.sample) < 2:
        return bool(grid.options.header)
    first, *body = grid.sample
    if any(map(is_number, first)) or _recurs(first, body):
        return False
    return all(is_number(row[0]) for row in body) or (is_header_word(first[0]) and first[0].isalpha())


def _edges(grid: Grid, blocks: Iterator[Rows]) -> Edges:
    header_line = grid.head.numbers[0] if len(grid.head) and _has_header(grid) else 0

    def batches() -> Iterator[list[pa.Array]]:
        for rows in blocks:
            rows = rows.where(rows.numbers > header_line)
            degrees = rows.widths - 1
            vertices = np.repeat(rows.starts, degrees)
            # A neighbour's place in its row is its place among all of them, less those of earlier rows.
            neighbours = (
                vertices + 1 + np.arange(len(vertices)) - np.repeat(np.cumsum(degrees) - degrees, degrees)
            )
            filled = lengths(rows.values)[neighbours] > 0
            yield [rows.values.take(end[filled]) for end in (vertices, neighbours)]

    names = ["src", "dst"]
    return Edges(names, find_endpoints(names, grid.options), batches(), format="adjlist")
