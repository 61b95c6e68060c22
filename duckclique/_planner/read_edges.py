"""Plans the reading of a file, for read_edges or for a graph function that was given a path."""

from collections.abc import Mapping
from typing import Any

from .. import _files
from .._catalog.declaration import Arguments
from .._errors import UsageError


def plan_read_edges(arguments: Arguments, settings: Mapping[str, Any], function: str = "read_edges") -> str:
    given = {name: value for name, value in arguments.items() if value is not None}
    try:
        return _files.read_edges_sql(given.pop("path"), _files.Options(**given), settings, function)
    except KeyboardInterrupt:  # the planner would be called again, and a large file takes long to check
        raise UsageError("interrupted while checking the file") from None
