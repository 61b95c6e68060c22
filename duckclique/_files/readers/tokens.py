"""The words and marks of a bracketed format."""

import re

from ..._errors import UsageError
from ..text import Text


class Tokens:
    """`pattern` skips what comes between tokens, and captures the next. `next` is '' at the end."""

    def __init__(self, text: Text, pattern: re.Pattern[str], format: str) -> None:
        self.document = "".join(text.pieces())
        self._pattern, self._format = pattern, format
        self.next, self.start = "", 0
        self.resume_at(0)

    def resume_at(self, position: int) -> None:
        found = self._pattern.match(self.document, position)
        assert found  # every pattern takes any one character, or the end, as a last resort
        self.next, self.start = found[1], found.start(1)

    def take(self) -> str:
        token = self.next
        self.resume_at(self.start + len(token))
        return token

    def skip(self, *tokens: str) -> bool:
        """Take the next token if it is one of these, in any letter case."""
        return self.next.lower() in tokens and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.skip(token):
            raise self.lacking(f"'{token}'")

    def lacking(self, wanted: str) -> UsageError:
        found = f"has {self.next[:30]!r}" if self.next else "ends the file"
        return self.error(f"{found} where {self._format} needs {wanted}. Correct it, or export it again")

    def error(self, problem: str) -> UsageError:
        line = self.document.count("\n", 0, self.start) + 1
        return UsageError(f"line {line} {problem}", line=line)
