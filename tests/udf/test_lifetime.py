"""Streams start, pause, stop and go away without harm. These searches never end by themselves."""

import gc
import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import duckdb
import networkx as nx
import pytest
from endless import DENSE, ENDLESS, interrupting, wait_until_idle
from graphs import cliques_of, load, rows, value
from processes import run_python

import duckclique
from duckclique.udf import executions

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc, or forks")


@pytest.fixture
def dense(con):
    con.execute(f"CREATE TABLE dense AS {DENSE}")
    return con


def executions_of(con):
    token = duckclique.udf.connections.track(con)
    return [each for each in executions._executions.values() if each.call.connection == token]


@pytest.mark.parametrize("query", ENDLESS)
def test_interrupt_stops_any_function(dense, query):
    with interrupting(dense, every=0.25), pytest.raises(duckdb.InterruptException):
        dense.execute(query).fetchall()
    wait_until_idle()
    assert value(dense, "FROM k_clique_count(dense, 1)") == 400


@pytest.mark.parametrize(
    "call", ["k_cliques(dense, 12)", "maximal_cliques(dense)", "sample_cliques(dense, 3, 1e15)"]
)
def test_limit_ends_the_search(dense, call):
    assert len(rows(dense, f"FROM {call} LIMIT 10")) == 10
    assert value(dense, f"SELECT EXISTS (FROM {call} LIMIT 1)")
    wait_until_idle()


@pytest.mark.parametrize("seconds", [0.5, pytest.param(61, marks=[pytest.mark.slow, pytest.mark.idle])])
def test_a_paused_stream_loses_nothing(new_con, seconds):
    con = new_con
    load(con, nx.complete_graph(90))
    con.execute("SELECT v1 + v4 FROM k_cliques(edges, 4)")
    seen = con.fetchmany(10)
    wait_until_idle()
    time.sleep(seconds)
    with duckclique.register(con.cursor()) as other:
        assert value(other, "FROM k_clique_count(edges, 2)") == 4005
    seen += con.fetchall()
    assert (len(seen), sum(row[0] for row in seen)) == (math.comb(90, 4), math.comb(90, 4) * 89)


def test_executions_are_freed_by_the_next_call_and_by_closing(dense):
    dense.execute("PREPARE again AS FROM k_cliques(dense, 12) LIMIT 1")
    for _ in range(3):
        dense.execute("EXECUTE again").fetchall()
    (earlier,) = executions_of(dense)
    dense.execute("FROM k_cliques(dense, 12)").fetchmany(1)
    (later,) = executions_of(dense)
    assert later is not earlier
    dense.close()
    gc.collect()
    assert later not in executions._executions.values()


def test_eight_threads_on_their_own_cursors(new_con):
    con, graph = new_con, nx.gnp_random_graph(50, 0.5, seed=8)
    load(con, graph)

    def work(number):
        with duckclique.register(con.cursor()) as cursor:
            cursor.execute("FROM k_cliques(edges, 3) LIMIT 1").fetchall()
            return [rows(cursor, "FROM k_cliques(edges, ?)", k) for k in (3 + number % 2, 5, 6)]

    truth = [[cliques_of(graph, k) for k in (first, 5, 6)] for first in (3, 4)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(8))) == truth * 4


@pytest.mark.slow
@linux_only
def test_hundreds_of_unfinished_queries_leave_nothing_behind():
    script = """
        con = duckclique.connect()
        con.execute("CREATE TABLE dense AS FROM range(100) a(x), range(100) b(y) WHERE hash(x * 1000 + y) % 10 < 7")
        duckclique._engine.run.PAGE_ROWS = 8192
        import pyarrow as pa
        pa.set_cpu_count(1), pa.set_io_thread_count(1)  # DuckDB 1.x uses these pools, which grow when they are busy

        def new_cursor():  # with only the macros that it needs, as making them all takes longer than a query
            duckclique._register._add_functions(cursor := con.cursor(), True, ["k_cliques", "k_clique_count"])
            return cursor

        def limit():
            con.execute("FROM k_cliques(dense, 3) LIMIT 1").fetchall()

        def interrupt():
            with new_cursor() as cursor, interrupting(cursor, every=0.03):
                try:
                    cursor.execute("FROM k_clique_count(dense, 15, method := 'c3list')").fetchall()
                except duckdb.Error as error:
                    assert "nterrupt" in str(error), error

        def fail():
            try:
                edges = "SELECT range, if(range < 9000, 1, error('no')) FROM range(9999)"
                con.execute("FROM k_cliques(?, 2)", [edges]).fetchall()
            except duckdb.InvalidInputException:
                pass

        def abandon():
            new_cursor().execute("FROM k_cliques(dense, 6)").fetchmany(1)

        def measure(rounds):
            for _ in range(rounds):
                for end in [limit, fail, interrupt, abandon]:
                    end()
            con.execute("FROM graph_summary(dense)").fetchall()
            gc.collect()
            # The thread that watches for Ctrl-C ends a moment after its query.
            threads = min(time.sleep(0.1) or status("Threads") for _ in range(10))
            return status("VmRSS") // 1024, threads, len(duckclique.udf.executions._executions)

        print(*measure(10), *measure(50))
    """
    megabytes, threads, _, megabytes_after, threads_after, executions_after = map(
        int, run_python(script, timeout=250).split()
    )
    assert megabytes_after < megabytes + 25
    assert threads_after <= threads
    assert executions_after == 1


@pytest.mark.parametrize(
    "ending",
    [
        "con.execute('FROM k_cliques(dense, 12)').fetchmany(1)",
        "con.execute('FROM k_cliques(dense, 12)').fetchmany(1); con.close()",
        "con.execute('FROM k_cliques(dense, 12) LIMIT 1').fetchall()",
        "reader = duckclique.Graph(*con.execute('FROM dense').fetchnumpy().values()).k_cliques(12); next(reader)",
        "threading.Thread(target=quietly, daemon=True).start(); wait_for_the_search()",
    ],
)
def test_leaving_mid_stream(ending):
    script = f"""
        con = duckclique.connect()
        con.execute("CREATE TABLE dense AS " + DENSE)

        def quietly():
            try:
                con.execute("FROM k_clique_count(dense, 20)").fetchall()
            except Exception:
                pass

        def wait_for_the_search():
            while not any(each.lanes[0]._latest for each in duckclique.udf.executions._executions.copy().values()):
                time.sleep(0.01)

        {ending}
        print("leaving")
    """
    assert run_python(script) == "leaving"


@linux_only
@pytest.mark.parametrize("call", ["k_clique_count('SELECT 1, 2', 2)", "k_cliques($$SELECT 'a', 'b'$$, 2)"])
def test_leaving_while_other_threads_still_hold_a_result(call):
    script = f"""
        con = duckclique.connect()
        con.execute("FROM {call}").fetchall()
        # As on a busy machine: the other threads run only while this one waits.
        core = {{min(os.sched_getaffinity(0))}}
        for thread in map(int, os.listdir("/proc/self/task")):
            with contextlib.suppress(ProcessLookupError):
                os.sched_setaffinity(thread, core)
                if thread != os.getpid():
                    os.sched_setscheduler(thread, os.SCHED_IDLE, os.sched_param(0))
        print(len(con.execute("FROM {call}").fetchall()))
    """
    assert run_python(script, before_import="import contextlib") == "1"


@linux_only
def test_a_forked_child():
    script = """
        con = duckclique.connect()
        con.execute("CREATE TABLE dense AS " + DENSE)
        columns = con.execute("FROM dense").fetchnumpy().values()
        graph = duckclique.Graph(*columns, threads=4)
        count = graph.k_clique_count(4)
        paused = graph.k_cliques(12)
        next(paused)
        con.execute("FROM k_cliques(dense, 12) LIMIT 1").fetchall()
        if (child := os.fork()) == 0:
            del paused
            mine = duckclique.connect()
            ((through_sql,),) = mine.execute("FROM k_clique_count(?, 4)", [DENSE]).fetchall()
            same = through_sql == count == graph.k_clique_count(4)
            os._exit(7 if same else 1)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), next(paused).num_columns)
    """
    assert run_python(script) == "7 12"


@pytest.mark.slow
def test_beside_another_openmp_user():
    pytest.importorskip("sklearn")
    script = """
        import numpy as np
        from sklearn.cluster import KMeans

        con = duckclique.connect()
        points = np.repeat(np.eye(3) * 9, 4000, axis=0) + np.random.default_rng(0).random((12000, 3))
        sizes = []
        fit = lambda: sizes.append(np.bincount(KMeans(3, n_init=2, random_state=0).fit_predict(points)).tolist())
        fit()
        thread = threading.Thread(target=fit)
        thread.start()
        edges = "FROM range(200) a, range(200) b"
        ((count,),) = con.execute("FROM k_clique_count(?, 5, method := 'c3list')", [edges]).fetchall()
        thread.join()
        print(count, sizes)
    """
    assert run_python(script) == f"{math.comb(200, 5)} {[[4000] * 3] * 2}"
