"""GML: nested lists of keys and values. Repeated edges and keys, which strict parsers refuse, are accepted."""

import html
import re
from collections.abc import Iterator

from ..._errors import Cure, UsageError
from ..model import Edges, Options
from ..text import Text
from .builder import EdgeBuilder
from .tokens import Tokens

# Not all writers escape quotes, so a string ends only at a quote that a blank or a bracket follows.
_TOKEN = re.compile(r'(?:\s|#.*)*+("(?:[^"]|"(?=[^\s\]]))*+"|[^\s\[\]"]+|.|\Z)')
_KEY = re.compile(r"[^\W\d]")
_ENTITY = re.compile(r"&#?\w+;")


def read_gml(text: Text, options: Options) -> Edges:
    tokens = Tokens(text, _TOKEN, "GML")
    edges = None
    for key in _keys(tokens, until=""):
        if key != "graph":
            _value(tokens)
        elif edges is None:
            edges = _graph(tokens)
        else:
            raise tokens.error("starts a second graph. Save each in its own file")
    if edges is None:
        raise UsageError("there is no 'graph [' in it, as GML has. Pass another ", Cure(format=None))
    return edges.finish(options)


def _graph(tokens: Tokens) -> EdgeBuilder:
    edges, found, directed = EdgeBuilder(), [], False
    tokens.expect("[")
    for key in _keys(tokens, until="]"):
        if key == "edge":
            found.append(_record(tokens))
            if not (found[-1].get("source") and found[-1].get("target")):
                raise tokens.error("follows an edge without a source and a target. Give each edge two ends")
        elif key == "node":
            node = _record(tokens)
            if label := node.get("label") or node.get("name"):
                edges.labels[node.get("id", "")] = label
        elif key == "directed":
            directed = _value(tokens) != "0"
        else:
            _value(tokens)
    for edge in found:
        edges.add(edge.pop("source"), edge.pop("target"), edge, undirected=not directed)
    return edges


def _keys(tokens: Tokens, until: str) -> Iterator[str]:
    """The caller takes the value of each key."""
    while tokens.next != until:
        if not _KEY.match(tokens.next):
            raise tokens.lacking("a key")
        yield tokens.take()
    tokens.take()


def _record(tokens: Tokens) -> dict[str, str]:
    tokens.expect("[")
    return {key: _value(tokens) for key in _keys(tokens, until="]")}


def _value(tokens: Tokens) -> str:
    """A list, such as a vertex's graphics, is passed over."""
    if tokens.next == "[":
        _record(tokens)
        return ""
    if tokens.next in ("", "]", '"'):
        raise tokens.lacking("a value")
    value = tokens.take()
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value[1:-1]) if value[0] == '"' else value
