"""Results as a file, which appears whole or not at all."""

import contextlib
import glob
import os
import re
import shutil
import tempfile
from collections.abc import Iterable

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from .._errors import UsageError
from .._planner.sql_text import identifier, literal
from .stopping import interruptibly

_ENDING = re.compile(r"\.parquet$|\.(csv|tsv|json|jsonl|ndjson)(\.gz)?$")


def file_ending(path: str) -> str | None:
    """The end of `path` that names a format, in lower case."""
    match = _ENDING.search(path.lower())
    return match[0] if match else None


def check_output(path: str, inputs: Iterable[str]) -> None:
    """Refuse before the search what would fail, or do harm, after it. `inputs` are paths or globs."""
    target = _target(path)
    if os.path.exists(target):
        if not os.path.isfile(target):
            raise UsageError(f"'{path}' is a directory or device. Give -o the name of a file")
        if any(_names(pattern, target) for pattern in inputs):
            raise UsageError(f"'{path}' is also the input. Give -o another name")
    if file_ending(path) is None:
        raise UsageError(
            f"cannot tell a format from '{path}'. End the name in .parquet, .csv, .tsv, .json or .jsonl"
        )
    folder = os.path.dirname(target)
    if not os.path.isdir(folder):
        raise UsageError(f"cannot write '{path}': there is no directory '{folder}'. Create it first")
    if not os.access(folder, os.W_OK) or (os.path.exists(target) and not os.access(target, os.W_OK)):
        raise UsageError(f"cannot write '{path}': permission denied. Give -o another place")


def write_file(connection: DuckDBPyConnection, result: DuckDBPyRelation, path: str) -> None:
    target = _target(path)
    # A directory, so that once it is removed, a query that has not yet stopped can leave nothing behind.
    with tempfile.TemporaryDirectory(prefix=".duckclique-", dir=os.path.dirname(target)) as folder:
        draft = os.path.join(folder, f"draft{file_ending(path)}")
        interruptibly(connection, lambda: _write(result, draft))
        with open(draft, "rb+") as written:
            os.fsync(written.fileno())
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)


def _target(path: str) -> str:
    return os.path.realpath(os.path.expanduser(path))


def _names(pattern: str, file: str) -> bool:
    pattern = os.path.expanduser(pattern.removeprefix("file://"))
    paths = [pattern] if os.path.exists(pattern) else glob.iglob(pattern, recursive=True, include_hidden=True)
    return any(os.path.exists(path) and os.path.samefile(path, file) for path in paths)


def _write(result: DuckDBPyRelation, path: str) -> None:
    """DuckDB compresses a text file whose name ends in .gz."""
    kind = os.path.splitext(path.removesuffix(".gz"))[1]
    if kind == ".parquet":
        _exact_in_parquet(result).write_parquet(path)
    elif kind in (".csv", ".tsv"):
        result.write_csv(path, header=True, sep="," if kind == ".csv" else "\t")
    else:
        copy = f"COPY (FROM __duckclique_result) TO {literal(path)} (FORMAT json, ARRAY {kind == '.json'})"
        result.query("__duckclique_result", copy)


def _exact_in_parquet(result: DuckDBPyRelation) -> DuckDBPyRelation:
    """Parquet has no 128-bit integers, and DuckDB would round them to DOUBLE."""
    casts = ["::DECIMAL(38, 0)" if str(kind) in ("HUGEINT", "UHUGEINT") else "" for kind in result.types]
    if not any(casts):
        return result
    columns = enumerate(zip(casts, result.columns, strict=True), 1)
    return result.project(", ".join(f"#{at}{cast} AS {identifier(name)}" for at, (cast, name) in columns))
