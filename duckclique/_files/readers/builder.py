"""Gathers the edges of a format that gives them one at a time, each with attributes of its own."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa

from ..._errors import UsageError
from ..model import Edges, Options, check_width, find_endpoints, unique_names


class EdgeBuilder:
    """Ids and attributes are text. The survey finds their types, as it does for a table."""

    def __init__(self) -> None:
        self.labels: dict[str, str] = {}  # by id. They are further columns, since they need not be unique.
        self._src: list[str] = []
        self._dst: list[str] = []
        self._undirected: list[bool] = []
        self._attributes: dict[str, dict[int, str]] = defaultdict(dict)  # by name, then row

    def __len__(self) -> int:
        return len(self._src)

    def add(
        self, src: str, dst: str, attributes: Mapping[str, str | None], *, undirected: bool = False
    ) -> None:
        for name, value in attributes.items():
            if value:
                self._attributes[name][len(self._src)] = value
        self._src.append(src)
        self._dst.append(dst)
        self._undirected.append(undirected)

    def finish(self, options: Options, format: str = "") -> Edges:
        check_width(2 + len(self._attributes))
        names = ["src", "dst", *(name.replace("\0", "") or "attribute" for name in self._attributes)]
        columns = [_strings(self._src), _strings(self._dst)]
        columns += [_strings(map(rows.get, range(len(self)))) for rows in self._attributes.values()]
        if self.labels:
            names += ["src_label", "dst_label"]
            columns += [_strings(map(self.labels.get, end)) for end in (self._src, self._dst)]
        names = unique_names(names)
        is_undirected = np.array(self._undirected, dtype=bool)
        return Edges(
            names,
            find_endpoints(names, options, (0, 1)),
            [columns],
            format=format,
            undirected=lambda _: is_undirected,
        )


def _strings(values: Iterable[str | None]) -> pa.Array:
    try:
        column = pa.array([value or None for value in values], pa.string())
    except UnicodeError:  # JSON can escape half of a character
        raise UsageError("it has text that is not valid Unicode. Write it again") from None
    if isinstance(column, pa.ChunkedArray):
        raise MemoryError
    return column
