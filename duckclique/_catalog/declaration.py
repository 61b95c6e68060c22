"""What a SQL function's declaration consists of. It drives the macro, the checks and the reference."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from .._errors import UsageError
from .arguments import Argument

Arguments = dict[str, Any]

# 'id' has the type of the input's ids, 'ids' is a list of those, and 'count' follows count_type.
# 'lists' is for the pages of the wide layout alone.
Kind = Literal["id", "ids", "lists", "count", "BIGINT", "DOUBLE", "VARCHAR"]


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
        return accepted

    def core_arguments(self, accepted: Arguments) -> Arguments:
        return {argument.name: accepted[argument.name] for argument in self.arguments if argument.for_core}

    def columns_for(self, arguments: Arguments) -> Sequence[Column]:
        return self.columns(arguments) if callable(self.columns) else self.columns

    def page_columns_for(self, arguments: Arguments) -> Sequence[Column]:
        """What the core writes. The wide layout's page is one column, with a list for each of v1 to vk."""
        return [Column("lists", "lists")] if is_wide(arguments) else self.columns_for(arguments)


def is_wide(arguments: Arguments) -> bool:
    return arguments.get("layout") == "wide"
