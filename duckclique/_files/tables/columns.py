"""The names of a table's columns, and which two of them are the endpoints."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from ..._catalog.endpoints import Pair, named_pair, positions_left
from ..._errors import Cure, UsageError
from ..fields import BLANKS, split
from ..model import check_width, find_endpoints, unique_names
from ..text import Block
from .adjacency_list import could_be_ids, has_metis_header
from .cells import Row, has_known_pair, is_number
from .declarations import Declarations
from .ends import MOST_COLUMNS, Column, likely_ends, suspicion
from .grid import Grid
from .header import Start

_MADE_UP_NAME = re.compile(r"(?i)(?:[vx]|column ?)?[0-9]+")  # as R, pandas and DuckDB name what had no name


class Columns:
    """With `has_ragged_tail`, a row may have any number of fields after its endpoints."""

    def __init__(self, grid: Grid, declared: Declarations, start: Start) -> None:
        self._grid, self._options, self._first_edge = grid, grid.options, grid.line_of(start.row)
        self._rows = grid.head.where(np.arange(len(grid.head)) >= start.row)
        self._body = grid.sample[start.row :]
        widths = [_filled_width(row) for row in self._body]
        width = max([2, *widths])
        header = start.names or self._header_in_comment(width)
        if header:
            some_rows_are_longer = min(widths, default=0) <= len(header) < width
            self.has_ragged_tail = some_rows_are_longer and len(header) > 2 and self._splits_no_name()
            width = width if self.has_ragged_tail else max(2, _filled_width(header), min(width, len(header)))
        else:
            self.has_ragged_tail = not declared.is_konect and self._has_ragged_tail(width)
        check_width(width)

        given = list(header or declared.column_names)[:width]
        given += [""] * (width - len(given))
        self.names = unique_names(name or f"column{index}" for index, name in enumerate(given))
        self._candidates = positions_left(self.names, self._options.aside)
        self.endpoints = self._by_name(given) if header else self._by_place(bool(declared.column_names))

    def _by_name(self, header: Row) -> Pair:
        """Passes over the row labels that pandas and R write under no name."""
        named = [index for index in self._candidates if header[index]]
        if len(named) > 2 and all(_MADE_UP_NAME.fullmatch(header[index]) for index in named):
            self._check_first_two(named)
            return find_endpoints(self.names, self._options, (named[0], named[1]))
        if len(named) == 2 < len(header) and not has_known_pair(header):
            return find_endpoints(self.names, self._options, (named[0], named[1]))
        left = [header[index] for index in self._candidates]
        is_chosen = self._options.src is not None or self._options.dst is not None
        if len(left) > 2 and not is_chosen and not named_pair(left):
            if 2 * len(set(header[1:]) & {row[0] for row in self._body}) >= len(header):
                raise UsageError(
                    "this looks like an adjacency matrix, but its rows and columns do not have the same labels, "
                    "or an entry is not a number. Correct it"
                )
            raise self._question(
                f"cannot tell which of the columns {', '.join(self.names)} are the endpoints", named
            )
        return find_endpoints(self.names, self._options)

    def _by_place(self, is_declared: bool) -> Pair:
        """Passes over a sheet's empty columns."""
        width = len(self.names)
        first = next(
            (index for index in range(width - 1) if any(any(row[: index + 1]) for row in self._body)), 0
        )
        left = [index for index in self._candidates if index >= first]
        if not is_declared:
            self._check_first_two(left)
        return find_endpoints(self.names, self._options, (left[0], left[1]) if len(left) > 1 else None)

    def _check_first_two(self, positions: Sequence[int]) -> None:
        if (
            len(positions) > 2
            and self._grid.may_be_other_layout
            and (reason := suspicion(self._profiles(positions)))
        ):
            first_two = Cure(src=positions[0] + 1, dst=positions[1] + 1)
            raise self._question(
                reason, positions, ", or pass ", first_two, " if it is the first two", by_place=True
            )

    def _question(
        self, problem: str, positions: Sequence[int], *more: str | Cure, by_place: bool = False
    ) -> UsageError:
        pair = likely_ends(self._profiles(positions)) if len(positions) > 1 else None
        if pair is None:
            return UsageError(f"{problem}. Choose the endpoints with ", Cure(src=None, dst=None), *more)
        src, dst = (positions[end] + 1 if by_place else self.names[positions[end]] for end in pair)
        return UsageError(f"{problem}. Choose the endpoints, as in ", Cure(src=src, dst=dst), *more)

    def _profiles(self, positions: Sequence[int]) -> list[Column]:
        return [Column(self._rows.column(position)) for position in positions[:MOST_COLUMNS]]

    def _header_in_comment(self, width: int) -> Row | None:
        """SNAP, NumPy and many databases put the column names in the last comment."""
        head = self._grid.text.head
        above = head.lines[: self._first_edge - head.first].to_pylist()
        last = next((line for line in reversed(above) if line.strip()), "").strip(" ")
        if not last or last[0] not in self._grid.marks + "\t":
            return None
        unmarked = last.lstrip(self._grid.marks + " ")
        for line, delimiter in (
            (unmarked.lstrip(), self._grid.delimiter),
            (unmarked, self._grid.delimiter),
            (unmarked, BLANKS),
        ):
            for row in split(Block(pa.array([line]), 1), delimiter, lenient=True).first(1):
                if len(row) == width and self._are_names(row, is_prose=delimiter == BLANKS):
                    return row
        return None

    def _are_names(self, row: Row, is_prose: bool) -> bool:
        chosen = {name.lower() for name in (self._options.src, self._options.dst) if name}
        if has_known_pair(row[:2]) or (chosen - {"src", "dst"} and chosen <= {cell.lower() for cell in row}):
            return True
        pair = named_pair(row)
        if pair is None or max(pair) < 2:  # the first two columns are the endpoints, with or without it
            return False
        # In `# edges from to`, the words need not stand over their columns.
        return not is_prose or likely_ends(self._profiles(range(len(row)))) == tuple(sorted(pair))

    def _splits_no_name(self) -> bool:
        """Whether a row's extra fields cannot come from a separator inside an id. Names seldom hold a tab."""
        return self._grid.delimiter == "\t" or all(
            is_number(cell) for row in self._body for cell in row[:2] if cell
        )

    def _has_ragged_tail(self, width: int) -> bool:
        """Without a header, rows may differ by optional fields, but not as split names or lists of vertices do."""
        sizes = {len(row) for row in self._body if len(row) > 1} or {2}
        shortest = min(sizes)
        optional = [cell for row in self._body for cell in row[shortest:] if cell]
        ids = {cell for row in self._body for cell in row[:2] if cell}
        has_numeric_ids = all(map(is_number, ids))
        is_slight = len(sizes) <= 2 and min(max(sizes), width) - shortest <= 2
        if not optional or (is_slight and (has_numeric_ids or all(map(is_number, optional)))):
            return False
        if self._options.format == "edgelist":
            return True
        if has_metis_header(self._grid):
            raise UsageError("this looks like a METIS graph. Pass ", Cure(format="metis"))
        if (self._splits_no_name() or all(map(is_number, optional))) and not could_be_ids(optional, ids):
            return True
        raise UsageError(
            f"its rows have {shortest} to {max(sizes)} fields. Quote names that hold the separator, or pass ",
            Cure(delimiter=None),
            ", ",
            Cure(skip=None),
            " for lines above the edges, ",
            Cure(format="adjlist"),
            " for adjacency lists, or ",
            Cure(format="edgelist"),
            " if each row starts with its endpoints",
        )


def _filled_width(row: Row) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)
