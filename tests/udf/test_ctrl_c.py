"""Ctrl-C stops a query whenever it comes, is delivered once, and leaves other code's results alone."""

import math
import sys
import textwrap

import pytest
from endless import ENDLESS
from processes import run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX timers")

SET_UP = """
import random

con = duckclique.connect()
con.execute("CREATE TABLE dense AS " + DENSE)
con.execute("FROM k_cliques('FROM dense', 2) LIMIT 1").fetchall()  # does the imports

def press():
    os.kill(os.getpid(), signal.SIGINT)

def press_in(module, name):
    "Press during the next call of this function."
    function = getattr(module, name)

    def pressing(*arguments):
        setattr(module, name, function)
        press()
        return function(*arguments)

    setattr(module, name, pressing)

def press_after_planning(seconds):
    "Press so long after the next call is planned."
    plan_search = duckclique._planner.plan.plan_search

    def planning(*arguments):
        duckclique._planner.plan.plan_search = plan_search
        threading.Timer(seconds, press).start()
        return plan_search(*arguments)

    duckclique._planner.plan.plan_search = planning

def outcome(query, *parameters):
    "Run an endless query. A second delivery of the signal would end the script."
    try:
        con.execute(query, parameters).fetchall()
    except (duckdb.InterruptException, KeyboardInterrupt, RuntimeError) as error:
        assert not isinstance(error, RuntimeError) or str(error) == "Query interrupted", error
        name = type(error).__name__
    wait_until_idle(0.05)
    assert con.execute("FROM k_clique_count(dense, 1)").fetchall() == [(400,)]
    return name
"""


def run(script):
    return run_python(SET_UP + textwrap.dedent(script) + "\ntime.sleep(0.3)").split()


@pytest.mark.slow
def test_ctrl_c_is_an_interrupt():
    script = """
        con = duckclique.connect()
        con.execute("CREATE TABLE dense AS " + DENSE)
        src, dst = con.execute("FROM dense").fetchnumpy().values()
        con.execute("FROM k_cliques('FROM dense', 2) LIMIT 1").fetchall()
        try:  # no query is left to take this one
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(5)
            print("lost")
        except KeyboardInterrupt:
            pass
        for number, query in enumerate(QUERIES * 2):
            con.execute(f"SET threads = {1 + number % 4}")
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                try:
                    con.execute(query).fetchall() if query else duckclique.Graph(src, dst).k_clique_count(20)
                finally:
                    time.sleep(0.25 * duckdb.__version__.startswith("1."))  # there, Python may get the signal too
            except (KeyboardInterrupt, duckdb.InterruptException):
                pass
            except RuntimeError as error:
                assert str(error) == "Query interrupted"
            wait_until_idle()
            assert con.execute("FROM k_clique_count(dense, 1)").fetchall() == [(400,)]
        print("survived")
    """
    assert (
        run_python(script.replace("QUERIES", repr([ENDLESS[0], ENDLESS[3], ENDLESS[4], ENDLESS[-1], ""])))
        == "survived"
    )


def test_while_binding():
    script = """
        for threads in (1, 2):
            con.execute(f"SET threads = {threads}")
            for place in (
                (duckclique._planner.plan, "resolve_source"),
                (duckclique._planner.inputs, "choose_endpoints"),
                (duckclique.udf.executions, "Execution"),
            ):
                press_in(*place)
                print(outcome("FROM k_clique_count(dense, 20)"))
                press_in(*place)
                print(outcome("FROM k_clique_count(dense, ?)", 20))
    """
    assert run(script) == ["InterruptException"] * 12


def test_just_before_planning():
    script = """
        press_in(duckclique._planner.plan, "Watch")
        print(outcome("FROM k_clique_count(dense, ?)", 20))
    """
    assert run(script) == ["InterruptException"]


@pytest.mark.slow
def test_long_before_the_search_opens():
    script = """
        def press_and_linger(*arguments):
            duckclique.udf.executions.Execution = Execution
            press()
            time.sleep(0.6)
            return Execution(*arguments)

        Execution = duckclique.udf.executions.Execution
        for threads in (1, 2):
            con.execute(f"SET threads = {threads}")
            duckclique.udf.executions.Execution = press_and_linger
            print(bool(outcome("FROM k_clique_count(dense, 20)")))
    """
    assert run(script) == ["True"] * 2


@pytest.mark.parametrize(
    "query",
    [
        pytest.param(
            "FROM graph_summary('SELECT range % 1000, range % 1001 FROM range(1e13::BIGINT)')", id="feeding"
        ),
        pytest.param("FROM k_clique_count(dense, 20)", id="counting"),
        pytest.param("SELECT sum(v1) FROM k_cliques(dense, 12)", id="listing"),
        pytest.param(
            "FROM k_clique_count('SELECT sum(range), 1 FROM range(1e13::BIGINT)', 3)", id="a slow edge query"
        ),
        pytest.param(
            "SELECT max(sha256(repeat(v12::VARCHAR, 5000))) FROM k_cliques(dense, 12)", id="a slow reader"
        ),
    ],
)
def test_while_running(query):
    script = f"""
        for threads in (1, 3):
            con.execute(f"SET threads = {{threads}}")
            press_after_planning(0.5)
            print(outcome({query!r}))
    """
    assert run(script) == ["InterruptException"] * 2


@pytest.mark.slow
def test_at_any_moment():
    script = """
        moments = random.Random(0)
        for number in range(24):
            con.execute(f"SET threads = {1 + number % 3}")
            press_after_planning(moments.random() * 0.06)
            try:
                outcome(["FROM clique_counts(dense)", "SELECT sum(v1) FROM k_cliques(dense, 12)"][number % 2])
                print("once")
            except KeyboardInterrupt:
                print("twice")
    """
    # A press is held for 0.2 s. If a busy machine keeps the query waiting for longer, Python gets it as well.
    deliveries = run(script)
    assert len(deliveries) == 24
    assert deliveries.count("twice") <= 3


@pytest.mark.slow
def test_the_second_press_under_the_programs_own_handler():
    script = """
        import asyncio

        def press_twice():
            for _ in range(2):
                time.sleep(0.5)
                presses.append(1)
                press()

        async def main():
            threading.Thread(target=press_twice).start()
            outcome(query)

        queries = ["FROM k_clique_count(dense, 20)", "SELECT sum(v1) FROM k_cliques(dense, 12)"]
        for threads, query in enumerate(queries * 2):
            con.execute(f"SET threads = {1 + threads}")
            presses = []
            try:
                asyncio.run(main())
            except KeyboardInterrupt:  # from asyncio's handler, if it gets to run for each press
                pass
            print(len(presses))
    """
    assert run(script) == ["2"] * 4


def test_one_press_is_left_to_the_programs_own_handler():
    script = """
        signal.signal(signal.SIGINT, lambda *_: print("handled"))
        for _ in range(2):
            press_in(duckclique.udf.executions, "add")
            (count,) = con.execute("SELECT count(v1) FROM k_cliques('FROM range(75) a, range(75) b', 4)").fetchone()
            print(count)
    """
    assert run(script) == ["handled", str(math.comb(75, 4))] * 2


@pytest.mark.slow
def test_with_no_query_to_take_it():
    script = """
        graph = duckclique.Graph(*con.execute("FROM dense").fetchnumpy().values())
        for before in (
            lambda: con.execute("FROM k_cliques(dense, 12) LIMIT 1").fetchall(),
            lambda: con.execute("DESCRIBE FROM k_cliques(dense, 12)").fetchall(),
        ):
            for work in (lambda: time.sleep(30), lambda: graph.k_clique_count(20)):
                before()
                try:
                    press()
                    work()
                except KeyboardInterrupt:
                    print("raised")
    """
    assert run(script) == ["raised"] * 4


@pytest.mark.slow
def test_when_a_library_swallows_it():
    script = """
        import pyarrow as pa

        class Careless:
            def __arrow_c_stream__(self, requested_schema=None):
                try:
                    press()
                    time.sleep(30)
                except KeyboardInterrupt:
                    pass
                return pa.chunked_array([[1]]).__arrow_c_stream__()

        try:
            duckclique.Graph(Careless(), [2])
        except KeyboardInterrupt:
            print("raised")
        print(duckclique.Graph([1], [2]).k_clique_count(2))
    """
    assert run(script) == ["raised", "1"]


def test_a_paused_stream_outlives_it():
    script = """
        con.execute("SELECT v1 FROM k_cliques('FROM range(75) a, range(75) b', 4)")
        seen = len(con.fetchmany(10))
        try:
            time.sleep(0.5)
            press()
            time.sleep(30)
        except KeyboardInterrupt:
            time.sleep(0.5)
        print(seen + len(con.fetchall()))
    """
    assert run(script) == [str(math.comb(75, 4))]
