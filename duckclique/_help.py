"""The part of `help(duckclique)` that is written from the catalog."""

import textwrap

from ._catalog.arguments import REQUIRED
from ._catalog.declaration import Function
from ._catalog.functions import GRAPH_FUNCTIONS
from ._catalog.read_edges import READ_EDGES
from ._planner.sql_text import literal

_WIDTH = 90


def with_sql_functions(docstring: str) -> str:
    """Under `python -OO` the docstring is None, and stays so."""
    entries = "\n\n".join(map(_entry, [*GRAPH_FUNCTIONS.values(), READ_EDGES]))
    return (
        docstring
        and f"{docstring}\nThe SQL functions, whose optional arguments are set with `:=`:\n\n{entries}\n"
    )


def _entry(function: Function) -> str:
    # Without spaces, an argument is not split across lines.
    arguments = ", ".join(
        argument.name + ("" if argument.default is REQUIRED else f":={literal(argument.default)}")
        for argument in function.arguments
    )
    call = _filled(f"{function.name}({arguments})", 4, 12).replace(":=", " := ")
    return f"{call}\n{_filled(function.description, 8, 8)}"


def _filled(text: str, first_indent: int, indent: int) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=" " * first_indent, subsequent_indent=" " * indent)
