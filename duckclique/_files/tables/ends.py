"""Whether two columns look like the two ends of one kind of thing.

The ends of edges draw on one set of values, and a row seldom has the same value at both. Yet an honest edge list
may share no values between its ends: it may be bipartite, or sorted so that its head shows only a few sources. So the
first two columns are doubted only where something speaks against them, or another pair fits far better.
"""

import functools
import itertools
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._catalog.endpoints import Pair
from ..fields import matches

MOST_COLUMNS = 12  # that are compared with each other
_FEW_VALUES = 20  # a column with no more distinct values could be a rating or a kind of relation
_MANY_ROWS = 10  # fewer rows form patterns by chance
_REPEATS_OF_A_NAME = 3  # on average; with fewer, the rows could be a matching that lists each edge twice
_TELLING_LOOPS = 3  # chance gives none where it should give so many, one time in 20
# Shares of values in common: enough to suggest a pair, to doubt the first two columns, and to outweigh chance.
_SLIGHT_OVERLAP, _SOME_OVERLAP, _MOST_OVERLAP = 0.05, 0.25, 0.8
_DECIMAL = r"(?i)^[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,2})?$"
_TIME = r"^(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,4}/[0-9]{1,2}/[0-9]{1,4}|[0-9]{1,2}:[0-9]{2}:[0-9]{2})(?:$|[ T.])"


class Column:
    """One column's fields in the head of a file."""

    def __init__(self, cells: pa.Array) -> None:
        self.cells = cells
        self.distinct = pc.unique(cells).drop_null()

    @functools.cached_property
    def numbers(self) -> np.ndarray | None:
        is_numeric = len(self.distinct) and matches(self.distinct, _DECIMAL).all()
        return np.asarray(self.cells.drop_null().cast(pa.float64())) if is_numeric else None

    @functools.cached_property
    def kind(self) -> str:
        """'integer', 'text', or 'measure' for fractions and times, which are seldom ids."""
        if self.numbers is not None:
            return "measure" if (self.numbers % 1).any() else "integer"
        return "measure" if len(self.distinct) and matches(self.distinct, _TIME).all() else "text"

    @property
    def is_counter(self) -> bool:
        return self.numbers is not None and len(self.numbers) > 2 and bool((np.diff(self.numbers) == 1).all())

    @property
    def is_sorted(self) -> bool:
        return self.numbers is not None and bool((np.diff(self.numbers) >= 0).all())

    @property
    def is_unique(self) -> bool:
        return len(self.distinct) == len(self.cells)

    @property
    def has_few_values(self) -> bool:
        return len(self.distinct) <= _FEW_VALUES


def suspicion(columns: Sequence[Column]) -> str | None:
    """Why the first two of three or more columns may not be the endpoints."""
    first, second = columns[:2]
    if len(first.cells) > 2 and all(
        each.numbers is not None and np.isin(each.numbers, (0, 1)).all() for each in columns
    ):
        return "it holds only 0 and 1, like a matrix that is not square"
    if "measure" in (first.kind, second.kind) and not _overlap(first, second):
        return "one of its first two columns holds times or fractions"
    return "its first two columns do not look like the two ends of its edges" if _rival(columns) else None


def likely_ends(columns: Sequence[Column]) -> Pair | None:
    """The pair to suggest, if the values speak for one."""
    sharing = [
        (i, j) for i, j in _comparable_pairs(columns) if _overlap(columns[i], columns[j]) >= _SLIGHT_OVERLAP
    ]
    if len(sharing) > len(columns):  # they are all alike, as in a matrix
        return None
    if len(columns) > 2 and (rival := _rival(columns)):
        one, other = (columns[index] for index in rival)
        return rival if len(columns) == 3 or _overlap(one, other) or _span_one_range(one, other) else None
    fitting = [(i, j) for i, j in sharing if not _meet_by_chance(columns[i], columns[j])]
    return fitting[0] if fitting and (fitting[0] == (0, 1) or len(fitting) == 1) else None


def _rival(columns: Sequence[Column]) -> Pair | None:
    """A pair that fits better than the first two columns."""
    first, second, third = columns[:3]
    if len(first.distinct) == 1 and second.is_unique:  # a star
        return None
    least = max(_SOME_OVERLAP, 2 * _overlap(first, second))
    overlaps = {(i, j): _overlap(columns[i], columns[j]) for i, j in _comparable_pairs(columns) if j > 1}
    for pair in sorted(overlaps, key=overlaps.__getitem__, reverse=True):
        if overlaps[pair] >= least and not _has_innocent_reason(columns, pair):
            return pair
        if pair[0] < 2 and _never_meet(*(columns[end] for end in pair)) and _meet_by_chance(first, second):
            return pair
    if _numbers_the_rows(first, second, third):
        return 1, 2
    return (0, 2) if _names_a_relation(first, second, third) else None


def _comparable_pairs(columns: Sequence[Column]) -> list[Pair]:
    """Two columns that mostly agree are copies, such as an id and its label."""
    return [
        (i, j)
        for (i, one), (j, other) in itertools.combinations(enumerate(columns), 2)
        if one.kind == other.kind != "measure"
        and len(one.distinct) + len(other.distinct) > 2
        and 2 * _loops(one, other) < len(one.cells)
    ]


def _has_innocent_reason(columns: Sequence[Column], pair: Pair) -> bool:
    """Whether a pair that shares more values than the first two columns do could be attributes all the same."""
    first, second = columns[:2]
    one, other = (columns[index] for index in pair)
    if "measure" in (first.kind, second.kind):
        return False
    if (
        pair[0] > 1
    ):  # a start and an end, or a label for each end, unless the first columns are no edges at all
        is_row_number = first.is_sorted and first.is_unique
        return bool(_overlap(first, second)) or not (is_row_number or _name_one_thing(first, second))
    if pair[0] == 0 and second.kind == other.kind == "integer" and other.has_few_values:
        # Small weights are among the ids of most graphs. In `u weight v`, it is the middle that has the fewer values.
        is_varied = len(second.distinct) >= len(other.distinct) or len(first.cells) < _MANY_ROWS
        return is_varied and len(second.distinct) > 1
    is_twin = _overlap(one, other) >= _MOST_OVERLAP and not other.has_few_values
    if pair[0] == 1 and is_twin and first.is_sorted and _shared(first, second) < len(first.distinct) / 2:
        return False  # times, before ends that were drawn at random
    return _meet_by_chance(one, other)


def _name_one_thing(one: Column, other: Column) -> bool:
    """Whether they go together row after row, as an airline's code and its number do."""
    pairs = len(pc.unique(pc.binary_join_element_wise(one.cells, other.cells, "\0")))
    is_repeated = len(one.cells) >= max(_MANY_ROWS, _REPEATS_OF_A_NAME * pairs)
    return is_repeated and min(len(one.distinct), len(other.distinct)) >= _MOST_OVERLAP * pairs


def _numbers_the_rows(first: Column, second: Column, third: Column) -> bool:
    """Whether the first column is a row number or a time, before two columns that are alike."""
    if second.kind != third.kind or second.kind == "measure":
        return False
    if first.numbers is None or first.kind == "measure":
        return first.kind == "measure"
    if second.numbers is None:
        return first.is_counter
    if first.numbers.min() > second.numbers.max():
        return _span_one_range(second, third)
    is_path = second.is_counter
    if not first.is_counter or is_path or _meet_by_chance(second, third):
        return False
    is_telling = len(first.cells) >= _MANY_ROWS or _loops(first, second) > 0
    return is_telling and (_span_one_range(second, third) or _overlap(second, third) >= 2 * _SOME_OVERLAP)


def _names_a_relation(first: Column, second: Column, third: Column) -> bool:
    """Whether a few words stand between two columns that are alike, as in `A binds B`."""
    if second.kind != "text" or not second.has_few_values or _overlap(first, second):
        return False
    are_alike = first.kind == third.kind == "text" or _span_one_range(first, third)
    return are_alike and len(first.cells) >= _MANY_ROWS and len(third.distinct) > 3 * len(second.distinct)


def _span_one_range(one: Column, other: Column) -> bool:
    if one.numbers is None or other.numbers is None or other.kind != "integer" or other.has_few_values:
        return False
    lows, highs = (one.numbers.min(), other.numbers.min()), (one.numbers.max(), other.numbers.max())
    return bool(min(highs) - max(lows) >= (max(highs) - min(lows)) / 2)


def _shared(one: Column, other: Column) -> int:
    return int(pc.sum(pc.is_in(one.distinct, other.distinct)).as_py() or 0)


def _overlap(one: Column, other: Column) -> float:
    """The share of all their distinct values that both columns have."""
    shared = _shared(one, other)
    return shared and shared / (len(one.distinct) + len(other.distinct) - shared)


def _loops(one: Column, other: Column) -> int:
    return int(pc.sum(pc.equal(one.cells, other.cells)).as_py() or 0)


def _expected_loops(one: Column, other: Column) -> float:
    """How many rows would hold the same value twice if the columns were unrelated, as an id and a weight are."""
    counts, others = (pc.value_counts(each.cells.drop_null()) for each in (one, other))
    matching = others.field("counts").take(pc.index_in(counts.field("values"), others.field("values")))
    return float(pc.sum(pc.multiply(counts.field("counts"), matching)).as_py() or 0) / len(one.cells)


def _meet_by_chance(one: Column, other: Column) -> bool:
    loops = _loops(one, other)
    return loops > 0 and (expected := _expected_loops(one, other)) / 4 <= loops <= 4 * expected + 2


def _never_meet(one: Column, other: Column) -> bool:
    return not _loops(one, other) and _expected_loops(one, other) >= _TELLING_LOOPS
