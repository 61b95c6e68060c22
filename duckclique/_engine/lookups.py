"""Takes the `containing_each` and `vertex_weights` that a caller of `Graph` gives to the core."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from .._errors import UsageError
from .arrow_ids import ArrowIds, as_column
from .native import core
from .run import native_errors


def feed_lookup(name: str, given: Any, ids: ArrowIds, limits: core.Limits) -> core.Edges:
    """The core takes a lookup as rows of two sides, with the ids as src and nothing of interest as dst."""
    has_weights = name == "vertex_weights"
    if has_weights:
        given, amounts = _two_columns(name, given)
    elif hasattr(given, "columns"):
        (given,) = _columns_of(name, given, 1)
    encoded = ids.encode_further(name, given)
    columns = [encoded, as_column(name, np.zeros(len(encoded), np.int8))]
    if has_weights:
        columns.append(_as_weights(name, amounts, len(encoded)))
    rows = core.Edges(limits, has_two_sides=True, has_weights=has_weights)
    with native_errors():
        for batch in pa.table(columns, names=["src", "dst", "weight"][: len(columns)]).to_batches():
            rows.add(batch.columns)
    return rows


def _two_columns(name: str, given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        return [list(given.keys()), list(given.values())]
    if hasattr(given, "iloc") and given.ndim == 1:  # a pandas Series
        return [given.index, given]
    return list(given) if isinstance(given, tuple) and len(given) == 2 else _columns_of(name, given, 2)


def _columns_of(name: str, given: Any, count: int) -> list[Any]:
    try:
        table = pa.table(given.reset_index(drop=True) if hasattr(given, "iloc") else given)
    except (pa.ArrowException, TypeError, ValueError):
        table = None
    if table is None or table.num_columns != count:
        wanted = "a list of ids, or a table of one column"
        if count == 2:
            wanted = "a dict of ids and weights, a tuple of two columns, or a table of two"
        raise UsageError(f"{name} must be {wanted}", argument=name)
    return list(table.columns)


def _as_weights(name: str, amounts: Any, count: int) -> pa.ChunkedArray:
    column = as_column(name, amounts)
    kinds = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_null
    if len(column) != count or not any(is_kind(column.type) for is_kind in kinds):
        raise UsageError(f"{name} must have one number for each id", argument=name)
    return column.cast(pa.float64(), safe=False)
