"""The one exception for mistakes that the caller can put right."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager


class UsageError(ValueError):
    """A mistake that the caller can put right. Inside SQL, its text arrives in DuckDB's own exception.

    Attributes:
        cause: What is wrong, and then the cure.
        function: The function that was called, or None.
        argument: The name of the argument at fault, or None.
        line: The line of the input file at fault, from 1, or None.
    """

    def __init__(
        self, cause: str, *, function: str | None = None, argument: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause)
        self.cause, self.function, self.argument, self.line = cause, function, argument, line

    def __str__(self) -> str:
        return f"{self.function}: {self.cause}" if self.function else self.cause


@contextmanager
def in_function(function: str) -> Iterator[None]:
    """Name the function in a UsageError that the body raises."""
    try:
        yield
    except UsageError as error:
        error.function = function
        raise


# An error waits here only from DuckDB raising it until its caller catches that, so a few are enough.
_sent: deque[UsageError] = deque(maxlen=16)


def send_through_sql(error: Exception, function: str) -> str:
    """Return the text to give to SQL's error(). An exception from a UDF would come with a traceback."""
    sent = UsageError(str(error))
    if isinstance(error, UsageError):
        vars(sent).update(vars(error))  # a copy, as the traceback would keep the caller's data alive
    sent.function = function
    _sent.append(sent)
    return str(sent)


def sent_error_behind(error: Exception) -> UsageError | None:
    """The error, with its parts, whose text DuckDB has raised as `error`."""
    text = str(error)
    return next((sent for sent in reversed(_sent.copy()) if str(sent) in text), None)
