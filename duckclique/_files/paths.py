"""From a path argument to files, within DuckDB's file-access settings."""

import os
import re
from collections.abc import Mapping
from pathlib import PurePath

import duckdb

from .._errors import UsageError, without_query
from .._planner.sql_text import NAME_PART

SETTINGS = (
    "enable_external_access",
    "allowed_directories",
    "allowed_paths",
    "disabled_filesystems",
    "file_search_path",
    "home_directory",
)
# The SQL that reads each setting. current_setting always reports disabled_filesystems as empty, so that one
# is found by planning a query that names a local path. Nothing is run, and no file is opened.
SETTING_EXPRESSIONS = {name: f"current_setting('{name}')" for name in SETTINGS} | {
    "disabled_filesystems": "CASE WHEN json_serialize_plan('FROM glob(''.'')')::VARCHAR "
    "LIKE '%LocalFileSystem has been disabled%' THEN 'LocalFileSystem' ELSE '' END"
}
Settings = Mapping[str, object]

_SQL_NAME = re.compile(rf"\s*(?:{NAME_PART})(?:\s*\.\s*(?:{NAME_PART}))*\s*")
_URL = re.compile(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)
_WILDCARD = re.compile(r"[*?\[]")
# Not .edges, .graph, .net or .col, which are as likely to be the table in schema.table.
_FILE_ENDING = re.compile(r"\.(csv|tsv|txt|dat|parquet|pq|gz|mtx|clq|dimacs|metis|paj|edgelist)$", re.I)


def is_remote(path: str) -> bool:
    return bool(_URL.match(path)) and not path.startswith("file://")


def names_a_file(text: str, settings: Settings) -> bool:
    """Whether an `edges_table` that is not a SELECT is a path, glob or URL rather than a table's name."""
    if _SQL_NAME.fullmatch(text):
        if "." not in text or '"' in text:
            return False
    elif re.search(r"[/\\]", text) or re.fullmatch(r"\S*[.*?]\S*", text):
        return True
    if _FILE_ENDING.search(text):
        return True
    if not _external_access(settings) or _local_files_disabled(settings):
        return False
    return any(os.path.isfile(candidate) for candidate in _candidates(text, settings))


def check_remote(url: str, settings: Settings) -> None:
    """Refuse early what DuckDB is sure to refuse. It applies its own rules when it opens the URL."""
    allowed = _listed(settings, "allowed_directories") + _listed(settings, "allowed_paths")
    if not _external_access(settings) and not any(is_remote(entry) for entry in allowed):
        raise _forbidden(url)


def local_files(path: str, settings: Settings) -> list[str]:
    """The files that `path` names. A file of exactly that name wins over reading it as a glob."""
    if _local_files_disabled(settings):
        raise UsageError(
            f"cannot read '{path}': disabled_filesystems turns off local files. Load the edges into a table"
        )
    candidates = [candidate for candidate in _candidates(path, settings) if _may_look(candidate, settings)]
    if not candidates:
        raise _forbidden(path)
    found = _matches(candidates, _candidates(path, settings)[0])
    if not all(_may_read(file, settings) for file in found):
        raise _forbidden(path)
    if files := [file for file in found if os.path.isfile(file)]:
        return files
    for candidate in candidates:
        if os.path.isdir(candidate):
            example = os.path.join(path, "*.csv")
            raise UsageError(f"'{path}' is a directory. Name a file, or several as in '{example}'")
        if candidate in found:
            raise UsageError(f"'{path}' is a pipe or device, which cannot be read twice. Save it to a file")
    where = "" if os.path.isabs(candidates[0]) else f"; a relative one starts at {os.getcwd()}"
    raise UsageError(f"no such file: '{path}'. Check the path{where}")


def _matches(candidates: list[str], as_given: str) -> list[str]:
    """As in DuckDB, a file at the path as given wins. Otherwise every folder of the search path is read."""
    if as_given in candidates and os.path.exists(as_given):
        return [as_given]
    searched = [file for candidate in candidates if candidate != as_given for file in _expand(candidate)]
    return searched or (_expand(as_given) if as_given in candidates else [])


def _expand(pattern: str) -> list[str]:
    """DuckDB has its own rules for hidden files and links. The caller's connection is busy, so a new one is asked."""
    if os.path.exists(pattern):
        return [pattern]
    if not _WILDCARD.search(pattern) or "://" in pattern:
        return []
    try:
        with duckdb.connect(config={"threads": 1}) as connection:
            return sorted(file for (file,) in connection.execute("FROM glob(?)", [pattern]).fetchall())
    except duckdb.Error as error:
        raise UsageError(f"cannot expand '{pattern}': {without_query(error)}") from None


def _candidates(path: str, settings: Settings) -> list[str]:
    path = path.removeprefix("file://localhost").removeprefix("file://")
    if path == "~" or path.startswith(("~/", "~" + os.sep)):
        path = str(settings.get("home_directory") or os.path.expanduser("~")) + path[1:]
    if os.path.isabs(path):
        return [path]
    folders = str(settings.get("file_search_path") or "").split(",")
    return [path, *(os.path.join(folder, path) for folder in folders if folder)]


def _may_look(pattern: str, settings: Settings) -> bool:
    """Whether expanding `pattern` starts in an allowed place and cannot climb out of it."""
    if _external_access(settings):
        return True
    fixed, *rest = _WILDCARD.split(pattern, maxsplit=1)
    if not rest:
        return _may_read(pattern, settings)
    return ".." not in PurePath(rest[0]).parts and _may_read(os.path.dirname(fixed), settings)


def _may_read(path: str, settings: Settings) -> bool:
    if _external_access(settings):
        return True

    def resolved(setting: str) -> list[str]:
        return [os.path.realpath(entry) for entry in _listed(settings, setting) if not is_remote(entry)]

    real = os.path.realpath(path)
    return real in resolved("allowed_paths") or any(
        PurePath(real).is_relative_to(folder) for folder in resolved("allowed_directories")
    )


def _external_access(settings: Settings) -> bool:
    return str(settings.get("enable_external_access")).lower() == "true"


def _local_files_disabled(settings: Settings) -> bool:
    return "localfilesystem" in str(settings.get("disabled_filesystems")).lower()


def _listed(settings: Settings, name: str) -> list[str]:
    entries = settings.get(name)
    return [str(entry) for entry in entries] if isinstance(entries, list | tuple) else []


def _forbidden(path: str) -> UsageError:
    return UsageError(
        f"cannot read '{path}': enable_external_access is false. "
        "Use a file under allowed_directories, or load the edges into a table"
    )
