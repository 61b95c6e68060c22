"""Graphs of other libraries as tables. None of those libraries is imported: whoever has such a graph has done that."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from ._errors import UsageError, in_function
from ._files.model import unique_names


def to_edges(graph: Any) -> pa.Table:
    """Return a table of `src`, `dst` and the edge attributes, which the SQL functions can read by name.

    Args:
        graph: A NetworkX graph, whose nodes are the ids; an igraph graph, whose ids are its vertices' `name` if
            they have one and their indices otherwise; or a square NumPy or SciPy matrix, each of whose non-zero
            entries is an edge from its row to its column, with a `weight`.

    Returns:
        One row for each edge of the graph, so an undirected edge comes once. Vertices without edges are left out.

    Raises:
        UsageError: If `graph` is none of those, or two vertices would get the same id.
    """
    with in_function("to_edges"):
        if _is_instance(graph, "networkx", "Graph"):
            return _from_networkx(graph)
        if _is_instance(graph, "igraph", "Graph"):
            return _from_igraph(graph)
        if isinstance(graph, np.ndarray) or _is_instance(graph, "scipy.sparse", "sparray", "spmatrix"):
            return _from_matrix(graph)
        raise UsageError(
            f"cannot take edges from a {type(graph).__name__}. "
            "Give a NetworkX or igraph graph, or a NumPy or SciPy matrix. A DataFrame or Arrow table of edges "
            "needs no conversion: pass the name of its variable, as in k_cliques('df', 3)"
        )


def _is_instance(value: Any, module: str, *classes: str) -> bool:
    return isinstance(value, tuple(getattr(sys.modules.get(module), name, ()) for name in classes))


def _from_networkx(graph: Any) -> pa.Table:
    index = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    names = dict.fromkeys(name for _, _, data in edges for name in data)
    attributes = {name: [data.get(name) for _, _, data in edges] for name in names}
    return _table(list(index), [(index[src], index[dst]) for src, dst, _ in edges], attributes)


def _from_igraph(graph: Any) -> pa.Table:
    ids = graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())
    return _table(ids, graph.get_edgelist(), {name: graph.es[name] for name in graph.edge_attributes()})


def _table(
    ids: Sequence[Any], edges: Sequence[tuple[int, int]], attributes: Mapping[Any, Sequence[Any]]
) -> pa.Table:
    """`edges` are pairs of places in `ids`."""
    column = _column(ids) if len(ids) else pa.array([], pa.int64())
    # The search takes no floats or tuples as ids.
    if pa.types.is_floating(column.type) or pa.types.is_nested(column.type):
        column = _as_text(ids)
    if column.null_count or len(column.unique()) < len(column):
        raise UsageError("some vertices have no name, or the same one as text. Give each a name of its own")
    ends = np.array(edges, dtype=np.int64).reshape(-1, 2)
    columns = [column.take(ends[:, 0]), column.take(ends[:, 1]), *map(_column, attributes.values())]
    return pa.table(columns, names=unique_names(["src", "dst", *map(str, attributes)]))


def _column(values: Sequence[Any]) -> pa.Array:
    """Values that have no common type become text."""
    try:
        return pa.array(values)
    except (pa.ArrowException, OverflowError, TypeError):
        return _as_text(values)


def _as_text(values: Sequence[Any]) -> pa.Array:
    return pa.array([None if value is None else str(value) for value in values], pa.string())


def _from_matrix(matrix: Any) -> pa.Table:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise UsageError(f"an adjacency matrix must be square, and this one has the shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise UsageError(f"an adjacency matrix must hold real numbers or booleans, not {matrix.dtype}")
    if isinstance(matrix, np.ndarray):
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero(dense)
        weights = dense[rows, columns]
    else:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        rows, columns, weights = entries.row, entries.col, entries.data
    if np.isnan(weights).any():
        raise UsageError(
            "the matrix holds NaN, which is neither an edge nor none. Replace it, as with numpy.nan_to_num"
        )
    return pa.table({"src": rows.astype(np.int64), "dst": columns.astype(np.int64), "weight": weights})
