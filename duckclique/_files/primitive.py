"""The UDF that parses what `read_csv` cannot. It is given bytes, and never opens a file.

Every connection has it, so it imports the readers only once it is called.
"""

import dataclasses
import io
import itertools
import json
from collections.abc import Sequence

import pyarrow as pa

from .._engine.exit import lending
from .._errors import UsageError, send_through_sql
from ..udf.primitive import Primitive
from .model import Options, naming

PARSE_FILE = "__duckclique_parse_file"
_RESULT = pa.struct(
    [
        ("problem", pa.string()),
        ("integers", pa.list_(pa.list_(pa.int64()))),
        ("texts", pa.list_(pa.list_(pa.string()))),
    ]
)
_TOO_LARGE = "it is too large to parse in memory. Split it, or save it as UTF-8 CSV or Parquet"
_CHANGED = "it has changed since the query was planned. Run the query again"


def request(options: Options, types: Sequence[str], function: str) -> str:
    """The third argument. BIGINT columns come back in `integers` and the rest in `texts`, in order."""
    return json.dumps([dataclasses.asdict(options), types, function])


def _parse_files(contents: pa.Array, names: pa.Array, requests: pa.Array) -> pa.Array:
    results = [pa.array([], _RESULT)]
    for content, name, wanted in zip(contents, names.to_pylist(), requests.to_pylist(), strict=True):
        options, types, function = _parse_request(wanted)
        if name is None or not content.is_valid:
            raise _misuse()
        try:
            with naming(name):
                try:
                    results.append(_parse_file(content.as_py(), name, options, types))
                except (MemoryError, pa.ArrowCapacityError):
                    raise UsageError(_TOO_LARGE) from None
        except UsageError as error:
            results.append(pa.array([{"problem": send_through_sql(error, function)}], _RESULT))
    return results[1] if len(results) == 2 else pa.concat_arrays(results)


def _parse_request(text: str) -> tuple[Options, list[str], str]:
    from .column_types import TYPES

    try:
        arguments, types, function = json.loads(text)
        if len(types) >= 2 and set(types) <= set(TYPES):
            return Options(**arguments), types, function
    except (TypeError, ValueError):
        pass
    raise _misuse()


def _misuse() -> UsageError:
    return UsageError(f"{PARSE_FILE} is internal. Call read_edges instead")


def _parse_file(content: bytes, name: str, options: Options, types: list[str]) -> pa.Array:
    from .column_types import as_integers
    from .containers import Contents
    from .formats import read

    _, edges = read(Contents(io.BytesIO(content), name, options.member), options)
    if len(edges.names) < len(types):
        raise UsageError(_CHANGED)
    integers: list[list[pa.Array]] = [[] for kind in types if kind == "BIGINT"]
    texts: list[list[pa.Array]] = [[] for kind in types if kind != "BIGINT"]
    for batch in edges.batches:
        next_integers, next_texts = iter(integers), iter(texts)
        for kind, position in zip(types, edges.order, strict=False):
            if kind != "BIGINT":
                next(next_texts).append(batch[position].cast(pa.string()))
            elif (column := as_integers(batch[position])) is not None:
                next(next_integers).append(column)
            else:
                raise UsageError(_CHANGED)
    fields = [pa.nulls(1, pa.string()), _nest(integers, pa.int64()), _nest(texts, pa.string())]
    return pa.StructArray.from_arrays(fields, fields=list(_RESULT))


def _nest(columns: list[list[pa.Array]], kind: pa.DataType) -> pa.Array:
    """One value: the list of the columns, each a list."""
    chunks = list(itertools.chain.from_iterable(columns))
    ends = [0, *itertools.accumulate(sum(map(len, column)) for column in columns)]
    if ends[-1] >= 2**31 or (kind == pa.string() and sum(chunk.nbytes for chunk in chunks) >= 2**31):
        raise MemoryError
    inner = pa.ListArray.from_arrays(ends, pa.concat_arrays(chunks or [pa.array([], kind)]))
    return pa.ListArray.from_arrays([0, len(columns)], inner)


PRIMITIVES = (
    Primitive(
        PARSE_FILE,
        lending(_parse_files),
        ["BLOB", "VARCHAR", "VARCHAR"],
        "STRUCT(problem VARCHAR, integers BIGINT[][], texts VARCHAR[][])",
        arrow=True,
    ),
)
