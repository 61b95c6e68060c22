"""Files with one edge a line: CSV, TSV, blank-separated edge lists and Matrix Market."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._errors import Cure, UsageError
from ..fields import BLANKS, Rows, contains, has_plain_quotes, is_tidy, matches
from ..model import Batch, CsvScan, Edges, Options
from ..text import Block, Text
from . import size_line
from .adjacency_list import as_adjacency_list
from .cells import is_pandas_default, numeric_columns
from .columns import Columns
from .comments import Comments
from .declarations import Declarations
from .grid import Grid
from .header import Start, Top, doubt
from .matrix import as_matrix

_FORMAT_BY_DELIMITER = {BLANKS: "edgelist", "\t": "tsv"}


def read_table(text: Text, options: Options) -> Edges:
    declared, grid = Declarations(text, options), Grid(text, options)
    _check_has_fields(grid)
    if (
        grid.may_be_other_layout
        and not declared.is_konect
        and (edges := as_matrix(grid) or as_adjacency_list(grid))
    ):
        return edges
    return _Table(grid, declared).edges()


def _check_has_fields(grid: Grid) -> None:
    if (
        not len(grid.head)
        or (grid.head.filled_widths() > 1).any()
        or (len(grid.head) == 1 and grid.options.header)
    ):
        return
    if matches(grid.text.head.lines[:20], r'^"[^"]*[,;\t].*"$|^$').all():
        raise UsageError(
            "every line is one quoted field, as a spreadsheet saves a single column. Split it into columns"
        )
    raise UsageError(
        "this is in no format that is read: no line has two fields. If another character separates them, pass ",
        Cure(delimiter=None),
    )


class _Table:
    """Works out the layout from the head of the file, then holds every line to it."""

    def __init__(self, grid: Grid, declared: Declarations) -> None:
        self._grid, self._declared = grid, declared
        self._text, self._options, self._delimiter = grid.text, grid.options, grid.delimiter
        self._claim: tuple[int, UsageError] | None = None  # an error, if the file has just so many edges
        start = self._find_start() if grid.sample else Start(0)
        self._header, self._body = start.names, grid.sample[start.row :]
        self._first_line = grid.line_of(start.row - 1) + 1 if start.row else grid.text.head.first
        self._first_edge = grid.line_of(start.row)

        self._columns = columns = Columns(grid, declared, start)
        self._width = len(columns.names)
        self._last_takes_the_rest = columns.has_ragged_tail and self._width - 1 not in columns.endpoints
        numeric = set(numeric_columns([row for row in self._body if row != self._header]))
        self._has_numbers = bool(numeric)
        self._comments = Comments(grid, start, columns.endpoints, self._width, numeric)
        fields = len(self._body[0]) if self._body else 0
        self._scan = CsvScan(
            self._delimiter,
            self._first_edge - 1,
            fields,
            usable=fields >= self._width,
            trusts_plain_rows=set(grid.marks) <= set("#%"),
            header=self._header or (),
        )

    def edges(self) -> Edges:
        names, declared = self._columns.names, self._declared
        has_removals = declared.has_removals(self._body)
        is_named = self._options.format in ("mtx", "xlsx")
        return Edges(
            names,
            self._columns.endpoints,
            declared.after_removals(self._batches()) if has_removals else self._batches(),
            None if has_removals else self._scan,
            format=self._options.format if is_named else _FORMAT_BY_DELIMITER.get(self._delimiter, "csv"),
            undirected=declared.undirected(names, self._body),
        )

    def _batches(self) -> Iterator[Batch]:
        total = 0
        for whole in self._text.blocks():
            block = whole.starting_at(self._first_line)
            rows = self._without_repeated_header(block, self._grid.split(block, self._comments.among(block)))
            self._check_widths(block, rows)
            self._update_scan(whole, rows)
            columns = [rows.column(index) for index in range(self._width)]
            if self._last_takes_the_rest and (rows.widths > self._width).any():
                columns[-1] = rows.joined_from(self._width - 1, self._delimiter)
            self._comments.check_ids(columns)
            if contains(block.lines, '"'):
                self._check_ids(block, rows, columns)
            total += len(rows)
            yield columns
        if self._claim and self._claim[0] == total + self._text.lines_passed_over - 1:
            raise self._claim[1]

    def _find_start(self) -> Start:
        sample, is_matrix = self._grid.sample, self._declared.is_matrix
        start = Top(self._grid).start()
        if start.names is not None and size_line.counts(start.names) and not is_pandas_default(start.names):
            sizes, index = start.names, start.row - 1
        elif self._options.header is None and start.row < len(sample) and (start.names is None or is_matrix):
            sizes, index = sample[start.row], start.row
            number, body = self._grid.line_of(index), sample[index + 1 :]
            verdict = (size_line.in_matrix if is_matrix else size_line.in_edge_list)(sizes, body)
            if verdict is size_line.Verdict.DOUBT:
                raise doubt(number, sizes, "a size line")
            if verdict is size_line.Verdict.EDGE:
                if claimed := size_line.claimed_edges(sizes, body):
                    self._claim = claimed, doubt(number, sizes, "the numbers of vertices and edges")
                return Start(index) if is_matrix else start
        else:
            return start
        if is_matrix and not self._options.two_sides:
            size_line.check_square(sizes, self._declared.banner)
        return Start(index + 1)

    def _without_repeated_header(self, block: Block, rows: Rows) -> Rows:
        """Files that were joined end to end repeat their header."""
        if self._header is None or (self._options.header and not self._has_numbers):
            return rows
        repeats = np.ones(len(rows), dtype=bool)
        for index, name in enumerate(self._header):
            repeats &= pc.equal(rows.column(index).fill_null(""), name).to_numpy(zero_copy_only=False)
            if not repeats.any():
                return rows
        if not self._has_numbers:
            raise block.error(
                rows.numbers[repeats][0],
                "repeats the header. Remove it, or pass ",
                Cure(header=True),
                " to read it as an edge",
            )
        return rows.where(~repeats)

    def _check_widths(self, block: Block, rows: Rows) -> None:
        wrong = rows.widths <= max(self._columns.endpoints)
        if not self._last_takes_the_rest:
            wrong |= rows.filled_widths() > self._width
        if wrong.any():
            width = int(rows.widths[wrong][0])
            separator = "blanks" if self._delimiter == BLANKS else repr(self._delimiter)
            raise block.error(
                rows.numbers[wrong][0],
                f"has {width} field{'s' * (width != 1)} separated by {separator}, not {self._width}. "
                "Correct the line, or pass ",
                Cure(delimiter=None),
                " or ",
                Cure(format=None),
            )

    def _check_ids(self, block: Block, rows: Rows, columns: list[pa.Array]) -> None:
        """Two stray quotes would otherwise swallow the rows between them."""
        for index in self._columns.endpoints:
            if (broken := matches(columns[index].fill_null(""), "\n")).any():
                raise block.error(
                    rows.numbers[broken][0], "has an id that runs on to the next line. Close its quote"
                )

    def _update_scan(self, block: Block, rows: Rows) -> None:
        scan, edges = self._scan, block.starting_at(self._first_edge)
        scan.usable = scan.usable and is_tidy(edges, rows, self._delimiter, scan.width)
        if scan.usable and not scan.quoted and contains(edges.lines, '"'):
            scan.quoted = True
            # read_csv heeds quotes in the lines that it skips.
            skipped = self._text.head.lines[: self._first_edge - self._text.head.first]
            scan.usable = not self._options.skip and has_plain_quotes(skipped, self._delimiter)
