"""Chooses what is read of each input of a call: the edges, and any lookup tables."""

import re
from typing import NamedTuple

from .._catalog.endpoints import choose_endpoints
from .._catalog.id_types import NULL_TYPE, NUMBERS, Shape, check_id_types, fields_of
from .._errors import Cure, UsageError
from ..udf import connections
from ..udf.calls import Call
from .id_sql import element_type, equal_id

Fields = list[tuple[str, str]]  # the names and types of an input's columns


class Input(NamedTuple):
    shape: Shape
    columns: list[str]  # SQL for each column of the shape, and then for the weight if it has one
    rows: str  # what those are selected from
    source: str  # the caller's SQL behind that


def cte_of(lookup: str) -> str:
    """Its name in sql/call.sql."""
    return f"__duckclique_{lookup}_input"


def read_inputs(call: Call) -> list[Input]:
    """The edges come first. Also sets `call.shapes` and `call.keys`."""
    of_edges, *of_lookups = (list(fields_of(row_type).items()) for row_type in call.row_types)
    edges = _edges(call, of_edges)
    id_type = edges.shape.types[0]
    inputs = [edges, *(_lookup(call, *each, id_type) for each in zip(call.lookups, of_lookups, strict=True))]
    call.shapes = [each.shape for each in inputs]
    if "containing_each" in call.lookups:
        call.keys.append(("anchor", 0))
    _check_names(call)
    return inputs


def _edges(call: Call, fields: Fields) -> Input:
    arguments, names = call.arguments, [name for name, _ in fields]
    groups = [_position(names, "group_by", name) for name in arguments["group_by"] or ()]
    weights = [_position(names, "weight", arguments["weight"])] if "weight" in arguments else []
    ends = choose_endpoints(names, arguments["src"], arguments["dst"], [names[at] for at in groups + weights])

    # Columns that are listed together must have a common type.
    sides = [[end] for end in ends] if call.function.has_two_sides else [list(ends)]
    types: dict[int, str] = {}
    for alike in sides + [[group] for group in groups]:
        types |= dict.fromkeys(alike, _common_type(dict(fields[at] for at in alike), call.connection))
    call.keys = [(names[group], like) for like, group in enumerate(groups, len(ends))]
    columns = [
        f"#{at + 1}{'' if fields[at][1] == types[at] else f'::{types[at]}'}" for at in (*ends, *groups)
    ]
    columns += [_as_weight(f"#{at + 1}", *fields[at]) for at in weights]
    shape = Shape([types[at] for at in (*ends, *groups)], call.function.has_two_sides, bool(weights))
    return Input(shape, columns, "__duckclique_input", call.source)


def _lookup(call: Call, name: str, fields: Fields, id_type: str) -> Input:
    """The core takes it as rows of two sides, with the ids as src and nothing of interest as dst."""
    has_weights = name == "vertex_weights"
    if len(fields) != 1 + has_weights:
        raise UsageError(
            f"{name} must have {'two columns, an id and a weight' if has_weights else 'one column, of ids'}, "
            f"but it has: {', '.join(column for column, _ in fields)}. Give a SELECT of just that",
            argument=name,
        )
    check_id_types(dict(fields[:1]))
    given = call.arguments[name]
    given_type = fields[0][1] if isinstance(given, str) else element_type(given)
    is_alike = given_type == fields[0][1] == id_type
    columns = ["given" if is_alike else equal_id("given::VARCHAR", given_type, id_type), "0"]
    columns += [_as_weight("amount", *field) for field in fields[1:]]
    rows = f"(SELECT #1 AS given, {'#2 AS amount, ' * has_weights}NULL::{id_type} AS id FROM {cte_of(name)})"
    return Input(Shape([id_type, "INTEGER"], True, has_weights), columns, rows, call.lookups[name])


def _position(names: list[str], argument: str, name: str) -> int:
    folded = [each.lower() for each in names]
    if name.lower() not in folded:
        raise UsageError(
            f"there is no column '{name}'. Set ", Cure(**{argument: None}), f" to one of: {', '.join(names)}"
        )
    return folded.index(name.lower())


def _common_type(columns: dict[str, str], connection: str) -> str:
    """Of one or two columns of ids, given by their names and types."""
    check_id_types(columns)
    types = set(columns.values()) - {NULL_TYPE} or {"INTEGER"}
    if len(types) == 1:
        return types.pop()
    first, second = types
    if first.startswith(("VARCHAR", "ENUM")):
        return "VARCHAR"
    with connections.find(connection).cursor() as cursor:
        ((common,),) = cursor.execute(f"SELECT typeof(coalesce(NULL::{first}, NULL::{second}))").fetchall()
    return str(common)


def _as_weight(value: str, name: str, sql_type: str) -> str:
    if not re.fullmatch(f"{NUMBERS}|BIGNUM|{NULL_TYPE}", sql_type):
        raise UsageError(
            f"the column {name} has the type {sql_type}, but weights are numbers. Cast it to DOUBLE"
        )
    return f"{value}::DOUBLE"


def _check_names(call: Call) -> None:
    taken = {column.name for column in call.function.columns_for(call.arguments)}
    for name, _ in reversed(call.keys):
        if name.lower() in taken:
            raise UsageError(
                f"the group column {name} has the name of a column of the result. Pass a SELECT that renames it",
                argument="group_by",
            )
        taken.add(name.lower())
