"""Two formats from biology that list a vertex and then its neighbours: Cytoscape's SIF, and LGL."""

from ..._errors import Cure
from ..fields import contains
from ..model import Edges, Options, bad_line
from ..tables.cells import is_number
from ..text import Text
from .builder import EdgeBuilder


def read_sif(text: Text, options: Options) -> Edges:
    """Each line is `vertex interaction neighbour ...`, or a vertex alone. With tabs, names may hold blanks."""
    edges = EdgeBuilder()
    delimiter = options.delimiter or ("\t" if contains(text.head.lines, "\t") else " ")
    for number, line in text.numbered_lines():
        cells = [cell.strip() for cell in line.split(None if delimiter == " " else delimiter) if cell.strip()]
        if number == text.head.first and options.header:
            continue
        if len(cells) == 2:
            raise bad_line(
                number,
                line,
                "is not 'vertex interaction neighbour', as in SIF. If the file has one edge a line, pass ",
                Cure(format="edgelist"),
            )
        for neighbour in cells[2:]:
            edges.add(cells[0], neighbour, {"interaction": cells[1]})
    return edges.finish(options)


def read_lgl(text: Text, options: Options) -> Edges:
    """A line `# vertex` is followed by a line `neighbour [weight]` for each of its edges."""
    edges, vertex = EdgeBuilder(), None
    for number, line in text.numbered_lines():
        match line.replace("#", "# ", 1).split() if line.startswith("#") else line.split():
            case ["#", name]:
                vertex = name
            case [neighbour] if vertex and neighbour != "#":
                edges.add(vertex, neighbour, {}, undirected=True)
            case [neighbour, weight] if vertex and is_number(weight):
                edges.add(vertex, neighbour, {"weight": weight}, undirected=True)
            case [_, *_]:
                raise bad_line(
                    number,
                    line,
                    "is not '# vertex', or 'neighbour [weight]' below one, as in LGL. Correct it, or pass another ",
                    Cure(format=None),
                )
    return edges.finish(options)
