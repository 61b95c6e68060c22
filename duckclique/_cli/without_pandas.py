"""Keeps pandas out of the command's process.

If pandas is installed, PyArrow and DuckDB import it just to ask whether a value is one of its objects. No value of a
command can be, and the import takes longer than all the rest of a small search.
"""

import sys


class _Refusal:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("the duckclique command does without pandas", name=name)


def hide_pandas() -> None:
    """For good, as both libraries remember that they did not find it."""
    sys.meta_path.insert(0, _Refusal)
