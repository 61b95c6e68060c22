"""Which two columns of an input hold the endpoints."""

import functools
import re
from collections.abc import Collection, Sequence

from .._errors import Cure, UsageError

Pair = tuple[int, int]

KNOWN_PAIRS = (
    ("src", "dst"),
    ("source", "target"),
    ("from", "to"),
    ("from_id", "to_id"),
    ("u", "v"),
    ("node1", "node2"),
    ("fromnodeid", "tonodeid"),
)

# Failing a known pair, two names are a pair if they differ only by such a pair of words, and all their other words are
# ones for a vertex. So `start_id, end_id` is a pair, and `start_time, end_time` is not.
_ROLES = (
    "src/dst src/dest src/tgt src/trg src/target source/target source/dest source/destination source/sink from/to "
    "origin/dest origin/destination sender/receiver sender/recipient caller/callee follower/followee "
    "follower/followed parent/child citing/cited bait/prey ego/alter head/tail subject/object i/j"
)
_SIDES = (
    "1/2 0/1 a/b u/v x/y one/two start/end left/right first/second"  # these need a word for a vertex as well
)
_VERTEX_WORDS = (
    "id ids idx index key name label symbol node vertex v n entity item user person member actor author character "
    "account airport station page paper protein prot gene interactor drug species word ip addr address s"
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\da-zA-Z_]+")


def choose_endpoints(
    names: Sequence[str], src: str | None = None, dst: str | None = None, aside: Collection[str] = ()
) -> Pair:
    """Return the positions of the endpoint columns among `names`, matching in any letter case.

    The columns in `aside` hold groups or weights. They are no endpoints, but they count in a position.
    """
    left = positions_left(names, aside)
    chosen = [
        None if name is None else _position(names, argument, name)
        for argument, name in (("src", src), ("dst", dst))
    ]
    for at in chosen:
        if at is not None and at not in left:
            raise UsageError(
                f"the column '{names[at]}' holds groups or weights, so it cannot be an endpoint. Choose another"
            )
    ends = _choose([names[at] for at in left], [None if at is None else left.index(at) for at in chosen])
    return left[ends[0]], left[ends[1]]


def positions_left(names: Sequence[str], aside: Collection[str]) -> list[int]:
    folded = {name.lower() for name in aside}
    return [at for at, name in enumerate(names) if name.lower() not in folded]


def _choose(names: Sequence[str], chosen: Sequence[int | None]) -> Pair:
    listed = ", ".join(names)
    first, second = chosen
    if first is not None and second is not None:
        if first == second:
            raise UsageError(f"src and dst both name the column '{names[first]}'. Choose two of: {listed}")
        return first, second
    if len(names) < 2:
        raise UsageError(f"an edge needs two endpoint columns, but the input has only: {listed}")

    pairs = _known_pairs(names) + ([(0, 1), (1, 0)] if len(names) == 2 else _likely_pairs(names))
    pairs = [pair for pair in pairs if first in (None, pair[0]) and second in (None, pair[1])]
    if not pairs and (first is not None or second is not None):
        given, missing = ("src", "dst") if second is None else ("dst", "src")
        raise UsageError(
            f"cannot tell which of the columns {listed} goes with {given}. Choose it with ",
            Cure(**{missing: None}),
        )
    if not pairs:
        raise UsageError(
            f"cannot tell which of the columns {listed} are the endpoints. Choose them with ",
            Cure(src=None, dst=None),
        )
    return pairs[0]


def named_pair(names: Sequence[str]) -> Pair | None:
    """The columns whose names say that they are the endpoints."""
    return next(iter(_known_pairs(names) or _likely_pairs(names)), None)


def written_position(name: str) -> int | None:
    """The number, from 1, in `#2`. That is how SQL writes a position, and how `src := 2` is passed on."""
    return int(name[1:]) if re.fullmatch("#[0-9]{1,9}", name) else None


def _position(names: Sequence[str], argument: str, name: str) -> int:
    folded = [each.lower() for each in names]
    if name in names:
        return names.index(name)
    if name.lower() in folded:
        return folded.index(name.lower())
    # A command line has only text, so plain digits are a position too, unless they could be meant as a name.
    position = written_position(name if any(map(str.isdecimal, names)) else "#" + name.removeprefix("#"))
    if position and position <= len(names):
        return position - 1
    raise UsageError(
        f"there is no column '{name}'. Set ",
        Cure(**{argument: None}),
        f" to one of: {', '.join(names)}; or to a position from 1",
    )


def _known_pairs(names: Sequence[str]) -> list[Pair]:
    folded = [name.lower() for name in names]
    return [(folded.index(a), folded.index(b)) for a, b in KNOWN_PAIRS if a in folded and b in folded]


def _likely_pairs(names: Sequence[str]) -> list[Pair]:
    """The one pair of names that fits. Among several, one of ids wins, and otherwise there is none."""
    positions = {words: at for at, name in reversed(list(enumerate(names))) if (words := _words(name))}
    pairs = {
        words: (at, positions[other])
        for words, at in positions.items()
        for other in _counterparts(words)
        if other in positions
    }
    chosen = (
        list(pairs.values()) if len(pairs) == 1 else [pair for words, pair in pairs.items() if "id" in words]
    )
    return chosen if len(chosen) == 1 else []


def _words(name: str) -> tuple[str, ...]:
    """`nodeA`, `NODE_A` and `nodea` all give node, a. Empty unless each word is one of ours."""
    found: list[str] = []
    for word in _WORD.findall(name):
        if not (parts := _split_word(word.lower())):
            return ()
        found += parts
    return tuple(found)


@functools.cache
def _vocabulary() -> frozenset[str]:
    return frozenset(re.split("[ /]", f"{_ROLES} {_SIDES} {_VERTEX_WORDS}"))


def _split_word(word: str) -> tuple[str, ...]:
    """A word of ours, or two that were run together."""
    if word in _vocabulary():
        return (word,)
    halves = ((word[:at], word[at:]) for at in range(2, min(len(word), 12)))
    return next((pair for pair in halves if _vocabulary().issuperset(pair)), ())


def _counterparts(words: tuple[str, ...]) -> list[tuple[str, ...]]:
    """The names of the other end, if these are the words of a first end."""
    found = []
    for at, word in enumerate(words):
        rest = words[:at] + words[at + 1 :]
        if set(rest) <= set(_VERTEX_WORDS.split()):
            pairs = (pair.split("/") for pair in (f"{_ROLES} {_SIDES}" if rest else _ROLES).split())
            found += [(*words[:at], second, *words[at + 1 :]) for first, second in pairs if first == word]
    return found
