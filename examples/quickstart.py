"""Find cliques of mutual friends, and join them with what is known about the people.

The people are made up. Run it with: python examples/quickstart.py
"""

import itertools
import random
import textwrap

import duckdb
import pyarrow as pa

import duckclique

NAMES = """
    Ada Amir Ana Ben Bo Cara Chen Dara Dev Eli Emma Femi Finn Gia Gus Hana Hugo Ida Ivan Jin
    Jo Kai Kira Lars Lea Mei Milo Nia Noor Omar Oona Pia Raj Rosa Sam Tess Uma Vik Yara Zoe
""".split()  # noqa: SIM905
TEAMS = ["Data", "Design", "Platform", "Sales", "Support"]
QUESTIONS = {
    "Which groups of four mutual friends span the most teams?": """
        SELECT list(name ORDER BY name) AS friends, list(DISTINCT team ORDER BY team) AS teams
        FROM k_cliques('friends', 4, layout := 'long') JOIN people ON id = vertex
        GROUP BY clique_id ORDER BY len(teams) DESC, friends LIMIT 5;
    """,
    "Which circles of four or more mutual friends cross teams?": """
        SELECT list(name ORDER BY name) AS circle, list(DISTINCT team ORDER BY team) AS teams
        FROM maximal_cliques('friends', min_size := 4, layout := 'long') JOIN people ON id = vertex
        GROUP BY clique_id HAVING count(DISTINCT team) > 1 ORDER BY circle;
    """,
}


def create_tables(con: duckdb.DuckDBPyConnection) -> None:
    """Create people(id, name, team) and friends(src, dst)."""
    rng = random.Random(1)
    ids = range(len(NAMES))
    people = pa.table(
        {
            "id": ids,
            "name": sorted(NAMES, key=lambda _: rng.random()),
            "team": [TEAMS[i * len(TEAMS) // len(ids)] for i in ids],
        }
    )
    # Circles of mutual friends, each sharing someone with another, hidden among chance acquaintances.
    circles = [
        [0, 1, 2, 3, 4, 5], [5, 6, 7, 8, 16], [8, 9, 10, 11, 12], [12, 13, 14, 15], [16, 17, 18, 19, 20],
        [20, 21, 22, 23, 24], [10, 24, 25, 32], [25, 26, 27, 28, 29, 30], [32, 33, 34, 35, 36],
        [36, 37, 38, 39],
    ]  # fmt: skip
    pairs = {pair for circle in circles for pair in itertools.combinations(circle, 2)}
    pairs |= {pair for pair in itertools.combinations(ids, 2) if rng.random() < 0.03}
    con.from_arrow(people).create("people")
    con.from_arrow(pa.Table.from_pylist([{"src": a, "dst": b} for a, b in sorted(pairs)])).create("friends")


def main() -> None:
    con = duckclique.connect()
    create_tables(con)

    for question, query in QUESTIONS.items():
        print(question)
        print(textwrap.dedent(query))
        con.sql(query).show()


if __name__ == "__main__":
    main()
