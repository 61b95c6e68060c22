"""The declaration of read_edges, the one function that needs no graph."""

from .arguments import (
    REQUIRED,
    Argument,
    boolean,
    characters,
    column,
    column_names,
    one_of,
    text,
    whole_number,
)
from .declaration import Column, Function

FORMATS = (
    *("auto", "parquet", "csv", "tsv", "edgelist", "mtx", "dimacs", "metis", "pajek"),
    *("graphml", "gexf", "gml", "json", "dot", "sif", "lgl", "adjlist", "matrix", "xlsx"),
)

READ_EDGES = Function(
    "read_edges",
    "Reads a graph file as src, dst and the file's other edge columns.",
    [
        Argument("path", text, REQUIRED, "the path of the file"),
        Argument(
            "format",
            one_of(*FORMATS),
            "auto",
            "one of " + ", ".join(f"`'{name}'`" for name in FORMATS),
        ),
        Argument("header", boolean, None, "whether the first row names the columns"),
        Argument("src", column, None, "the file's column for one endpoint, by name or by position from 1"),
        Argument("dst", column, None, "the file's column for the other endpoint"),
        Argument("delimiter", characters, None, "the character between fields"),
        Argument("encoding", text, None, "the file's text encoding, such as `'cp1252'`"),
        Argument("comment", characters, None, "the characters that start a comment line"),
        Argument("skip", whole_number(0, 2**62), None, "how many lines to skip at the top"),
        Argument("member", text, None, "the file of an archive, or the sheet of a workbook"),
        Argument(
            "both_ways",
            boolean,
            False,
            "whether an edge that the file declares undirected comes in both directions",
        ),
        Argument("aside", column_names, None, "a column, or a list of columns, that cannot be an endpoint"),
    ],
    columns=(Column("src", "id"), Column("dst", "id")),  # then the file's others
)

# What the command line and a cluster take besides the path. For them, `both_ways` follows `mutual`, and
# `aside` the groups.
READING_OPTIONS = [
    argument.name for argument in READ_EDGES.arguments if argument.name not in ("path", "both_ways", "aside")
]
