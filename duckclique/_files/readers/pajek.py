"""Pajek: `*Vertices` with labels, then `*Edges`, `*Arcs`, their `list` forms or `*Matrix`."""

import re

from ..._errors import Cure, UsageError
from ..fields import words
from ..model import Edges, Options, bad_line
from ..tables.cells import is_number
from ..text import Text
from .builder import EdgeBuilder

_HEADING = re.compile(r"\*\s*([A-Za-z]+)(?:\s+([0-9]+)(\s+[0-9]+)?)?")
_VERTEX = re.compile("[0-9]{1,18}")
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_OTHER_SECTIONS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy", "description")


def read_pajek(text: Text, options: Options) -> Edges:
    """Ids are the vertex numbers, because labels need not be unique."""
    network = _Network(options.two_sides)
    for number, raw in text.numbered_lines():
        line = raw.strip()
        if heading := _HEADING.match(line):
            network.end_section()
            network.start_section(number, heading)
        elif line and line[0] not in "%#":
            network.read(number, line)
    if not network.section:
        raise UsageError(
            "there is no Pajek heading such as *Vertices or *Edges. Pass another ", Cure(format=None)
        )
    network.end_section()
    return network.edges.finish(options)


class _Network:
    def __init__(self, two_sides: bool) -> None:
        self._two_sides = two_sides
        self.edges, self.section = EdgeBuilder(), ""
        self._in_network, self._has_vertices = True, False
        self._first_mode = 0  # of a two-mode network: its vertices come first, and are the rows of a matrix
        self._size = 0  # the number of columns of a matrix, if it is known
        self._entries = 0  # of the matrix, so far

    def start_section(self, number: int, heading: re.Match[str]) -> None:
        section = self.section = heading[1].lower()
        self._entries = 0
        if section != "vertices":  # partitions and vectors have a *Vertices of their own
            self._in_network = section in ("network", *_EDGE_SECTIONS)
        elif self._in_network:
            if self._has_vertices:
                raise bad_line(number, heading.string, "starts a second network. Save each in its own file")
            self._has_vertices, self._first_mode = True, int((heading[3] or "0").strip()[:18])
            self._size = max(0, int((heading[2] or "0")[:18]) - self._first_mode)
        if section == "matrix" and self._first_mode and not self._two_sides:
            raise bad_line(
                number,
                heading.string,
                "starts a two-mode matrix. maximal_bicliques reads it. For any other use, save it with *Edges",
            )
        if section not in ("vertices", *_EDGE_SECTIONS, *_OTHER_SECTIONS):
            raise bad_line(number, heading.string, "is not a Pajek heading. Correct it")

    def end_section(self) -> None:
        rows = self._first_mode or self._size
        if self._entries and self._entries != rows * self._size:
            raise UsageError(
                f"its *Matrix has {self._entries:,} entries, not {rows:,} rows of {self._size:,}. Correct it"
            )

    def read(self, number: int, line: str) -> None:
        if not self.section and _VERTEX.match(line):
            raise bad_line(
                number,
                line,
                "comes before any Pajek heading such as *Edges. If the file has one edge a line, pass ",
                Cure(format="edgelist"),
            )
        if self._in_network and self.section in ("vertices", *_EDGE_SECTIONS):
            cells = words(line) if '"' in line else line.split()
            if self.section == "matrix":
                self._size = self._size or len(cells)
                if self._entries % self._size + len(cells) > self._size:  # a row may go on over several lines
                    raise bad_line(
                        number,
                        line,
                        f"does not fit a *Matrix whose rows have {self._size} entries. Correct it",
                    )
            try:
                self._read_cells(cells)
            except (ValueError, IndexError):
                raise bad_line(
                    number,
                    line,
                    f"does not belong under Pajek's *{self.section}. Correct it: vertices go by their numbers",
                ) from None

    def _read_cells(self, cells: list[str]) -> None:
        undirected = self.section.startswith("edges")
        if self.section == "vertices":
            self.edges.labels.update({_vertex(cells[0]): label for label in cells[1:2]})
        elif self.section == "matrix":
            row, first_column = divmod(self._entries, self._size)
            self._entries += len(cells)
            for column, cell in enumerate(cells, self._first_mode + first_column + 1):
                if float(cell):
                    self.edges.add(str(row + 1), str(column), {"weight": cell})
        elif self.section.endswith("list"):
            for cell in cells[1:]:  # Pajek ignores a sign here
                self.edges.add(_vertex(cells[0]), _vertex(cell.removeprefix("-")), {}, undirected=undirected)
        else:
            src, dst, *rest = cells[1:] if cells[0].endswith(":") else cells  # after the number of a relation
            weight = rest[0] if rest and is_number(rest[0]) else None
            self.edges.add(_vertex(src), _vertex(dst), {"weight": weight}, undirected=undirected)


def _vertex(cell: str) -> str:
    if not _VERTEX.fullmatch(cell):
        raise ValueError(cell)
    return str(int(cell))
