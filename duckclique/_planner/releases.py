"""What differs between the supported releases of DuckDB."""

import re

import duckdb

# The latest release of each series on which the tests have passed, oldest first.
TESTED = ("1.4.5", "1.5.6", "2.0.1")


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:3]))


def is_newer_than_tested(version: str) -> bool:
    """A later patch counts, as wrong rows have come and gone in patches. So does any build between releases."""
    if not re.fullmatch(r"\d+\.\d+\.\d+", version):
        return True
    release = _numbers(version)
    return not any(tested[:2] == release[:2] and tested >= release for tested in map(_numbers, TESTED))


_RELEASE = _numbers(duckdb.__version__)

IS_DUCKDB_2 = _RELEASE >= (2,)
# Before, lead() OVER () gave the rows of a UNION ALL more than once, so a result must be a single lane.
HAS_SAFE_UNIONS = _RELEASE >= (1, 5, 6)
# A release that rejected our static extension would open no database, so it is offered only to this major one.
HAS_STATIC_EXTENSIONS = _RELEASE[0] == 2
