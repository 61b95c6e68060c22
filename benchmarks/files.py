"""What the first read of a clean text file costs beside DuckDB's own reader."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import duckclique

from .harness import OURS, Bench, Outcome, Table, sql

_EDGES = 10_000_000
_VERTICES = 1_000_000
_ENDS = f"hash(range) % {_VERTICES} AS src, hash(range, 1) % {_VERTICES} AS dst"
_CASES = {
    "integer ids": "src, dst",
    "integer ids and a weight": "src, dst, round((src + dst) / 997, 3) AS weight",
    "text ids": "'user' || src AS src, 'user' || dst AS dst",
}


def files(bench: Bench) -> Iterator[Table]:
    table = Table(
        "Reading a CSV file",
        f"`SELECT count(src) + count(dst)` over {_EDGES:,} edges. Each `read_edges` is a first one, which checks "
        "every line while the query is planned. The target is twice `read_csv`.",
        ["case", "read_edges, s", "read_csv, s", "ratio"],
        [],
    )
    with (
        tempfile.TemporaryDirectory() as folder,
        duckclique.connect(config={"threads": bench.threads}) as con,
    ):
        path = Path(folder, "edges.csv")
        query = f"SELECT count(src) + count(dst) FROM {{}}('{path}')"

        def first_read() -> Outcome:
            os.utime(path)  # what was learnt about a file is kept only until it changes
            return sql(con, query.format("read_edges"))()

        for case, columns in _CASES.items():
            con.sql(f"SELECT {columns} FROM (SELECT {_ENDS} FROM range({_EDGES}))").write_csv(str(path))
            contenders = {OURS: first_read, "read_csv": sql(con, query.format("read_csv"))}
            ours, theirs = bench.race(contenders, 2 * _EDGES).values()
            table.rows.append([case, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}"])
    yield table
