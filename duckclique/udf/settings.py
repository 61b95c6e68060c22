"""The settings that a call is planned under."""

import functools
import re
from collections.abc import Iterator, Mapping
from typing import Any

from .. import _files
from . import connections
from .primitive import made_up_arguments

# The macro passes these, since they may differ from one connection to the next.
_PER_CONNECTION = "threads", "memory_limit", "enable_progress_bar_print", "file_search_path", "home_directory"
PASSED_SETTINGS = {name: f"system.main.current_setting('{name}')" for name in _PER_CONNECTION} | {
    # Volatile, so it must stay out of the planned SQL: DuckDB 2.0 would run a subquery once per outer row.
    "query_id": "system.main.current_query_id()"
}


def _are_sound(passed: object) -> bool:
    return (
        isinstance(passed, dict)
        and passed.keys() >= PASSED_SETTINGS.keys()
        and isinstance(passed["memory_limit"], str)
        and isinstance(passed["threads"], int)
        and passed["threads"] >= 1
    )


def parse_memory_limit(setting: str) -> float:
    """DuckDB reports it as '18.8 GiB' or '512 bytes', rounded down."""
    match = re.fullmatch(r"(\d+\.?\d*) ?(?:([KMGTP])iB|bytes?)", setting)
    if not match:
        return float("inf")
    return float(match[1]) * 1024.0 ** " KMGTP".index(match[2] or " ")


class Settings(Mapping[str, Any]):
    """File access is asked of the database itself, so that a planner called by hand cannot claim it."""

    def __init__(self, connection: str, passed: Mapping[str, Any]) -> None:
        if not _are_sound(passed):
            raise made_up_arguments()
        self._connection = connections.find(connection)
        self._passed = {name: passed[name] for name in PASSED_SETTINGS}

    @functools.cached_property
    def _all(self) -> dict[str, Any]:
        with self._connection.cursor() as cursor:
            (values,) = cursor.execute(f"SELECT {', '.join(_files.SETTING_EXPRESSIONS.values())}").fetchall()
        return dict(zip(_files.SETTING_EXPRESSIONS, values, strict=True)) | self._passed

    def __getitem__(self, name: str) -> Any:
        return self._passed[name] if name in self._passed else self._all[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)
