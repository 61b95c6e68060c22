"""The declaration of read_edges, the one function that needs no graph."""

from collections.abc import Mapping
from typing import Any

from .. import _files
from .._catalog.arguments import REQUIRED, Argument, boolean, characters, one_of, text, whole_number
from .._catalog.declaration import Arguments, Column, Function
from .._errors import UsageError

READ_EDGES = Function(
    "read_edges",
    "Reads a graph file as src, dst and the file's other edge columns.",
    [
        Argument("path", text, REQUIRED, "the path of the file"),
        Argument(
            "format",
            one_of(*_files.FORMATS),
            "auto",
            "one of " + ", ".join(f"`'{name}'`" for name in _files.FORMATS),
        ),
        Argument("header", boolean, None, "whether the first row names the columns"),
        Argument("src", text, None, "the file's column for one endpoint"),
        Argument("dst", text, None, "the file's column for the other endpoint"),
        Argument("delimiter", characters, None, "the character between fields"),
        Argument("encoding", text, None, "the file's text encoding, such as `'cp1252'`"),
        Argument("comment", characters, None, "the characters that start a comment line"),
        Argument("skip", whole_number(0, 2**62), None, "how many lines to skip at the top"),
    ],
    columns=(Column("src", "id"), Column("dst", "id")),  # then the file's others
)


def file_sql(path: str, format: str, header: bool | None, settings: Mapping[str, Any], **options: Any) -> str:
    try:
        return _files.read_edges_sql(path, format, header, settings, **options)
    except KeyboardInterrupt:  # the planner would be called again, and a large file takes long to check
        raise UsageError("interrupted while checking the file") from None


def plan_read_edges(arguments: Arguments, settings: Mapping[str, Any]) -> str:
    options = {name: arguments[name] for name in ("delimiter", "encoding", "comment", "skip")}
    endpoints = arguments["src"], arguments["dst"]
    return file_sql(
        arguments["path"], arguments["format"], arguments["header"], settings, endpoints=endpoints, **options
    )
