"""DIMACS: `e u v` edges or `a u v weight` arcs, and the untagged edges of the PACE challenges."""

import itertools
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from ..._errors import Cure, UsageError
from ..fields import BLANKS, blank_out, is_tidy, matches, split
from ..model import CsvScan, Edges, Options, find_endpoints
from ..text import Block, Text

_EDGE = r"^\s*(?:[eEaA]\s+)?[0-9]+\s+[0-9]+(?:\s+\S+)*\s*$"
_NOT_AN_EDGE = r"(?i)^\s*(?:$|[c#%]|[pndvx]\s)"  # comments, the problem line and facts about vertices


def read_dimacs(text: Text, options: Options) -> Edges:
    blocks = text.blocks()
    head = next(blocks)
    while not matches(head.lines, _EDGE).any() and (
        following := next(blocks, None)
    ):  # the vertices come first
        _check_other_lines(head)
        head = following
    sample = split(blank_out(head, ~matches(head.lines, _EDGE)), BLANKS)
    tagged = bool(len(sample)) and sample.first(1)[0][0].isalpha()
    width = int(sample.widths.max(initial=2 + tagged)) - tagged
    names = ["src", "dst", "weight", *(f"column{index}" for index in range(3, min(width, 8)))][:width]
    first_edge = int(sample.numbers[0]) if len(sample) else head.first
    scan = CsvScan(BLANKS, first_edge - 1, len(names) + tagged, int(tagged), usable=bool(len(sample)))

    def batches() -> Iterator[list[pa.Array]]:
        for block in itertools.chain([head], blocks):
            is_edge = matches(block.lines, _EDGE)
            _check_other_lines(blank_out(block, is_edge))
            rows = split(blank_out(block, ~is_edge), BLANKS)
            scan.usable = scan.usable and is_tidy(block.starting_at(first_edge), rows, BLANKS, scan.width)
            has_tag = pc.ascii_is_alpha(rows.column(0)).to_numpy(zero_copy_only=False)
            if (odd := has_tag != tagged).any():
                raise _not_dimacs(block, int(rows.numbers[odd][0]) - block.first)
            yield [rows.column(index + tagged) for index in range(len(names))]

    are_arcs = tagged and sample.first(1)[0][0].lower() == "a"
    return Edges(names, find_endpoints(names, options, (0, 1)), batches(), scan, undirected=not are_arcs)


def _check_other_lines(block: Block) -> None:
    known = matches(block.lines, _NOT_AN_EDGE)
    if not known.all():
        raise _not_dimacs(block, int(known.argmin()))


def _not_dimacs(block: Block, index: int) -> UsageError:
    return block.error(
        block.first + index,
        "is not a DIMACS line such as 'e 1 2'. Correct it, or pass another ",
        Cure(format=None),
    )
