"""GraphML and GEXF. Namespaces are ignored, as every version and writer has its own."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..._errors import UsageError
from ..model import Edges, Options
from ..text import Text
from .builder import EdgeBuilder

_ITEMS = {"key", "attributes", "node", "edge", "hyperedge"}
_LABEL_NAMES = "label", "name", "Label"


class _Item(NamedTuple):
    """A whole element, with the attributes of the graph around it."""

    element: Element
    graph: dict[str, str]
    line: int


def read_xml(text: Text, options: Options) -> Edges:
    document = _Document(text)
    edges = EdgeBuilder()
    names: dict[tuple[str, str | None], str] = {}  # of attributes, by what they are for and their id
    defaults: dict[str, dict[str, str | None]] = defaultdict(dict)

    def declare(owner: str, declaration: Element, name: str | None) -> None:
        for kind in ("node", "edge") if owner == "all" else (owner,):
            name = names[kind, declaration.get("id")] = name or declaration.get("id", "")
            defaults[kind][name] = declaration.findtext("default", "").strip()

    def attributes(element: Element) -> dict[str, str | None]:
        given = [(data.get("key"), (data.text or "").strip()) for data in element.findall("data")]
        for values in element.findall("attvalues"):  # GEXF 1.0 has `id` where later versions have `for`
            given += [(value.get("for", value.get("id")), value.get("value", "")) for value in values]
        named = {names.get((element.tag, key), key or ""): value for key, value in given}
        own: dict[str, str] = {
            name: element.attrib[name]
            for name in ("weight", "label", "start", "end")
            if name in element.attrib
        }
        return {**defaults[element.tag], **own, **named}

    for element, graph, line in document.items():
        if element.tag == "key":
            declare(element.get("for", "all"), element, element.get("attr.name"))
        elif element.tag == "attributes":
            for declaration in element:
                declare(element.get("class", "node"), declaration, declaration.get("title"))
        elif element.tag == "node":
            found = attributes(element)
            # yEd keeps a label among its graphics.
            labels = (
                *map(found.get, _LABEL_NAMES),
                next((each.text for each in element.iter("NodeLabel")), None),
            )
            if label := next(filter(None, labels), None):
                edges.labels[element.get("id", "")] = label
        elif "source" in element.attrib and "target" in element.attrib:
            ends = element.attrib["source"], element.attrib["target"]
            edges.add(*ends, attributes(element), undirected=_is_undirected(element, graph, document.root))
        else:
            raise UsageError(
                f"line {line} has an <{element.tag}> without a source and a target. Give each edge two ends",
                line=line,
            )
        element.clear()
    return edges.finish(options, document.root)


def _is_undirected(edge: Element, graph: dict[str, str], format: str) -> bool:
    if format == "gexf":
        return edge.get("type", graph.get("defaultedgetype", "undirected")).lower() != "directed"
    if "directed" in edge.attrib:
        return edge.attrib["directed"].lower() in ("false", "0")
    return graph.get("edgedefault") == "undirected"


class _Document:
    """Parses with expat, which opens no file or URL. Entities are refused, so none can expand."""

    def __init__(self, text: Text) -> None:
        self.root = ""
        self._text, self._tree = text, TreeBuilder()
        self._graphs: list[dict[str, str]] = []  # those that are open
        self._has_graph = False
        self._ready: list[_Item] = []
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._tree.data
        self._parser.EntityDeclHandler = self._refuse_entity

    def items(self) -> Iterator[_Item]:
        try:
            for index, piece in enumerate(self._text.pieces()):
                self._parser.Parse(piece if index else piece.lstrip(), False)
                yield from self._ready
                self._ready.clear()
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            raise UsageError(
                f"this is not well-formed XML: line {error.lineno}: {expat.ErrorString(error.code)}. "
                "Correct it, or export it again",
                line=error.lineno,
            ) from None
        yield from self._ready

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self.root = self.root or tag.lower()
        if self.root not in ("graphml", "gexf"):
            kind = "XGMML" if self.root == "graph" else f"XML whose root is <{tag}>"
            raise UsageError(f"this is {kind}, which is not read. Export the graph as GraphML, GEXF or CSV")
        if tag == "graph":
            if self._has_graph and not self._graphs:
                line = self._parser.CurrentLineNumber
                raise UsageError(f"line {line} starts a second graph. Save each in its own file", line=line)
            self._has_graph = True
            self._graphs.append(attributes)
        self._tree.start(tag, attributes)

    def _end(self, name: str) -> None:
        element = self._tree.end(name.rpartition(":")[2])
        if element.tag == "graph":
            self._graphs.pop()
        elif element.tag in _ITEMS:
            graph = self._graphs[-1] if self._graphs else {}
            self._ready.append(_Item(element, graph, self._parser.CurrentLineNumber))

    def _refuse_entity(self, name: str, *_: object) -> None:
        line = self._parser.CurrentLineNumber
        raise UsageError(
            f"line {line} declares the XML entity '{name}', which is not allowed. Write it out", line=line
        )
