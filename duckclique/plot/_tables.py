"""Reads DuckDB relations and pandas, Polars and Arrow tables as rows of Python values."""

import datetime
import sys
import uuid
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import duckdb
import pyarrow as pa

from .._errors import UsageError
from .._planner.sql_text import identifier

_BATCH_ROWS = 2048


class Table:
    """Rows are read a batch at a time, so a plot can refuse a huge result without fetching it."""

    def __init__(self, data: Any, function: str, argument: str) -> None:
        self.argument = argument
        if _is_instance(data, "polars", "LazyFrame"):
            data = data.collect()
        if isinstance(data, duckdb.DuckDBPyRelation) or _is_instance(data, "pandas", "DataFrame"):
            self.columns = [str(name) for name in data.columns]
        elif _is_instance(data, "polars", "DataFrame") or hasattr(data, "__arrow_c_stream__"):
            # Polars' own export avoids string views, which older versions of PyArrow handle only in part.
            data = pa.RecordBatchReader.from_stream(
                data.to_arrow() if _is_instance(data, "polars", "DataFrame") else data
            )
            self.columns = data.schema.names
        else:
            raise TypeError(
                f"{function}: {argument} must be a DuckDB relation, as con.sql(...) returns, "
                f"or a pandas, Polars or Arrow table, not {type(data).__name__}"
            )
        self._data = data

    def find(self, name: str) -> str | None:
        """Return the column of this name, in any letter case."""
        if name in self.columns:
            return name
        return next((column for column in self.columns if column.lower() == name.lower()), None)

    def require(self, name: str) -> str:
        column = self.find(name)
        if column is None:
            raise UsageError(
                f"{self.argument} has no column '{name}'. Its columns are: {', '.join(self.columns)}"
            )
        return column

    def rows(self, columns: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        """Missing values come as None. An Arrow stream can be read only once."""
        data = self._data
        positions = [self.columns.index(column) for column in columns]
        if isinstance(data, duckdb.DuckDBPyRelation):
            chosen: Any = data.project(", ".join(map(identifier, columns)))
            # DuckDB 1.4 lacks the first method, and would compute every row before it gave an Arrow stream.
            data = (getattr(type(chosen), "to_arrow_reader", None) or type(chosen).fetch_arrow_reader)(
                chosen, _BATCH_ROWS
            )
            positions = list(range(len(columns)))
        if isinstance(data, pa.RecordBatchReader):
            for whole in data:
                for start in range(0, whole.num_rows, _BATCH_ROWS):
                    part = whole.slice(start, _BATCH_ROWS)
                    yield from zip(*(part.column(i).to_pylist() for i in positions), strict=True)
        else:
            for start in range(0, len(data), _BATCH_ROWS):
                part = data.iloc[start : start + _BATCH_ROWS, positions].astype(object)
                yield from part.where(part.notna(), None).itertuples(index=False, name=None)


def _is_instance(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def vertex_key(value: Any) -> Hashable:
    """One form for an id, whichever library has converted it."""
    if type(value).__module__ == "numpy":
        value = value.astype("datetime64[us]").item() if value.dtype.kind == "M" else value.item()
    if isinstance(value, uuid.UUID):
        return str(value)
    if isinstance(value, bytearray):
        return bytes(value)
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, datetime.datetime) and value.tzinfo is None and value.time() == datetime.time():
        return value.date()
    key: Hashable = value
    return key
