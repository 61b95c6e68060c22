"""Notices `src = 'a'` written for `src := 'a'`.

DuckDB takes the former for a comparison of the texts 'src' and 'a', and passes the answer by position. Its value
alone cannot give it away, since `mutual` and `header` take Booleans, and so may `containing`.
"""

import re

from .._catalog.arguments import boolean
from .._catalog.declaration import Function
from .._errors import Cure, UsageError

_TOKEN = re.compile(r"""  '(?:[^']|'')*' | "(?:[^"]|"")*" | [^'"()\[\]{},]+ | .  """, re.VERBOSE)
# As DuckDB writes it, once it has turned the name into a text: (CAST('src' AS VARCHAR) = CAST('a' AS VARCHAR))
_COMPARISON = re.compile(r"\((?P<left>(?:CAST\()?'(?P<name>\w+)'(?: AS .*?\))?) = (?P<right>.*)\)", re.DOTALL)


def refuse_comparisons(function: Function, written: str) -> None:
    """`written` is DuckDB's text for an expression that holds `row(...)` of all the arguments, in their order."""
    if " = " not in written:
        return
    names = [argument.name for argument in function.arguments]
    for argument, expression in zip(function.arguments, _fields_of_row(written), strict=False):
        if not (match := _COMPARISON.fullmatch(expression)):
            continue
        name = match["name"].lower()
        # A Boolean may come from a real comparison, as a user's macro makes of `mutual := mode = 'mutual'`.
        is_meant = name not in names or (name == argument.name and match["left"] == match["right"])
        if argument.check is boolean and is_meant:
            continue
        if name not in names:
            raise UsageError(
                f"{match['name']} = ... is a comparison. Name an argument with :=, as one of: {', '.join(names)}"
            )
        raise UsageError(f"{name} = ... is a comparison. To name the argument, use ", Cure(**{name: None}))


def _fields_of_row(written: str) -> list[str]:
    fields, depth = [""], 0
    for token in _TOKEN.findall(re.split(r'row"?\(', written, maxsplit=1)[-1]):
        depth += (token in "([{") - (token in ")]}")
        if depth < 0:
            break
        if token == "," and depth == 0:
            fields.append("")
        else:
            fields[-1] += token
    return [field.strip() for field in fields]
