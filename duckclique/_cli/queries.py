"""The query behind each command."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from duckdb import DuckDBPyConnection, DuckDBPyRelation, StatementType, token_type, tokenize

from .. import _files
from .._catalog.read_edges import READING_OPTIONS
from .._errors import UsageError
from .._planner.sql_text import literal


def reader_options(options: Namespace) -> dict[str, Any]:
    """The arguments of read_edges that flags gave."""
    return {name: getattr(options, name) for name in READING_OPTIONS if getattr(options, name) is not None}


def _call(function: str, options: Namespace, *arguments: object) -> str:
    """FILE goes through read_edges, so that it is never taken for a table's name or a query."""
    reading = reader_options(options) | {"both_ways": options.mutual}
    named = "".join(f', "{name}" := {literal(value)}' for name, value in reading.items())
    edges = literal(f"SELECT src, dst FROM read_edges({literal(options.file)}{named})")
    return f"{function}({', '.join(map(str, (edges, *arguments)))}, mutual := {literal(options.mutual)})"


def list_cliques(connection: DuckDBPyConnection, options: Namespace) -> DuckDBPyRelation:
    layout = f"layout := {literal(options.layout)}"
    return connection.sql(f"FROM {_call('k_cliques', options, options.k, layout)}")


def summarize(connection: DuckDBPyConnection, options: Namespace) -> DuckDBPyRelation:
    return connection.sql(f"FROM {_call('graph_summary', options)}")


def describe_file(connection: DuckDBPyConnection, options: Namespace) -> str:
    """The summary has surveyed the file with the same options and threads, so that is not done again."""
    ((threads,),) = connection.execute("SELECT current_setting('threads')").fetchall()
    reading = _files.Options(**reader_options(options), both_ways=options.mutual)
    return f"Read as {_files.describe(options.file, reading, {'enable_external_access': True, 'threads': threads})}"


def count_cliques(connection: DuckDBPyConnection, options: Namespace) -> DuckDBPyRelation:
    exact = "count_type := 'BIGNUM'"
    if options.k is None:
        query = f"SELECT k, cliques::VARCHAR FROM {_call('clique_counts', options, exact)}"
    else:
        query = (
            f"SELECT {options.k}, cliques::VARCHAR FROM {_call('k_clique_count', options, options.k, exact)}"
        )
    return table_of_counts(connection, connection.execute(query).fetchall())


def table_of_counts(connection: DuckDBPyConnection, counts: Sequence[tuple[int, str]]) -> DuckDBPyRelation:
    """`k, cliques` from sizes and digits, in a type that is wide enough and that files keep as a number."""
    longest = max((len(digits) for _, digits in counts), default=0)
    count_type = "BIGINT" if longest <= 18 else "HUGEINT" if longest <= 38 else "BIGNUM"
    sizes, texts = ", ".join(str(k) for k, _ in counts), ", ".join(literal(text) for _, text in counts)
    return connection.sql(
        f"SELECT unnest([{sizes}]::BIGINT[]) AS k, unnest([{texts}]::VARCHAR[])::{count_type} AS cliques "
        "ORDER BY k"
    )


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
