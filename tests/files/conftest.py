import duckdb
import pytest

import duckclique
from duckclique import _files
from duckclique._errors import sent_error_behind


class Reader:
    """`read_edges` on one connection, and a folder to write its input in."""

    def __init__(self, con, folder):
        self.con, self.folder = con, folder

    def write(self, content, name="graph.txt"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def settings(self):
        values = self.con.execute(f"SELECT {', '.join(_files.SETTING_EXPRESSIONS.values())}").fetchall()[0]
        return dict(zip(_files.SETTING_EXPRESSIONS, values, strict=True))

    def sql(self, path, function="read_edges"):
        return _files.read_edges_sql(str(path), _files.Options(), self.settings(), function)

    def read(self, path, **options):
        arguments = [str(duckdb.ConstantExpression(str(path)))]
        arguments += [f'"{name}" := {duckdb.ConstantExpression(value)}' for name, value in options.items()]
        return self.con.sql(f"FROM read_edges({', '.join(arguments)})")

    def rows(self, content, name="graph.txt", **options):
        return self.read(self.write(content, name), **options).fetchall()

    def pairs(self, content, name="graph.txt", **options):
        return [row[:2] for row in self.rows(content, name, **options)]

    def error(self, content, name="graph.txt", **options):
        with pytest.raises(duckdb.Error) as caught:
            self.rows(content, name, **options)
        assert "Traceback" not in str(caught.value)
        return sent_error_behind(caught.value)

    def refusal(self, content, name="graph.txt", **options):
        return str(self.error(content, name, **options))


@pytest.fixture(scope="session")
def file_connection():
    with duckclique.connect() as con:
        yield con


@pytest.fixture
def files(file_connection, tmp_path):
    return Reader(file_connection, tmp_path)


@pytest.fixture
def own_files(tmp_path):
    """For tests that change settings."""
    with duckclique.connect() as con:
        yield Reader(con, tmp_path)
