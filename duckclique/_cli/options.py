"""The commands' flags and help."""

import argparse
from collections.abc import Callable, Sequence
from typing import NoReturn

from .. import __version__
from .._catalog.read_edges import FORMATS
from ..udf.calls import MOST_THREADS

_OUTPUT_HELP = """\
Results are a table on a terminal and CSV in a pipe. With -o they go to a file,
which appears only once it is whole."""

_EXAMPLES = """\
examples:
  duckclique summary edges.txt.gz
  duckclique count edges.txt.gz
  duckclique list edges.txt.gz -k 4 -o cliques.parquet
  duckclique sql "FROM maximum_clique('edges.txt.gz')"

Run 'duckclique COMMAND --help' for a command's options."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"duckclique: {message}. See '{self.prog} --help'\n")


def parse_options(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="duckclique",
        description=f"Find and count the cliques of a graph.\n\n{_OUTPUT_HELP}",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"duckclique {__version__}")
    parser.set_defaults(scheduler=None, shards=None, max_rows=None)
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, usage: str, example: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=purpose,
            usage=f"%(prog)s {usage} [-o OUT] [options]",
            description=f"{purpose.capitalize()}.\n\n{_OUTPUT_HELP}",
            epilog=f"example:\n  duckclique {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    listing = command("list", "list the cliques of one size", "FILE -k K", "edges.csv -k 4 -o out.parquet")
    listing.add_argument("-k", type=_whole(1), required=True, help="the number of vertices in a clique")
    listing.add_argument(
        "--layout",
        choices=("wide", "list", "long"),
        default="wide",
        help="a column for each vertex (default), one list column, or a row for each vertex",
    )
    count = command("count", "count cliques exactly", "FILE [-k K]", "edges.csv -k 10")
    count.add_argument("-k", type=_whole(1), help="the number of vertices in a clique (default: every size)")
    summary = command("summary", "describe the graph and the rows skipped", "FILE", "edges.csv")
    sql = command("sql", "run a query", "QUERY", "\"FROM k_cliques('friends', 4)\" --database social.duckdb")
    sql.add_argument(
        "query", metavar="QUERY", help="SQL statements; the last gives the result. - reads stdin"
    )
    sql.add_argument("--database", metavar="DB", help="a DuckDB file to open or create (default: in memory)")
    sql.add_argument("--read-only", action="store_true", help="open DB for reading only")

    for each in listing, count, summary, sql:
        _add_general_flags(each)
    for each in listing, sql:
        each.add_argument(
            "--max-rows", type=_whole(1), default=40, metavar="N", help="rows on a terminal (default: 40)"
        )
    for each in listing, count, summary:
        each.add_argument(
            "--group-by",
            type=lambda text: text.split(","),
            action="extend",
            default=[],
            metavar="COLUMNS",
            help="treat each group of rows as a graph of its own; separate several columns with commas",
        )
        _add_file_flags(each)
    for each in listing, count:
        _add_cluster_flags(each)

    options = parser.parse_args(argv)
    if conflict := _conflict(options):
        commands.choices[options.command].error(conflict)
    return options


def _add_general_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="a .parquet, .csv, .tsv, .json or .jsonl file; add .gz to compress text. - is CSV on stdout",
    )
    parser.add_argument(
        "--threads", type=_whole(1, MOST_THREADS), metavar="N", help="threads to use (default: all cores)"
    )
    parser.add_argument("--memory-limit", metavar="SIZE", help="such as 8GB (default: 80%% of memory)")
    parser.add_argument("--no-progress", action="store_true", help="never draw a progress bar")


def _add_file_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a graph file, plain or packed; or a quoted glob")
    add = parser.add_argument_group("reading FILE (detected unless given)").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is a header")
    add("--src", metavar="COLUMN", help="the column of one endpoint, by name or by position from 1")
    add("--dst", metavar="COLUMN", help="the column of the other endpoint")
    add("--delimiter", metavar="CHAR", help=r"the character between fields; '\t' is a tab")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1252")
    add("--comment", metavar="CHARS", help="the characters that start a comment line; '' for none")
    add("--skip", type=_whole(0), metavar="N", help="lines to skip at the top")
    add("--member", metavar="NAME", help="the file of an archive, or the sheet of a workbook")
    add("--mutual", action="store_true", help="keep an edge only if both directions are present")


def _add_cluster_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("running on a Dask cluster").add_argument
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="the scheduler, such as tcp://HOST:8786. Every worker must see FILE. "
        "A listing's OUT is then a shared directory of Parquet parts, and a rerun resumes it",
    )
    add("--shards", type=_whole(1), metavar="N", help="pieces to cut the search into (default: 8 a thread)")


def _whole(least: int, most: int = 2**31) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"give a whole number from {least} to {most:,}, not {text!r}")
        return int(text)

    return parse


def _conflict(options: argparse.Namespace) -> str | None:
    if options.command == "sql" and options.read_only and not options.database:
        return "--read-only needs --database"
    if options.scheduler is None:
        return "--shards needs --scheduler" if options.shards else None
    if not options.scheduler.strip():
        return "--scheduler needs an address"
    if options.group_by:
        return "--scheduler searches one graph, so it cannot go with --group-by"
    if options.k is None:
        return "--scheduler counts one size at a time, so it needs -k"
    if options.command == "list" and options.output in (None, "-"):
        return "--scheduler needs -o with a directory for the Parquet parts"
    if options.threads or options.memory_limit:
        return "with --scheduler, threads and memory are set when the workers start"
    return None
