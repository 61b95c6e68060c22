"""The arguments of the SQL functions, and the checks on their values."""

import math
import numbers
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from .._errors import UsageError

Check = Callable[[str, Any], Any]  # takes a name and a value, and returns the value as the core wants it
REQUIRED: Any = object()


@dataclass(frozen=True)
class Argument:
    name: str
    check: Check
    default: Any
    help: str
    # False for one that is dealt with on the way to the core or back. The core must read all the others.
    for_core: bool = True

    def accept(self, value: Any) -> Any:
        """NULL stands for the default."""
        if value is None and self.default is REQUIRED:
            raise UsageError(f"{self.name} is NULL. Give {self.help}", argument=self.name)
        try:
            return self.default if value is None else self.check(self.name, value)
        except UsageError as error:
            error.argument = self.name
            raise


def _shown(value: Any) -> str:
    return repr(value) if isinstance(value, str) else str(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool) and math.isfinite(value)


def whole_number(least: int, most: int) -> Check:
    def check(name: str, value: Any) -> int:
        if not _is_number(value) or value != int(value):
            raise UsageError(f"{name} must be a whole number, not {_shown(value)}")
        if value < least:
            raise UsageError(f"{name} must be at least {least:,}, not {value}")
        if value > most:
            raise UsageError(f"{name} must be at most {most:,}, not {value}")
        return int(value)

    return check


def clique_size(name: str, value: Any) -> int:
    """Any size past a billion finds what a billion does: nothing."""
    return min(int(whole_number(1, 2**128)(name, value)), 10**9)


def number_from(least: float) -> Check:
    def check(name: str, value: Any) -> float:
        if not _is_number(value) or float(value) < least:
            raise UsageError(
                f"{name} must be a number greater than 0 (at least {least:g}), not {_shown(value)}"
            )
        return float(value)

    return check


def one_of(*choices: str) -> Check:
    def check(name: str, value: Any) -> str:
        for choice in choices:
            if isinstance(value, str) and value.lower() == choice.lower():
                return choice
        raise UsageError(f"{name} cannot be {value!r}. Choose one of {', '.join(map(repr, choices))}")

    return check


def text(name: str, value: Any) -> str:
    if isinstance(value, str) and not value.strip():
        raise UsageError(f"{name} is empty. Give a name")
    if not isinstance(value, str) or "\0" in value:
        raise UsageError(f"{name} must be text in single quotes, not {value!r}")
    return value


def column(name: str, value: Any) -> str:
    """A column's name, or its position from 1, which is passed on as SQL writes one: `#2`."""
    return f"#{whole_number(1, 10**6)(name, value)}" if _is_number(value) else text(name, value)


def characters(name: str, value: Any) -> str:
    """Text that may be empty or blank."""
    return value if isinstance(value, str) and not value.strip() else text(name, value)


def boolean(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise UsageError(f"{name} must be true or false, not {value!r}")
    return value


def id_list(name: str, value: Any) -> Any:
    """The planner has made any id or list of ids into {'ids': a list, 'type': the argument's SQL type}."""
    if not (
        isinstance(value, dict)
        and isinstance(value.get("type"), str)
        and isinstance(value.get("ids"), list)
        and all(item is None or isinstance(item, str | int) for item in value["ids"])
    ):
        raise UsageError(f"{name} must be one id or a list of ids")
    if re.search(r"^(STRUCT|TUPLE|MAP|UNION)\(|\]\[\d*\]$", value["type"]):
        raise UsageError(f"{name} cannot be a {value['type']}. Give one id, or a flat list such as [2, 3]")
    return value


def ids_or_table(name: str, value: Any) -> Any:
    """A lone text names a table. A NULL that has a type comes from a lookup that found nothing, and is empty."""
    given = id_list(name, value)
    return text(name, given["ids"][0]) if given["type"] == "VARCHAR" and given["ids"] else given


def column_names(name: str, value: Any) -> list[str] | None:
    given = value if isinstance(value, list | tuple) else [value]
    if any(type(each) is int for each in given):
        raise UsageError(
            f"{name} takes names in single quotes, not positions. A file's first column without a name is 'column0'"
        )
    names = [text(name, each) for each in given]
    if len({each.lower() for each in names}) < len(names):
        raise UsageError(f"{name} names a column twice: {', '.join(names)}. Name each once")
    return names or None


VERTEX_ORDERINGS = ("degeneracy", "approx_degeneracy", "hybrid")
EDGE_ORDERINGS = ("community", "approx_community", "community_hybrid")

EDGES_TABLE = Argument(
    "edges_table",
    text,
    REQUIRED,
    "a table, view, CTE or DataFrame name, a file path, or one SELECT",
    for_core=False,
)
SRC = Argument(
    "src", column, None, "the column of one endpoint, by name or by position from 1", for_core=False
)
DST = Argument("dst", column, None, "the column of the other endpoint", for_core=False)
MUTUAL = Argument(
    "mutual", boolean, False, "whether an edge counts only if both directions are present", for_core=False
)
GROUP_BY = Argument(
    "group_by",
    column_names,
    None,
    "a column, or a list of columns, whose groups are each a graph of their own",
    for_core=False,
)
WEIGHT = Argument("weight", text, "weight", "the column of the edges' weights", for_core=False)

K = Argument("k", clique_size, REQUIRED, "the number of vertices in a clique, at least 1")
LAYOUT = Argument(
    "layout",
    one_of("wide", "list", "long"),
    "wide",
    "`'wide'` (`v1 … vk`), `'list'` (`clique`) or `'long'` (`clique_id, vertex`)",
)
ORDERING = Argument(
    "ordering",
    one_of("auto", *VERTEX_ORDERINGS, *EDGE_ORDERINGS),
    "auto",
    "`'auto'` or one of the paper's six variants: "
    + ", ".join(f"`'{name}'`" for name in VERTEX_ORDERINGS + EDGE_ORDERINGS),
)
EPSILON = Argument("epsilon", number_from(1e-300), 0.5, "the slack of the approximate orders, above 0")
CONTAINING = Argument("containing", id_list, None, "one id, or a list of ids, that every clique must hold")
CONTAINING_EACH = Argument(
    "containing_each",
    ids_or_table,
    None,
    "a list of ids, or a table or SELECT of one column; each id is searched as if it were `containing`",
)
VERTEX_WEIGHTS = Argument(
    "vertex_weights", text, None, "a table or SELECT of two columns: an id and its weight"
)
# These name tables of their own. The core gets the rows, as a core.Edges, in place of the argument.
LOOKUPS = (CONTAINING_EACH, VERTEX_WEIGHTS)
SHARD = Argument("shard", whole_number(0, 2**31), 0, "which shard to search, from 0")
SHARDS = Argument("shards", whole_number(1, 2**31), 1, "how many disjoint shards the search is cut into")
COUNT_TYPE = Argument(
    "count_type",
    one_of("HUGEINT", "BIGNUM", "DOUBLE"),
    "HUGEINT",
    "the SQL type of counts: `'HUGEINT'`, `'BIGNUM'` or `'DOUBLE'`",
    for_core=False,
)
