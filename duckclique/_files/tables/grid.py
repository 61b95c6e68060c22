"""A file as rows of fields, before anything is known about what they mean."""

import functools
from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from ..fields import BLANKS, Mask, Rows, blank_out, contains, escaped, inside_quotes, matches, split
from ..model import Options
from ..text import SAMPLE_LINES, Block, Text
from .delimiter import choose_delimiter

_DELIMITER_SAMPLE_LINES = 400
_SPREADSHEET_ERROR = r"^#(?:N/A|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL)!)[,;|\t]"


class Grid:
    def __init__(self, text: Text, options: Options) -> None:
        self.text, self.options = text, options
        self.marks = "#%" if options.comment is None else options.comment
        head = blank_out(text.head, self.marked_lines(text.head))
        self.delimiter = options.delimiter or (
            "\t" if options.format == "tsv" else self._choose_delimiter(head)
        )
        self.head = split(self._without_remarks(head), self.delimiter, lenient=True)

    @functools.cached_property
    def sample(self) -> list[list[str]]:
        return self.head.first(SAMPLE_LINES)

    @property
    def may_be_other_layout(self) -> bool:
        """Whether the caller has left it open that the rows are not one edge each."""
        options = self.options
        return options.format not in ("edgelist", "mtx") and options.src is None and options.dst is None

    def line_of(self, row: int) -> int:
        """The number of a sampled row's line. Past the last row, that of the line after the head."""
        head = self.text.head
        return int(self.head.numbers[row]) if row < len(self.head) else head.first + len(head.lines)

    def split(self, block: Block, comments: Mask) -> Rows:
        return split(self._without_remarks(blank_out(block, comments)), self.delimiter)

    def rows(self) -> Iterator[Rows]:
        for block in self.text.blocks():
            yield self.split(block, self.marked_lines(block))

    def marked_lines(self, block: Block) -> Mask:
        """The lines that start with a comment mark."""
        if not contains(block.lines, self.marks):
            return np.zeros(len(block.lines), dtype=bool)
        marked = matches(block.lines, rf"^\s*[{''.join(map(escaped, self.marks))}]")
        if self.options.comment is None and marked.any():
            marked &= ~matches(block.lines, _SPREADSHEET_ERROR)
        return marked & ~inside_quotes(block.lines, marked)

    def _choose_delimiter(self, head: Block) -> str:
        filled = head.lines.filter(matches(head.lines, r"\S"))
        return choose_delimiter(Block(filled[:_DELIMITER_SAMPLE_LINES], 1), self.options.format == "csv")

    def _without_remarks(self, block: Block) -> Block:
        """Cut off a comment that follows an edge."""
        marks = "".join(mark for mark in "#%" if mark in self.marks)
        if not contains(block.lines, marks):
            return block
        if self.delimiter == BLANKS:
            pattern = rf'^(\s*[^\s"]+\s+[^\s"]+(?:\s+[-+.0-9eE]+)*)\s+[{marks}](?:\s.*)?$'
        else:
            pattern = rf"^([-+.0-9\s]+[,;|\t][-+.0-9\s,;|]*[0-9]) +[{marks}]\s.*$"
        return Block(pc.replace_substring_regex(block.lines, pattern, r"\1"), block.first)
