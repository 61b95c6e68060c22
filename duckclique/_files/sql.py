"""The SELECT that reads a graph file."""

import functools
import glob
import operator
import re
from collections import defaultdict
from collections.abc import Sequence

from .._catalog.endpoints import written_position
from .._errors import UsageError, send_through_sql
from .._planner.sql_text import identifier, literal
from . import parquet
from .model import CsvScan, Options
from .paths import Settings, check_remote, is_remote, local_files
from .primitive import PARSE_FILE, request
from .survey import Survey, survey


def read_edges_sql(path: str, options: Options, settings: Settings, function: str = "read_edges") -> str:
    """One SELECT of `src, dst` and the file's other edge columns. `function` starts its run-time errors."""
    if not path or "\0" in path:
        raise UsageError(f"{path!r} is not a path. Name a file, as in 'edges.csv'")
    if is_remote(path):
        check_remote(path, settings)
        return _remote(path, options, function)
    files = local_files(path, settings)
    if parquet.is_parquet(files[0], options):
        return _parquet(files, options)
    return _text(files, options, function, _threads(settings))


def describe(path: str, options: Options, settings: Settings) -> str:
    """The format and the endpoint columns that are taken for a local file, or for the first of a glob."""
    file = local_files(path, settings)[0]
    if parquet.is_parquet(file, options):
        return parquet.layout(file, options)[0].describe("parquet")
    return survey(file, options, _threads(settings)).description


def _threads(settings: Settings) -> int:
    return int(str(settings.get("threads", 1)))


def _parquet(files: Sequence[str], options: Options) -> str:
    layouts, types = zip(*(parquet.layout(file, options) for file in files), strict=True)
    names = [[layout.names[position] for position in layout.order] for layout in layouts]
    _check_same_columns(files, names)
    as_text = [
        parquet.would_lose_digits(
            [(file, own[at], kinds[at]) for file, own, kinds in zip(files, names, types, strict=True)]
        )
        for at in range(len(names[0]))
    ]
    if any(as_text[:2]):
        as_text[:2] = True, True
    columns = ", ".join(
        f"{identifier(name)}{'::VARCHAR' if is_text else ''} AS {identifier(output)}"
        for name, is_text, output in zip(names[0], as_text, layouts[0].output_names, strict=True)
    )
    # Without union_by_name, later files are cast to the first one's types, and '007' becomes 7.
    return " UNION ALL ".join(
        f"SELECT {columns} FROM read_parquet({_paths(group)}, union_by_name = true, hive_partitioning = false)"
        for group in ([[file] for file in files] if any(as_text) else [files])
    )


def _text(files: Sequence[str], options: Options, function: str, threads: int) -> str:
    surveys = {file: survey(file, options, threads) for file in files}
    surveys = {file: found for file, found in surveys.items() if found.has_rows} or {
        files[0]: surveys[files[0]]
    }
    _check_same_columns(list(surveys), [found.names for found in surveys.values()])
    names = next(iter(surveys.values())).names
    columns = zip(*(found.values for found in surveys.values()), strict=True)
    types = [functools.reduce(operator.or_, column).sql_type for column in columns]

    alike: dict[tuple[str, str] | None, list[str]] = defaultdict(list)
    for file, found in surveys.items():
        alike[_csv_parts(found, found.scan, names, types) if found.scan else None].append(file)
    return " UNION ALL ".join(
        f"SELECT {parts[0]} FROM read_csv({_paths(group)}, {parts[1]})"
        if parts
        else _parsed(_paths(group), options, names, types, function)
        for parts, group in alike.items()
    )


def _csv_parts(found: Survey, scan: CsvScan, names: Sequence[str], types: Sequence[str]) -> tuple[str, str]:
    """The select list and the options for `read_csv`, which is left nothing to guess."""
    positions = [scan.first_column + position for position in found.positions]
    kinds = dict.fromkeys(range(scan.width), "VARCHAR") | dict(zip(positions, types, strict=True))
    columns = ", ".join(f"c{position}: '{kind}'" for position, kind in kinds.items())
    quote = literal('"' if scan.quoted else "")
    line_end = (found.line_end or "\n").encode("unicode_escape").decode()
    return (
        ", ".join(f"c{at} AS {identifier(name)}" for at, name in zip(positions, names, strict=True)),
        f"columns = {{{columns}}}, delim = {literal(scan.delimiter)}, quote = {quote}, escape = {quote}, "
        f"new_line = '{line_end}', skip = {scan.skip}, header = false, auto_detect = false, "
        f"compression = '{found.compression}', hive_partitioning = false",
    )


def _parsed(paths: str, options: Options, names: Sequence[str], types: Sequence[str], function: str) -> str:
    columns, used = [], {"integers": 0, "texts": 0}
    for name, kind in zip(names, types, strict=True):
        field = "integers" if kind == "BIGINT" else "texts"
        used[field] += 1
        columns.append(f"unnest(file.{field}[{used[field]}])::{kind} AS {identifier(name)}")
    parse = f"{PARSE_FILE}(content, filename, {literal(request(options, types, function))})"
    return (
        f"SELECT {', '.join(columns)} FROM ("
        f"SELECT CASE WHEN parsed.problem IS NULL THEN parsed ELSE error(parsed.problem) END AS file "
        f"FROM (SELECT {parse} AS parsed FROM read_blob({paths})))"
    )


def _remote(url: str, options: Options, function: str) -> str:
    """Only DuckDB can open a URL, and only once the query is planned, so the columns cannot depend on it."""
    is_parquet = re.search(r"\.(parquet|pq)($|\?)", url, re.IGNORECASE)
    if options.format == "parquet" or (options.format == "auto" and is_parquet):
        src, dst = (
            name if written_position(name) else identifier(name)
            for name in (options.src or "src", options.dst or "dst")
        )
        source = f"read_parquet({literal(url)}, union_by_name = true)"
        return f"SELECT {src} AS src, {dst} AS dst FROM {source}"
    select = _parsed(literal(url), options, ["src", "dst"], ["VARCHAR", "VARCHAR"], function)
    missing = literal(send_through_sql(UsageError(f"no such file: '{url}'. Check the URL"), function))
    # read_blob gives no rows, and no error, for a file that is not there.
    return (
        f"{select} UNION ALL SELECT NULL, NULL "
        f"FROM (SELECT count(*) AS files FROM read_blob({literal(url)})) "
        f"WHERE CASE WHEN files = 0 THEN error({missing}) ELSE false END"
    )


def _check_same_columns(files: Sequence[str], names: Sequence[Sequence[str]]) -> None:
    for file, own in zip(files, names, strict=True):
        if [name.lower() for name in own] != [name.lower() for name in names[0]]:
            raise UsageError(
                f"'{file}' has the columns {', '.join(own)}, but '{files[0]}' has {', '.join(names[0])}. "
                "Read them separately"
            )


def _paths(files: Sequence[str]) -> str:
    """DuckDB expands wildcards in every path, so those that are part of a name are escaped."""
    return "[" + ", ".join(literal(glob.escape(file)) for file in files) + "]"
