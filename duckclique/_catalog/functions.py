"""The declarations of the graph functions. Each has a DC_FUNCTION of the same name in native/functions/."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from .._errors import Cure, UsageError
from .arguments import (
    CONTAINING,
    CONTAINING_EACH,
    COUNT_TYPE,
    DST,
    EDGE_ORDERINGS,
    EDGES_TABLE,
    EPSILON,
    GROUP_BY,
    LAYOUT,
    MUTUAL,
    ORDERING,
    REQUIRED,
    SHARD,
    SHARDS,
    SRC,
    VERTEX_ORDERINGS,
    VERTEX_WEIGHTS,
    WEIGHT,
    Argument,
    K,
    clique_size,
    number_from,
    one_of,
    whole_number,
)
from .declaration import Arguments, Column, Function

MOST_WIDE_COLUMNS = 2000

_VERTEX = Column("vertex", "id")
_EDGE = (Column("src", "id"), Column("dst", "id"))
_CLIQUE = Column("clique", "ids")
_CLIQUES = Column("cliques", "count")


def _integers(*names: str) -> list[Column]:
    return [Column(name, "BIGINT") for name in names]


def _clique_columns(arguments: Arguments) -> list[Column]:
    if arguments["layout"] == "list":
        return [_CLIQUE]
    if arguments["layout"] == "long":
        return [*_integers("clique_id"), _VERTEX]
    if arguments["k"] > MOST_WIDE_COLUMNS:
        raise UsageError(
            f"the wide layout stops at k = {MOST_WIDE_COLUMNS}, as it has k columns. Use ",
            Cure(layout="list"),
            " or 'long'",
        )
    return [Column(f"v{i + 1}", "id") for i in range(arguments["k"])]


def _maximal_columns(arguments: Arguments) -> list[Column]:
    if arguments["layout"] == "list":
        return [*_integers("size"), _CLIQUE]
    return [*_integers("clique_id", "size"), _VERTEX]


def _maximum_columns(arguments: Arguments) -> list[Column]:
    weight = [Column("weight", "DOUBLE")] if arguments["vertex_weights"] is not None else []
    bound = Column("upper_bound", "DOUBLE" if weight else "BIGINT")
    return [*_integers("size"), _CLIQUE, *weight, *([] if arguments["time_limit"] is None else [bound])]


def _disjoint_columns(arguments: Arguments) -> list[Column]:
    return [*_integers("clique_id", "size"), _CLIQUE if arguments["layout"] == "list" else _VERTEX]


def _heaviest_columns(arguments: Arguments) -> list[Column]:
    vertices = [_VERTEX] if arguments["layout"] == "long" else _clique_columns(arguments)
    return [*_integers("rank"), Column("score", "DOUBLE"), *vertices]


def _size_with_an_edge(name: str, value: object) -> int:
    return clique_size(name, whole_number(2, 2**128)(name, value))


GRAPH_FUNCTIONS: dict[str, Function] = {}


def _declare(
    name: str,
    description: str,
    arguments: Sequence[Argument],
    columns: Sequence[Column] | Callable[[Arguments], Sequence[Column]],
    rows: Literal["few", "ordered", "many"] = "many",
    added: Sequence[Argument] = (),
    has_two_sides: bool = False,
) -> None:
    """`added` arguments go last, so that calls which pass the common ones by position keep their meaning."""
    GRAPH_FUNCTIONS[name] = Function(
        name,
        description,
        [EDGES_TABLE, *arguments, SRC, DST, MUTUAL, GROUP_BY, *added],
        columns,
        rows,
        has_two_sides,
    )


_declare(
    "k_cliques",
    "Lists every clique of k vertices once, with ascending ids. Rows stream, so LIMIT ends the search.",
    [K, LAYOUT, ORDERING, EPSILON, CONTAINING, SHARD, SHARDS],
    _clique_columns,
    added=[CONTAINING_EACH],
)
_declare(
    "k_clique_count",
    "Counts the cliques of k vertices, exactly.",
    [
        K,
        Argument(
            "method",
            one_of("auto", "c3list", "pivot"),
            "auto",
            "`'c3list'` visits the cliques, `'pivot'` counts them in bulk, and `'auto'` pivots",
        ),
        *(ORDERING, EPSILON, COUNT_TYPE, CONTAINING, SHARD, SHARDS),
    ],
    [_CLIQUES],
    "few",
    added=[CONTAINING_EACH],
)
_declare(
    "clique_counts",
    "Counts the cliques of every size, up to the largest clique.",
    [
        Argument("min_k", clique_size, 1, "the least size to count"),
        Argument("max_k", clique_size, None, "the greatest size to count"),
        COUNT_TYPE,
    ],
    [*_integers("k"), _CLIQUES],
    "few",
)
_declare(
    "vertex_clique_counts",
    "Counts the cliques of k vertices that hold each vertex, zeros included.",
    [K, COUNT_TYPE, SHARD, SHARDS],
    [_VERTEX, _CLIQUES],
)
_declare(
    "edge_clique_counts",
    "Counts the cliques of k vertices that hold each edge, zeros included.",
    [K, COUNT_TYPE],
    [*_EDGE, _CLIQUES],
)
_declare(
    "maximal_cliques",
    "Lists the cliques that no vertex can be added to. Rows stream, and the size bounds prune the search.",
    [
        Argument("min_size", clique_size, 2, "the least size to list"),
        Argument("max_size", clique_size, None, "the greatest size to list"),
        CONTAINING,
        Argument(
            "layout",
            one_of("list", "long"),
            "list",
            "`'list'` (`size, clique`) or `'long'` (`clique_id, size, vertex`)",
        ),
        *(SHARD, SHARDS),
    ],
    _maximal_columns,
    added=[CONTAINING_EACH],
)
_declare(
    "maximum_clique",
    "Finds one largest clique, or one of the greatest total weight, exactly.",
    [],
    _maximum_columns,
    "few",
    added=[
        CONTAINING,
        Argument(
            "time_limit",
            number_from(1e-9),
            None,
            "the seconds of search after which to return the best clique so far",
        ),
        *(CONTAINING_EACH, VERTEX_WEIGHTS),
    ],
)
_declare(
    "disjoint_cliques",
    "Splits the graph into cliques that share no vertex, each a largest one among the vertices left. Rows stream, "
    "largest first.",
    [
        Argument("min_size", clique_size, 2, "the least size to list; 1 covers every vertex"),
        Argument(
            "layout",
            one_of("list", "long"),
            "list",
            "`'list'` (`clique_id, size, clique`) or `'long'` (`clique_id, size, vertex`)",
        ),
    ],
    _disjoint_columns,
    "ordered",
)
_declare(
    "heaviest_cliques",
    "Ranks the n cliques of k vertices with the greatest sum, or minimum, of their edges' weights, exactly.",
    [
        replace(K, check=_size_with_an_edge, help="the number of vertices in a clique, at least 2"),
        Argument("n", whole_number(0, 2**63 - 1), REQUIRED, "the number of cliques to list"),
        WEIGHT,
        Argument(
            "score", one_of("sum", "min"), "sum", "`'sum'` or `'min'`, of the weights of a clique's edges"
        ),
        replace(
            LAYOUT,
            help="`'wide'` (`v1 … vk`), `'list'` (`clique`) or `'long'` (`vertex`)",
        ),
    ],
    _heaviest_columns,
    "ordered",
)
_declare(
    "maximal_bicliques",
    "Lists the sets of sources and targets in which every source is joined to every target, and to which "
    "nothing can be added. Rows stream, and the size bounds prune the search.",
    [
        Argument("min_src", clique_size, 1, "the least number of sources"),
        Argument("min_dst", clique_size, 1, "the least number of targets"),
    ],
    [*_integers("src_size", "dst_size"), Column("sources", "ids"), Column("targets", "dst_ids")],
    has_two_sides=True,
)
_declare(
    "sample_cliques",
    "Draws n cliques of k vertices, exactly uniformly and with replacement.",
    [
        K,
        Argument("n", whole_number(0, 2**63 - 1), REQUIRED, "the number of draws"),
        Argument(
            "seed",
            whole_number(-(2**63), 2**64 - 1),
            0,
            "the same seed gives the same draws, at any thread count",
        ),
        LAYOUT,
    ],
    _clique_columns,
    "ordered",
)
_declare(
    "clique_communities",
    "Finds overlapping communities by clique percolation: chains of k-cliques that share k - 1 vertices.",
    [K],
    [*_integers("community_id"), _VERTEX],
    "ordered",
)
_declare(
    "densest_subgraph",
    "Finds the vertex set with the most k-cliques per vertex, with a proven upper bound.",
    [
        K,
        Argument(
            "tolerance",
            number_from(1e-8),
            0.01,
            "how far `upper_bound` may exceed `density`, as a fraction of it",
        ),
    ],
    [_VERTEX, Column("density", "DOUBLE"), Column("upper_bound", "DOUBLE")],
    "few",
)
_declare(
    "graph_summary",
    "Describes the graph, and says how many input rows were skipped or merged.",
    [],
    _integers("vertices", "edges", "triangles", "max_degree", "degeneracy")
    + _integers("input_rows", "null_rows", "self_loops", "duplicate_edges"),
    "few",
)
_declare(
    "community_degeneracy",
    "Gives the exact community degeneracy and degeneracy, and the bound that the former puts on clique size.",
    [],
    _integers("community_degeneracy", "degeneracy", "clique_bound"),
    "few",
)
_declare("core_numbers", "Gives the core number of each vertex.", [], [_VERTEX, *_integers("core")])
_declare(
    "truss_numbers",
    "Gives the triangle count and truss number of each edge. An edge in no triangle has truss 2.",
    [],
    [*_EDGE, *_integers("triangles", "truss")],
)
_declare(
    "vertex_order",
    "Gives the rank of each vertex in a degeneracy order, from 0, and its number of later neighbours.",
    [
        replace(
            ORDERING,
            check=one_of("auto", *VERTEX_ORDERINGS),
            default="degeneracy",
            help="`'degeneracy'` or `'approx_degeneracy'`; `'hybrid'` gives its outer order, the approximate one",
        ),
        EPSILON,
    ],
    [_VERTEX, *_integers("rank", "out_degree")],
)
_declare(
    "edge_order",
    "Gives the rank of each edge in a community degeneracy order, from 0, and its community among later edges.",
    [
        replace(
            ORDERING,
            check=one_of("auto", *EDGE_ORDERINGS),
            default="community",
            help=(
                "`'community'` or `'approx_community'`; `'community_hybrid'` gives its "
                "outer order, the approximate one"
            ),
        ),
        EPSILON,
    ],
    [*_EDGE, *_integers("rank", "community_size")],
)
_declare(
    "clique_search_profile",
    "Runs c3List with counters, to show the work that an ordering and a pruning rule leave.",
    [
        *(K, ORDERING, EPSILON),
        Argument(
            "pruning",
            one_of("none", "distance", "all"),
            "all",
            "`'none'`, `'distance'` (the paper's rule alone) or `'all'` (as in ordinary queries)",
        ),
    ],
    [
        Column("ordering", "VARCHAR"),
        _CLIQUES,
        *_integers("largest_community", "ordering_rounds", "pairs_probed", "recursive_calls"),
        *(Column("order_seconds", "DOUBLE"), Column("search_seconds", "DOUBLE")),
    ],
    "few",
)
