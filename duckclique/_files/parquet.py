"""Parquet files, of which only the schema is looked at. DuckDB reads their rows."""

from collections.abc import Sequence

import pyarrow as pa

from .._errors import Cure, UsageError
from .column_types import has_long_integers
from .model import Edges, Options, find_endpoints, naming, unique_names


def is_parquet(path: str, options: Options) -> bool:
    if options.format != "auto":
        return options.format == "parquet"
    with naming(path), open(path, "rb") as stream:
        return stream.read(5) == b"PAR1\x15" or path.lower().endswith(".parquet")


def layout(path: str, options: Options) -> tuple[Edges, list[pa.DataType]]:
    """The columns, without their rows, and the type of each in output order."""
    import pyarrow.parquet as pq  # slow to import, and text files do not need it

    with naming(path), open(path, "rb") as stream:
        try:
            schema = pq.read_schema(stream)
        except (pa.ArrowException, OSError):
            raise UsageError(
                "this is not a whole Parquet file. Write it again, or pass ", Cure(format=None)
            ) from None
        names = unique_names(schema.names)
        edges = Edges(names, find_endpoints(names, options), (), format="parquet")
    return edges, [schema.types[position] for position in edges.order]


def would_lose_digits(columns: Sequence[tuple[str, str, pa.DataType]]) -> bool:
    """Whether a column is DOUBLE in one file and too long for that in another. Each gives its path, name and type."""
    return any(pa.types.is_floating(kind) for _, _, kind in columns) and any(
        kind in (pa.int64(), pa.uint64()) and _has_long_integers(path, name) for path, name, kind in columns
    )


def _has_long_integers(path: str, name: str) -> bool:
    import pyarrow.parquet as pq

    with naming(path), open(path, "rb") as stream:
        return any(
            has_long_integers(batch[0]) for batch in pq.ParquetFile(stream).iter_batches(columns=[name])
        )
