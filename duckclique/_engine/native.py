"""Loads the build of the core that suits this processor."""

import importlib
import importlib.util
import os
from types import ModuleType
from typing import TYPE_CHECKING


def _is_built(variant: str) -> bool:
    return importlib.util.find_spec(f".._core_{variant}", __package__) is not None


def _load(variant: str) -> ModuleType:
    return importlib.import_module(f".._core_{variant}", __package__)


def _best_core() -> ModuleType:
    wants_portable = os.environ.get("DUCKCLIQUE_KERNELS") == "portable"
    if _is_built("portable"):
        portable = _load("portable")
        return _load("avx2") if not wants_portable and portable.has_avx2() and _is_built("avx2") else portable
    if not _is_built("avx2"):
        raise ImportError(
            "duckclique's core is not compiled. In its clone, run `./run demo` or `pip install .`"
        )
    if wants_portable:
        raise ImportError(
            "DUCKCLIQUE_KERNELS is 'portable', but only this processor's kernels were compiled. "
            "`pip install .` compiles them all"
        )
    return _load("avx2")  # it was built alone, for this processor


if TYPE_CHECKING:
    from .. import _core_portable as core
else:
    core = _best_core()

# Raise this whenever a change to the orders or to native/search/roots/shards.cpp moves a clique to another shard.
# Stored parts record it, so that shards cut in different ways are never mixed.
SHARD_SCHEME = 1

__all__ = ["SHARD_SCHEME", "core"]
