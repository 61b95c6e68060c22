"""METIS: a line `vertices edges [fmt [ncon]]`, then one line of neighbours for each vertex.

A vertex is known only by its line's position, so one stray line shifts every id below it. Each edge is
listed at both ends, though: a reading is accepted only if the lists agree.
"""

import contextlib
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._errors import Cure, UsageError
from ..fields import BLANKS, Integers, blank_out, matches, split
from ..model import Edges, Options, find_endpoints
from ..text import Text

_OTHER_FORMAT = ". If the file has one edge a line, pass ", Cure(format="edgelist")


def read_metis(text: Text, options: Options) -> Edges:
    values, widths = _numbers(text)
    problem = None
    for has_header in (True, False) if options.header is None else (options.header,):
        try:
            columns = _edges(values, widths, has_header)
        except UsageError as error:
            problem = problem or error
        else:
            names = ["src", "dst", "weight"][: len(columns)]
            return Edges(names, find_endpoints(names, options, (0, 1)), [columns], undirected=True)
    raise UsageError(f"this is not a METIS graph: {problem}", *_OTHER_FORMAT)


def _numbers(text: Text) -> tuple[Integers, Integers]:
    """Every number in the file, and how many of them each line that is not a comment has."""
    values, widths = [], []
    for block in text.blocks():
        comments = matches(block.lines, r"^\s*[%#]")
        block = blank_out(block, comments)
        numeric = matches(block.lines, r"^\s*(?:-?[0-9]{1,18}(?:\s+|$))*$")
        if not numeric.all():
            number = block.first + numeric.argmin()
            raise block.error(number, "is not a METIS list of whole numbers", *_OTHER_FORMAT)
        rows = split(block, BLANKS)
        values.append(np.asarray(rows.values.filter(pc.not_equal(rows.values, "")).cast(pa.int64())))
        counts = np.zeros(len(block.lines), dtype=np.int64)
        counts[rows.numbers - block.first] = rows.widths
        widths.append(counts[~comments])
    return np.concatenate(values), np.concatenate(widths)


def _edges(values: Integers, widths: Integers, has_header: bool) -> list[pa.Array]:
    vertex_fields, weighted = 0, False
    if has_header and len(values):
        line = int(np.flatnonzero(widths)[0])
        header, values, widths = values[: widths[line]], values[widths[line] :], widths[line + 1 :]
        vertex_fields, weighted = _parse_header(header)
        # To METIS, the code 100 puts a size before each list. To the tenth DIMACS challenge, it allows loops.
        if header[2:].tolist() == [100] and len(values) != int(header[0]) + 2 * int(header[1]):
            with contextlib.suppress(UsageError):
                return _listed_edges(values, widths, 0, weighted)
    return _listed_edges(values, widths, vertex_fields, weighted)


def _listed_edges(values: Integers, widths: Integers, vertex_fields: int, weighted: bool) -> list[pa.Array]:
    for counts in _line_readings(widths):
        filled = counts[counts > 0] - vertex_fields
        if (filled < 0).any() or (filled % (1 + weighted)).any():
            raise UsageError("a line lacks a weight that the first line's format code promises")
        src = np.repeat(np.arange(1, len(counts) + 1), counts)
        listed = values
        if vertex_fields and len(values):
            wanted = np.arange(len(values)) - np.repeat(np.cumsum(counts) - counts, counts) >= vertex_fields
            src, listed = src[wanted], values[wanted]
        columns = [src[::2], listed[::2], listed[1::2]] if weighted else [src, listed]
        if _is_symmetric(columns[0], columns[1], len(counts)):
            once = columns[0] <= columns[1]
            return [pa.array(column[once]) for column in columns]
    raise UsageError("its lines, numbered from 1, do not list each edge at both ends")


def _parse_header(header: Integers) -> tuple[int, bool]:
    """How many numbers precede a vertex's neighbours, and whether each neighbour has a weight."""
    code = f"{header[2]:03}" if len(header) > 2 else "000"
    constraints = max(int(header[3]), 1) if len(header) > 3 else 1
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{3}", code):
        raise UsageError("its first line is not 'vertices edges [format [constraints]]'")
    return (code[0] == "1") + (code[1] == "1") * constraints, code[2] == "1"


def _line_readings(widths: Integers) -> Iterator[Integers]:
    """A blank line is a vertex without neighbours, unless an editor put it there."""
    yield widths
    if not widths.all():
        yield widths[widths > 0]


def _is_symmetric(src: Integers, dst: Integers, vertices: int) -> bool:
    if len(dst) and not 1 <= dst.min() <= dst.max() <= vertices:
        return False
    up, down = src < dst, src > dst
    forward, backward = src[up] * vertices + dst[up], dst[down] * vertices + src[down]
    forward.sort()
    backward.sort()
    return np.array_equal(forward, backward)
