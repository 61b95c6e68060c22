import datetime
import decimal
import gc
import itertools
import math
import threading

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from graphs import cliques_of, columns_of, random_graph
from processes import run_python

from duckclique import Graph
from duckclique._engine.native import core
from duckclique._engine.run import Run, make_limits

GRAPH = nx.convert_node_labels_to_integers(random_graph(5))


def listed(graph, k, **options):
    return sorted(zip(*graph.k_cliques(k, **options).read_all().to_pydict().values(), strict=True))


@pytest.mark.parametrize(
    ("make_id", "arrow_type"),
    [
        *((int, getattr(pa, f"{sign}int{bits}")()) for sign in ("", "u") for bits in (8, 16, 32, 64)),
        (lambda v: 2**64 - 1 - v, pa.uint64()),
        *((lambda v: "é" * v, text) for text in (pa.string(), pa.large_string(), pa.string_view())),
        (lambda v: bytes([255 - v, 0] * v), pa.binary()),
        (lambda v: bytes([v] * 16), pa.binary(16)),
        (lambda v: -v / 3, pa.float64()),
        (lambda v: decimal.Decimal(v) / 4, pa.decimal128(9, 2)),
        (lambda v: datetime.date(2020, 1, 1 + v), pa.date32()),
    ],
)
def test_ids_keep_their_type(make_id, arrow_type):
    edges = [(make_id(u), make_id(v)) for u, v in GRAPH.edges] + [
        (None, make_id(0)),
        (make_id(1), make_id(1)),
    ]
    src, dst = (pa.array([None, *ends], arrow_type)[1:] for ends in zip(*edges, strict=True))
    graph = Graph(pa.chunked_array([src[:5], src[5:]]), dst)
    truth = cliques_of(nx.relabel_nodes(GRAPH, make_id), 3)
    assert graph.k_cliques(3).schema == pa.schema(dict.fromkeys(["v1", "v2", "v3"], arrow_type))
    assert listed(graph, 3) == truth
    assert listed(graph, 3, layout="list") == [(list(clique),) for clique in truth]


def test_other_containers():
    src, dst = columns_of(GRAPH)
    both = np.column_stack([src, dst])
    for columns in [
        (both[:, 0], both[:, 1]),
        (src.astype(">i4"), np.frombuffer(b"-" + dst.astype(np.int64).tobytes(), np.int64, offset=1)),
        (np.ma.masked_equal([*src, 999], 999), np.array([*dst, 3], np.uint16)),
        (src.tolist(), dst.astype(np.int8)),
        (pd.Series([*src, np.nan]), pd.Series([*dst, 3.0])),
        (pd.Series(src, dtype="category"), pa.array(dst)),
    ]:
        assert listed(Graph(*columns), 3) == cliques_of(GRAPH, 3)
    assert Graph([], []).k_clique_count(1) == Graph([], []).community_degeneracy() == 0
    assert Graph([0.0, -0.0, math.nan], [1.0, -math.nan, 1.0]).k_clique_count(3) == 1
    assert Graph([1, 2, 2], [2, 1, 3], mutual=True).k_clique_count(2) == 1


def test_integer_arrays_do_not_import_pandas():
    script = """
        import numpy as np, pyarrow as pa
        src = pa.Array.from_buffers(pa.int64(), 3, [None, pa.py_buffer(np.arange(3))])
        graph = duckclique.Graph(src, np.array([1, 2, 0]))
        print(graph.k_clique_count(3), len(graph.k_cliques(2).read_all()), "pandas" in sys.modules)
    """
    assert run_python(script) == "1 3 False"


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: Graph([1, 2], [1]), "Graph: src has 2 values and dst has 1"),
        (lambda: Graph([1], ["a"]), "Graph: the endpoints have no common type"),
        (lambda: Graph([[1]], [[2]]), "Graph: cannot use list"),
        (lambda: Graph(np.array([2**63], np.uint64), np.array([-1])), "Graph: cannot use int64"),
        (lambda: Graph(np.zeros((2, 2)), 5), "Graph: src is not a column of ids"),
        (lambda: Graph([1], [2], threads=0), "Graph: threads must be at least 1"),
        (lambda: Graph([1], [2]).k_cliques(0), "k_cliques: k must be at least 1"),
        (
            lambda: Graph([1], [2]).k_clique_count(3, method="guess"),
            "k_clique_count: method cannot be 'guess'",
        ),
    ],
)
def test_mistakes(ask, message):
    with pytest.raises(ValueError, match=f"^{message}"):
        ask()


def test_the_core_reads_the_callers_buffers():
    """A change made after the hand-over shows in the graph, so there was no copy."""
    src, dst = np.array([0, 1, 2]), np.array([1, 2, 3])
    graph = Graph(src, dst)
    assert graph.k_clique_count(3) == 0
    edges = core.Edges(make_limits(1))
    for batch in graph._ids.encode(src, dst):
        edges.borrow(batch)
    dst[2] = 0
    assert list(Run(graph._native, make_limits(1), None, edges).pages()) == []
    assert graph.k_clique_count(3) == 1


def test_pages_are_the_cores_buffers_and_outlive_it(monkeypatch):
    addresses = set()
    wrap = pa.py_buffer

    def spy(memory):
        addresses.add(np.frombuffer(memory, np.uint8).ctypes.data)
        return wrap(memory)

    monkeypatch.setattr(pa, "py_buffer", spy)
    names = [f"a name too long to inline {v:02}" for v in range(30)]
    batch = next(Graph(*zip(*itertools.combinations(names, 2), strict=True), threads=1).k_cliques(1))
    numbers = next(Graph(*columns_of(nx.complete_graph(30))).k_cliques(3))
    gc.collect()
    assert {column.buffers()[1].address for column in numbers.columns} <= addresses
    assert sorted(batch[0].to_pylist()) == names


def test_other_threads_run_during_a_search():
    graph = Graph(*columns_of(nx.complete_graph(260)), threads=1)
    job = graph._native.start("k_clique_count", {"k": 30, "method": "c3list"}, make_limits(1))

    def turns_during_a_poll():
        search = threading.Thread(target=job.poll, args=(0.1,))
        search.start()
        turns = 0
        while search.is_alive():  # with the GIL held through the poll, this would go round once or twice
            search.join(0.001)
            turns += 1
        return turns

    assert any(turns_during_a_poll() > 20 for _ in range(100))  # a busy machine may need several tries
