"""Installs the primitives of native/duckdb/, which reach every database opened afterwards."""

import ctypes
import os
import sys
from collections.abc import Callable

from .._engine.ctrl_c import shielded
from .._engine.native import core
from .._planner.releases import HAS_STATIC_EXTENSIONS
from . import executions

NAME = "__duckclique_feed_native"

# If two copies of this package installed the primitive, DuckDB would refuse to open any database. So the first
# leaves a mark where the others will see it, and they use the Arrow route.
_MARK = "_duckclique_has_installed_feed"


def _check_in(number: int, raise_failure: Callable[[], None]) -> str | None:
    """The primitive calls this now and then, and when it fails. Returns the error for DuckDB to raise."""
    execution = executions.find(number)
    execution.feed(lambda _edges: raise_failure())
    return execution.failure


def _is_wanted() -> bool:
    return os.environ.get("DUCKCLIQUE_FEED", "").lower() != "arrow"


def _install() -> bool:
    if not HAS_STATIC_EXTENSIONS or not _is_wanted() or hasattr(sys, _MARK):
        return False
    try:
        host = ctypes.CDLL(sys.modules["_duckdb"].__file__)
    except (KeyError, AttributeError, OSError):  # a build of DuckDB that is packaged in some other way
        return False

    def address_of(symbol: str) -> int:
        return ctypes.cast(getattr(host, symbol, 0), ctypes.c_void_p).value or 0

    setattr(sys, _MARK, True)
    return core.install_feed(address_of, shielded(_check_in, executions.interrupt))


_IS_INSTALLED = _install()


def is_enabled() -> bool:
    """Whether a connection that is registered now should use the primitive, if its database has it."""
    return _IS_INSTALLED and _is_wanted()
