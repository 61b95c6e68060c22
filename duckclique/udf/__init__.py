"""The primitives that DuckDB calls while it runs sql/search.sql. None of them is public."""

from . import arrow_feed, readers, running

PRIMITIVES = (*running.PRIMITIVES, *arrow_feed.PRIMITIVES, *readers.PRIMITIVES)
