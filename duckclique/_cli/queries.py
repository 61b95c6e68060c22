"""The query behind each command."""

import sys
from argparse import Namespace
from typing import Any

from duckdb import DuckDBPyConnection, DuckDBPyRelation, StatementType, token_type, tokenize

from .. import _files
from .._catalog.read_edges import READING_OPTIONS
from .._errors import UsageError
from .._planner.sql_text import identifier, literal

# What each command calls. Making the macros of all the functions would take longer than a small search.
FUNCTIONS = {
    "list": ["read_edges", "k_cliques"],
    "count": ["read_edges", "clique_counts", "k_clique_count"],
    "summary": ["read_edges", "graph_summary"],
}


def reader_options(options: Namespace) -> dict[str, Any]:
    """The arguments of read_edges that flags gave."""
    return {name: getattr(options, name) for name in READING_OPTIONS if getattr(options, name) is not None}


def _call(function: str, options: Namespace, *arguments: object) -> str:
    """FILE goes through read_edges, so that it is never taken for a table's name or a query."""
    reading = reader_options(options) | {"both_ways": options.mutual}
    named = "".join(f', "{name}" := {literal(value)}' for name, value in reading.items())
    groups = f"[{', '.join(map(literal, options.group_by))}]"
    edges = literal(f"FROM read_edges({literal(options.file)}{named}, aside := {groups})")
    last = f"mutual := {literal(options.mutual)}, group_by := {groups}"
    return f"{function}({', '.join(map(str, (edges, *arguments)))}, {last})"


def list_cliques(connection: DuckDBPyConnection, options: Namespace) -> DuckDBPyRelation:
    layout = f"layout := {literal(options.layout)}"
    return connection.sql(f"FROM {_call('k_cliques', options, options.k, layout)}")


def summarize(connection: DuckDBPyConnection, options: Namespace) -> DuckDBPyRelation:
    return connection.sql(f"FROM {_call('graph_summary', options)}")


def describe_file(connection: DuckDBPyConnection, options: Namespace) -> str:
    """The summary has surveyed the file with the same options and threads, so that is not done again."""
    ((threads,),) = connection.execute("SELECT current_setting('threads')").fetchall()
    reading = _files.Options(**reader_options(options), both_ways=options.mutual, aside=options.group_by)
    return f"Read as {_files.describe(options.file, reading, {'enable_external_access': True, 'threads': threads})}"


def count_cliques(connection: DuckDBPyConnection, options: Namespace) -> DuckDBPyRelation:
    exact = "count_type := 'BIGNUM'"
    if options.k is None:
        return _as_counts(connection, f"FROM {_call('clique_counts', options, exact)}")
    if "k" in map(str.lower, options.group_by):
        raise UsageError("the group column k has the name of a column of the result. Rename it")
    groups = "".join(f"{identifier(name)}, " for name in options.group_by)
    call = _call("k_clique_count", options, options.k, exact)
    return _as_counts(connection, f"SELECT {groups}{options.k}::BIGINT AS k, cliques FROM {call}")


def table_of_count(connection: DuckDBPyConnection, k: int, digits: str) -> DuckDBPyRelation:
    return _as_counts(connection, f"SELECT {k}::BIGINT AS k, {literal(digits)} AS cliques")


def _as_counts(connection: DuckDBPyConnection, query: str) -> DuckDBPyRelation:
    """The query's rows in order, with `cliques` in a type that is wide enough and that files keep as a number."""
    connection.execute(
        f"CREATE TEMP TABLE counts AS SELECT * REPLACE (cliques::VARCHAR AS cliques) FROM ({query})"
    )
    ((longest,),) = connection.execute("SELECT coalesce(max(length(cliques)), 0) FROM counts").fetchall()
    count_type = "BIGINT" if longest <= 18 else "HUGEINT" if longest <= 38 else "BIGNUM"
    return connection.sql(f"SELECT * REPLACE (cliques::{count_type} AS cliques) FROM counts ORDER BY ALL")


def query_text(options: Namespace) -> str:
    return sys.stdin.read() if options.query == "-" else str(options.query)


def run_statements(connection: DuckDBPyConnection, options: Namespace) -> DuckDBPyRelation | None:
    """The rows of the last statement, if it is one that has rows."""
    statements = connection.extract_statements(options.query)
    if not statements:
        raise UsageError("the query is empty. Give one, as in \"FROM k_cliques('edges.csv', 3)\"")
    result: DuckDBPyRelation | None = connection.sql(_without_last_semicolon(options.query))
    if result is None:
        return None
    # DuckDB 2 reports on CREATE, INSERT and the like with a row of its own.
    is_report = statements[-1].type != StatementType.SELECT and result.columns in (["Count"], ["Success"])
    return None if is_report else result


def _without_last_semicolon(query: str) -> str:
    """DuckDB 2 puts a relation's text in brackets, and overlooks a last semicolon if a comment follows it."""
    text = query.encode()  # the tokens' positions count bytes
    for start, kind in reversed(tokenize(query)):
        if text[start : start + 1] == b";":
            text = text[:start]
        elif kind != token_type.comment:
            break
    return text.decode()
