"""Which file of an archive, or sheet of a workbook, holds the edges."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from .._errors import Cure, UsageError
from .model import SUFFIXES

_MOST_LISTED = 10
_NOT_DATA = re.compile(
    r"(?i)(?:^|/)(?:__MACOSX/|\.[^./]|readme|licen[cs]e|meta\.)|\.(?:html?|md|pdf|png|jpg)$"
)
_ABOUT_EDGES = re.compile(r"(?i)edge|link|connection|relationship")


class Members:
    """`wanted` is the caller's choice. It may be in any one of several nested archives."""

    def __init__(self, wanted: str | None) -> None:
        self._wanted = wanted
        self._offered: list[str] = []
        self.chosen: str | None = None

    def choose(self, names: Sequence[str]) -> str:
        if not names:
            raise UsageError("it is empty. Download or write it again")
        self._offered += names
        likely = [self._wanted] if self._wanted and self._wanted in names else _likely(names)
        if len(likely) > 1:
            self.check_found()
            raise UsageError(
                f"it holds several that could be the edges: {_listed(likely)}. Choose one with ",
                Cure(member=None),
            )
        self.chosen = likely[0]
        return self.chosen

    def check_found(self) -> None:
        if self._wanted is None or self._wanted in self._offered:
            return
        if not self._offered:
            raise UsageError("this is not an archive or a workbook. Leave out ", Cure(member=None))
        raise UsageError(
            f"it holds no '{self._wanted}'. Set ", Cure(member=None), f" to one of: {_listed(self._offered)}"
        )


def _likely(names: Sequence[str]) -> list[str]:
    data = [name for name in names if not _NOT_DATA.search(name)] or list(names)
    graphs = [name for name in data if _is_graph_file(PurePosixPath(name))]
    # SuiteSparse puts X_coord.mtx and the like beside X.mtx.
    main = min(graphs, key=len, default="")
    if main.endswith(".mtx") and PurePosixPath(main).stem == PurePosixPath(main).parent.name:
        graphs = [name for name in graphs if not name.startswith(main.removesuffix(".mtx") + "_")]
    return graphs or [name for name in data if _ABOUT_EDGES.search(PurePosixPath(name).name)] or data


def _is_graph_file(path: PurePosixPath) -> bool:
    return path.suffix.lower() in SUFFIXES or path.name.startswith("out.")  # as KONECT names its edges


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_LISTED]) + (", ..." if len(names) > _MOST_LISTED else "")
