"""The one exception for mistakes that the caller can put right."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._planner.sql_text import literal


class Cure:
    """Arguments that an error suggests, as in `Cure(delimiter=";")`. None leaves the value to the caller."""

    def __init__(self, **arguments: str | int | bool | None) -> None:
        self.arguments = arguments

    def __str__(self) -> str:
        return ", ".join(
            f"{name} :=" if value is None else f"{name} := {literal(value)}"
            for name, value in self.arguments.items()
        )


class Setting(Cure):
    """A setting of DuckDB that an error names. The command line has a flag for it too."""

    def __init__(self, name: str) -> None:
        super().__init__(**{name: None})

    def __str__(self) -> str:
        return ", ".join(self.arguments)


class UsageError(ValueError):
    """A mistake that the caller can put right. Inside SQL, its text arrives in DuckDB's own exception.

    Args:
        *wording: The parts of the cause, which are joined as they are. Cures stay apart, so that a command
            line can show them as flags.
        function: The function that was called.
        argument: The name of the argument at fault.
        line: The line of the input file at fault, from 1.

    Attributes:
        cause: What is wrong, and then the cure.
        function: The function that was called, or None.
        argument: The name of the argument at fault, or of the first that the cure sets, or None.
        line: The line of the input file at fault, from 1, or None.
    """

    def __init__(
        self,
        *wording: str | Cure,
        function: str | None = None,
        argument: str | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__("".join(map(str, wording)))
        self._wording = wording
        self.function, self.line = function, line
        self.argument = argument or next((name for cure in self.cures for name in cure.arguments), None)

    @property
    def cause(self) -> str:
        """What is wrong, and then the cure, without the function's name."""
        return self.worded(str)

    @property
    def cures(self) -> list[Cure]:
        """The arguments and settings that the cause suggests."""
        return [part for part in self._wording if isinstance(part, Cure)]

    def worded(self, show: Callable[[Cure], str]) -> str:
        """The cause, with each cure as `show` writes it.

        Args:
            show: Gives the text of one cure.

        Returns:
            The text, without the function's name.
        """
        return "".join(show(part) if isinstance(part, Cure) else part for part in self._wording)

    def amid(self, before: str = "", after: str = "") -> "UsageError":
        """The same error, with more words around its cause.

        Args:
            before: The text to put in front.
            after: The text to put behind.

        Returns:
            A new error, with this one's function, argument and line.
        """
        return UsageError(
            before, *self._wording, after, function=self.function, argument=self.argument, line=self.line
        )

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
    # A copy, as the traceback would keep the caller's data alive.
    sent = error.amid() if isinstance(error, UsageError) else UsageError(str(error))
    sent.function = function
    _sent.append(sent)
    return str(sent)


def sent_error_behind(error: Exception) -> UsageError | None:
    """The error, with its parts, whose text DuckDB has raised as `error`."""
    text = str(error)
    return next((sent for sent in reversed(_sent.copy()) if str(sent) in text), None)


def without_query(error: Exception) -> str:
    """The text of an error of DuckDB's own, which has no parts, up to where it quotes the query."""
    return str(error).partition("\n\nLINE ")[0]
