"""A graph file, as the client names it and a worker reads it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import duckdb
import pyarrow as pa

from .._catalog.arguments import MUTUAL
from .._catalog.id_types import check_id_types
from .._catalog.read_edges import READ_EDGES, READING_OPTIONS
from .._errors import UsageError, sent_error_behind, without_query
from .._planner.sql_text import identifier, literal
from .._register import connect_with
from ._identity import GraphIdentity, identify
from ._shared_graph import SharedGraph


@dataclass(frozen=True)
class Source:
    path: str
    mutual: bool
    query: str

    @classmethod
    def checked(cls, path: str | os.PathLike[str], mutual: bool, options: Mapping[str, Any]) -> Self:
        if unknown := [name for name in options if name not in READING_OPTIONS]:
            raise UsageError(
                f"there is no argument '{unknown[0]}'. A file takes: {', '.join(READING_OPTIONS)}"
            )
        if not isinstance(path, str | os.PathLike):
            raise UsageError(f"path must name a file, not a {type(path).__name__}. Save the edges as Parquet")
        arguments = READ_EDGES.accept({"path": os.fspath(path), **options})
        path = os.fspath(path)
        if "://" not in path and not path.startswith("~/"):
            path = os.path.join(os.getcwd(), path)  # workers have working directories of their own
        named = "".join(f", {identifier(name)} := {literal(arguments[name])}" for name in options)
        mutual = MUTUAL.accept(mutual)
        edges = f"read_edges({literal(path)}{named}, both_ways := {literal(mutual)})"
        return cls(path, mutual, f"SELECT src, dst FROM {edges}")

    def load(self, threads: int) -> tuple[SharedGraph, GraphIdentity]:
        try:
            with connect_with(["read_edges"]) as connection:
                connection.execute(f"SET threads = {threads}")
                connection.execute("SET enable_progress_bar = false; SET TimeZone = 'UTC'")
                edges, id_type = self._read(connection)
                graph = SharedGraph(edges["src"], edges["dst"], mutual=self.mutual, threads=threads)
                del edges
                return graph, identify(connection, graph, id_type, threads)
        except duckdb.Error as error:
            raise sent_error_behind(error) or UsageError(without_query(error)) from None

    def _read(self, connection: duckdb.DuckDBPyConnection) -> tuple[pa.Table, str]:
        rows = connection.sql(self.query)
        check_id_types(dict(zip(rows.columns, map(str, rows.types), strict=True)))
        id_type = str(rows.project("coalesce(src, dst)").types[0])
        if id_type == "UUID":
            connection.execute("SET arrow_lossless_conversion = true")  # or it would become text
        return rows.project(f"src::{id_type} AS src, dst::{id_type} AS dst").to_arrow_table(), id_type
