"""Writes the entries of reference.md from the functions' declarations, and those of python.md from the docstrings.

Run it with: python docs/make_reference.py. The second page needs the extras `plot` and `distributed`.
"""

import importlib
import inspect
import re
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from duckclique._catalog.arguments import DST, EDGES_TABLE, GROUP_BY, MUTUAL, REQUIRED, SRC, Argument
from duckclique._catalog.declaration import Function
from duckclique._catalog.functions import GRAPH_FUNCTIONS
from duckclique._planner.sql_text import literal

DOCS = Path(__file__).parent
MARK = "<!-- Written by docs/make_reference.py from here on. -->"
MODULES = ("duckclique", "duckclique.plot", "duckclique.distributed")
PAGES_WITH_EXAMPLES = ("questions.md", "edges.md", "speed.md", "algorithms.md")
SHARED = (EDGES_TABLE, SRC, DST, MUTUAL, GROUP_BY)
TYPES = {"id": "T", "ids": "T[]", "dst_ids": "U[]", "count": "HUGEINT"}
TEXT_WIDTH = 120
CODE_WIDTH = 96  # what the site shows without scrolling
GLUE = "\0"  # a space at which no line is broken

# What a function's description leaves unsaid.
NOTES = {
    "k_cliques": (
        "`containing` searches only the common neighbours of its ids, and an unknown id gives no rows. A "
        "`clique_id` is unique within a result and across its shards, but differs from run to run."
    ),
    "vertex_clique_counts": ("Each shard has a row for every vertex: add them up by `vertex`."),
    "maximal_cliques": ("`max_size` leaves larger cliques out; it does not cut them down."),
    "maximum_clique": (
        "The columns are `size BIGINT` and `clique T[]`. Among several largest cliques, the same graph "
        "always gives the same one. With `containing`, it is the largest clique that holds those ids, and "
        "there is no row if none does. `vertex_weights` asks for the clique of greatest total weight, and "
        "adds `weight DOUBLE`. A weight that is negative, NULL or not finite, and a vertex with no row or "
        "with two, are errors that name the id. `time_limit` adds `upper_bound`, which no clique's size or "
        "weight exceeds: if it equals this one's, the clique is a best one. A search that is cut short may "
        "give another clique each time. The limit does not count reading the edges, and applies to each "
        "group or anchor."
    ),
    "disjoint_cliques": (
        "`clique_id` counts from 0, and the same graph always gives the same rows. The choice is greedy, so "
        "fewer cliques might cover the graph."
    ),
    "heaviest_cliques": (
        "The columns start with `rank BIGINT`, from 0, and `score DOUBLE`. Ties go to the smaller ids. Rows "
        "that repeat or reverse an edge add their weights. A weight may be negative, but not NULL, NaN or "
        "infinite. A sum is rounded once, so it does not depend on any order. Bounds on the score cut the "
        "search. They cut least when k is large and the weights differ only at random."
    ),
    "maximal_bicliques": (
        "`src` and `dst` are separate sides, so `(7, 7)` is an edge. Each side has its own type, `T` and "
        "`U`, and both lists ascend. It also reads the [two-sided files](files.md) that the other functions "
        "refuse. `mutual := true` is an error."
    ),
    "sample_cliques": (
        "It costs about two counts, however many cliques there are. Rows come in the order drawn. Without "
        "any clique, there are no rows."
    ),
    "clique_communities": (
        "Communities are numbered from 0, largest first. A vertex in no k-clique has no row. k = 2 gives "
        "the connected components."
    ),
    "densest_subgraph": (
        "`density` is that of the returned set. No set exceeds `upper_bound`, and when the two are equal "
        "the set is exactly the densest. Without any k-clique, there are no rows."
    ),
    "graph_summary": ("`duplicate_edges` counts the rows that repeat or reverse an earlier one."),
    "community_degeneracy": (
        "The community degeneracy σ is the largest truss number less 2, and `clique_bound` is σ + 2. All "
        "three are 0 without edges."
    ),
    "truss_numbers": ("An edge of a k-truss is in k − 2 of its triangles."),
    "clique_search_profile": ("[Algorithms](algorithms.md#the-profile) defines the counters."),
}


def _wrapped(text: str, width: int = TEXT_WIDTH, indent: str = "") -> str:
    return textwrap.fill(text, width, subsequent_indent=indent, break_on_hyphens=False).replace(GLUE, " ")


def _call(name: str, parameters: Iterable[str]) -> str:
    return _wrapped(f"{name}({', '.join(parameters)})", CODE_WIDTH, "    ")


def _table(heading: str, meanings: Iterable[tuple[str, str]]) -> str:
    rows = [f"| `{name}` | {meaning[0].upper()}{meaning[1:]} |" for name, meaning in meanings]
    return "\n".join([f"| {heading} | Meaning |", "| --- | --- |", *rows])


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def _example_of(function: Function) -> str:
    """A link to the first section of the manual whose SQL calls the function."""
    for page in PAGES_WITH_EXAMPLES:
        for section in (DOCS / page).read_text(encoding="utf-8").split("\n## ")[1:]:
            if re.search(rf"FROM {function.name}\(", section):
                title = section.partition("\n")[0]
                return f"[{title}]({page}#{anchor_of(title)})"
    raise LookupError(f"Give {function.name} an example in one of {', '.join(PAGES_WITH_EXAMPLES)}")


def _sql_parameter(argument: Argument) -> str:
    if argument.default is REQUIRED:
        return argument.name
    return GLUE.join([argument.name, ":=", literal(argument.default)])


def sql_entries() -> Iterator[str]:
    yield "## Functions"
    for function in GRAPH_FUNCTIONS.values():
        own = [argument for argument in function.arguments if argument not in SHARED]
        added = function.arguments[function.arguments.index(GROUP_BY) + 1 :]
        parameters = ["edges_table", *(_sql_parameter(argument) for argument in own if argument not in added)]
        if added:
            parameters += ["…", *map(_sql_parameter, added)]
        yield f"### {function.name}"
        yield f"```\n{_call(function.name, parameters)}\n```"
        yield _wrapped(f"{function.description} {NOTES.get(function.name, '')}")
        if not callable(function.columns):
            columns = (f"`{name}{GLUE}{TYPES.get(kind, kind)}`" for name, kind in function.columns)
            yield _wrapped(f"Columns: {', '.join(columns)}.")
        if own:
            yield _table("Argument", [(argument.name, argument.help) for argument in own])
        yield f"Example: {_example_of(function)}"


def _sections(item: Any) -> tuple[str, dict[str, str]]:
    """The opening text of a docstring in Google's style, and its sections by title."""
    opening, *rest = re.split(r"\n\n(\w+):\n", inspect.cleandoc(item.__doc__))
    return opening, dict(zip(rest[::2], map(textwrap.dedent, rest[1::2]), strict=True))


def _meanings(section: str) -> list[tuple[str, str]]:
    return re.findall(r"(?m)^(\S+): (.*)", re.sub(r"\n +", " ", section))


def _python_call(name: str, item: Callable[..., Any]) -> str:
    parameters = inspect.signature(item).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return _call(name, [str(inspect.Signature(bare))[1:-1]])


def _docstring(name: str, item: Any) -> Iterator[str]:
    opening, sections = _sections(item)
    if "Attributes" not in sections:  # results and errors are not for the reader to make
        yield f"```python\n{_python_call(name, item)}\n```"
    yield opening
    for title, section in sections.items():
        if title == "Returns":
            yield _wrapped(f"**Returns:** {' '.join(section.split())}")
        elif title == "Raises":
            yield from (_wrapped(f"**Raises `{error}`:** {when}") for error, when in _meanings(section))
        else:
            yield _table({"Args": "Parameter", "Attributes": "Attribute"}[title], _meanings(section))


def _methods(owner: type) -> Iterator[str]:
    """The methods that stand for SQL functions, by what they return. reference.md explains their arguments."""
    by_result = defaultdict(list)
    for name, method in vars(owner).items():
        if name in GRAPH_FUNCTIONS:
            by_result[_sections(method)[1]["Returns"]].append(_python_call(f"graph.{name}", method))
    for result, calls in by_result.items():
        yield "```python\n" + "\n".join(calls) + "\n```"
        yield _wrapped(f"**Returns:** {result}")


def python_entries() -> Iterator[str]:
    for module in map(importlib.import_module, MODULES):
        yield f"## {module.__name__}"
        items = {name: getattr(module, name) for name in module.__all__ if name != "__version__"}
        for name, item in sorted(items.items(), key=lambda each: inspect.isclass(each[1])):
            yield f"### {name}"
            yield from _docstring(f"{module.__name__}.{name}", item)
            if methods := list(_methods(item)):
                yield from [
                    "Its methods take the arguments in the [SQL reference](reference.md#functions).",
                    *methods,
                ]


PAGES = {"reference.md": sql_entries, "python.md": python_entries}


def render(page: str) -> str:
    """The page as it should be: its own text up to the mark, and then the entries."""
    introduction = (DOCS / page).read_text(encoding="utf-8").partition(MARK)[0]
    return "\n\n".join([introduction + MARK, *PAGES[page]()]) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (DOCS / page).write_text(render(page), encoding="utf-8")
