import gc
import json
import os
import signal
import sys
from pathlib import Path

import hypothesis
import pytest
from kept_connections import lend

import duckclique
from duckclique.udf import native_feed

# For the shapes in benchmarks/. It comes last, so that an installed wheel is tested and not its source.
sys.path.append(str(Path(__file__).parents[1]))

# A shell starts background commands with SIGINT ignored, and the tests' own processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Every run tries the same examples, and none fails for being slow. `--hypothesis-profile=thorough` tries more.
hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.register_profile(
    "thorough", hypothesis.settings.get_profile("seeded"), derandomize=False, max_examples=2000
)
hypothesis.settings.register_profile("brief", hypothesis.settings.get_profile("seeded"), max_examples=15)
hypothesis.settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        has_database = {"con", "con_on_each_route", "new_con"} & set(item.fixturenames)
        if item.path.parent.name in ("search", "order") and not has_database:
            item.add_marker("no_sql")


def pytest_collection_finish():
    """The oracles make millions of tuples, and each collection would walk all the imported libraries."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def con():
    yield from lend("default")


@pytest.fixture(params=["default", "arrow"] if native_feed.is_enabled() else ["default"])
def con_on_each_route(request):
    yield from lend(request.param)


@pytest.fixture
def new_con():
    """For a test that needs a database that no other test has used, or will."""
    with duckclique.connect() as connection:
        yield connection


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("DUCKCLIQUE_DATA"):
        pytest.skip("DUCKCLIQUE_DATA is not set")
    return Path(os.environ["DUCKCLIQUE_DATA"])


@pytest.fixture(scope="session")
def expected(data):
    return json.loads((data / "graphs" / "expected.json").read_text())


@pytest.fixture
def tiny_pages(monkeypatch):
    monkeypatch.setattr("duckclique._engine.run.PAGE_ROWS", 7)
