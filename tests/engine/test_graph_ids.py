"""Ids of every type through `Graph`, against Python's own equality and order."""

import datetime
import decimal
import itertools
import random
import uuid

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from duckclique import Graph


def extremes(low, high):
    """Both ends of a range, and neighbours across each boundary of a byte or a word."""
    near = {sign * 2**bits + step for sign in (1, -1) for bits in range(129) for step in (-1, 0, 1)}
    return [number for number in near | {low, low + 1, high - 1, high} if low <= number <= high]


def decimals(digits, scale):
    return [decimal.Decimal(f"{number}e-{scale}") for number in extremes(1 - 10**digits, 10**digits - 1)]


def one_byte_apart(length):
    return ["a" * at + "b" + "a" * (length - at - 1) for at in range(length)]


TEXTS = [
    *(letter * length for letter in ("\0", "a", "é", "\U0010ffff") for length in range(1, 40)),
    *(text for length in range(1, 42) for text in one_byte_apart(length)),
    *(f"{'shared/' * 300}{number}" for number in range(100)),
    *("a" + "\0" * length for length in range(1, 30)),
    *("", "z" * 100_000, "z" * 100_001),
]
BYTES = [text.encode() for text in TEXTS] + [b"\xff" * length for length in range(1, 30)]
SIXTEEN = [number.to_bytes(16, "big") for number in extremes(0, 2**128 - 1)]
EPOCH = datetime.datetime(1970, 1, 1)
MOMENTS = [EPOCH + datetime.timedelta(seconds=seconds) for seconds in extremes(-(2**33), 2**33)]
TIMES = sorted({moment.time() for moment in MOMENTS})
DATES = sorted({moment.date() for moment in MOMENTS})

IDS = [
    *(
        (getattr(pa, f"int{bits}")(), extremes(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1))
        for bits in (8, 16, 32, 64)
    ),
    *((getattr(pa, f"uint{bits}")(), extremes(0, 2**bits - 1)) for bits in (8, 16, 32, 64)),
    *((text, TEXTS) for text in (pa.string(), pa.large_string(), pa.string_view())),
    *((binary, BYTES) for binary in (pa.binary(), pa.large_binary(), pa.binary_view())),
    (pa.binary(16), SIXTEEN),
    (pa.binary(3), sorted({value[-3:] for value in SIXTEEN})),
    (pa.uuid(), [uuid.UUID(bytes=value) for value in SIXTEEN]),
    (pa.decimal32(9, 2), decimals(9, 2)),
    (pa.decimal64(18, 0), decimals(18, 0)),
    (pa.decimal128(38, 5), decimals(38, 5)),
    (pa.decimal256(50, 5), decimals(50, 5)),
    *((date, DATES) for date in (pa.date32(), pa.date64())),
    *((time, TIMES) for time in (pa.time32("s"), pa.time32("ms"), pa.time64("us"))),
    *((pa.timestamp(unit), MOMENTS) for unit in ("s", "us")),
    (pa.timestamp("ms", "UTC"), [moment.replace(tzinfo=datetime.UTC) for moment in MOMENTS]),
    (pa.duration("us"), [moment - EPOCH for moment in MOMENTS]),
]


def column_of(values, arrow_type):
    """In chunks that start inside their buffers."""
    if arrow_type == pa.uuid():
        array = pa.array([None, *(value and value.bytes for value in values)], pa.binary(16)).cast(arrow_type)
    else:
        array = pa.array([None, *values], arrow_type)
    return pa.chunked_array([array[1:6], array[6:]])


def check_edges(graph, rows, arrow_type):
    expected = sorted({tuple(sorted(row)) for row in rows if None not in row and row[0] != row[1]})
    wide = graph.k_cliques(2).read_all()
    assert wide.schema.types == [arrow_type] * 2
    assert sorted(zip(*wide.to_pydict().values(), strict=True)) == expected
    lists = graph.k_cliques(2, layout="list").read_all()["clique"].to_pylist()
    assert sorted(map(tuple, lists)) == expected


def graph_of(rows, arrow_type, **options):
    return Graph(*(column_of([row[end] for row in rows], arrow_type) for end in (0, 1)), **options)


@pytest.mark.parametrize(("arrow_type", "ids"), IDS, ids=[str(arrow_type) for arrow_type, _ in IDS])
def test_ids_that_are_hard_to_tell_apart(arrow_type, ids):
    """Each id is joined to the next in order, so that any two that were confused or swapped would show."""
    rng = random.Random(0)
    ids = sorted(set(ids))
    hubs = [None, *rng.sample(ids, 3)]
    rows = [*itertools.pairwise(ids), *((rng.choice(hubs), rng.choice(ids + hubs)) for _ in range(2500))]
    rng.shuffle(rows)
    check_edges(graph_of(rows, arrow_type, threads=3), rows, arrow_type)


@pytest.mark.parametrize(
    ("arrow_type", "make_id"),
    [
        (pa.int64(), lambda number: (number - 20_000) << 40),
        (pa.binary(16), lambda number: bytes(13) + number.to_bytes(3, "big")),
        (pa.string(), lambda number: f"{('a', 'https://example.org/a/long/path/')[number % 2]}{number}"),
    ],
)
def test_many_ids_from_many_threads(arrow_type, make_id):
    """The dictionary grows while it is read, and its keys are too many for one thread to sort."""
    rng = random.Random(0)
    rows = [(make_id(number), make_id(int(40_000 * rng.random() ** 8))) for number in range(40_000)]
    check_edges(graph_of(rows, arrow_type, threads=4), rows, arrow_type)


_few_bytes = st.builds(
    lambda length, tail: b"\0" * length + bytes(tail),
    st.integers(0, 26),
    st.lists(st.sampled_from([0, 1, 255])),
)


@given(st.lists(st.tuples(st.none() | _few_bytes, _few_bytes)))
def test_any_bytes(rows):
    check_edges(graph_of(rows, pa.binary(), threads=1), rows, pa.binary())


@pytest.mark.parametrize(
    ("value_type", "ids", "returned"),
    [
        (pa.string_view(), ["b", None, "a name too long to inline", "b"], pa.large_string()),
        (pa.binary_view(), [b"b", None, b"a name too long to inline", b"b"], pa.large_binary()),
        (pa.string(), ["b", None, "a", "c"], pa.string()),
        (pa.date32(), [DATES[5], None, DATES[0], DATES[9]], pa.date32()),
    ],
)
def test_dictionaries(value_type, ids, returned):
    positions = list(itertools.product([0, 1, 2, 3, None], repeat=2))
    columns = (
        pa.DictionaryArray.from_arrays(pa.array(ends, pa.int8()), pa.array(ids, value_type))
        for ends in zip(*positions, strict=True)
    )
    rows = [tuple(None if at is None else ids[at] for at in row) for row in positions]
    check_edges(Graph(*columns), rows, returned)


@pytest.mark.parametrize(("name", "signed"), [("hugeint", True), ("uhugeint", False)])
def test_duckdbs_opaque_integers_sort_as_numbers(name, signed):
    numbers = sorted(extremes(-(2**127), 2**127 - 1) if signed else extremes(0, 2**128 - 1))
    cells = [number.to_bytes(16, "little", signed=signed) for number in numbers]
    ids = pa.ExtensionArray.from_storage(
        pa.opaque(pa.binary(16), name, "DuckDB"), pa.array(cells, pa.binary(16))
    )
    found = Graph(ids[1:], ids[:-1]).k_cliques(2).read_all().to_pydict()
    assert set(zip(*found.values(), strict=True)) == set(itertools.pairwise(cells))
