"""Turns counts, which the core writes as decimal digits, into the Arrow types that DuckDB gives them."""

from decimal import Decimal

import pyarrow as pa

from .._errors import UsageError

COUNT_TYPES = {
    "HUGEINT": pa.decimal128(38, 0),
    "BIGNUM": pa.opaque(pa.binary(), "bignum", "DuckDB"),
    "DOUBLE": pa.float64(),
}
# A BIGNUM is a header, with the sign and the length, and then the magnitude. Both are big-endian.
_HEADER_BYTES = 3
_NOT_NEGATIVE = 1 << 23


def whole(digits: str) -> int:
    return int(Decimal(digits))  # int() alone refuses very long numbers


def as_numbers(digits: pa.Array, count_type: str) -> pa.Array:
    wanted = COUNT_TYPES[count_type]
    if count_type == "BIGNUM":
        cells = [_bignum(whole(text)) for text in digits.to_pylist()]
        return pa.ExtensionArray.from_storage(wanted, pa.array(cells, pa.binary()))
    try:
        return digits.cast(wanted)
    except pa.ArrowInvalid:
        raise UsageError(
            f"a count is too large for {wanted}. Use count_type='BIGNUM'", argument="count_type"
        ) from None


def _bignum(count: int) -> bytes:
    size = max(1, (count.bit_length() + 7) // 8)
    return (_NOT_NEGATIVE | size).to_bytes(_HEADER_BYTES) + count.to_bytes(size)
