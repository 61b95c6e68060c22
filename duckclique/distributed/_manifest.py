"""What a directory of parts was made from. Parts may be mixed only if their manifests are equal."""

import json
from dataclasses import asdict, dataclass
from typing import Self

from .._errors import UsageError
from ._identity import GraphIdentity

FORMAT = "duckclique-parts"
VERSION = 1


@dataclass(frozen=True)
class Manifest:
    graph: GraphIdentity
    k: int
    layout: str
    shards: int
    shard_scheme: int

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, indent=2) + "\n"

    @classmethod
    def from_json(cls, text: bytes) -> Self:
        """Errors complete a sentence that starts with the file's name."""
        try:
            fields = dict(json.loads(text))
            kind, version = fields.pop("format"), fields.pop("version")
            if (kind, version) == (FORMAT, VERSION):
                fields["graph"] = GraphIdentity(**fields["graph"])
                manifest = cls(**fields)
                if isinstance(manifest.shards, int) and manifest.shards > 0:
                    return manifest
        except (ValueError, TypeError, KeyError):
            kind = version = None
        if kind == FORMAT and version != VERSION:
            raise UsageError(f"has format version {version}, and this release knows only version {VERSION}")
        raise UsageError("is damaged, or was not written by duckclique")

    def difference(self, wanted: "Manifest") -> str | None:
        """How parts made under this manifest differ from those wanted, if they do."""
        if self.shard_scheme != wanted.shard_scheme:
            return "by a release that cuts shards in another way"
        for name in "k", "layout", "shards":
            if getattr(self, name) != getattr(wanted, name):
                return f"with {name} = {getattr(self, name)!r}, not {getattr(wanted, name)!r}"
        if self.graph != wanted.graph:
            return f"from a different graph: {self.graph}, not {wanted.graph}"
        return None
