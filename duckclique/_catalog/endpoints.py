"""Which two columns of an input hold the endpoints."""

from collections.abc import Sequence

from .._errors import Cure, UsageError

KNOWN_PAIRS = (
    ("src", "dst"),
    ("source", "target"),
    ("from", "to"),
    ("from_id", "to_id"),
    ("u", "v"),
    ("node1", "node2"),
    ("fromnodeid", "tonodeid"),
)


def choose_endpoints(names: Sequence[str], src: str | None = None, dst: str | None = None) -> tuple[int, int]:
    """Return the positions of the endpoint columns among `names`, matching in any letter case."""
    folded = [name.lower() for name in names]
    listed = ", ".join(names)

    def position(argument: str, name: str) -> int:
        if name in names:
            return names.index(name)
        if name.lower() in folded:
            return folded.index(name.lower())
        raise UsageError(
            f"there is no column '{name}'. Set ", Cure(**{argument: None}), f" to one of: {listed}"
        )

    if src is not None and dst is not None:
        first, second = position("src", src), position("dst", dst)
        if first == second:
            raise UsageError(f"src and dst both name the column '{src}'. Choose two of: {listed}")
        return first, second
    if len(names) < 2:
        raise UsageError(f"an edge needs two endpoint columns, but the input has only: {listed}")

    pairs = [(folded.index(a), folded.index(b)) for a, b in KNOWN_PAIRS if a in folded and b in folded]
    if len(names) == 2:
        pairs += [(0, 1), (1, 0)]
    if src is not None:
        chosen = position("src", src)
        pairs = [pair for pair in pairs if pair[0] == chosen]
    if dst is not None:
        chosen = position("dst", dst)
        pairs = [pair for pair in pairs if pair[1] == chosen]
    if not pairs:
        raise UsageError(
            f"cannot tell which of the columns {listed} are the endpoints. Choose them, as in ",
            Cure(src=names[0], dst=names[1]),
        )
    return pairs[0]
