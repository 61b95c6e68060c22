"""One form and one text for an id, whichever of DuckDB, Arrow, pandas and Polars has converted it."""

import contextlib
import datetime
import math
import uuid
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

BIGNUM_HEADER_BYTES = 3
_NANOSECONDS_IN = {"D": 86_400 * 10**9, "s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
_LONGEST_FLOAT_TEXT = 15  # a FLOAT that was widened to a double shows more characters than this


@dataclass(frozen=True, order=True)
class Moment:
    """A date or timestamp. Python's own lack nanoseconds, infinity and far years, and confuse a repeated hour.

    pandas turns dates into timestamps, and drops the zone of those in a list, so neither tells two moments apart.
    """

    nanoseconds: int | float  # since 1970, in UTC if there is a zone
    zone: datetime.tzinfo | None = field(default=None, compare=False)

    @classmethod
    def from_ticks(cls, ticks: int, unit: str, zone: datetime.tzinfo | None = None) -> "Moment":
        is_infinite = abs(ticks) == (2**31 - 1 if unit == "D" else 2**63 - 1)  # as DuckDB stores it
        return cls(math.copysign(math.inf, ticks) if is_infinite else ticks * _NANOSECONDS_IN[unit], zone)

    @property
    def is_a_date(self) -> bool:
        return math.isinf(self.nanoseconds) or not (self.zone or self.nanoseconds % _NANOSECONDS_IN["D"])

    def text(self, with_time: bool) -> str:
        if math.isinf(self.nanoseconds):
            return "infinity" if self.nanoseconds > 0 else "-infinity"
        seconds, rest = divmod(int(self.nanoseconds), 10**9)
        day, time = str(np.datetime64(seconds, "s")).split("T")
        offset = "+00" if self.zone else ""
        if self.zone:
            # A year that Python lacks stays in UTC.
            with contextlib.suppress(OverflowError, OSError, ValueError):
                day, local = datetime.datetime.fromtimestamp(seconds, self.zone).isoformat().split("T")
                time, offset = local[: len(time)], local[len(time) :].removesuffix(":00")
        return f"{day} {time}{f'.{rest:09}'.rstrip('.0')}{offset}" if with_time else day

    def __str__(self) -> str:
        return self.text(with_time=not self.is_a_date)

    __repr__ = __str__


class _Bignum(bytes):
    """As DuckDB stores it, which is all that Polars may keep of it. The bytes sort as the numbers do."""

    def __str__(self) -> str:
        digits = self[BIGNUM_HEADER_BYTES:]
        is_negative = not self[0] & 0x80  # and then every bit is flipped
        return str(Decimal(int.from_bytes(digits) - (256 ** len(digits) - 1 if is_negative else 0)))


def values_of(column: pa.Array, is_uhugeint: bool = False) -> list[Any]:
    """Like to_pylist, which fails on some of DuckDB's dates and timestamps, and misreads its widest integers."""
    kind = column.type
    if pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
        return [values_of(cell.values, is_uhugeint) if cell.is_valid else None for cell in column]
    if pa.types.is_date32(kind) or pa.types.is_timestamp(kind):
        unit = getattr(kind, "unit", "D")
        zone = pa.scalar(0, pa.timestamp("s", getattr(kind, "tz", None))).as_py().tzinfo
        ticks = column.view(pa.int32() if unit == "D" else pa.int64()).to_pylist()
        return [None if each is None else Moment.from_ticks(each, unit, zone) for each in ticks]
    cells: list[Any] = column.to_pylist()
    opaque = getattr(kind, "type_name", None)
    if opaque == "bignum":
        return [cell and _Bignum(cell) for cell in cells]
    if opaque in ("hugeint", "uhugeint"):  # under arrow_lossless_conversion
        return [
            cell and Decimal(int.from_bytes(cell, "little", signed=opaque == "hugeint")) for cell in cells
        ]
    # Otherwise DuckDB exports a UHUGEINT as a signed decimal.
    return [cell and Decimal(int(cell) % 2**128) for cell in cells] if is_uhugeint else cells


def vertex_key(value: Any) -> Hashable:
    zone = getattr(value, "tzinfo", None)
    if hasattr(value, "to_datetime64"):  # a pandas Timestamp
        value = value.to_datetime64()
    elif isinstance(value, datetime.date):
        value = np.datetime64(_without_zone(value))
    if isinstance(value, np.datetime64):
        value = (
            value if np.datetime_data(value.dtype)[0] in _NANOSECONDS_IN else value.astype("datetime64[s]")
        )
        return Moment.from_ticks(int(value.astype(np.int64)), np.datetime_data(value.dtype)[0], zone)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, uuid.UUID):
        return str(value)
    if isinstance(value, bytearray):
        return bytes(value)
    key: Hashable = math.nan if value != value else value  # a dict finds a NaN only if it is the same object
    return key


def _without_zone(value: datetime.date) -> datetime.date:
    if isinstance(value, datetime.datetime) and value.tzinfo:
        return value.astimezone(datetime.UTC).replace(tzinfo=None)
    return value


def in_order(keys: Iterable[Any]) -> list[Hashable]:
    """NaN comes last, as in SQL."""
    return sorted(keys, key=lambda key: (key is math.nan, key))


def id_texts(keys: Iterable[Hashable]) -> list[str]:
    """As SQL writes them, except that timestamps which are all at midnight show as dates."""
    keys = list(keys)
    with_time = any(isinstance(key, Moment) and not key.is_a_date for key in keys)
    return [key.text(with_time) if isinstance(key, Moment) else _text(key) for key in keys]


def _text(key: Hashable) -> str:
    if isinstance(key, bool):
        return str(key).lower()
    if isinstance(key, Decimal):
        return f"{key:f}"
    if type(key) is bytes:
        return "".join(
            chr(byte) if 32 <= byte < 127 and byte not in b"\\'\"" else f"\\x{byte:02X}" for byte in key
        )
    if isinstance(key, datetime.time) and key.microsecond and not key.tzinfo:
        return str(key).rstrip("0")
    if isinstance(key, float) and len(str(key)) > _LONGEST_FLOAT_TEXT and not key.is_integer():
        return str(np.float32(key) if float(np.float32(key)) == key else key)
    return str(key)
