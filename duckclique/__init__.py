"""Clique search as ordinary DuckDB table functions."""

import pkgutil

# Python started in a checkout finds this folder first, while pip has put the compiled core in its installed twin.
__path__ = pkgutil.extend_path(__path__, __name__)

from ._engine.progress import show_progress
from ._errors import UsageError
from ._graph import Graph
from ._register import connect, register
from ._to_edges import to_edges

__all__ = ["Graph", "UsageError", "__version__", "connect", "register", "show_progress", "to_edges"]
__version__ = "0.1.0"
