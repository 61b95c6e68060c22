"""Writes the function entries of reference.md from the declarations, and runs their examples.

python docs/make_reference.py
"""

import re
import textwrap
from pathlib import Path

import duckdb

import duckclique
from duckclique._catalog.arguments import DST, EDGES_TABLE, GROUP_BY, MUTUAL, REQUIRED, SRC, Argument
from duckclique._catalog.declaration import Function
from duckclique._catalog.functions import GRAPH_FUNCTIONS
from duckclique._planner.sql_text import literal

PAGE = Path(__file__).with_name("reference.md")
MARK = "<!-- Written by docs/make_reference.py from here on. -->"

# For each function: what its description leaves unsaid, a question, and the query that answers it.
ENTRIES = {
    "k_cliques": (
        "`containing` searches only the common neighbours of its ids, and an unknown id gives no rows. A `clique_id` "
        "is unique within a result and across its shards, but differs from run to run.",
        "Which teams do the triangles around Dev span?",
        """SELECT list(name ORDER BY name) AS triangle, count(DISTINCT team) AS teams
        FROM k_cliques('friends', 3, containing := 4, layout := 'long') JOIN people ON id = vertex
        GROUP BY clique_id ORDER BY ALL""",
    ),
    "k_clique_count": ("", "How many triangles are there?", "FROM k_clique_count('friends', 3)"),
    "clique_counts": (
        "",
        "How many cliques are there of each size?",
        "FROM clique_counts('friends', min_k := 2) ORDER BY k",
    ),
    "vertex_clique_counts": (
        "Each shard has a row for every vertex: add them up by `vertex`.",
        "Who is in the most triangles?",
        """SELECT name, cliques FROM vertex_clique_counts('friends', 3) JOIN people ON id = vertex
        ORDER BY cliques DESC, name LIMIT 2""",
    ),
    "edge_clique_counts": (
        "",
        "Which friendships are in no triangle?",
        """SELECT a.name AS one, b.name AS other
        FROM edge_clique_counts('friends', 3) JOIN people a ON a.id = src JOIN people b ON b.id = dst
        WHERE cliques = 0""",
    ),
    "maximal_cliques": (
        "`max_size` leaves larger cliques out; it does not cut them down.",
        "What are the closed circles of at least three?",
        """SELECT size, (SELECT list(name ORDER BY name) FROM people WHERE list_contains(clique, id)) AS names
        FROM maximal_cliques('friends', min_size := 3) ORDER BY ALL""",
    ),
    "maximum_clique": (
        "The columns are `size BIGINT` and `clique T[]`. Among several largest cliques, the same graph always gives "
        "the same one. With `containing`, it is the largest clique that holds those ids, and there is no row if none "
        "does. `vertex_weights` asks for the clique of greatest total weight, and adds `weight DOUBLE`. A weight that "
        "is negative, NULL or not finite, and a vertex with no row or with two, are errors that name the id. "
        "`time_limit` adds `upper_bound`, which no clique's size or weight exceeds: if it equals this one's, the "
        "clique is a best one. A search that is cut short may give another clique each time. The limit does not count "
        "reading the edges, and applies to each group or anchor.",
        "Who is in the largest circle?",
        """SELECT name, team FROM (SELECT unnest(clique) AS id FROM maximum_clique('friends')) JOIN people USING (id)
        ORDER BY name""",
    ),
    "disjoint_cliques": (
        "`clique_id` counts from 0, and the same graph always gives the same rows. The choice is greedy, so fewer "
        "cliques might cover the graph.",
        "How can people be seated so that everyone at a table knows everyone else?",
        """SELECT clique_id, list(name ORDER BY name) AS names
        FROM disjoint_cliques('friends', min_size := 1, layout := 'long') JOIN people ON id = vertex
        GROUP BY ALL ORDER BY ALL""",
    ),
    "heaviest_cliques": (
        "The columns start with `rank BIGINT`, from 0, and `score DOUBLE`. Ties go to the smaller ids. Rows that "
        "repeat or reverse an edge add their weights. A weight may be negative, but not NULL, NaN or infinite. A "
        "sum is rounded once, so it does not depend on any order. Bounds on the score cut the search. They cut "
        "least when k is large and the weights differ only at random.",
        "Which triangles are strongest, if a friendship within a team counts three times?",
        """WITH ties AS (SELECT src, dst, if(a.team = b.team, 3, 1) AS weight
        FROM friends JOIN people a ON a.id = src JOIN people b ON b.id = dst WHERE src < dst)
        FROM heaviest_cliques('ties', 3, 3) ORDER BY rank""",
    ),
    "maximal_bicliques": (
        "`src` and `dst` are separate sides, so `(7, 7)` is an edge. Each side has its own type, `T` and `U`, and "
        "both lists ascend. It also reads the [two-sided files](files.md) that the other functions refuse. "
        "`mutual := true` is an error.",
        "Which people have friends in the same two teams?",
        """WITH reach AS (SELECT a.name, b.team FROM people a, people b, friends
        WHERE (a.id, b.id) IN ((src, dst), (dst, src)))
        FROM maximal_bicliques('reach', min_src := 2, min_dst := 2) ORDER BY ALL""",
    ),
    "sample_cliques": (
        "It costs about two counts, however many cliques there are. Rows come in the order drawn. Without any "
        "clique, there are no rows.",
        "What share of the triangles lies within one team? (It is 2 in 6.)",
        """SELECT round(avg((a.team = b.team AND b.team = c.team)::INT), 1) AS share
        FROM sample_cliques('friends', 3, 10000)
        JOIN people a ON a.id = v1 JOIN people b ON b.id = v2 JOIN people c ON c.id = v3""",
    ),
    "clique_communities": (
        "Communities are numbered from 0, largest first. A vertex in no k-clique has no row. k = 2 gives the "
        "connected components.",
        "Which communities do the triangles form?",
        """SELECT community_id, list(name ORDER BY name) AS names
        FROM clique_communities('friends', 3) JOIN people ON id = vertex GROUP BY ALL ORDER BY ALL""",
    ),
    "densest_subgraph": (
        "`density` is that of the returned set. No set exceeds `upper_bound`, and when the two are equal the set "
        "is exactly the densest. Without any k-clique, there are no rows.",
        "Which group has the most triangles per person?",
        """SELECT list(name ORDER BY name) AS names, density
        FROM densest_subgraph('friends', 3) JOIN people ON id = vertex GROUP BY ALL""",
    ),
    "graph_summary": (
        "`duplicate_edges` counts the rows that repeat or reverse an earlier one.",
        "Was the input clean?",
        "SELECT vertices, edges, input_rows, null_rows, self_loops, duplicate_edges FROM graph_summary('friends')",
    ),
    "community_degeneracy": (
        "The community degeneracy σ is the largest truss number less 2, and `clique_bound` is σ + 2. All three "
        "are 0 without edges.",
        "How large could a clique be?",
        "FROM community_degeneracy('friends')",
    ),
    "core_numbers": (
        "",
        "How deep in the network is each team?",
        (
            "SELECT team, max(core) AS core FROM core_numbers('friends') JOIN people ON "
            "id = vertex GROUP BY ALL ORDER BY ALL"
        ),
    ),
    "truss_numbers": (
        "An edge of a k-truss is in k − 2 of its triangles.",
        "How many friendships are there at each level?",
        "SELECT truss, count(*) AS edges FROM truss_numbers('friends') GROUP BY ALL ORDER BY ALL",
    ),
    "vertex_order": (
        "",
        "What bounds the search?",
        "SELECT max(out_degree) AS degeneracy FROM vertex_order('friends')",
    ),
    "edge_order": (
        "",
        "What bounds a search by edges?",
        "SELECT max(community_size) AS sigma FROM edge_order('friends')",
    ),
    "clique_search_profile": (
        "[Algorithms](algorithms.md#the-profile) defines the counters.",
        "How many pairs does the paper's algorithm probe?",
        "SELECT ordering, cliques, pairs_probed FROM clique_search_profile('friends', 4, pruning := 'distance')",
    ),
}
TYPES = {"id": "T", "ids": "T[]", "dst_ids": "U[]", "count": "HUGEINT"}
SHARED = (EDGES_TABLE, SRC, DST, MUTUAL, GROUP_BY)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 112, subsequent_indent=indent, break_on_hyphens=False)


def _parameter(argument: Argument) -> str:
    return argument.name + ("" if argument.default is REQUIRED else f"\0:=\0{literal(argument.default)}")


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _entry(con: duckdb.DuckDBPyConnection, function: Function, explained: list[Argument]) -> str:
    note, question, query = ENTRIES[function.name]
    own = [argument for argument in function.arguments if argument not in SHARED]
    added = function.arguments[function.arguments.index(GROUP_BY) + 1 :]
    first = [_parameter(argument) for argument in own if argument not in added]
    parameters = ["edges_table", *first, *["…"] * bool(added), *map(_parameter, added)]
    signature = f"{function.name}({', '.join(parameters)})"
    parts = [f"### {function.name}", "```\n" + _wrapped(signature, "    ").replace("\0", " ") + "\n```"]
    parts.append(_wrapped(f"{function.description} {note}"))
    if not callable(function.columns):
        parts.append(
            _wrapped(
                "Columns: "
                + ", ".join(f"`{name}\0{TYPES.get(kind, kind)}`" for name, kind in function.columns)
                + "."
            ).replace("\0", " ")
        )
    if new := [argument for argument in own if argument not in explained]:
        explained += new
        parts.append(
            _table(
                ["Argument", "Meaning"],
                [[f"`{item.name}`", item.help[0].upper() + item.help[1:]] for item in new],
            )
        )
    result = con.sql(query)
    as_text = result.select("COLUMNS(*)::VARCHAR").fetchall()
    parts += [
        question,
        "```sql\n" + re.sub(r"\n +", "\n", query) + ";\n```",
        _table(result.columns, [list(row) for row in as_text]),
    ]
    return "\n\n".join(parts)


def render() -> str:
    """The page as it should be. The tables of the examples come from the first SQL block on it."""
    introduction = PAGE.read_text(encoding="utf-8").split(MARK)[0]
    explained: list[Argument] = []
    with duckclique.connect() as con:
        con.execute(introduction.split("```sql")[1].split("```")[0]).fetchall()
        entries = [_entry(con, function, explained) for function in GRAPH_FUNCTIONS.values()]
    return "\n\n".join([introduction + MARK, *entries]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8")
