"""Turns the text of `edges_table`, or of a lookup table, into something that can follow FROM."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import duckdb

from .. import _files
from .._catalog.arguments import LOOKUPS
from .._catalog.declaration import Function
from .._errors import UsageError
from .id_sql import id_text
from .read_edges import plan_read_edges
from .sql_text import NAME_PART, identifier, literal

QUERY = "system.main.query"  # in full, since a user's macro would hide the short name

_NAME = re.compile(rf"\s*(?:{NAME_PART})(?:\s*\.\s*(?:{NAME_PART})){{0,2}}\s*")
_WORD = re.compile(rb"[\w$\x80-\xff]+|.")
_QUERY_OPENERS = {"SELECT", "FROM", "WITH", "VALUES", "TABLE", "PIVOT", "UNPIVOT", "("}
_CHANGES = {"INSERT", "UPDATE", "DELETE", "MERGE"}
_STATEMENT = re.compile(
    r"\s*(ALTER|ANALYZE|ATTACH|BEGIN|CALL|CHECKPOINT|COMMENT|COMMIT|COPY|CREATE|DELETE|DESCRIBE|DETACH|DROP|EXECUTE"
    r"|EXPLAIN|EXPORT|IMPORT|INSERT|INSTALL|LOAD|MERGE|PRAGMA|PREPARE|RESET|ROLLBACK|SET|SHOW|SUMMARIZE|TRUNCATE"
    r"|UPDATE|USE|VACUUM)\s",
    re.IGNORECASE,
)
_REFUSAL = (
    "{} must be a table name, a file path or one SELECT statement, and this is none of them. "
    "Put an unusual name in double quotes, as in '\"my table\"'"
)


def _words(text: str) -> list[str]:
    """Each token as DuckDB reads it, in capitals. A string or quoted name is cut to its start, so it is no keyword."""
    encoded = text.encode()  # the positions count bytes
    starts = (at for at, kind in duckdb.tokenize(text) if kind != duckdb.token_type.comment)
    return [word[0].decode().upper() for at in starts if (word := _WORD.match(encoded, at))]


def _is_query(text: str, argument: str) -> bool:
    """Whether the text opens like a SELECT. DuckDB's query() then refuses anything but one SELECT."""
    words = _words(text)
    while words[-1:] == [";"]:
        words.pop()
    if len(words) < 2 or words[0] not in _QUERY_OPENERS:
        return False
    changes = words[0] == "WITH" and any(
        before in "()" and word in _CHANGES and after not in (",", ")", "AS", "(")
        for before, word, after in zip(words, words[1:], words[2:], strict=False)
    )
    if changes or ";" in words:
        raise UsageError(_REFUSAL.format(argument))
    return True


def _read_file(function: Function, arguments: dict[str, Any], settings: Mapping[str, Any]) -> str:
    reading = {"path": arguments["edges_table"], "src": arguments["src"], "dst": arguments["dst"]}
    reading["both_ways"] = arguments.get("mutual")
    reading["two_sides"] = function.has_two_sides
    reading["aside"] = (*(arguments["group_by"] or ()), *filter(None, [arguments.get("weight")]))
    arguments.update(src="src", dst="dst")
    try:
        return plan_read_edges(reading, settings, function.name)
    except UsageError as error:
        if all(name in reading for cure in error.cures for name in cure.arguments):
            raise
        raise error.amid(
            after=". That is an argument of read_edges: give 'FROM read_edges(...)' in place of the path"
        ) from None


def resolve_source(function: Function, arguments: dict[str, Any], settings: Mapping[str, Any]) -> str:
    """For a file, the reader chooses the endpoints, and `arguments` is changed to name its src and dst."""
    return _resolve(
        "edges_table",
        arguments["edges_table"],
        settings,
        lambda _: f"({_read_file(function, arguments, settings)})",
    )


def resolve_lookups(arguments: dict[str, Any], settings: Mapping[str, Any]) -> dict[str, str]:
    """By the name of the argument. A list of ids becomes a table of their texts, and DuckDB itself reads a file."""
    sources = {}
    for name in (lookup.name for lookup in LOOKUPS):
        if isinstance(given := arguments.get(name), str):
            sources[name] = _resolve(name, given, settings, literal)
        elif given:
            sources[name] = f"(SELECT unnest([{', '.join(map(id_text, given['ids']))}]::VARCHAR[]) AS id)"
    return sources


def _resolve(argument: str, text: str, settings: Mapping[str, Any], read_file: Callable[[str], str]) -> str:
    is_name = _NAME.fullmatch(text)
    is_file = _files.names_a_file(text, settings)
    # A path may open like a query ('from-to.csv'), and a query may hold a path; only a query has a space first.
    if (
        not is_name
        and (not is_file or re.match(r"\s*(\w+[\s*('\"]|\(|--|/\*)", text))
        and _is_query(text, argument)
    ):
        return f"{QUERY}({literal(text)})"
    if _STATEMENT.match(text) and (not is_file or "'" in text):
        raise UsageError(_REFUSAL.format(argument))
    if is_file:
        return read_file(text)
    if is_name:
        return ".".join(part if part[0] == '"' else identifier(part) for part in re.findall(NAME_PART, text))
    if ";" in text:
        raise UsageError(_REFUSAL.format(argument))
    return identifier(text)  # a bare "my table" reaches us without its quotes
