"""Which character separates a table's fields."""

import re
from collections import Counter

from ..fields import BLANKS, split
from ..text import Block
from .cells import TITLE_ROWS, has_known_pair, starts_with_integers

_CANDIDATES = ("\t", ";", "|", ",", BLANKS)  # on a tie, the one least likely to be part of a name
_NETWORKX_LINE = re.compile(r"\S+ \S+ \{.*\}")


def choose_delimiter(sample: Block, said_csv: bool) -> str:
    """Prefer the one that reveals a known header, then integer ids, then rows of equal width."""
    lines = [line for line in sample.lines.to_pylist() if line.strip()]
    if lines and all(_NETWORKX_LINE.fullmatch(line) and "," not in line.split("{")[0] for line in lines):
        return BLANKS

    def merit(delimiter: str) -> tuple[int, ...]:
        if delimiter != BLANKS and not any(delimiter in line for line in lines):
            return ()
        rows = split(sample, delimiter, lenient=True).first(len(lines))
        body = rows[len(rows) // 2 :]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        splits = 2 * sum(len(row) > 1 for row in body) > len(body)
        integers = 2 * sum(map(starts_with_integers, body)) > len(body)
        named = any(has_known_pair(row) for row in rows[:TITLE_ROWS])
        # Blanks split names as readily as fields, so only integers let them compete as equals.
        trusted = integers or delimiter != BLANKS
        # In `ann,bo,work;gym`, the comma leaves the other marks to a later field.
        is_clean_comma = delimiter == "," and not any(re.search("[\t;|]", "".join(row[:2])) for row in rows)
        favoured = is_clean_comma and (said_csv or _share_a_value(rows))
        return splits, named, integers, trusted, favoured, max(widths.values(), default=0)

    return max(_CANDIDATES, key=merit)


def _share_a_value(rows: list[list[str]]) -> bool:
    """Whether the first two columns do, as the ends of edges would."""
    return not {row[0] for row in rows}.isdisjoint(row[1] for row in rows if len(row) > 1)
