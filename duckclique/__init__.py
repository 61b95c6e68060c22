"""Clique search as ordinary DuckDB table functions.

`connect` opens a DuckDB connection that has the functions, and `register` adds them to one of yours:

    con = duckclique.connect()
    con.sql("FROM k_cliques('edges.csv', 3)").show()

`Graph` runs the same searches on Arrow or NumPy columns, without SQL. `duckclique.plot` draws results, and
`duckclique.distributed` searches on a Dask cluster.
"""

import pkgutil

# Python started in a checkout finds this folder first, while pip has put the compiled core in its installed twin.
__path__ = pkgutil.extend_path(__path__, __name__)

from ._engine.progress import show_progress
from ._errors import UsageError
from ._graph import Graph
from ._help import with_sql_functions as _with_sql_functions
from ._register import connect, register
from ._to_edges import to_edges

__all__ = ["Graph", "UsageError", "__version__", "connect", "register", "show_progress", "to_edges"]
__version__ = "0.1.0"
__doc__ = _with_sql_functions(__doc__)
