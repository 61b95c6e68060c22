"""Runs a command: checks where its rows will go, gets them, and sends them there."""

import sys
from argparse import Namespace
from collections.abc import Callable

import duckdb
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from .._engine.progress import show_progress
from .._errors import UsageError
from .._files import is_remote
from .._planner.sql_text import literal
from .._register import connect, connect_with
from . import cluster, queries
from .files import check_output, write_file
from .inputs import possible_paths
from .pipe import stream_csv
from .stopping import Stopped, interruptibly
from .terminal import print_note, print_table

_QUERIES: dict[str, Callable[[DuckDBPyConnection, Namespace], DuckDBPyRelation | None]] = {
    "list": queries.list_cliques,
    "count": queries.count_cliques,
    "summary": queries.summarize,
    "sql": queries.run_statements,
}


def run_command(options: Namespace) -> None:
    if options.no_progress:
        show_progress(False)
    if options.command == "sql":
        options.query = queries.query_text(options)
    if options.scheduler and options.command == "list":
        return cluster.list_cliques(options)
    if options.output not in (None, "-"):
        check_output(options.output, _inputs(options))

    connection = _connect(options)
    try:
        query = _QUERIES[options.command]
        result = (
            cluster.count_cliques(connection, options)
            if options.scheduler
            else interruptibly(connection, lambda: query(connection, options))
        )
        _deliver(connection, result, options)
        if options.command == "summary" and not is_remote(options.file):
            print_note(
                lambda: queries.describe_file(connection, options), beside_table=options.output is None
            )
    finally:
        if not isinstance(sys.exception(), Stopped):  # closing would wait for a query that has not stopped
            connection.close()


def _inputs(options: Namespace) -> list[str]:
    if options.command != "sql":
        return [options.file]
    return [options.database or "", *possible_paths(options.query)]


def _connect(options: Namespace) -> DuckDBPyConnection:
    if options.command != "sql":
        connection = connect_with(queries.FUNCTIONS[options.command])
    else:
        connection = connect(options.database or ":memory:", read_only=options.read_only)
    connection.execute("SET enable_progress_bar = false")  # DuckDB's own bar is drawn on stdout
    if options.threads:
        connection.execute(f"SET threads = {options.threads}")
    if options.memory_limit is not None:
        try:
            connection.execute(f"SET memory_limit = {literal(options.memory_limit)}")
        except (duckdb.ParserException, duckdb.InvalidInputException):
            raise UsageError(
                f"--memory-limit cannot be '{options.memory_limit}'. Give a size, as in 8GB"
            ) from None
    return connection


def _deliver(connection: DuckDBPyConnection, result: DuckDBPyRelation | None, options: Namespace) -> None:
    to_file = options.output not in (None, "-")
    if result is None:
        if to_file:
            raise UsageError(f"the query ran, but has no rows for '{options.output}'. End it with a SELECT")
    elif to_file:
        write_file(connection, result, options.output)
    elif options.output is None and sys.stdout.isatty():
        print_table(connection, result, options.max_rows)
    else:
        stream_csv(connection, result)
