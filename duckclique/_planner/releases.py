"""What differs between the supported releases of DuckDB."""

import re

import duckdb

_RELEASE = tuple(map(int, re.findall(r"\d+", duckdb.__version__)[:3]))

IS_DUCKDB_2 = _RELEASE >= (2,)
# Before, lead() OVER () gave the rows of a UNION ALL more than once, so a result must be a single lane.
HAS_SAFE_UNIONS = _RELEASE >= (1, 5, 6)
# A release that rejected our static extension would open no database, so it is offered only to this major one.
HAS_STATIC_EXTENSIONS = _RELEASE[0] == 2
