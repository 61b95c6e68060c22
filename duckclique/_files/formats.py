"""Which reader a text file needs. Its content decides where it can, and its name otherwise."""

import dataclasses
import re
from pathlib import PurePath

from .._errors import Cure, UsageError
from .fields import matches
from .model import Edges, Options
from .readers.dimacs import read_dimacs
from .readers.metis import read_metis
from .readers.pajek import read_pajek
from .tables.table import read_table
from .text import Text

_READERS = {"dimacs": read_dimacs, "metis": read_metis, "pajek": read_pajek}
_BY_SUFFIX = {".mtx": "mtx", ".mm": "mtx", ".graph": "metis", ".metis": "metis"}
_UNSUPPORTED = re.compile(
    r"""<(?:\?xml|!doctype|html|graphml|gexf)|[\[{]\s*(?:[\[{"]|$)|(?:Creator\s+".*\s+)?graph\s*\["""
    r"""|(?:strict\s+)?(?:di)?graph\s+(?:\S+\s*)?\{|nodedef>|dl\s+n\s*=""",
    re.IGNORECASE,
)


def read_text(text: Text, name: str, options: Options) -> Edges:
    if options.format == "auto":
        options = dataclasses.replace(options, format=_detect(text, name))
    return _READERS.get(options.format, read_table)(text, options)


def _detect(text: Text, name: str) -> str:
    """A format's name, or 'auto' for a table of no special kind."""
    lines = text.head.lines
    top = "\n".join(lines[:20].to_pylist()).strip()
    if top.startswith("version https://git-lfs"):
        raise UsageError("this is a Git LFS pointer, not the file itself. Run git lfs pull")
    if _UNSUPPORTED.match(top):
        raise UsageError(
            "this looks like XML, HTML, JSON, GML or another format that is not read. Export the edges as CSV, "
            "or pass ",
            Cure(format="edgelist"),
            " if it has one edge a line",
        )
    if re.search(r"(?im)^\s*%*\s*matrix ?market\s+matrix", top):
        return "mtx"

    content = lines.filter(matches(lines, r"^\s*[^\s#%]"))[:200]
    if matches(content[:5], r"(?i)^\s*\*\s*(?:vertices\s+[0-9]|(?:vertices|edges|arcs)(?:list)?\s*$)").any():
        return "pajek"
    untitled = lines.filter(~matches(lines, r"^\s*(?:$|[#%]|[cC](?:\s|$))"))[:200]
    if matches(untitled[:3], r"^\s*[pP]\s+[A-Za-z]+\s+[0-9]+\s+[0-9]+\s*$").any():
        return "dimacs"
    if len(untitled) and matches(untitled, r"^\s*(?:[enEN]\s+[0-9]+\s+[0-9]+(?:\s|$)|p\s)").all():
        return "dimacs"
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    return "dimacs" if suffix in (".clq", ".col", ".dimacs") else _BY_SUFFIX.get(suffix, "auto")
