"""Runs on a real cluster of two worker processes, with two task threads each."""

import io
import itertools
import json
import logging
import math
import os
import random
import shutil
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import duckdb
import networkx as nx
import pytest

distributed = pytest.importorskip("distributed")

import dask  # noqa: E402

from duckclique import UsageError  # noqa: E402
from duckclique._cli import main  # noqa: E402
from duckclique._engine.native import SHARD_SCHEME  # noqa: E402
from duckclique.distributed import k_clique_count, k_cliques  # noqa: E402

GRAPH = nx.gnp_random_graph(45, 0.45, seed=1)
SETTINGS = {
    # Every task goes to a worker at once and stays there, so that a paused worker is sure to hold some.
    "distributed.scheduler.work-stealing": False,
    "distributed.scheduler.worker-saturation": "inf",
    # The workers, and those that replace killed ones, share one import of Dask.
    "distributed.worker.multiprocessing-method": "forkserver" if os.name == "posix" else "spawn",
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
}


def oracle(graph, k):
    return sorted(tuple(sorted(clique)) for clique in nx.enumerate_all_cliques(graph) if len(clique) == k)


def save(path, edges):
    path.write_text("src,dst\n" + "".join(f"{a},{b}\n" for a, b in edges))
    return path


def read_back(listing):
    with duckdb.connect() as plain:
        return sorted(plain.execute("FROM read_parquet(?)", [listing.files]).fetchall())


def stamps(folder):
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.glob("*.parquet")}


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def residents(client):
    def count():
        from duckclique.distributed import _resident

        return len(_resident._residents)

    return sum(client.run(count).values())


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        dask.config.set(SETTINGS),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask")),
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def patch_workers(client):
    """Replaces a name in the worker processes by `change(its old value)`, for one test."""

    def apply(target, change):
        import pkgutil

        patch = distributed.get_worker.__dict__.setdefault("patch", pytest.MonkeyPatch())
        patch.setattr(target, change(pkgutil.resolve_name(target)))

    def undo():
        distributed.get_worker.__dict__.pop("patch", pytest.MonkeyPatch()).undo()

    yield lambda target, change, **where: client.run(apply, target, change, **where)
    client.run(undo)


@pytest.fixture
def edges(tmp_path):
    return save(tmp_path / "g.csv", GRAPH.edges)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "parts"


def test_an_error_on_a_worker_arrives_with_its_parts(client, tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("\ncat,dog\nAnn,Bo\n")
    with pytest.raises(UsageError, match=r"^k_clique_count: '.*g\.csv': line 2, .* header := true") as caught:
        k_clique_count(client, path, 2)
    assert (caught.value.function, caught.value.argument, caught.value.line) == (
        "k_clique_count",
        "header",
        2,
    )
    assert k_clique_count(client, path, 2, **caught.value.cures[0].arguments) == 1


@pytest.mark.parametrize(("k", "shards"), [(1, 3), (2, 1), (4, None), (5, 7), (30, 2)])
def test_counts_and_listings_agree_with_networkx(client, edges, out, k, shards):
    wanted = oracle(GRAPH, k)
    assert k_clique_count(client, edges, k, shards=shards) == len(wanted)
    listing = k_cliques(client, edges, k, out, shards=shards)
    assert read_back(listing) == wanted
    assert listing[1:] == (len(wanted), shards or 32, 0)
    assert set(os.listdir(out)) == {"_manifest.json", "_SUCCESS", *stamps(out)}


def test_counts_are_exact_past_128_bits(client, tmp_path):
    path = save(tmp_path / "g.csv", itertools.combinations(range(140), 2))
    assert k_clique_count(client, path, 70, shards=5) == math.comb(140, 70)


def test_an_empty_graph_gives_an_empty_table(client, tmp_path, out):
    listing = k_cliques(client, save(tmp_path / "g.csv", []), 3, out, shards=2)
    with duckdb.connect() as plain:
        table = plain.read_parquet(listing.files)
        assert (table.columns, table.fetchall()) == (["v1", "v2", "v3"], [])


@pytest.mark.parametrize(
    "id", ["(n - 2)::SMALLINT", "'00' || n", "md5(n::TEXT)::UUID", "DATE '2020-01-01' + n", "n * 1.5"]
)
def test_ids_keep_their_type(client, tmp_path, out, id):
    with duckdb.connect() as plain:
        plain.execute(f"CREATE TABLE v AS SELECT {id} AS id FROM (VALUES (1), (2), (3)) t(n)")
        plain.sql("SELECT a.id AS src, b.id AS dst FROM v a, v b").write_parquet(str(tmp_path / "g.parquet"))
        listing = k_cliques(client, tmp_path / "g.parquet", 3, out, shards=2)
        found = plain.read_parquet(listing.files)
        assert found.types == plain.table("v").types * 3
        assert found.fetchall() == [tuple(id for (id,) in plain.sql("FROM v ORDER BY id").fetchall())]


def test_reading_options_and_relative_paths(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.txt").write_text("n;a;b\n1;x;y\n2;y;x\n3;y;z\n")
    listing = k_cliques(client, "it's.txt", 2, "o[1]", layout="list", shards=2, mutual=True, src="a", dst="b")
    assert read_back(listing) == [(["x", "y"],)]


def test_mutual_keeps_the_edges_of_an_undirected_file(client, tmp_path):
    (tmp_path / "g.clq").write_text("p edge 2 1\ne 1 2\n")
    assert k_clique_count(client, tmp_path / "g.clq", 2, shards=1, mutual=True) == 1


def test_each_worker_builds_one_graph_and_lets_it_go(client, patch_workers, edges, tmp_path):
    def recording(Graph):
        class Recorded(Graph):
            def __init__(self, *args, **kwargs):
                self.note("built")
                super().__init__(*args, **kwargs)

            def __del__(self):
                self.note("freed")

            def note(self, event):
                with open(tmp_path / f"{os.getpid()}.log", "a") as log:
                    print(event, file=log)

        return Recorded

    patch_workers("duckclique.distributed._source.SharedGraph", recording)
    assert k_clique_count(client, edges, 4, shards=40) == len(oracle(GRAPH, 4))
    assert [log.read_text().split() for log in tmp_path.glob("*.log")] == [["built", "freed"]] * 2


def test_a_worker_prepares_on_all_its_threads_and_searches_each_shard_on_one(
    client, patch_workers, edges, tmp_path
):
    def noting(Run):
        def run(graph, limits, request, *rest, **options):
            step = "build" if request is None else request.function
            if request and request.arguments["shard"] >= request.arguments["shards"]:
                (page,) = Run(graph, limits, request).pages()
                step = f"plan, which counts {page[0][0]}"
            with open(tmp_path / f"{os.getpid()}.log", "a") as log:
                print(f"{step} on {limits.threads}", file=log)
            return Run(graph, limits, request, *rest, **options)

        return run

    def showing_threads(Limits):
        class Shown(Limits):
            def __init__(self, threads, *rest):
                super().__init__(threads, *rest)
                self.threads = threads

        return Shown

    patch_workers("duckclique._graph.Run", noting)
    patch_workers("duckclique._graph.core.Limits", showing_threads)
    assert k_clique_count(client, edges, 4, shards=6) == len(oracle(GRAPH, 4))
    logs = [log.read_text().splitlines() for log in tmp_path.glob("*.log")]
    assert sum(log.count("k_clique_count on 1") for log in logs) == 6
    for log in logs:
        assert log[:2] == ["build on 2", "k_cliques on 2"]
        assert log[2:] in ([], ["plan, which counts 0 on 2", *["k_clique_count on 1"] * (len(log) - 3)])


def test_the_graph_of_a_client_that_vanished_expires(client, patch_workers, edges, monkeypatch):
    monkeypatch.setattr("duckclique.distributed._driver.Driver.__exit__", lambda *_: None)
    patch_workers("duckclique.distributed._resident.IDLE_SECONDS", lambda _: 0.2)
    assert k_clique_count(client, edges, 3, shards=4) == len(oracle(GRAPH, 3))
    wait_until(lambda: residents(client) == 0)


def test_a_rerun_makes_only_the_missing_parts(client, edges, out):
    k_cliques(client, edges, 4, out, shards=6)
    (out / "part-00001.parquet").unlink()
    (out / "part-00004.parquet").write_bytes((out / "part-00004.parquet").read_bytes()[:-20])
    before = stamps(out)
    del before["part-00004.parquet"]

    same_graph = [(b, a) for a, b in GRAPH.edges] + list(GRAPH.edges)[:9] + [(3, 3)]
    random.Random(0).shuffle(same_graph)
    listing = k_cliques(client, save(edges.with_name("other.csv"), same_graph), 4, out)
    assert listing[1:] == (len(oracle(GRAPH, 4)), 6, 4)
    assert read_back(listing) == oracle(GRAPH, 4)
    assert before.items() < stamps(out).items()
    assert k_cliques(client, edges, 4, out) == listing._replace(resumed=6)


def test_a_rerun_refuses_another_search(client, edges, out):
    k_cliques(client, edges, 4, out, shards=2)
    before = stamps(out)
    swapped = nx.double_edge_swap(GRAPH.copy(), seed=1)  # the same vertices, degrees and number of edges
    for change, message in [
        ({"k": 3}, "with k = 4, not 3"),
        ({"shards": 3}, "with shards = 2, not 3"),
        ({"layout": "list"}, "with layout = 'wide', not 'list'"),
        ({"mutual": True}, "from a different graph"),
        ({"path": save(edges.with_name("other.csv"), swapped.edges)}, "from a different graph"),
    ]:
        with pytest.raises(ValueError, match=f"^k_cliques: the parts in .* were made {message}"):
            k_cliques(client, **{"path": edges, "k": 4, "output": out} | change)
    assert stamps(out) == before
    assert (out / "_SUCCESS").exists()


def test_a_rerun_refuses_other_manifests(client, edges, out):
    k_cliques(client, edges, 4, out, shards=2)
    manifest = json.loads((out / "_manifest.json").read_text())
    for text, message in [
        (json.dumps(manifest | {"shard_scheme": SHARD_SCHEME + 1}), "cuts shards in another way"),
        (json.dumps(manifest | {"version": 2}), "has format version 2"),
        (json.dumps(manifest | {"graph": None}), "is damaged"),
        ("{", "is damaged"),
    ]:
        (out / "_manifest.json").write_text(text)
        with pytest.raises(ValueError, match=message):
            k_cliques(client, edges, 4, out)
    (out / "_manifest.json").unlink()
    with pytest.raises(ValueError, match="holds files, but no _manifest"):
        k_cliques(client, edges, 4, out)


def test_a_rerun_refuses_parts_from_elsewhere(client, edges, out, tmp_path):
    k_cliques(client, edges, 4, out, shards=2)
    k_cliques(client, edges, 3, tmp_path / "other", shards=2)
    for source, name, message in [
        (tmp_path / "other" / "part-00001.parquet", "part-00001.parquet", "with k = 3, not 4"),
        (out / "part-00000.parquet", "part-00001.parquet", "holds another shard"),
        (out / "part-00000.parquet", "copy.parquet", "is not a part of this listing"),
    ]:
        shutil.copy(source, out / name)
        with pytest.raises(ValueError, match=message):
            k_cliques(client, edges, 4, out)
        (out / name).unlink()


@pytest.mark.parametrize("kind", ["BIGINT", "VARCHAR"])
def test_the_stored_format_is_version_1(client, tmp_path, out, kind):
    """The digest is worked out here from its description in the docs."""
    import hashlib

    def mix(word):
        word = (word + 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        return word ^ word >> 31

    def word(id):
        return id if kind == "BIGINT" else int(hashlib.md5(id.encode()).hexdigest()[:16], 16)

    pairs = list(itertools.combinations([-5, 7, 2**62] if kind == "BIGINT" else ["007", "a", "b"], 2))
    digest = sum(mix(mix(word(a)) + word(b)) for a, b in pairs) % 2**64
    k_cliques(client, save(tmp_path / "g.csv", pairs), 3, out, shards=2)
    assert json.loads((out / "_manifest.json").read_text()) == {
        "format": "duckclique-parts",
        "version": 1,
        "graph": {"edges": 3, "id_type": kind, "digest": f"{digest:016x}"},
        "k": 3,
        "layout": "wide",
        "shards": 2,
        "shard_scheme": SHARD_SCHEME,
    }


def test_workers_that_read_different_files_are_refused(client, patch_workers, edges, out):
    other = save(edges.with_name("other.csv"), list(GRAPH.edges)[1:])
    patch_workers(
        "duckclique.distributed._source.Source.load",
        lambda load: lambda source, threads: load(source.checked(other, False, {}), threads),
        workers=list(client.nthreads())[:1],
    )
    with pytest.raises(ValueError, match="the workers read different graphs"):
        k_cliques(client, edges, 3, out)
    assert not out.exists()
    assert residents(client) == 0


def test_a_worker_of_another_release_is_refused(client, patch_workers, edges):
    patch_workers("duckclique.distributed._resident.SHARD_SCHEME", lambda scheme: scheme + 1)
    with pytest.raises(ValueError, match="Install the same release"):
        k_clique_count(client, edges, 3)


def test_a_directory_that_workers_cannot_see_is_refused(client, patch_workers, edges, out):
    patch_workers("duckclique.distributed._parts.PartStore.has_manifest", lambda _: lambda store: False)
    with pytest.raises(ValueError, match="cannot see"):
        k_cliques(client, edges, 3, out, shards=2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"path": "missing.csv"}, "no such file: .*missing.csv"),
        ({"k": 0}, "k must be at least 1"),
        ({"shards": 0}, "shards must be at least 1"),
        ({"layout": "long"}, "layout cannot be 'long'"),
        ({"headers": True}, "there is no argument 'headers'"),
        ({"client": "here"}, "client must be"),
    ],
)
def test_bad_arguments(client, edges, out, change, message):
    with pytest.raises(ValueError, match=f"^k_cliques: {message}"):
        k_cliques(**{"client": client, "path": edges, "k": 3, "output": out} | change)
    assert not out.exists()


def test_progress(client, edges, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr("duckclique._engine.progress._enabled", True)
    monkeypatch.setattr("duckclique._engine.progress.DELAY_SECONDS", 0)
    monkeypatch.setattr("duckclique._engine.progress._REDRAW_SECONDS", 0)
    k_clique_count(client, edges, 3, shards=4)
    assert f"k_clique_count: 4 of 4 shards  {len(oracle(GRAPH, 3)):,} cliques" in sys.stderr.getvalue()


def test_the_command_line(client, edges, out, capfd):
    common = [str(edges), "-k", "4", "--scheduler", client.scheduler.address, "--shards", "3"]
    wanted = oracle(GRAPH, 4)
    assert main(["count", *common]) == 0
    assert capfd.readouterr().out == f"k,cliques\n4,{len(wanted)}\n"
    assert main(["list", *common, "-o", str(out)]) == 0
    assert f"{len(wanted):,} cliques in 3 parts" in capfd.readouterr().err
    assert read_back(k_cliques(client, edges, 4, out)) == wanted
    assert main(["list", *common, "-o", str(out.with_suffix(".csv"))]) == 1
    assert "Give -o a directory" in capfd.readouterr().err
    assert main(["count", *common, "--src", "z"]) == 1
    assert "Set --src to one of" in capfd.readouterr().err


def test_the_command_line_without_a_scheduler(edges, capfd, monkeypatch):
    monkeypatch.setattr("duckclique._cli.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert main(["count", str(edges), "-k", "3", "--scheduler", address]) == 1
    (line,) = capfd.readouterr().err.splitlines()
    assert "no Dask scheduler answers" in line
    assert main(["count", str(edges), "-k", "3", "--scheduler", address.replace("tcp", "tpc")]) == 1
    assert "Give an address" in capfd.readouterr().err
    assert main(["count", str(edges), "-k", "3", "--scheduler", address.replace("tcp", "tls")]) == 1
    assert "needs certificates" in capfd.readouterr().err


def stall_once(marker, shard):
    """The first worker to reach `shard` writes its process id to `marker`, and hangs in the middle."""

    def stall(current):
        if current == shard and not marker.exists():
            marker.write_text(str(os.getpid()))
            time.sleep(600)

    def change(Graph):
        import pyarrow as pa

        class Stalling(Graph):
            def k_clique_count(self, k, **options):
                stall(options["shard"])
                return super().k_clique_count(k, **options)

            def k_cliques(self, k, **options):
                reader = super().k_cliques(k, **options)

                def batches():
                    yield from itertools.islice(reader, 1)
                    stall(options.get("shard"))
                    yield from reader

                return pa.RecordBatchReader.from_batches(reader.schema, batches())

        return Stalling

    return change


@pytest.mark.parametrize("listing", [False, True])
def test_a_killed_worker_loses_and_repeats_nothing(client, patch_workers, edges, out, tmp_path, listing):
    marker = tmp_path / "stalled"
    patch_workers("duckclique.distributed._source.SharedGraph", stall_once(marker, 9))
    with ThreadPoolExecutor(1) as pool:
        function, *rest = (k_cliques, out) if listing else (k_clique_count,)
        running = pool.submit(function, client, edges, 4, *rest, shards=12)
        victim = int(wait_until(lambda: marker.exists() and marker.read_text()))
        assert victim in client.run(os.getpid).values()
        during = set(os.listdir(out)) if listing else set()
        os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
        result = running.result(60)
    wait_until(lambda: len(set(client.run(os.getpid, on_error="ignore").values()) - {victim}) == 2)

    if listing:
        assert any(name.endswith(".tmp") for name in during)
        assert not during & {"part-00009.parquet", "_SUCCESS"}
        assert read_back(result) == oracle(GRAPH, 4)
        assert set(os.listdir(out)) == {"_manifest.json", "_SUCCESS", *stamps(out)}
    else:
        assert result == len(oracle(GRAPH, 4))


def filling_memory(Graph):
    """From its first shard on, the worker takes 85% of its memory limit, as far as Dask can tell."""

    class Filling(Graph):
        has_filled = False

        def plan_shards(self, k, shards):
            worker = distributed.get_worker()
            if shards > 1 and not Filling.has_filled:
                Filling.has_filled = True
                worker.monitor.get_process_memory = lambda: int(0.85 * worker.memory_manager.memory_limit)
                while worker.status.name != "paused":
                    time.sleep(0.01)
            super().plan_shards(k, shards)

    return Filling


@pytest.fixture
def free_memory(client, monkeypatch):
    monkeypatch.setattr("duckclique.distributed._pauses.PATIENCE_SECONDS", 0.3)
    monkeypatch.setattr("duckclique.distributed._pauses._LOOK_SECONDS", 0.1)

    def free():
        client.run(lambda dask_worker: bool(vars(dask_worker.monitor).pop("get_process_memory", None)))
        wait_until(lambda: len(client.cluster.scheduler.running) == 2)

    yield free
    free()


@pytest.mark.filterwarnings("ignore:.*paused 1 of the 2 workers")
def test_a_run_fails_if_every_worker_is_paused_and_can_be_resumed(
    client, patch_workers, free_memory, edges, out
):
    patch_workers("duckclique.distributed._source.SharedGraph", filling_memory)
    with pytest.raises(RuntimeError, match=r"paused every worker .* uses .* of its .* --memory-limit"):
        k_cliques(client, edges, 4, out, shards=9)
    finished = stamps(out)
    assert 0 < len(finished) < 9
    assert not (out / "_SUCCESS").exists()
    with pytest.raises(RuntimeError, match="paused every worker"):  # and now before they have read the graph
        k_clique_count(client, edges, 4)

    free_memory()
    listing = k_cliques(client, edges, 4, out)
    assert (read_back(listing), listing.resumed) == (oracle(GRAPH, 4), len(finished))


@pytest.mark.filterwarnings("default::RuntimeWarning")
def test_the_others_take_over_from_a_paused_worker(client, patch_workers, free_memory, edges, capfd):
    paused = min(client.nthreads())
    patch_workers("duckclique.distributed._source.SharedGraph", filling_memory, workers=[paused])
    assert (
        main(["count", str(edges), "-k", "4", "--scheduler", client.scheduler.address, "--shards", "9"]) == 0
    )
    printed = capfd.readouterr()
    assert printed.out == f"k,cliques\n4,{len(oracle(GRAPH, 4))}\n"
    (warning,) = printed.err.splitlines()
    assert warning.startswith("duckclique: warning: k_clique_count: Dask has paused 1 of the 2 workers")
    assert paused in warning
