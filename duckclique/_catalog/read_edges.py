"""The declaration of read_edges, the one function that needs no graph."""

from .arguments import REQUIRED, Argument, boolean, characters, one_of, text, whole_number
from .declaration import Column, Function

FORMATS = ("auto", "parquet", "csv", "tsv", "edgelist", "mtx", "dimacs", "metis", "pajek")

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
        Argument("src", text, None, "the file's column for one endpoint"),
        Argument("dst", text, None, "the file's column for the other endpoint"),
        Argument("delimiter", characters, None, "the character between fields"),
        Argument("encoding", text, None, "the file's text encoding, such as `'cp1252'`"),
        Argument("comment", characters, None, "the characters that start a comment line"),
        Argument("skip", whole_number(0, 2**62), None, "how many lines to skip at the top"),
    ],
    columns=(Column("src", "id"), Column("dst", "id")),  # then the file's others
)

READING_OPTIONS = [argument.name for argument in READ_EDGES.arguments if argument.name != "path"]
