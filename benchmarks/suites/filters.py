"""The same question asked of a call, and of the rows that a broader call returns."""

from collections.abc import Iterator

from ..bench import Bench
from ..race import Race

_WATCHED = "CREATE TABLE watched AS SELECT range * 7 AS id FROM range(1000)"


def filters(bench: Bench) -> Iterator[Race]:
    """an argument that shortens the search, beside WHERE or count(*) outside the call"""
    ((dense, social, sparse, least),) = bench.cases(
        [("friends", "friends", "emails", 28)], [("ego-Facebook", "socfb-Cornell5", "email-Enron", 30)]
    )

    def race(question: str, graph: str, queries: dict[str, str], *setup: str) -> Race:
        contenders = {name: bench.sql(graph, query, *setup) for name, query in queries.items()}
        return Race(f"{question}, {graph}", contenders, patience=3)

    count = "SELECT count(*) FROM"
    yield race(
        "How many 5-cliques",
        dense,
        {
            "`k_clique_count`": "FROM k_clique_count(edges, 5)",
            "`count(*)` of `k_cliques`": f"{count} k_cliques(edges, 5)",
        },
    )
    yield race(
        "The 5-cliques of one id",
        dense,
        {
            "`containing := 0`": f"{count} k_cliques(edges, 5, containing := 0)",
            "`WHERE 0 IN (v1, …, v5)`": f"{count} k_cliques(edges, 5) WHERE 0 IN (v1, v2, v3, v4, v5)",
        },
    )
    yield race(
        "Large maximal cliques",
        social,
        {
            f"`min_size := {least}`": f"{count} maximal_cliques(edges, min_size := {least})",
            f"`WHERE size >= {least}`": f"{count} maximal_cliques(edges) WHERE size >= {least}",
        },
    )
    yield race(
        "A largest clique",
        social,
        {
            "`maximum_clique`": "SELECT size FROM maximum_clique(edges)",
            "`ORDER BY size DESC LIMIT 1`": "SELECT size FROM maximal_cliques(edges) ORDER BY size DESC LIMIT 1",
        },
    )
    yield race(
        "Maximal cliques joined to 1,000 ids",
        sparse,
        {
            "`layout := 'long'`": f"{count} maximal_cliques(edges, layout := 'long') JOIN watched ON id = vertex",
            "`list_contains`": f"{count} maximal_cliques(edges) JOIN watched ON list_contains(clique, id)",
        },
        _WATCHED,
    )
