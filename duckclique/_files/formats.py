"""Which reader a file needs. Its content decides where it can, and its name otherwise."""

import dataclasses
import itertools
import pkgutil
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePath

import pyarrow as pa
import pyarrow.compute as pc

from .._errors import Cure, UsageError
from .containers import Contents
from .fields import matches
from .model import SUFFIXES, Edges, Options
from .tables.adjacency_list import is_punctuated_list
from .tables.table import read_table
from .text import Text

# By name, so that only the one in use is imported. Any other format is a kind of table.
_READERS = {
    "adjlist": "tables.adjacency_list:read_adjacency_list",
    "dimacs": "readers.dimacs:read_dimacs",
    "dot": "readers.dot:read_dot",
    "gexf": "readers.xml_graphs:read_xml",
    "gml": "readers.gml:read_gml",
    "graphml": "readers.xml_graphs:read_xml",
    "json": "readers.node_link:read_node_link",
    "lgl": "readers.neighbours:read_lgl",
    "matrix": "tables.matrix:read_matrix",
    "metis": "readers.metis:read_metis",
    "pajek": "readers.pajek:read_pajek",
    "sif": "readers.neighbours:read_sif",
}

# How each format opens, after any comments.
_COMMENTS = re.compile(r"(?:\s|(?:#|//).*|/\*(?s:.*?)\*/)*+")
_OPENINGS = {
    "graphml": r"<(?:\?xml|!--|!doctype|graphml|gexf|graph\s)",  # read_xml tells its kinds apart
    "json": r"""[\[{]\s*(?:[\[{"]|$)""",
    "gml": r"""(?:[a-z]\w*\s+(?:"[^"]*"|[-+.0-9]+)\s+){0,9}graph\s*\[""",
    "dot": r"""(?:strict\s+)?(?:di)?graph\b\s*(?:(?:"[^"]*"|[^\s{,;]+)\s*)?(?:/[/*].*\s*)*\{""",
}
_NOT_READ = {
    "HTML": r"<(?:!doctype\s+)?html",
    "GDF": r"nodedef>",
    "UCINET DL": r"dl[\s,]+(?:n[rcm]?\s*=|n\s+[0-9]+\s+format\b|format\s*=)",
    "Netdraw VNA": r"\*(?:node|tie) (?:data|properties)",
    "Tulip": r"\(tlp\s",
    "LEDA": r"LEDA\.GRAPH",
    "graph6 or sparse6": r">>(?:di)?(?:graph|sparse)6<<",
    "Ligra": r"(?:Weighted)?AdjacencyGraph\s",
    "RDF Turtle": r"@(?:prefix|base)\s",
    "NetworkX multiline adjacency list": r"\S+ [0-9]+\r?\n\S+ \{.*\}\r?\n",
    "Trivial Graph Format": r"(?:[0-9]+(?: [^\d\n].*)?\r?\n)++#\r?\n[0-9]+ [0-9]",
}
_DETECTION_LINES = 200


def read(contents: Contents, options: Options, threads: int = 1) -> tuple[Text, Edges]:
    if "xlsx" in contents.wrappings:
        layout = options.format if options.format in ("edgelist", "adjlist", "matrix") else "xlsx"
        options = dataclasses.replace(options, format=layout, delimiter=",", encoding="utf-8")
    elif options.format == "xlsx":
        raise UsageError("this is not an xlsx workbook. Leave out ", Cure(format=None))
    text = Text(contents.open(), options.encoding, options.skip, threads)
    if options.format == "auto":
        options = dataclasses.replace(options, format=_by_opening(text) or _by_lines(text, contents.name))
    try:
        edges = _reader_of(options.format)(text, options)
    except RecursionError:
        raise UsageError("its brackets are nested too deeply. Export the edges as CSV") from None
    edges = dataclasses.replace(edges, format=edges.format or options.format)
    if options.both_ways and edges.undirected:
        edges = dataclasses.replace(edges, batches=_both_ways(edges), scan=None)
    return text, edges


def _reader_of(format: str) -> Callable[[Text, Options], Edges]:
    return pkgutil.resolve_name(f"{__package__}.{_READERS[format]}") if format in _READERS else read_table


def _both_ways(edges: Edges) -> Iterator[Sequence[pa.Array]]:
    pairs = [edges.endpoints]
    if edges.names[:2] == ["src", "dst"] and edges.names[-2:] == ["src_label", "dst_label"]:
        pairs += [(0, 1), (len(edges.names) - 2, len(edges.names) - 1)]
    opposite = {one: other for pair in reversed(pairs) for one, other in itertools.permutations(pair)}
    for batch in edges.batches:
        yield batch
        turned = [batch[opposite.get(position, position)] for position in range(len(batch))]
        if callable(edges.undirected):
            is_undirected = edges.undirected(batch)
            turned = [pc.filter(column, is_undirected) for column in turned]
        yield turned


def _by_opening(text: Text) -> str | None:
    if text.opening.startswith("version https://git-lfs"):
        raise UsageError("this is a Git LFS pointer, not the file itself. Run git lfs pull")
    top = _COMMENTS.sub("", text.opening, count=1)
    for name, pattern in _NOT_READ.items():
        if re.match(pattern, top, re.IGNORECASE):
            raise UsageError(f"its format is {name}, which is not read. Export the edges as CSV or GraphML")
    return next((name for name, pattern in _OPENINGS.items() if re.match(pattern, top, re.IGNORECASE)), None)


def _by_lines(text: Text, name: str) -> str:
    """A format's name, or 'auto' for a table of no special kind."""
    lines = text.head.lines
    if matches(lines[:20], r"(?i)^\s*%*\s*matrix ?market\s+matrix").any():
        return "mtx"
    content = lines.filter(matches(lines, r"^\s*[^\s#%]"))[:_DETECTION_LINES]
    if matches(content[:5], r"(?i)^\s*\*\s*(?:vertices\s+[0-9]|(?:vertices|edges|arcs)(?:list)?\s*$)").any():
        return "pajek"
    untitled = lines.filter(~matches(lines, r"^\s*(?:$|[#%]|[cC](?:\s|$))"))[:_DETECTION_LINES]
    if matches(untitled[:3], r"^\s*[pP]\s+[A-Za-z]+\s+[0-9]+\s+[0-9]+\s*$").any():
        return "dimacs"
    if len(untitled) and matches(untitled, r"^\s*(?:[enEN]\s+[0-9]+\s+[0-9]+(?:\s|$)|p\s)").all():
        return "dimacs"
    if by_suffix := SUFFIXES.get(PurePath(name.lower()).suffix):
        return by_suffix
    has_networkx_banner = matches(lines[1:2], r"^# GMT\b").any() and not matches(content, r"\{").any()
    if has_networkx_banner or is_punctuated_list(content):
        return "adjlist"
    return "lgl" if _is_lgl(lines[:_DETECTION_LINES].to_pylist()) else "auto"


def _is_lgl(lines: Sequence[str]) -> bool:
    """Whether the `#` lines name vertices, each of which has other vertices below it."""
    rows = [row for row in map(str.split, lines) if row]
    if not rows or rows[0][0] != "#" or any(len(row) > 2 or row == ["#"] for row in rows):
        return False
    if any(row[0] == "#" and row[1] == below[0] for row, below in itertools.pairwise(rows)):
        return False  # an edge list with a comment over each vertex's edges
    headings = {row[1] for row in rows if row[0] == "#"}
    return len(headings) > 1 and any(row[0] in headings for row in rows)
