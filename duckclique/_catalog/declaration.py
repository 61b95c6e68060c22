"""What a SQL function's declaration consists of. It drives the macro, the checks and the reference."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from .._errors import UsageError
from .arguments import WEIGHT, Argument

Arguments = dict[str, Any]

# 'id' has the type of the input's ids, 'ids' is a list of those, and 'count' follows count_type.
# 'dst_ids' is a list of the dst side's ids, where that has a type of its own. 'lists' is for packed pages alone.
Kind = Literal["id", "ids", "dst_ids", "lists", "count", "BIGINT", "DOUBLE", "VARCHAR"]


class Column(NamedTuple):
    name: str
    kind: Kind


@dataclass(frozen=True)
class Function:
    name: str
    description: str
    arguments: Sequence[Argument]
    columns: Sequence[Column] | Callable[[Arguments], Sequence[Column]]
    # 'few' rows need one lane; 'ordered' rows come through one lane and 'many' through several.
    rows: Literal["few", "ordered", "many"] = "many"
    has_two_sides: bool = False  # whether src and dst are separate sets of vertices

    @property
    def takes_plain_graph(self) -> bool:
        return not self.has_two_sides and WEIGHT not in self.arguments

    def accept(self, given: Mapping[str, Any]) -> Arguments:
        """Check the given arguments, and fill in the others."""
        accepted = {argument.name: argument.accept(given.get(argument.name)) for argument in self.arguments}
        if accepted.get("shard", 0) >= accepted.get("shards", 1):
            raise UsageError(
                f"shard is {accepted['shard']}, but shards is {accepted['shards']}. Shards "
                "are numbered from 0 to shards - 1",
                argument="shard",
            )
        for low, high in ("min_k", "max_k"), ("min_size", "max_size"):
            if accepted.get(high) is not None and accepted[high] < accepted[low]:
                raise UsageError(
                    f"{high} is {accepted[high]}, which is below {low} ({accepted[low]}). Raise it, or leave it out",
                    argument=high,
                )
        if self.has_two_sides and accepted["mutual"]:
            raise UsageError(
                "mutual has no meaning here, as every edge leads from one side to the other. Leave it out",
                argument="mutual",
            )
        return accepted

    def core_arguments(self, accepted: Arguments) -> Arguments:
        return {argument.name: accepted[argument.name] for argument in self.arguments if argument.for_core}

    def columns_for(self, arguments: Arguments) -> Sequence[Column]:
        return self.columns(arguments) if callable(self.columns) else self.columns

    def is_packed(self, arguments: Arguments) -> bool:
        """Whether a page is one column, with a list for each of v1 to vk. It is if those are all the columns."""
        return arguments.get("layout") == "wide" and self.columns_for(arguments)[0].kind == "id"

    def page_columns_for(self, arguments: Arguments) -> Sequence[Column]:
        """What the function writes. In a page, any group columns and the anchor come after these."""
        return [Column("lists", "lists")] if self.is_packed(arguments) else self.columns_for(arguments)
