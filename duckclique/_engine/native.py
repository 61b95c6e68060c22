"""Loads the build of the core that suits this processor."""

import importlib
import importlib.util
import os
from typing import TYPE_CHECKING

from .. import _core_portable as core

if not TYPE_CHECKING and (
    os.environ.get("DUCKCLIQUE_KERNELS") != "portable"
    and core.has_avx2()
    and importlib.util.find_spec(".._core_avx2", __package__)
):
    core = importlib.import_module(".._core_avx2", __package__)

# Raise this whenever a change to the orders or to native/search/roots/shards.cpp moves a clique to another shard.
# Stored parts record it, so that shards cut in different ways are never mixed.
SHARD_SCHEME = 1

__all__ = ["SHARD_SCHEME", "core"]
