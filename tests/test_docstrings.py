"""Everything public explains itself to `help` and to the manual, in Google's style of docstring."""

import importlib
import inspect
import pydoc
import re

import pytest
from graphs import rows

import duckclique


def public_callables(module):
    for name in module.__all__:
        if callable(item := getattr(module, name)):
            yield item
            members = vars(item).items() if inspect.isclass(item) else ()
            yield from (member for name, member in members if name[0] != "_" and inspect.isfunction(member))


def section(item, title):
    found = re.search(rf"(?m)^{title}:\n((?:    .*\n)+)", inspect.cleandoc(item.__doc__ or "") + "\n")
    return found[1] if found else ""


def faults(item):
    signature = inspect.signature(item)
    parameters = [name for name in signature.parameters if name != "self"]
    # The parameters of a named tuple are its attributes.
    title = "Attributes" if hasattr(item, "_fields") else "Args"
    explained = re.findall(r"(?m)^    \**(\w+): \S", section(item, title))
    if not item.__doc__:
        yield "has no docstring"
    if explained != parameters:
        yield f"explains {explained}, but takes {parameters}"
    if not inspect.isclass(item) and signature.return_annotation is not None and not section(item, "Returns"):
        yield "does not say what it returns"


@pytest.mark.parametrize(
    ("name", "needs"),
    [
        ("duckclique", "duckdb"),
        ("duckclique.plot", "matplotlib"),
        ("duckclique.distributed", "distributed"),
        ("duckclique.dbt", "dbt.adapters.duckdb"),
    ],
)
def test_every_parameter_and_result_is_explained(name, needs):
    pytest.importorskip(needs)
    items = public_callables(importlib.import_module(name))
    assert [f"{item.__qualname__} {fault}" for item in items for fault in faults(item)] == []


def test_a_missing_explanation_is_noticed():
    def function(first, *, second) -> int:
        """Does little.

        Args:
            first: Explained, unlike
                second: which only looks it.
        """

    assert list(faults(function)) == [
        "explains ['first'], but takes ['first', 'second']",
        "does not say what it returns",
    ]


def test_help_lists_the_sql_functions(con):
    text = " ".join(pydoc.render_doc(duckclique).split())
    functions = rows(
        con,
        "SELECT function_name, parameters, comment FROM duckdb_functions() "
        "WHERE database_name = 'temp' AND NOT internal",
    )
    assert len(functions) > 20
    for name, parameters, comment in functions:
        call = ", ".join(rf"{parameter}( := \S+)?" for parameter in parameters)
        assert re.search(rf" {name}\({call}\) {re.escape(comment)}", text), name
    assert "k_cliques(edges_table, k, layout := 'wide', " in text
