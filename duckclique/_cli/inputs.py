"""The paths that SQL statements may read, so that -o never replaces one of them.

Whatever is quoted, and any name with a dot, counts as a path unless it stands where SQL takes only values: in a
select list or a condition, say. So a doubt refuses an output, and never loses an input.
"""

import re
from collections.abc import Iterator

from duckdb import token_type, tokenize

# The clause that a word opens. A comma ends a join's condition, and then more sources may follow.
_SOURCES, _VALUES, _JOIN_CONDITION = "sources", "values", "join condition"
_CLAUSES = {
    **dict.fromkeys(
        ["FROM", "JOIN", "TABLE", "USING", "DESCRIBE", "DESC", "SHOW", "SUMMARIZE", ";"], _SOURCES
    ),
    **dict.fromkeys(["PIVOT", "PIVOT_WIDER", "UNPIVOT", "PIVOT_LONGER", "COPY", "INTO"], _SOURCES),
    **dict.fromkeys(["SELECT", "WHERE", "GROUP", "HAVING", "QUALIFY", "ORDER"], _VALUES),
    "ON": _JOIN_CONDITION,
}
# These can take a value from anywhere to where a path is read.
_CARRIERS = {"VARIABLE", "MACRO", "FUNCTION", "PREPARE"}
# The options of read_csv and read_edges that are likely to be a wildcard character.
_CHARACTER_OPTIONS = {"COMMENT", "DELIM", "DELIMITER", "ESCAPE", "NULLSTR", "QUOTE", "SEP"}

_TOKEN = re.compile(
    r"""[eE]'(?P<escaped>(?:[^'\\]|''|\\.)*)'?
    | '(?P<single>(?:[^']|'')*)'?
    | "(?P<double>(?:[^"]|"")*)"?
    | (?P<tag>\$\w*\$)(?P<dollars>.*?)(?P=tag)
    | \w+(?:\.\w+)* | := | => | .""",
    re.VERBOSE | re.DOTALL,
)


def possible_paths(sql: str) -> Iterator[str]:
    """Paths or globs. Text that is given to a function may itself be a query, and is searched too."""
    tokens = list(_tokens(sql))
    words = [word for word, _ in tokens]
    values_may_travel = not _CARRIERS.isdisjoint(words)
    clauses = [_SOURCES]  # one for each bracket that is open
    for at, (word, text) in enumerate(tokens):
        before = ["", "", *words[max(0, at - 2) : at]][-2:]
        if text is not None:
            is_option = before[0] in _CHARACTER_OPTIONS and before[1] in ("=", ":=", "=>")
            if values_may_travel or (clauses[-1] == _SOURCES and not is_option):
                yield text
                yield from possible_paths(text) if text != sql else ()
        elif word in ("(", "[", "{"):
            clauses.append(_SOURCES if clauses[-1] == _SOURCES else _VALUES)
        elif word in (")", "]", "}"):
            clauses = clauses[:-1] or [_SOURCES]
        elif word == "VALUES" and before[1] not in ("FROM", "JOIN", ",") and words[at + 1 : at + 2] == ["("]:
            clauses[-1] = _VALUES  # the word is not reserved, so elsewhere it may name a table
        elif word == "SET" and "UPDATE" in words[max(0, at - 2) : at]:
            clauses[-1] = _VALUES
        elif word == "," and clauses[-1] == _JOIN_CONDITION:
            clauses[-1] = _SOURCES
        elif before[1] != ".":
            clauses[-1] = _CLAUSES.get(word, clauses[-1])


def _tokens(sql: str) -> Iterator[tuple[str, str | None]]:
    """Each as it is written, in upper case, and with its text if it could be a path."""
    encoded = sql.encode(errors="replace")  # DuckDB says where tokens start, in bytes
    found = tokenize(encoded.decode())
    byte = position = end = 0
    for start, kind in found:
        byte, position = start, position + len(encoded[byte:start].decode(errors="ignore"))
        if kind != token_type.comment and position >= end and (token := _TOKEN.match(sql, position)):
            end = token.end()
            yield token[0].upper(), _text(token)


def _text(token: re.Match[str]) -> str | None:
    if token["escaped"] is not None:
        return re.sub(r"[\\'](['\\])", r"\1", token["escaped"])
    if token["single"] is not None:
        return token["single"].replace("''", "'")
    if token["double"] is not None:
        return token["double"].replace('""', '"')
    return token["dollars"] if token["tag"] else token[0] if "." in token[0][1:] else None
