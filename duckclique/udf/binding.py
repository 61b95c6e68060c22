"""Primitives that look at the input's column names and types. Their arguments are constants."""

import functools

from .._catalog.endpoints import KNOWN_PAIRS, choose_endpoints
from .._catalog.id_types import check_id_types, fields_of
from .._errors import UsageError
from .call import parse_call
from .interrupts import interrupt_call, shielded
from .primitive import Primitive

STAND_INS = ("__duckclique_first", "__duckclique_second")
_KNOWN_NAMES = {name for pair in KNOWN_PAIRS for name in pair}


@functools.lru_cache(maxsize=16)
def _choose(call: str, row_type: str) -> tuple[list[str], str | None]:
    """Return the endpoint columns and None, or any column twice and what is wrong."""
    arguments = parse_call(call).arguments
    fields = fields_of(row_type)
    names = list(fields)
    try:
        chosen = [names[i] for i in choose_endpoints(names, arguments["src"], arguments["dst"])]
        check_id_types({name: fields[name] for name in chosen})
    except UsageError as error:
        return [names[0]] * 2, str(error)
    return chosen, None


def endpoints(call: str, row_type: str) -> list[str]:
    """Each endpoint's name among the candidate columns, then each one's name in the input.

    A bind-time constant cannot raise a clean error, so a bad input binds all the same, and `problem` reports it.
    """
    chosen, _ = _choose(call, row_type)
    given = {parse_call(call).arguments[end] for end in ("src", "dst")}
    candidates = [
        name if name in given or (name.isascii() and name.lower() in _KNOWN_NAMES) else stand_in
        for name, stand_in in zip(chosen, STAND_INS, strict=True)
    ]
    return candidates + chosen


def problem(call: str, row_type: str, collation: str | None) -> str | None:
    _, cause = _choose(call, row_type)
    if cause is None and collation:
        cause = (
            f"the ids have the collation {collation}, but ids can only be compared byte by byte. Pass a SELECT "
            'that merges them (as with lower()), if need be, and ends each with COLLATE "binary"'
        )
    return cause and f"{parse_call(call).function}: {cause}"


PRIMITIVES = (
    Primitive("__duckclique_endpoints", shielded(endpoints, interrupt_call), ["VARCHAR"] * 2, "VARCHAR[]"),
    Primitive("__duckclique_problem", shielded(problem, interrupt_call), ["VARCHAR"] * 3, "VARCHAR"),
)
