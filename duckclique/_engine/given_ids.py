"""Reads the ids that a caller of `Graph` gives in an argument, such as `containing`."""

import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from .._errors import UsageError

_WIDE_INTEGERS = {"hugeint": True, "uhugeint": False}  # DuckDB's opaque types, and whether they have a sign


def given_ids(name: str, given: Any, id_type: pa.DataType) -> list[pa.Array | None]:
    """One id or several, each as an array of one cell of storage, or None if no id of that type equals it."""
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given[()]
    is_one = isinstance(given, str | bytes | bytearray | Mapping) or not isinstance(given, Iterable)
    cells = []
    for value in [given] if is_one else given:
        try:
            cells.append(_equal_id(value, id_type))
        except (pa.ArrowInvalid, OverflowError):
            cells.append(None)
        except (pa.ArrowException, TypeError):
            raise UsageError(
                f"{name} has {value!r}, but the ids are {id_type}. Give one id, or a flat list of them",
                argument=name,
            ) from None
    return cells


def _equal_id(value: Any, id_type: pa.DataType) -> pa.Array | None:
    """As in SQL, text is read as an id, and any other value must survive the conversion: 1.5 is not 2."""
    plain = getattr(id_type, "storage_type", id_type)
    if isinstance(value, pa.ExtensionScalar):
        value = value.value
    if isinstance(value, str) and id_type == pa.uuid():
        try:
            value = uuid.UUID(value)
        except ValueError:
            return None
    if isinstance(value, uuid.UUID):
        value = value.bytes if plain == pa.binary(16) else str(value)
    elif isinstance(value, int) and (kind := getattr(id_type, "type_name", None)) in _WIDE_INTEGERS:
        value = value.to_bytes(16, "little", signed=_WIDE_INTEGERS[kind])

    with suppress(pa.ArrowException, TypeError, OverflowError):
        cell = pa.array([value], plain)
        if value is not None and cell[0].as_py() == value:
            return cell
    try:
        own = pa.array([value])
    except OverflowError:  # an integer of over 64 bits
        own = pa.array([Decimal(value)])
    except pa.ArrowInvalid as error:  # Arrow has no type for it
        raise TypeError from error
    cell = own.cast(plain)
    if cell.null_count:
        return None
    return cell if isinstance(value, str) or value != value or cell.cast(own.type) == own else None
