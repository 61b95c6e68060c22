"""What users' programs and stored views rely on. Additions are welcome here; a change or removal is a break."""

import inspect
import re

import pytest
from graphs import rows

import duckclique
from duckclique._cli import main

COMMON = "src=NULL dst=NULL mutual=false"
ORDER = "ordering='auto' epsilon=0.5"
SHARD = "shard=0 shards=1"
COUNT = "count_type='HUGEINT'"

# The arguments after edges_table, and the columns. T is the type of the ids, and the usual type is BIGINT.
FUNCTIONS = {
    "k_cliques": (f"k layout='wide' {ORDER} containing=NULL {SHARD}", "v1:T v2:T"),
    "k_clique_count": (f"k method='auto' {ORDER} {COUNT} containing=NULL {SHARD}", "cliques:HUGEINT"),
    "community_degeneracy": ("", "community_degeneracy degeneracy clique_bound"),
    "graph_summary": (
        "",
        "vertices edges triangles max_degree degeneracy input_rows null_rows self_loops duplicate_edges",
    ),
    "core_numbers": ("", "vertex:T core"),
    "truss_numbers": ("", "src:T dst:T triangles truss"),
    "vertex_order": ("ordering='degeneracy' epsilon=0.5", "vertex:T rank out_degree"),
    "edge_order": ("ordering='community' epsilon=0.5", "src:T dst:T rank community_size"),
    "clique_search_profile": (
        f"k {ORDER} pruning='all'",
        "ordering:VARCHAR cliques:HUGEINT largest_community ordering_rounds pairs_probed recursive_calls "
        "order_seconds:DOUBLE search_seconds:DOUBLE",
    ),
    "clique_counts": (f"min_k=1 max_k=NULL {COUNT}", "k cliques:HUGEINT"),
    "vertex_clique_counts": (f"k {COUNT} {SHARD}", "vertex:T cliques:HUGEINT"),
    "edge_clique_counts": (f"k {COUNT}", "src:T dst:T cliques:HUGEINT"),
    "maximal_cliques": (f"min_size=2 max_size=NULL containing=NULL layout='list' {SHARD}", "size clique:T[]"),
    "maximum_clique": ("", "size clique:T[]"),
    "disjoint_cliques": ("min_size=2 layout='list'", "clique_id size clique:T[]"),
    "heaviest_cliques": ("k n weight='weight' score='sum' layout='wide'", "rank score:DOUBLE v1:T v2:T"),
    "maximal_bicliques": ("min_src=1 min_dst=1", "src_size dst_size sources:T[] targets:T[]"),
    "sample_cliques": ("k n seed=0 layout='wide'", "v1:T v2:T"),
    "clique_communities": ("k", "community_id vertex:T"),
    "densest_subgraph": ("k tolerance=0.01", "vertex:T density:DOUBLE upper_bound:DOUBLE"),
}
# The arguments that come after the common ones.
ADDED = {
    **dict.fromkeys(["k_cliques", "k_clique_count", "maximal_cliques"], "containing_each=NULL"),
    "maximum_clique": "containing=NULL time_limit=NULL containing_each=NULL vertex_weights=NULL",
}
COMMON_FLAGS = "--help --memory-limit --no-progress --output --threads -h -o"
FILE_FLAGS = (
    "--comment --delimiter --dst --encoding --format --group-by --header --member --mutual --no-header "
    "--skip --src"
)
EDGES = "'SELECT 1::SMALLINT, 2::SMALLINT'"
WEIGHTED_EDGES = "'SELECT 1::SMALLINT, 2::SMALLINT, 3 AS weight'"


@pytest.fixture(scope="module")
def macros():
    query = (
        "SELECT function_name, parameters, comment FROM duckdb_functions() "
        "WHERE database_name = 'temp' AND NOT internal"
    )
    with duckclique.connect() as con:
        return rows(con, query)


def columns(con, call):
    described = con.execute(f"DESCRIBE FROM {call}").fetchall()
    return " ".join(
        f"{name}:{kind}".replace(":BIGINT", "").replace("SMALLINT", "T") for name, kind, *_ in described
    )


def declared(name):
    arguments = duckclique._planner.plan.FUNCTIONS[name].arguments
    required, literal = duckclique._catalog.arguments.REQUIRED, duckclique._planner.sql_text.literal
    return [
        item.name + ("" if item.default is required else f"={literal(item.default)}") for item in arguments
    ]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_arguments_and_columns(con, macros, name):
    arguments = f"edges_table {FUNCTIONS[name][0]} {COMMON} group_by=NULL {ADDED.get(name, '')}".split()
    assert declared(name) == arguments
    ((parameters, comment),) = [rest for macro, *rest in macros if macro == name]
    assert parameters == [argument.split("=")[0] for argument in arguments]
    assert comment.endswith(".")
    required = ", 2" * sum("=" not in argument for argument in arguments[1:])
    edges = WEIGHTED_EDGES if name == "heaviest_cliques" else EDGES
    assert columns(con, f"{name}({edges}{required})") == FUNCTIONS[name][1]


def test_other_layouts(con):
    for call in f"k_cliques({EDGES}, 2", f"sample_cliques({EDGES}, 2, 2":
        assert columns(con, f"{call}, layout := 'list')") == "clique:T[]"
        assert columns(con, f"{call}, layout := 'long')") == "clique_id vertex:T"
    assert columns(con, f"maximal_cliques({EDGES}, layout := 'long')") == "clique_id size vertex:T"
    assert columns(con, f"disjoint_cliques({EDGES}, layout := 'long')") == "clique_id size vertex:T"
    assert columns(con, f"maximum_clique({EDGES}, time_limit := 1)") == "size clique:T[] upper_bound"
    for layout, vertices in ("list", "clique:T[]"), ("long", "vertex:T"):
        call = f"heaviest_cliques({WEIGHTED_EDGES}, 2, 2, layout := '{layout}')"
        assert columns(con, call) == f"rank score:DOUBLE {vertices}"


def test_columns_that_arguments_add(con):
    added = "containing_each := [1], vertex_weights := 'SELECT 1, 1', time_limit := 1, group_by := 'g'"
    assert columns(con, f"maximum_clique('SELECT 1::SMALLINT, 2::SMALLINT, true AS g', {added})") == (
        "g:BOOLEAN anchor:T size clique:T[] weight:DOUBLE upper_bound:DOUBLE"
    )


def test_nothing_else_is_public_in_sql(macros):
    assert [name for name, *_ in macros] == sorted([*FUNCTIONS, "read_edges"])
    assert " ".join(declared("read_edges")) == (
        "path format='auto' header=NULL src=NULL dst=NULL delimiter=NULL encoding=NULL comment=NULL skip=NULL "
        "member=NULL both_ways=false aside=NULL"
    )


def signature(function):
    parameters = [
        item.replace(annotation=item.empty) for item in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(parameters))


def test_python():
    assert duckclique.__all__ == [
        "Graph",
        "UsageError",
        "__version__",
        "connect",
        "register",
        "show_progress",
        "to_edges",
    ]
    methods = {
        name: signature(item) for name, item in vars(duckclique.Graph).items() if not name.startswith("_")
    }
    order, shard = "ordering='auto', epsilon=0.5", "containing=None, shard=0, shards=1"
    assert methods["k_cliques"].startswith(f"(self, k, *, layout='wide', {order}, {shard}")
    assert methods["k_clique_count"].startswith(
        f"(self, k, method='auto', *, {order}, count_type=None, {shard}"
    )
    assert methods["community_degeneracy"] == "(self)"
    assert set(methods) == set(FUNCTIONS) - {"heaviest_cliques", "maximal_bicliques"}
    assert signature(duckclique.Graph) == "(src, dst, *, mutual=False, threads=None)"
    assert signature(duckclique.to_edges) == "(graph)"
    assert signature(duckclique.register) == "(connection=None)"
    assert signature(duckclique.show_progress) == "(enabled=True)"


@pytest.mark.parametrize(
    ("module", "needs", "signatures"),
    [
        (
            "plot",
            "matplotlib",
            {
                "clique_counts": "(counts, *, title=None, ax=None)",
                "cliques": "(groups, *, metadata=None, on=None, label=None, color=None, "
                "edges=None, title=None, seed=0, ax=None)",
            },
        ),
        (
            "distributed",
            "dask",
            {
                "Listing": "(files, cliques, parts, resumed)",
                "k_clique_count": "(client, path, k, *, shards=None, mutual=False, **read_options)",
                "k_cliques": "(client, path, k, output, *, layout='wide', shards=None, mutual=False, **read_options)",
            },
        ),
    ],
)
def test_optional_modules(module, needs, signatures):
    pytest.importorskip(needs)
    loaded = pytest.importorskip(f"duckclique.{module}")
    assert {name: signature(getattr(loaded, name)) for name in loaded.__all__} == signatures


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("list", f"{FILE_FLAGS} --layout --max-rows --scheduler --shards -k"),
        ("count", f"{FILE_FLAGS} --scheduler --shards -k"),
        ("summary", FILE_FLAGS),
        ("sql", "--database --max-rows --read-only"),
    ],
)
def test_command_line(command, flags, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        main([command, "--help"])
    text = capsys.readouterr().out
    options = " ".join(re.findall(r"(?m)^  (-.*?)(?:  |$)", text))
    assert sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", options))) == sorted(
        f"{COMMON_FLAGS} {flags}".split()
    )
