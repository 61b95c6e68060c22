"""Which of the lines that start with `#` or `%` are comments. An id such as a hashtag starts so too."""

from collections.abc import Sequence, Set

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._catalog.endpoints import Pair, named_pair
from ..._errors import Cure, UsageError
from ..fields import BLANKS, Mask, blank_out, matches, split
from ..text import Block
from .cells import Row, is_number
from .grid import Grid
from .header import Start


class Comments:
    """A marked line that has the shape of a row is kept or asked about, unless it cannot be an edge."""

    def __init__(self, grid: Grid, start: Start, endpoints: Pair, width: int, numeric: Set[int]) -> None:
        """`numeric` holds the columns that are numbers in the sample."""
        self._grid, self._endpoints, self._numeric = grid, endpoints, numeric
        self._first_edge = grid.line_of(start.row)
        self._is_csv = start.names is not None and grid.delimiter != BLANKS
        self._widths = {width, *(len(row) for row in grid.sample[start.row :] if len(row) > max(endpoints))}
        self._has_numeric_ids = set(endpoints) <= self._numeric
        self._has_text_ids = False
        self._skipped: UsageError | None = (
            None  # about a line that was a comment only as long as ids are numbers
        )

    def among(self, block: Block) -> Mask:
        comments = self._grid.marked_lines(block)
        if self._grid.options.comment is not None or not comments.any():
            return comments
        tagged = comments & self._tagged(block)
        rows = split(
            blank_out(block, ~(comments if self._is_csv else tagged)), self._grid.delimiter, lenient=True
        )
        for number, row in zip(rows.numbers.tolist(), rows.first(len(rows)), strict=True):
            index = number - block.first
            if len(row) not in self._widths:
                continue
            if self._has_numeric_ids and not self._could_be_edge(row, number):
                if tagged[index] and number > self._first_edge and not is_number(row[0].lstrip("#%")):
                    self._skipped = self._skipped or _doubt(block, number, row)
            elif self._is_csv and 0 not in self._numeric and (tagged[index] or len(row[0]) == 1):
                comments[index] = False
            elif not named_pair([row[0].lstrip("#%"), *row[1:]]):  # or it is a header
                raise _doubt(block, number, row)
        return comments

    def check_ids(self, columns: Sequence[pa.Array]) -> None:
        """Once an id turns out to be text, a line such as `#x y` might have been an edge after all."""
        if self._has_numeric_ids and not self._has_text_ids:
            ends = [columns[end].drop_null() for end in self._endpoints]
            self._has_text_ids = any(
                matches(end.filter(pc.invert(pc.ascii_is_decimal(end))), r"^[^-+.0-9]").any() for end in ends
            )
        if self._has_text_ids and self._skipped:
            raise self._skipped

    def _tagged(self, block: Block) -> Mask:
        """The lines whose mark is part of a first field. Above the edges, `##` and `#<tab>` are only decoration."""
        tab = r"|\t" if self._grid.delimiter == "\t" else ""
        among_edges = np.arange(len(block.lines)) + block.first > self._first_edge
        is_tag = matches(block.lines, r"^\s*[#%][^\s#%]")
        return is_tag | (among_edges & matches(block.lines, rf"^\s*[#%]+(?:[^\s#%]{tab})"))

    def _could_be_edge(self, row: Row, number: int) -> bool:
        """In a table of numeric ids, where `#4 5` is an edge that has been commented out."""
        if 0 not in self._numeric:
            return all(is_number(row[end]) for end in self._endpoints if end < len(row))
        if number < self._first_edge or is_number(row[0].lstrip("#% ")) or len(row[0].split()) > 1:
            return False
        others = [row[end] for end in self._endpoints if 0 < end < len(row)]
        # With blanks between fields, `#part 2` is as likely a remark.
        return all(
            cell[:1] == row[0][0] or (self._grid.delimiter != BLANKS and is_number(cell)) for cell in others
        )


def _doubt(block: Block, number: int, row: Row) -> UsageError:
    return block.error(
        number,
        "could be a comment or an edge. Pass ",
        Cure(comment=row[0][0]),
        " to skip such lines, or ",
        Cure(comment=""),
        " to keep them",
    )
