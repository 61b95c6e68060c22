"""Graph files as SQL.

While DuckDB binds a query, each text file is read through once: that settles its layout and column types
and finds any bad line. The SQL then reads it with `read_csv` if it is tidy enough for that to give the
same rows, and otherwise hands the bytes from `read_blob` to the same parsers. Either way, rows reach a
query only through DuckDB's file system.

Bytes go through `containers` (compression and archives), `text` (encodings and lines) and `formats` (which reader)
to one of `readers` or `tables`. Each of those is a function from a Text and Options to Edges, as in `model`.
"""

from typing import TYPE_CHECKING, Any

from .model import Options
from .paths import SETTING_EXPRESSIONS, is_remote, names_a_file
from .primitive import PRIMITIVES

if TYPE_CHECKING:
    from .sql import describe, read_edges_sql

__all__ = [
    "PRIMITIVES",
    "SETTING_EXPRESSIONS",
    "Options",
    "describe",
    "is_remote",
    "names_a_file",
    "read_edges_sql",
]


def __getattr__(name: str) -> Any:
    """The readers and pyarrow.compute are slow to import, and a program that reads no file needs neither."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import sql

    return getattr(sql, name)
