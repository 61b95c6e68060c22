"""Errors as one line, in the command line's own terms."""

import shlex

import duckdb

from .._errors import Cure, UsageError, sent_error_behind, without_query


def describe_error(error: Exception, wrote_sql: bool) -> str:
    """If the user wrote SQL, its functions and arguments are the right terms. Otherwise flags are."""
    if isinstance(error, duckdb.Error):
        error = sent_error_behind(error) or error
    return " ".join(line.strip() for line in _describe(error, wrote_sql).splitlines() if line.strip())


def _describe(error: Exception, wrote_sql: bool) -> str:
    if isinstance(error, UsageError):
        return str(error) if wrote_sql else error.worded(_as_flags)
    if isinstance(error, duckdb.OutOfMemoryException):
        return f"{str(error).splitlines()[0]}. Raise --memory-limit, or use fewer --threads"
    if isinstance(error, duckdb.Error):
        return without_query(error).removeprefix("Invalid Input Error: ")
    if isinstance(error, OSError) and error.strerror:
        return f"'{error.filename}': {error.strerror}" if error.filename else error.strerror
    if isinstance(error, OSError | RuntimeError) and str(error):
        return str(error)
    return f"{type(error).__name__}: {error}"


def _as_flags(cure: Cure) -> str:
    return " ".join(_flag(name.replace("_", "-"), value) for name, value in cure.arguments.items())


def _flag(name: str, value: str | int | bool | None) -> str:
    if value is None or value is True:
        return f"--{name}"
    return f"--no-{name}" if value is False else f"--{name} {shlex.quote(str(value))}"
