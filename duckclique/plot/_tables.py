"""Reads DuckDB relations and pandas, Polars and Arrow tables as rows of Python values."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

import duckdb
import pyarrow as pa

from .._errors import UsageError
from .._planner.sql_text import identifier
from ._ids import values_of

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
        types = [""] * len(self.columns)  # in SQL, where that is known
        if isinstance(data, duckdb.DuckDBPyRelation):
            chosen: Any = data.project(", ".join(map(identifier, columns)))
            # DuckDB 1.4 lacks the first method, and would compute every row before it gave an Arrow stream.
            data = (getattr(type(chosen), "to_arrow_reader", None) or type(chosen).fetch_arrow_reader)(
                chosen, _BATCH_ROWS
            )
            positions, types = list(range(len(columns))), list(map(str, chosen.types))
        if isinstance(data, pa.RecordBatchReader):
            for whole in data:
                for start in range(0, whole.num_rows, _BATCH_ROWS):
                    part = whole.slice(start, _BATCH_ROWS)
                    values = (values_of(part.column(i), types[i].startswith("UHUGEINT")) for i in positions)
                    yield from zip(*values, strict=True)
        else:
            for start in range(0, len(data), _BATCH_ROWS):
                part = data.iloc[start : start + _BATCH_ROWS, positions].astype(object)
                yield from part.where(part.notna(), None).itertuples(index=False, name=None)


def _is_instance(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))
