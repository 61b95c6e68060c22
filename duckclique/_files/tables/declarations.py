"""What a table says about its own edges: in a Matrix Market or KONECT banner, a SNAP comment, or Gephi's `Type`."""

import re
from collections.abc import Iterable, Iterator, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from ..._errors import Cure, UsageError
from ..model import Batch, Options, Undirected
from ..text import Text
from .cells import Row

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)")
_UNDIRECTED = re.compile(
    r"(?i)%*\s*matrix ?market\s.*(?:symmetric|hermitian)|%\s*(?:sym|bip)\s"
    r"|[#%]\s*undirected\b(?!\s*[:=]?\s*(?:false|no))"
)


class Declarations:
    def __init__(self, text: Text, options: Options) -> None:
        self.banner = next((line for line in text.head.lines[:5].to_pylist() if line.strip()), "").strip()
        self._konect = _KONECT.match(self.banner)
        self._options = options
        self.is_matrix, self.is_konect = options.format == "mtx", bool(self._konect)
        if self.is_matrix and re.search(r"matrix\s+array", self.banner, re.IGNORECASE):
            raise UsageError("this is a dense Matrix Market array. Save the matrix in coordinate format")
        if self._konect and self._konect[1] == "bip" and options.format == "auto" and not options.two_sides:
            raise UsageError(
                "this graph is bipartite and numbers each side from 1, so equal ids are not the same vertex. "
                "maximal_bicliques reads it. To read the rows as they are, pass ",
                Cure(format="edgelist"),
            )

    @property
    def column_names(self) -> Row:
        if self.is_matrix:
            return "", "", "weight", "imaginary"
        return ("", "", "weight", "timestamp") if self.is_konect else ()

    def undirected(self, names: Sequence[str], body: Sequence[Row]) -> Undirected:
        if _UNDIRECTED.match(self.banner):
            return True
        for at, name in enumerate(names):
            if name.lower() == "type" and any(
                cell.lower() == "undirected" for row in body for cell in row[at : at + 1]
            ):
                return lambda batch: pc.equal(pc.ascii_lower(batch[at]), "undirected")
        return False

    def has_removals(self, body: Sequence[Row]) -> bool:
        """In a dynamic KONECT network, a weight of +1 adds an edge and -1 removes it."""
        if (
            not self._konect
            or self._options.format == "edgelist"
            or any(len(row) < 3 for row in body)
            or not body
        ):
            return False
        is_signed = self._konect[2] not in ("unweighted", "positive")
        return self._konect[2] == "dynamic" or (not is_signed and any(row[2] in ("+1", "-1") for row in body))

    def after_removals(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """For each edge that is there at the end, the row that last added it."""
        columns = [pa.concat_arrays(chunks) for chunks in zip(*batches, strict=True)]
        src, dst, changes, *rest = (column.to_pylist() for column in columns)
        rows: Iterable[int] = range(len(src))
        if rest and all(re.fullmatch(r"-?[0-9]+(\.[0-9]*)?([eE]\+?[0-9]+)?", time or "") for time in rest[0]):
            rows = sorted(rows, key=lambda row: float(rest[0][row]))
        pair = frozenset if _UNDIRECTED.match(self.banner) and "bip" not in self.banner else tuple
        last = {pair((src[row], dst[row])): row for row in rows}
        standing = pa.array(sorted(row for row in last.values() if changes[row] != "-1"), pa.int64())
        yield [column.take(standing) for column in columns]
