"""The declaration of a scalar function that the generated SQL calls."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .._errors import UsageError


@dataclass(frozen=True)
class Primitive:
    """A Python UDF. It sees NULL arguments, and DuckDB may repeat a call or fold a constant one."""

    name: str
    function: Callable[..., Any]
    parameters: Sequence[str] | None  # SQL type names; None accepts any types
    returns: str
    arrow: bool = False  # True: takes and returns Arrow columns; False: one row of Python values


def made_up_arguments() -> UsageError:
    """Anyone can call a primitive, with any arguments."""
    return UsageError(
        "duckclique: this function is internal, or its query has ended. Call k_cliques or another public function"
    )
