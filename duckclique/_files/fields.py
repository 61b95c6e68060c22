"""From lines to fields, a block at a time. Only lines with awkward quoting are split in Python."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .text import MAX_RECORD_LINES, Block

BLANKS = " "  # as a delimiter: any run of spaces and tabs
Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]

_QUOTED = r'"(?:[^"]|"")*"'
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\{.*\}$|\S+)', re.ASCII)  # braces: NetworkX's attributes
_LONGEST_CSV_LINE = 100_000  # well inside read_csv's max_line_size


@dataclass(frozen=True)
class Rows:
    """Lines as fields. Row i has `widths[i]` of `values`, from `starts[i]` on."""

    values: pa.Array
    starts: Integers
    widths: Integers
    numbers: Integers  # of the lines

    def __len__(self) -> int:
        return len(self.starts)

    def where(self, keep: Mask) -> "Rows":
        return Rows(self.values, self.starts[keep], self.widths[keep], self.numbers[keep])

    def filled_widths(self) -> Integers:
        """The widths without trailing empty fields."""
        filled = lengths(self.values) > 0
        if filled.all():
            return self.widths
        after_last_filled = np.maximum.accumulate(np.where(filled, np.arange(1, len(filled) + 1), 0))
        widths: Integers = np.maximum(after_last_filled[self.starts + self.widths - 1] - self.starts, 0)
        return widths

    def column(self, index: int) -> pa.Array:
        """NULL where the field is empty or missing."""
        missing = self.widths <= index
        positions = np.where(missing, 0, self.starts + index)
        missing |= lengths(self.values)[positions] == 0
        return self.values.take(pa.array(positions, mask=missing if missing.any() else None))

    def joined_from(self, index: int, delimiter: str) -> pa.Array:
        """Each row's fields from `index` on, as one."""
        return pa.array([delimiter.join(row[index:]) or None for row in self.first(len(self))], pa.string())

    def first(self, count: int) -> list[list[str]]:
        spans = list(zip(self.starts[:count].tolist(), self.widths[:count].tolist(), strict=True))
        values = self.values.slice(0, sum(spans[-1])).to_pylist() if spans else []
        return [values[start : start + width] for start, width in spans]


def lengths(strings: pa.Array) -> Integers:
    return np.asarray(pc.binary_length(strings))


def matches(strings: pa.Array, pattern: str) -> Mask:
    return np.asarray(pc.match_substring_regex(strings, pattern).to_numpy(zero_copy_only=False))


def contains(strings: pa.Array, characters: str) -> bool:
    """Whether any of the strings has any of these characters. Much faster than a regular expression."""
    if not len(strings):
        return False
    _, offsets, data = strings.buffers()
    start, end = np.frombuffer(offsets, np.int32)[[strings.offset, strings.offset + len(strings)]]
    raw = data[start:end].to_pybytes() if end > start else b""
    return any(character.encode() in raw for character in characters)


def blank_out(block: Block, unwanted: Mask) -> Block:
    """Empty some lines, keeping the numbers of the others."""
    return Block(pc.if_else(unwanted, "", block.lines), block.first) if unwanted.any() else block


def split(block: Block, delimiter: str, *, lenient: bool = False) -> Rows:
    """Split, unquote and trim the lines, leaving out those with nothing in any field.

    `lenient` takes a quote that never closes as text, for trying a delimiter on part of a file.
    """
    lines = block.lines
    if delimiter == BLANKS:
        lines = pc.utf8_trim_whitespace(lines)
        if contains(lines, '"{'):
            awkward = matches(lines, '["{]')
            joined = ["\0".join(words(line)) for line in lines.filter(awkward).to_pylist()]
            lines = pc.binary_join(pc.ascii_split_whitespace(lines), "\0")
            lists = pc.split_pattern(
                pc.replace_with_mask(lines, awkward, pa.array(joined, pa.string())), "\0"
            )
        else:
            lists = pc.ascii_split_whitespace(lines)
    elif contains(lines, '"'):
        lists = pc.split_pattern(_unquote(block, delimiter, lenient), "\0")
    else:
        lists = pc.split_pattern(lines, delimiter)
    offsets = np.asarray(lists.offsets).astype(np.int64)
    numbers = np.arange(block.first, block.first + len(lines))
    rows = Rows(pc.utf8_trim_whitespace(lists.values), offsets[:-1], np.diff(offsets), numbers)
    return rows.where(rows.filled_widths() > 0)


def words(line: str) -> list[str]:
    """The blank-separated fields of a line. Double quotes keep blanks inside a field."""
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def is_tidy(block: Block, rows: Rows, delimiter: str, width: int) -> bool:
    """Whether a strict CSV reader would make exactly `rows` of the block."""
    sizes = lengths(block.lines)
    if np.count_nonzero(sizes) != len(rows) or (rows.widths != width).any():
        return False
    if sizes.max(initial=0) > _LONGEST_CSV_LINE or not delimiter.isascii():
        return False
    if delimiter == BLANKS and contains(block.lines, '\t\v\f"{'):
        return False
    if not contains(block.lines, '"'):
        return bool(lengths(rows.values).sum() + (width - 1) * len(rows) == sizes.sum())
    mark = escaped(delimiter)
    edge, quoted_edge = rf'[^"\pZ\pC{mark}]', r'(?:[^"\pZ\pC]|"")'
    field = rf'(?:{edge}(?:[^"{mark}]*{edge})?|"(?:{quoted_edge}(?:(?:[^"]|"")*{quoted_edge})?)?")?'
    return bool(matches(block.lines, rf"^{field}(?:{mark}{field})*$").all())


def plain_row_pattern(fields: Sequence[str | None], delimiter: str, quoted: bool) -> str:
    """Matches rows that are tidy and have no comment. Each field has a pattern, or None for any text."""
    mark = escaped(delimiter)
    edge = rf'[^\x00-\x20\x7f-\xa0\x{{1680}}\x{{2000}}-\x{{205f}}\x{{3000}}"#%{{{mark}]'  # no kind of blank
    text = rf'{edge}(?:[^\x00-\x1f"#%{{{mark}]*{edge})?'
    if quoted:
        text += rf'|"{edge}(?:[^\x00-\x1f"]*{edge})?"'
    first, *others = (f"(?:{text if field is None else field})" for field in fields)
    # A later field may be empty, unless blanks would then run together.
    return first + "".join(mark + field + ("" if delimiter == BLANKS else "?") for field in others)


def cells_pattern(cells: Sequence[str], delimiter: str) -> str:
    """Finds these cells side by side, quoted or not. It starts with plain text, which RE2 can skip ahead to."""
    return f'"?{escaped(delimiter)}"?'.join("".join(map(escaped, cell)) for cell in cells)


def has_plain_quotes(lines: pa.Array, delimiter: str) -> bool:
    """Whether every quote in the lines opens or closes a whole field."""
    mark = escaped(delimiter)
    field = rf'(?:{_QUOTED}|[^"{mark}]*)'
    return bool(matches(lines, rf"^{field}(?:{mark}{field})*$").all())


def inside_quotes(lines: pa.Array, comments: Mask) -> Mask:
    """The lines that continue a quoted field. A quote in a comment opens none."""
    inside = np.zeros(len(lines), dtype=bool)
    if not comments.any() or not contains(lines, '"'):
        return inside
    opens = matches(lines, r'(?:^|[,;|\t]) *"(?:[^"]|"")*$') & ~comments
    opened = None
    for index in np.flatnonzero(np.asarray(pc.count_substring(lines, '"')) % 2).tolist():
        if opened is not None:
            inside[opened + 1 : index + 1], opened = True, None
        elif opens[index]:
            opened = index
    return inside


def escaped(character: str) -> str:
    return rf"\x{{{ord(character):x}}}"


def _unquote(block: Block, delimiter: str, lenient: bool) -> pa.Array:
    """The lines without their quoting, and with zero bytes between fields."""
    mark = escaped(delimiter)
    simple_field = rf'(?:"[^"{mark}]*"|[^"{mark}]*)'
    awkward = ~matches(block.lines, rf"^{simple_field}(?:{mark}{simple_field})*$")
    simple = pc.replace_substring(pc.replace_substring(block.lines, '"', ""), delimiter, "\0")
    if not awkward.any():
        return simple

    stop, pad = re.escape(delimiter), " *+" if delimiter == "\t" else r"[ \t]*+"
    field = re.compile(rf'{pad}"((?:[^"]|"")*+)"{pad}(?={stop}|\Z)|(?!{pad}"(?:[^"]|"")*+\Z)([^{stop}\n]*)')
    lines, result = block.lines.to_pylist(), simple.to_pylist()
    end = 0
    for start in np.flatnonzero(awkward).tolist():
        if start < end:
            continue
        for end in range(start + 1, min(start + MAX_RECORD_LINES, len(lines)) + 1):
            if '"' in lines[end - 1] and (record := _record("\n".join(lines[start:end]), field)):
                result[start:end] = ["\0".join(record), *[""] * (end - start - 1)]
                break
        else:
            if not lenient:
                raise block.error(
                    block.first + start,
                    'opens a quote that never closes. Close it, and write a quote inside a field as ""',
                )
            end = start + 1
    return pa.array(result, pa.string())


def _record(text: str, field: re.Pattern[str]) -> list[str] | None:
    """The fields of `text`, or None if it is not one whole record."""
    fields, position = [], 0
    while found := field.match(text, position):
        fields.append(found[2] if found[1] is None else found[1].replace('""', '"'))
        if found.end() == len(text):
            return fields
        if text[found.end()] == "\n":
            break
        position = found.end() + 1
    return None
