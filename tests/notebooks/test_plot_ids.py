"""The vertices that a plot finds, and their labels, against DuckDB's own equality and text."""

import re

import duckdb
import pytest
from id_types import IDS, create_ids

pytest.importorskip("matplotlib")

from duckclique.plot._groups import read_attributes, read_groups
from duckclique.plot._ids import id_texts
from duckclique.plot._tables import Table

ACROSS_A_REPEATED_HOUR = "TIMESTAMPTZ '2020-10-25 01:00:00+00' + to_minutes(x * 30)"
CLOSE_TOGETHER = ["make_timestamp_ns(x)", "1 + x * 0.00000000000000000001"]
# What pandas cannot hold, or gets wrong from DuckDB.
NOT_IN_PANDAS = ("BIGNUM", "UHUGEINT", "shuffled", "'nan'", "'infinity'")
# A year before 1 gets a sign, and the databases of time zones disagree about old offsets.
WRITTEN_OTHERWISE = re.compile(r"BC|^1(8|9[0-6]).*\+")


def read(groups, metadata):
    """Each vertex's label, by the x that the metadata has for it."""
    found = read_groups(Table(groups, "", "groups"), [])
    numbers = read_attributes(found, Table(metadata, "", "metadata"), "id", ["x"])["x"]
    return dict(zip(numbers, id_texts(found.index), strict=True))


@pytest.fixture(scope="module")
def plain():
    with duckdb.connect() as connection:
        yield connection


@pytest.mark.filterwarnings("ignore:The inplace keyword")  # from the df() of DuckDB 1.x
@pytest.mark.parametrize("expression", [*IDS, ACROSS_A_REPEATED_HOUR, *CLOSE_TOGETHER])
def test_ids_stay_apart_and_read_as_in_sql(plain, expression):
    create_ids(plain, expression)
    groups, ids = plain.sql("SELECT list(id) AS clique FROM ids"), plain.table("ids")
    wanted = dict(plain.sql("SELECT x, id::VARCHAR FROM ids").fetchall())
    labels = read(groups, ids)
    assert labels.keys() == wanted.keys()
    if "'infinity'" in expression:  # timestamps that are all at midnight show as dates
        wanted = {x: text.removesuffix(" 00:00:00") for x, text in wanted.items()}
    assert all(labels[x] == text or WRITTEN_OTHERWISE.search(text) for x, text in wanted.items()), labels

    if not any(name in expression for name in NOT_IN_PANDAS) and ids.df()["id"].map(repr).is_unique:
        assert list(read(groups.df(), ids)) == list(read(groups, ids.df())) == list(labels)


def test_ids_in_duckdbs_own_arrow_types():
    with duckdb.connect(config={"arrow_lossless_conversion": True}) as lossless:
        for expression in "(x - 1)::HUGEINT", "md5_number(x::VARCHAR)::UHUGEINT", "md5(x::VARCHAR)::UUID":
            create_ids(lossless, expression)
            labels = read(lossless.sql("SELECT id AS vertex FROM ids"), lossless.table("ids"))
            assert labels == dict(lossless.sql("SELECT x, id::VARCHAR FROM ids").fetchall())
