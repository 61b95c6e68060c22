"""Graphviz's DOT language. pydot reads it too, but takes milliseconds for each edge."""

import itertools
import re

from ..model import Edges, Options
from ..text import Text
from .builder import EdgeBuilder
from .tokens import Tokens

_BARE_ID = r"-?[\w.\x80-\U0010ffff]+"
_TOKEN = re.compile(rf'(?:\s|(?:#|//).*|/\*(?s:.*?)\*/)*+("(?:[^"\\]|\\(?s:.))*+"|--|->|{_BARE_ID}|.|\Z)')
_ID = re.compile(rf'"(?s:.)|{_BARE_ID}')
_ANGLE_BRACKET = re.compile("[<>]")
# `{a b} -- {c d}` joins every pair, so a short file could stand for any number of edges.
_SPARE_EDGES = 1_000_000

Attributes = dict[str, str]


def read_dot(text: Text, options: Options) -> Edges:
    return _Parser(Tokens(text, _TOKEN, "DOT")).graph().finish(options)


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._edges = tokens, EdgeBuilder()
        self._subgraphs: dict[str, dict[str, None]] = {}  # the vertices of each, in order

    def graph(self) -> EdgeBuilder:
        tokens = self._tokens
        tokens.skip("strict")
        if not tokens.skip("graph", "digraph"):
            raise tokens.lacking("'graph' or 'digraph'")
        if tokens.next != "{":
            self._id()
        self._statements({})
        tokens.skip(";")
        if tokens.next:
            raise tokens.error("has more after the end of the graph. Save each graph in its own file")
        return self._edges

    def _statements(self, defaults: Attributes) -> list[str]:
        """Read from `{` to `}`, and return the vertices between them. `defaults` are for the edges."""
        tokens, vertices = self._tokens, []
        tokens.expect("{")
        while not tokens.skip("}"):
            if tokens.skip("edge"):
                defaults = defaults | self._attributes()
            elif tokens.skip("node", "graph"):
                self._attributes()
            elif not tokens.skip(";"):
                vertices += self._chain(defaults)
        return vertices

    def _chain(self, defaults: Attributes) -> list[str]:
        """One statement: a setting, some vertices, or edges from each group of vertices to the next."""
        tokens, groups, undirected = self._tokens, [self._group(defaults)], False
        if tokens.skip("="):
            self._id()
            return []
        while tokens.next in ("--", "->"):
            undirected = tokens.take() == "--"
            groups.append(self._group(defaults))
        own = self._attributes()
        if len(groups) == 1 and "label" in own and own["label"] != r"\N":  # \N stands for the id
            self._edges.labels.update(dict.fromkeys(groups[0], own["label"]))
        for sources, targets in itertools.pairwise(groups):
            if len(self._edges) + len(sources) * len(targets) > len(tokens.document) + _SPARE_EDGES:
                raise tokens.error("expands past the limit of a million edges plus one for each character")
            for src, dst in itertools.product(sources, targets):
                self._edges.add(src, dst, defaults | own, undirected=undirected)
        return list(itertools.chain(*groups))

    def _group(self, defaults: Attributes) -> list[str]:
        tokens = self._tokens
        if tokens.skip("subgraph") or tokens.next == "{":
            members = {} if tokens.next == "{" else self._subgraphs.setdefault(self._id(), {})
            if tokens.next == "{":
                members.update(dict.fromkeys(self._statements(defaults)))
            return list(members)
        vertices: list[str] = []
        while not vertices or tokens.skip(","):
            vertices.append(self._id())
            while tokens.skip(":"):  # a port, which is a place on the vertex
                self._id()
        return vertices

    def _attributes(self) -> Attributes:
        tokens, attributes = self._tokens, {}
        while tokens.skip("["):
            while not tokens.skip("]"):
                name = self._id()
                attributes[name] = self._id() if tokens.skip("=") else "true"
                tokens.skip(",", ";")
        return attributes

    def _id(self) -> str:
        tokens = self._tokens
        if tokens.next == "<":
            return self._html()
        if not _ID.match(tokens.next):
            raise tokens.lacking("a name")
        token = tokens.take()
        if token[0] != '"':
            return token
        value = re.sub(r"\\\r?\n", "", token[1:-1]).replace('\\"', '"')
        return value + self._id() if tokens.skip("+") else value

    def _html(self) -> str:
        tokens, depth = self._tokens, 0
        for bracket in _ANGLE_BRACKET.finditer(tokens.document, tokens.start):
            depth += 1 if bracket[0] == "<" else -1
            if not depth:
                value = tokens.document[tokens.start + 1 : bracket.start()]
                tokens.resume_at(bracket.end())
                return value
        raise tokens.error("opens a '<' that never closes. Close it")
