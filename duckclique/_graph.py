"""The core without SQL. The methods of `Graph` are made from the declarations of the SQL functions."""

import copy
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from inspect import Parameter, Signature
from typing import TYPE_CHECKING, Any, NamedTuple

import pyarrow as pa

from ._catalog.arguments import COUNT_TYPE, LOOKUPS, REQUIRED, SRC, Argument, boolean, id_list, whole_number
from ._catalog.declaration import Column, Function
from ._catalog.functions import GRAPH_FUNCTIONS
from ._engine.arrow_counts import COUNT_TYPES, as_numbers, whole
from ._engine.arrow_ids import ArrowIds
from ._engine.ctrl_c import never_swallowed
from ._engine.lookups import feed_lookup
from ._engine.native import core
from ._engine.pages import without_dictionary
from ._engine.progress import ProgressBar
from ._engine.run import Request, Run, make_limits, native_errors
from ._errors import in_function
from .udf.calls import MOST_THREADS

# The arguments that say how to read the edges, which a Graph has done already.
_ABOUT_THE_INPUT = ("edges_table", "src", "dst", "mutual", "group_by")
# Where SQL names a table, Python passes the thing itself.
_HELP = {
    "containing_each": "a list, a column or a table of ids; each is searched as if it were `containing`",
    "vertex_weights": "a dict or Series from id to weight, or those two columns as a tuple or a table",
}


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Graph:
    """An undirected simple graph from two columns of ids, built once and asked many times.

    Arrow and NumPy columns are read in place, and are free to change once the constructor returns. Rows are
    cleaned as in SQL. Each SQL function of a plain graph is a method, whose arguments mean what they mean there.

    Args:
        src: The id at one end of each edge: an Arrow, NumPy, pandas or Polars column, or a list.
        dst: The id at the other end, in a column of the same length.
        mutual: Whether an edge counts only if both directions are present.
        threads: How many threads build and search the graph. Default: one for each core.

    Raises:
        UsageError: If the columns differ in length, or have no common type that ids can have.
    """

    def __init__(self, src: Any, dst: Any, *, mutual: bool = False, threads: int | None = None) -> None:
        with in_function("Graph"):
            threads = (
                _usable_cores() if threads is None else whole_number(1, MOST_THREADS)("threads", threads)
            )
            self._limits = make_limits(threads)
            self._native = core.Graph()
            edges = core.Edges(self._limits)
            self._ids = ArrowIds()
            with never_swallowed():
                batches = list(self._ids.encode(src, dst))
            for batch in batches:
                with native_errors():
                    edges.borrow(batch)
            building = Run(
                self._native, self._limits, None, edges, boolean("mutual", mutual), ProgressBar("Graph")
            )
            for _ in building.pages():
                pass

    if TYPE_CHECKING:  # the methods are made at the end of this file, where a type checker does not see them

        def k_clique_count(self, k: int, method: str = "auto", **arguments: Any) -> int: ...
        def community_degeneracy(self) -> int: ...
        def __getattr__(self, function: str) -> Callable[..., pa.RecordBatchReader]: ...

    def _request(self, function: str, **given: Any) -> Request:
        declared = GRAPH_FUNCTIONS[function]
        with in_function(function), never_swallowed():
            ids = {
                argument.name: self._ids.keys(argument.name, given.pop(argument.name))
                for argument in declared.arguments
                if argument.check is id_list and given.get(argument.name) is not None
            }
            known = copy.copy(self._ids)
            lookups = {
                argument.name: feed_lookup(argument.name, given.pop(argument.name), known, self._limits)
                for argument in LOOKUPS
                if given.get(argument.name) is not None
            }
            arguments = declared.accept({"edges_table": "-", **given}) | ids | lookups
        key_types = [known.returned_type] * ("containing_each" in lookups)
        return Request(function, arguments, known.returned_type, None, key_types, known.ranked)

    def _pages(self, request: Request) -> Iterator[list[pa.Array]]:
        with in_function(request.function):
            yield from Run(self._native, self._limits, request, bar=ProgressBar(request.function)).pages()

    def _value(self, function: str, **given: Any) -> Any:
        """The first cell of a result of one row."""
        (page,) = self._pages(self._request(function, **given))
        return page[0][0].as_py()

    def _count(self, function: str, count_type: str | None = None, **given: Any) -> Any:
        if given.get("containing_each") is not None:
            return self._read(function, count_type=count_type, **given)
        count_type = "BIGNUM" if count_type is None else count_type
        digits = self._value(function, count_type=count_type, **given)
        return float(digits) if count_type.upper() == "DOUBLE" else whole(digits)

    def _read(self, function: str, **given: Any) -> pa.RecordBatchReader:
        request = self._request(function, **given)
        declared, keys = GRAPH_FUNCTIONS[function], len(request.key_types)
        with in_function(function):
            columns = [*[Column("anchor", "id")] * keys, *declared.columns_for(request.arguments)]
        count_type = request.arguments.get("count_type", COUNT_TYPE.default)
        types = {
            "id": self._ids.type,
            "ids": pa.list_(self._ids.type),
            "count": COUNT_TYPES[count_type],
            "BIGINT": pa.int64(),
            "DOUBLE": pa.float64(),
            "VARCHAR": pa.string(),
        }
        schema = pa.schema([(column.name, types[column.kind]) for column in columns])

        def decode(column: Column, array: pa.Array) -> pa.Array:
            if column.kind == "count":
                return as_numbers(array, count_type)
            return self._ids.decode(array, request.ranked_ids) if column.kind in ("id", "ids") else array

        def batch(page: list[pa.Array]) -> pa.RecordBatch:
            own, anchors = page[: len(page) - keys], page[len(page) - keys :]
            if declared.is_packed(request.arguments):
                own = [column.values for column in without_dictionary(own[0])]
            with in_function(function):
                arrays = [decode(column, array) for column, array in zip(columns, anchors + own, strict=True)]
            return pa.RecordBatch.from_arrays(arrays, schema=schema)

        return pa.RecordBatchReader.from_batches(schema, map(batch, self._pages(request)))


class _Form(NamedTuple):
    """How a method differs from its function in SQL."""

    answer: Callable[..., Any] = Graph._read
    returns: type = pa.RecordBatchReader
    result: str = "A `pyarrow.RecordBatchReader`. The search runs only while it is being read."
    positional: int | None = None  # how many arguments can be given by position, if not as many as in SQL
    defaults: Mapping[str, Any] = {}


_FORMS = {
    "k_cliques": _Form(positional=1),
    "k_clique_count": _Form(
        Graph._count,
        int,
        "The count, as an int of any size unless `count_type` says otherwise. With `containing_each`, a reader.",
        positional=2,
        defaults={"count_type": None},
    ),
    "community_degeneracy": _Form(
        Graph._value,
        int,
        "Only the community degeneracy, the greatest σ for which some subgraph has every edge in σ triangles.",
    ),
}


def _method(function: Function) -> Callable[..., Any]:
    form = _FORMS.get(function.name, _Form())
    arguments = [argument for argument in function.arguments if argument.name not in _ABOUT_THE_INPUT]
    # What follows src in SQL has another position here, so it goes by name.
    positional = form.positional or function.arguments.index(SRC) - 1
    parameters = [
        Parameter(
            argument.name,
            Parameter.POSITIONAL_OR_KEYWORD if position < positional else Parameter.KEYWORD_ONLY,
            default=Parameter.empty
            if argument.default is REQUIRED
            else form.defaults.get(argument.name, argument.default),
        )
        for position, argument in enumerate(arguments)
    ]
    signature = Signature(
        [Parameter("self", Parameter.POSITIONAL_OR_KEYWORD), *parameters], return_annotation=form.returns
    )

    def method(*by_position: Any, **by_name: Any) -> Any:
        try:
            given = signature.bind(*by_position, **by_name).arguments
        except TypeError as error:
            raise TypeError(f"Graph.{function.name}() {error}") from None
        return form.answer(given.pop("self"), function.name, **given)

    method.__name__, method.__qualname__ = function.name, f"Graph.{function.name}"
    method.__doc__ = _docstring(function, arguments, form)
    vars(method)["__signature__"] = signature
    return method


def _docstring(function: Function, arguments: Sequence[Argument], form: _Form) -> str:
    helps = {argument.name: _HELP.get(argument.name, argument.help) for argument in arguments}
    sections = {
        "Args": [f"{name}: {text[0].upper()}{text[1:]}." for name, text in helps.items()],
        "Returns": [form.result],
        "Raises": ["UsageError: If an argument has a value that it cannot take."] if arguments else [],
    }
    written = ("\n    ".join([f"{title}:", *lines]) for title, lines in sections.items() if lines)
    return "\n\n".join([function.description, *written])


for _function in GRAPH_FUNCTIONS.values():
    if _function.takes_plain_graph:
        setattr(Graph, _function.name, _method(_function))
