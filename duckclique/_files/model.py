"""What every reader takes and gives."""

import codecs
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from .._catalog.endpoints import choose_endpoints
from .._errors import Cure, UsageError

MAX_COLUMNS = 1000

# The endings of graph files, each with the format that it stands for where the content does not tell.
SUFFIXES = {
    **{".mtx": "mtx", ".mm": "mtx", ".graph": "metis", ".metis": "metis"},
    **{
        ".clq": "dimacs",
        ".col": "dimacs",
        ".dimacs": "dimacs",
        ".sif": "sif",
        ".lgl": "lgl",
        ".adjlist": "adjlist",
    },
    **dict.fromkeys([".edges", ".edgelist", ".net", ".paj", ".gml", ".graphml", ".gexf", ".dot", ".gv"]),
}

Batch = Sequence[pa.Array]
# Whether the file declares its edges undirected: all or none of them, or those that a function picks from a batch.
Undirected = bool | Callable[[Batch], Any]


@dataclass(frozen=True)
class Options:
    """The caller's arguments. None leaves the choice to the reader."""

    format: str = "auto"
    header: bool | None = None
    src: str | None = None
    dst: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    comment: str | None = None
    skip: int = 0
    member: str | None = None
    both_ways: bool = False
    aside: Sequence[str] = ()  # the columns of groups and weights, which are no endpoints
    two_sides: bool = False  # whether src and dst are separate sets of vertices, each of its own type

    def __post_init__(self) -> None:
        object.__setattr__(self, "aside", tuple(self.aside))  # options are the key of a cache
        if self.delimiter == r"\t":
            object.__setattr__(self, "delimiter", "\t")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n\0'):
            raise UsageError(
                f"{self.delimiter!r} cannot separate fields. Give one character, as in ", Cure(delimiter=";")
            )
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
                codecs.getincrementaldecoder(self.encoding)
            except (LookupError, ValueError):
                raise UsageError(
                    f"unknown encoding '{self.encoding}'. Name a Python codec, as in ",
                    Cure(encoding="cp1252"),
                ) from None


@dataclass
class CsvScan:
    """How `read_csv` gets the same rows as the reader. The reader revokes it on a line that would differ."""

    delimiter: str
    skip: int
    width: int
    first_column: int = 0
    quoted: bool = False
    usable: bool = True
    # Whether the reader would accept as it is any row of plain fields that does not repeat `header`.
    trusts_plain_rows: bool = False
    header: Sequence[str] = ()


@dataclass(frozen=True)
class Edges:
    """A file's columns, in the file's order. `scan` is final only once `batches` has been read to its end."""

    names: Sequence[str]
    endpoints: tuple[int, int]
    batches: Iterable[Batch]
    scan: CsvScan | None = None
    format: str = ""  # if the reader knows it better than its caller
    undirected: Undirected = False

    @property
    def order(self) -> list[int]:
        """The position in the file of each output column."""
        return [*self.endpoints, *(i for i in range(len(self.names)) if i not in self.endpoints)]

    @property
    def output_names(self) -> list[str]:
        return unique_names(["src", "dst", *(self.names[i] for i in self.order[2:])])

    def describe(self, format: str) -> str:
        src, dst = (f"{self.names[end]} (column {end + 1})" for end in self.endpoints)
        return f"{format}, with the endpoints {src} and {dst}"


def check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise UsageError(f"it has {width} columns, over the limit of {MAX_COLUMNS}. Keep one edge a line")


def unique_names(names: Iterable[str]) -> list[str]:
    """Add _1, _2, ... to names that SQL could not tell apart."""
    taken: dict[str, str] = {}
    for name in names:
        candidate, copies = name, 0
        while candidate.lower() in taken:
            copies += 1
            candidate = f"{name}_{copies}"
        taken[candidate.lower()] = candidate
    return list(taken.values())


def find_endpoints(
    names: Sequence[str], options: Options, default: tuple[int, int] | None = None
) -> tuple[int, int]:
    """Like `choose_endpoints`, but 'src' and 'dst' also stand for the columns that would get those names."""
    folded = {name.lower() for name in names}

    def own_name(name: str | None, side: int) -> str | None:
        if name is None:
            return names[default[side]] if default else None
        if name.lower() in {"src", "dst"} - folded:
            return names[(default or choose_endpoints(names, aside=options.aside))[name.lower() == "dst"]]
        return name

    return choose_endpoints(names, own_name(options.src, 0), own_name(options.dst, 1), options.aside)


def bad_line(number: int, line: str, *wording: str | Cure) -> UsageError:
    """An error that quotes a line. `wording` completes the sentence."""
    shown = line if len(line) <= 60 else line[:57] + "..."
    return UsageError(f"line {number}, {shown!r}, ", *wording, line=number)


@contextmanager
def naming(path: str) -> Iterator[None]:
    """Put the file's name before a reader's complaint."""
    try:
        yield
    except UsageError as error:
        raise error.amid(f"'{path}': ") from None
    except OSError as error:
        raise UsageError(f"cannot read '{path}': {error.strerror or error}. Check the file") from None
