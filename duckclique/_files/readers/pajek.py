"""Pajek: `*Vertices` with labels, then `*Edges`, `*Arcs`, their `list` forms or `*Matrix`."""

import re
from collections.abc import Iterator

import pyarrow as pa

from ..._errors import Cure, UsageError
from ..fields import words
from ..model import Edges, Options, bad_line, find_endpoints
from ..tables.header import is_number
from ..text import Text

_VERTEX = re.compile("[0-9]{1,18}")
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_OTHER_SECTIONS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy", "description")


def read_pajek(text: Text, options: Options) -> Edges:
    """Ids are the vertex numbers, because labels need not be unique. Labels come as further columns."""
    labels: dict[int, str] = {}
    src: list[int] = []
    dst: list[int] = []
    weights: list[str | None] = []
    for section, position, number, line in _section_lines(text):
        cells = words(line) if '"' in line else line.split()
        try:
            if section == "vertices":
                labels.update({_vertex(cells[0]): label for label in cells[1:2]})
                continue
            for a, b, weight in _edges_of(section, position, cells):
                src.append(a)
                dst.append(b)
                weights.append(weight)
        except (ValueError, IndexError):
            raise bad_line(
                number,
                line,
                f"does not belong under Pajek's *{section}. Correct it: vertices go by their numbers",
            ) from None

    columns = {"src": pa.array(src, pa.int64()), "dst": pa.array(dst, pa.int64())}
    if any(weights):
        columns["weight"] = pa.array(weights, pa.string())
    if labels:
        columns["src_label"] = pa.array(map(labels.get, src), pa.string())
        columns["dst_label"] = pa.array(map(labels.get, dst), pa.string())
    names = list(columns)
    return Edges(names, find_endpoints(names, options, (0, 1)), [list(columns.values())])


def _section_lines(text: Text) -> Iterator[tuple[str, int, int, str]]:
    """Each line about the network's vertices or edges: its section, place in that, line number and text."""
    section, position = "", 0
    in_network, has_vertices, two_mode = True, False, False
    for block in text.blocks():
        for number, raw in enumerate(block.lines.to_pylist(), block.first):
            line = raw.strip()
            if heading := re.match(r"\*\s*([A-Za-z]+)(\s+[0-9]+\s+[0-9]+)?", line):
                section, position = heading[1].lower(), 0
                if section != "vertices":  # partitions and vectors have a *Vertices of their own
                    in_network = section in ("network", *_EDGE_SECTIONS)
                elif in_network:
                    if has_vertices:
                        raise bad_line(number, line, "starts a second network. Save each in its own file")
                    has_vertices, two_mode = True, bool(heading[2])
                if section == "matrix" and two_mode:
                    raise bad_line(number, line, "starts a two-mode matrix. Save the network with *Edges")
                if section not in ("vertices", *_EDGE_SECTIONS, *_OTHER_SECTIONS):
                    raise bad_line(number, line, "is not a Pajek heading. Correct it")
            elif not line or line[0] in "%#":
                continue
            elif not section and _VERTEX.match(line):
                raise bad_line(
                    number,
                    line,
                    "comes before any Pajek heading such as *Edges. If the file has one edge a line, pass ",
                    Cure(format="edgelist"),
                )
            elif in_network and section in ("vertices", *_EDGE_SECTIONS):
                position += 1
                yield section, position, number, line
    if not section:
        raise UsageError(
            "there is no Pajek heading such as *Vertices or *Edges. Pass another ", Cure(format=None)
        )


def _edges_of(section: str, position: int, cells: list[str]) -> list[tuple[int, int, str | None]]:
    if section == "matrix":
        return [(position, column, cell) for column, cell in enumerate(cells, 1) if float(cell)]
    if section.endswith("list"):
        return [(_vertex(cells[0]), _vertex(cell), None) for cell in cells[1:]]
    if cells[0].endswith(":"):  # the number of a relation
        cells = cells[1:]
    weight = cells[2] if len(cells) > 2 and is_number(cells[2]) else None
    return [(_vertex(cells[0]), _vertex(cells[1]), weight)]


def _vertex(cell: str) -> int:
    if not _VERTEX.fullmatch(cell):
        raise ValueError(cell)
    return int(cell)
