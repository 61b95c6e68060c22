"""Draw the quickstart's circles of friends, coloured by team: the picture in the manual.

Needs duckclique[plot]. Run it with: python examples/picture.py docs/images/cliques.png
"""

import sys

from quickstart import create_tables

import duckclique
from duckclique import plot


def main(path: str = "cliques.png") -> None:
    con = duckclique.connect()
    create_tables(con)
    ax = plot.cliques(
        con.sql("FROM maximal_cliques('friends', min_size := 4)"),
        metadata=con.table("people"),
        label="name",
        color="team",
        title="Circles of four or more mutual friends",
    )
    ax.figure.savefig(path, dpi=100, bbox_inches="tight", pad_inches=0.2)
    print(f"Wrote {path}")


if __name__ == "__main__":
    main(*sys.argv[1:])
