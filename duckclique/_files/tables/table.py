"""Files with one edge a line: CSV, TSV, blank-separated edge lists and Matrix Market."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._errors import Cure, UsageError
from ..fields import (
    BLANKS,
    Mask,
    Rows,
    blank_out,
    contains,
    has_plain_quotes,
    inside_quotes,
    is_tidy,
    matches,
    split,
)
from ..model import CsvScan, Edges, Options, find_endpoints, unique_names
from ..text import SAMPLE_LINES, Block, Text
from . import size_line
from .delimiter import choose_delimiter
from .header import Row, Start, Top, doubt, has_known_pair, is_number, is_pandas_default, numeric_columns

MAX_COLUMNS = 1000
_DELIMITER_SAMPLE_LINES = 400
_SPREADSHEET_ERROR = r"^#(?:N/A|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL)!)[,;|\t]"
_KONECT_BANNER = re.compile(r"%\s*(sym|asym|bip)\s+\w+")


def read_table(text: Text, options: Options) -> Edges:
    table = _Table(text, options)
    return Edges(table.names, table.endpoints, table.batches(), table.scan)


class _Table:
    """Works out the layout from the head of the file, then holds every line to it."""

    def __init__(self, text: Text, options: Options) -> None:
        self._text, self._options = text, options
        self._marks = "#%" if options.comment is None else options.comment
        self._matrix = options.format == "mtx"
        self._banner = next((line for line in text.head.lines[:5].to_pylist() if line.strip()), "").strip()
        self._check_banner()

        head = blank_out(text.head, self._comments(text.head))
        self._delimiter = self._choose_delimiter(head)
        rows = split(self._without_remarks(head), self._delimiter, lenient=True)
        sample = rows.first(SAMPLE_LINES)
        self._claim: tuple[int, UsageError] | None = None
        start = self._find_start(rows, sample) if sample else Start(0)
        self._header, self._body = start.names, sample[start.row :]
        self._first_line = int(rows.numbers[start.row - 1]) + 1 if start.row else head.first
        self._first_edge = int(rows.numbers[start.row]) if self._body else head.first + len(head.lines)

        self.names, self.endpoints = self._columns()
        self._numeric = numeric_columns([row for row in self._body if row != self._header])
        self._numeric_ids = set(self.endpoints) <= set(self._numeric)
        width = len(self._body[0]) if self._body else 0
        self.scan = CsvScan(self._delimiter, self._first_edge - 1, width, usable=width >= len(self.names))

    def batches(self) -> Iterator[list[pa.Array]]:
        total = 0
        for whole in self._text.blocks():
            block = whole.starting_at(self._first_line)
            rows = split(self._without_remarks(blank_out(block, self._true_comments(block))), self._delimiter)
            rows = self._without_repeated_header(block, rows)
            self._check_widths(block, rows)
            self._update_scan(whole, rows)
            columns = [rows.column(index) for index in range(len(self.names))]
            if contains(block.lines, '"'):
                self._check_ids(block, rows, columns)
            total += len(rows)
            yield columns
        if self._claim and self._claim[0] == total - 1:
            raise self._claim[1]

    def _check_banner(self) -> None:
        if self._matrix and re.search(r"matrix\s+array", self._banner, re.IGNORECASE):
            raise UsageError("this is a dense Matrix Market array. Save the matrix in coordinate format")
        konect = _KONECT_BANNER.match(self._banner)
        if konect and konect[1] == "bip" and self._options.format == "auto":
            raise UsageError(
                "this graph is bipartite and numbers each side from 1, so equal ids are not the same vertex. "
                "To read the rows as they are, pass ",
                Cure(format="edgelist"),
            )

    def _choose_delimiter(self, head: Block) -> str:
        if self._options.delimiter or self._options.format == "tsv":
            return self._options.delimiter or "\t"
        filled = head.lines.filter(matches(head.lines, r"\S"))
        return choose_delimiter(Block(filled[:_DELIMITER_SAMPLE_LINES], 1))

    def _find_start(self, rows: Rows, sample: list[list[str]]) -> Start:
        header = self._options.header
        start = Top(rows, self._options).start()
        if start.names is not None and size_line.counts(start.names) and not is_pandas_default(start.names):
            sizes, index = start.names, start.row - 1
        elif header is None and start.row < len(sample) and (start.names is None or self._matrix):
            sizes, index = sample[start.row], start.row
            number, body = int(rows.numbers[index]), sample[index + 1 :]
            verdict = (size_line.in_matrix if self._matrix else size_line.in_edge_list)(sizes, body)
            if verdict is size_line.Verdict.DOUBT:
                raise doubt(number, sizes, "a size line")
            if verdict is size_line.Verdict.EDGE:
                if claimed := size_line.claimed_edges(sizes, body):
                    self._claim = claimed, doubt(number, sizes, "the numbers of vertices and edges")
                return Start(index) if self._matrix else start
        else:
            return start
        if self._matrix:
            size_line.check_square(sizes, self._banner)
        return Start(index + 1)

    def _columns(self) -> tuple[list[str], tuple[int, int]]:
        def filled_width(row: Row) -> int:
            return max((index + 1 for index, cell in enumerate(row) if cell), default=0)

        widths = [filled_width(row) for row in self._body]
        width = max([2, *widths])
        header = self._header or self._header_in_comment(width)
        if header:
            width = max(2, filled_width(header), min(width, len(header)))
        elif self._body:
            self._check_ragged(widths)
        if width > MAX_COLUMNS:
            raise UsageError(f"it has {width} columns, over the limit of {MAX_COLUMNS}. Keep one edge a line")

        given = list(header or self._conventional_names())[:width]
        given += [""] * (width - len(given))
        names = unique_names(name or f"column{index}" for index, name in enumerate(given))
        return names, find_endpoints(names, self._options, self._default_endpoints(header, width))

    def _default_endpoints(self, header: Row | None, width: int) -> tuple[int, int] | None:
        """Passes over a sheet's empty columns, and the row labels that pandas and R write under no name."""
        if header:
            named = [index for index, name in enumerate(header) if name]
            return (named[0], named[1]) if len(named) == 2 < width and not has_known_pair(header) else None
        first = next((index for index in range(width - 1) if any(any(r[: index + 1]) for r in self._body)), 0)
        return first, first + 1

    def _header_in_comment(self, width: int) -> Row | None:
        """SNAP and NumPy put the column names in the last comment."""
        above = self._text.head.lines[: self._first_edge - self._text.head.first].to_pylist()
        last = next((line for line in reversed(above) if line.strip()), "").lstrip(self._marks + " \t")
        for delimiter in (self._delimiter, BLANKS):
            for row in split(Block(pa.array([last]), 1), delimiter, lenient=True).first(1):
                if len(row) == width and has_known_pair(row) and (width == 2 or has_known_pair(row[:2])):
                    return row
        return None

    def _conventional_names(self) -> Row:
        if self._matrix:
            return "", "", "weight", "imaginary"
        return ("", "", "weight", "timestamp") if _KONECT_BANNER.match(self._banner) else ()

    def _check_ragged(self, widths: list[int]) -> None:
        """Without a header, rows may differ by optional numbers, but not as split names or lists do."""
        sizes = [len(row) for row in self._body if len(row) > 1] or [2]
        shortest, longest = min(sizes), min(max(sizes), max(widths))
        optional = (cell for row in self._body for cell in row[shortest:] if cell)
        named_ids = not all(is_number(cell) for row in self._body for cell in row[:2] if cell)
        if longest - shortest > 2 or len(set(sizes)) > 2 or (named_ids and not all(map(is_number, optional))):
            row = max(self._body, key=len)
            raise UsageError(
                f"its rows have {shortest} to {len(row)} fields. Quote names that hold the separator, or pass ",
                Cure(delimiter=None),
                ", ",
                Cure(skip=None),
                " for lines above the edges, or ",
                Cure(format="metis"),
                " for adjacency lists",
            )

    def _comments(self, block: Block) -> Mask:
        if not contains(block.lines, self._marks):
            return np.zeros(len(block.lines), dtype=bool)
        marks = "".join(rf"\x{{{ord(mark):x}}}" for mark in self._marks)
        comments = matches(block.lines, rf"^\s*[{marks}]")
        if self._options.comment is None and comments.any():
            comments &= ~matches(block.lines, _SPREADSHEET_ERROR)
        return comments & ~inside_quotes(block.lines, comments)

    def _true_comments(self, block: Block) -> Mask:
        """Leaves out edges whose first id starts with a comment mark, as a hashtag does."""
        comments = self._comments(block)
        if self._options.comment is not None or self._numeric_ids or not comments.any():
            return comments
        tagged = comments & matches(block.lines, r"^\s*[#%][^\s#%]")
        is_csv = self._header is not None and self._delimiter != BLANKS
        rows = split(blank_out(block, ~(comments if is_csv else tagged)), self._delimiter, lenient=True)
        rows = rows.where(rows.widths == len(self.names))
        for number, row in zip(rows.numbers.tolist(), rows.first(len(rows)), strict=True):
            index = number - block.first
            if is_csv and (tagged[index] or len(row[0]) == 1):
                comments[index] = False
            elif not has_known_pair([row[0].lstrip("#%"), *row[1:]]):
                raise block.error(
                    number,
                    "could be a comment or an edge. Pass ",
                    Cure(comment=row[0][0]),
                    " to skip such lines, or ",
                    Cure(comment=""),
                    " to keep them",
                )
        return comments

    def _without_remarks(self, block: Block) -> Block:
        """Cut off a comment that follows an edge."""
        marks = "".join(mark for mark in "#%" if mark in self._marks)
        if not contains(block.lines, marks):
            return block
        if self._delimiter == BLANKS:
            pattern = rf'^(\s*[^\s"]+\s+[^\s"]+(?:\s+[-+.0-9eE]+)*)\s+[{marks}](?:\s.*)?$'
        else:
            pattern = rf"^([-+.0-9\s]+[,;|\t][-+.0-9\s,;|]*[0-9]) +[{marks}]\s.*$"
        return Block(pc.replace_substring_regex(block.lines, pattern, r"\1"), block.first)

    def _without_repeated_header(self, block: Block, rows: Rows) -> Rows:
        """Files that were joined end to end repeat their header."""
        if self._header is None or (self._options.header and not self._numeric):
            return rows
        repeats = np.ones(len(rows), dtype=bool)
        for index, name in enumerate(self._header):
            repeats &= pc.equal(rows.column(index).fill_null(""), name).to_numpy(zero_copy_only=False)
            if not repeats.any():
                return rows
        if not self._numeric:
            raise block.error(
                rows.numbers[repeats][0],
                "repeats the header. Remove it, or pass ",
                Cure(header=True),
                " to read it as an edge",
            )
        return rows.where(~repeats)

    def _check_widths(self, block: Block, rows: Rows) -> None:
        wrong = (rows.widths <= max(self.endpoints)) | (rows.filled_widths() > len(self.names))
        if wrong.any():
            number, width = int(rows.numbers[wrong][0]), int(rows.widths[wrong][0])
            separator = "blanks" if self._delimiter == BLANKS else repr(self._delimiter)
            raise block.error(
                number,
                f"has {width} field{'s' * (width != 1)} separated by "
                f"{separator}, not {len(self.names)}. Correct the line, or pass ",
                Cure(delimiter=None),
                " or ",
                Cure(format=None),
            )

    def _check_ids(self, block: Block, rows: Rows, columns: list[pa.Array]) -> None:
        """Two stray quotes would otherwise swallow the rows between them."""
        for index in self.endpoints:
            if (broken := matches(columns[index].fill_null(""), "\n")).any():
                raise block.error(
                    rows.numbers[broken][0], "has an id that runs on to the next line. Close its quote"
                )

    def _update_scan(self, block: Block, rows: Rows) -> None:
        scan, edges = self.scan, block.starting_at(self._first_edge)
        scan.usable = scan.usable and is_tidy(edges, rows, self._delimiter, scan.width)
        if scan.usable and not scan.quoted and contains(edges.lines, '"'):
            scan.quoted = True
            # read_csv heeds quotes in the lines that it skips.
            skipped = self._text.head.lines[: self._first_edge - self._text.head.first]
            scan.usable = not self._options.skip and has_plain_quotes(skipped, self._delimiter)
