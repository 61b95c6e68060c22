"""Node-link JSON, as NetworkX, D3, Graphology, Sigma and Cytoscape write it."""

import dataclasses
import json
from typing import Any

from ..._catalog.endpoints import choose_endpoints, named_pair
from ..._errors import Cure, UsageError
from ..model import Edges, Options
from ..text import Text
from .builder import EdgeBuilder

_WRAPPERS = "elements", "graph"  # of Cytoscape, and of the JSON Graph Format
_NOT_NODE_LINK = (
    "this JSON has no list of objects called 'links' or 'edges'. "
    "Read it with DuckDB's read_json, and select the two endpoint columns"
)


class _Integer(str):
    """A number's own digits, which neither lose precision nor meet Python's limit on their length."""


def read_node_link(text: Text, options: Options) -> Edges:
    graph, links = _graph(_parse(text))
    nodes = graph.get("nodes")
    nodes = [_flattened(node) for node in nodes if isinstance(node, dict)] if isinstance(nodes, list) else []
    ids = [_text(node.get("id", node.get("key"))) or str(index) for index, node in enumerate(nodes)]

    keys = _endpoint_keys(links[0], options) if links else ("", "")
    ends = [[_end(link, key, number) for key in keys] for number, link in enumerate(links, 1)]
    # D3 before version 4, and NetworkX before 2, give an end as a place in the list of nodes.
    used, places = {end for pair in ends for end in pair}, {str(at): id for at, id in enumerate(ids)}
    if all(isinstance(end, _Integer) for end in used) and not used <= set(ids) and used <= places.keys():
        ends = [[places[end] for end in pair] for pair in ends]

    edges = EdgeBuilder()
    for id, node in zip(ids, nodes, strict=True):
        if label := _text(node.get("label", node.get("name"))):
            edges.labels[id] = label
    kind = graph["options"].get("type") if isinstance(graph.get("options"), dict) else None
    undirected = graph.get("directed") is False or kind == "undirected"
    for (src, dst), link in zip(ends, links, strict=True):
        attributes = {name: _text(value) for name, value in link.items() if name not in keys}
        edges.add(src, dst, attributes, undirected=undirected or link.get("undirected") is True)
    return edges.finish(dataclasses.replace(options, src=None, dst=None) if options.src in keys else options)


def _parse(text: Text) -> Any:
    try:
        return json.loads("".join(text.pieces()), parse_int=_Integer, parse_float=str, strict=False)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            raise UsageError(
                "this is JSON Lines, which is not read. Use DuckDB's read_json, and select the two endpoint columns"
            ) from None
        raise UsageError(
            f"this is not valid JSON: line {error.lineno}: {error.msg}. Correct it, or export it again",
            line=error.lineno,
        ) from None


def _graph(document: Any) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """What is said about the graph, and its edges."""
    if isinstance(document, list):
        document = {"edges": document}
    for graph in (document, *map(document.get, _WRAPPERS)) if isinstance(document, dict) else ():
        if isinstance(graph, dict):
            links = graph.get("links", graph.get("edges"))
            if isinstance(links, list) and all(isinstance(link, dict) for link in links):
                return document | graph, list(map(_flattened, links))
    raise UsageError(_NOT_NODE_LINK)


def _flattened(item: dict[str, Any]) -> dict[str, Any]:
    """Cytoscape keeps an item's fields under `data`, and Graphology some of them under `attributes`."""
    inner = next((name for name in ("data", "attributes") if isinstance(item.get(name), dict)), None)
    return item[inner] | {name: value for name, value in item.items() if name != inner} if inner else item


def _endpoint_keys(link: dict[str, Any], options: Options) -> tuple[str, str]:
    names = list(link)
    chosen = (options.src, options.dst) if options.src in names and options.dst in names else ()
    if not chosen and not named_pair(names):
        raise UsageError(
            f"its edges have no source and target, but: {', '.join(names)}. Choose two with ",
            Cure(src=None, dst=None),
        )
    first, second = choose_endpoints(names, *chosen)
    return names[first], names[second]


def _end(link: dict[str, Any], key: str, number: int) -> str:
    end = link.get(key)
    if isinstance(end, dict):  # D3 replaces each end by its node
        end = end.get("id", end.get("index"))
    if (id := _text(end)) is None:
        raise UsageError(f"edge {number} has no '{key}'. Give each edge two ends")
    return id


def _text(value: Any) -> str | None:
    if isinstance(value, list):  # NetworkX writes a tuple so
        return "[" + ", ".join(str(_text(item)) for item in value) + "]"
    return value if value is None or isinstance(value, str) else json.dumps(value, ensure_ascii=False)
