"""GraphML, GEXF, GML, JSON, DOT, SIF and LGL, and the formats that are only named."""

import json
import pickle

import networkx as nx
import pytest

WRITERS = {
    "graphml": nx.generate_graphml,
    "gexf": nx.generate_gexf,
    "gml": nx.generate_gml,
    "json": lambda graph: [json.dumps(nx.node_link_data(graph, edges="links"))],
    "cytoscape": lambda graph: [json.dumps(nx.cytoscape_data(graph))],
}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("format", WRITERS)
def test_what_networkx_writes(files, format, kind):
    graph = kind()
    graph.add_weighted_edges_from([("Zoë", 'a "b" <c>', 0.5), ("Zoë", "#d & e", 2.0), ("#d & e", "007", 3.0)])
    path = files.write("\n".join(WRITERS[format](graph)), "no-suffix")
    ends = {"src": "src_label", "dst": "dst_label"} if format == "gml" else {}
    rows = files.read(path, both_ways=True, **ends).select("src, dst, weight").fetchall()
    assert sorted(rows) == sorted(graph.to_directed().edges(data="weight"))


@pytest.mark.parametrize(
    ("name", "content", "rows"),
    [
        (
            "g.gml",
            '# note\nCreator "x"\ngraph\n[ node [ id 1 label "a" graphics [ x 1 ] ] node [ id 2 label "a" ]\n'
            'edge [ source 1 target 2 note "5"disk" ] edge [ source 1 target 2 note "R&D &amp; co" ] ]',
            [(1, 2, '5"disk', "a", "a"), (1, 2, "R&D & co", "a", "a")],
        ),
        (
            "g.gexf",
            '\n<?xml version="1.0"?><gexf xmlns="http://www.gephi.org/gexf"><graph><attributes class="edge">'
            '<attribute id="0" title="w"><default>7</default></attribute></attributes><edges>'
            '<edge source="1" target="2"><viz:color/><attvalues><attvalue id="0" value="5"/></attvalues></edge>'
            '<edge source="2" target="3"/></edges></graph></gexf>',
            [(1, 2, 5), (2, 3, 7)],
        ),
        (
            "g.graphml",
            '<?xml version="1.0" encoding="KOI8-R"?><!DOCTYPE graphml SYSTEM "missing.dtd"><graphml><graph>'
            '<node id="a"><graph><edge source="Иван" target="b"/></graph></node></graph></graphml>'.encode(
                "koi8-r"
            ),
            [("Иван", "b")],
        ),
        (
            "g.json",
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
            [(1, 0, "b", "a")],
        ),
        (
            "g.json",
            '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}',
            [("b", "a")],
        ),
        ("g.json", '{"nodes": [{"id": 1}, {"id": 0}], "edges": [{"source": 1, "target": 0}]}', [(1, 0)]),
        ("g.json", '[{"from": 9007199254740993, "to": 2}]', [(9007199254740993, 2)]),
        (
            "g.dot",
            '/* a -> z */ strict DiGraph "G" { rankdir=LR; node [shape=box]\n a:p:n -> "b" + " c"->d // x -> y\n }',
            [("a", "b c"), ("b c", "d")],
        ),
        (
            "g.dot",
            "graph{subgraph s{edge[w=2]1--2} 3--{1;2}[w=5] 1[label=<<b>x</b>>]}",
            [(1, 2, 2, "<b>x</b>", None), (3, 1, 5, None, "<b>x</b>"), (3, 2, 5, None, None)],
        ),
        ("g.sif", "a b\tbinds to\tc\td\ne\n", [("a b", "c", "binds to"), ("a b", "d", "binds to")]),
        ("g.txt", "# a\nb 1\nc 2\n# b\nc 3\n", [("a", "b", 1), ("a", "c", 2), ("b", "c", 3)]),
        ("g.txt", "# 1\n1 2\n1 3\n# 2\n2 3\n", [(1, 2), (1, 3), (2, 3)]),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 10 else "",
)
def test_what_other_programs_write(files, name, content, rows):
    assert files.rows(content, name) == rows


def test_lines_above_a_document_can_be_skipped(files):
    assert files.rows("Saved on Monday\ngraph { 1 -- 2 }", skip=1) == [(1, 2)]


def test_json_whose_ends_have_other_names(files):
    content = '{"links": [{"w": 5, "payer": "a", "payee": "b"}]}'
    assert "w, payer, payee" in files.refusal(content)
    assert files.rows(content, src="payer", dst="payee") == [("a", "b", 5)]


def test_xml_reads_no_other_file(files):
    other = files.write("private", "other.txt")
    document = (
        '<!DOCTYPE graphml [{}]><graphml><graph><edge source="a" target="b">&x;</edge></graph></graphml>'
    )
    for entity in f'<!ENTITY x SYSTEM "{other.as_uri()}">', '<!ENTITY x "aaaaaaaaaa">':
        assert "declares the XML entity 'x'" in files.refusal(document.format(entity))


MANY = " ".join(map(str, range(1100)))


@pytest.mark.parametrize(
    ("content", "message", "line"),
    [
        ('<graphml>\n<graph>\n<edge source="a" target="b"/>', "not well-formed XML", 3),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", "<hyperedge> without a source", 2),
        ("<graphml><graph/>\n<graph/></graphml>", "second graph", 2),
        ("graph [\n edge [ source 1", "ends the file", 2),
        ("graph [ edge [ source 1 ] ]", "without a source and a target", 1),
        ("graph [" + " a [" * 2000, "nested too deeply", None),
        ("digraph {\n a -> ;\n}", "needs a name", 2),
        ("graph { a -- b }\ngraph { c -- d }", "own file", 2),
        (f"graph {{ {{{MANY}}} -- {{{MANY}}} }}", "expands past the limit", 1),
        ('{"links": [\n{"source": 1, ', "not valid JSON", 2),
        ('{"links": [{"source": 1, "target": 2}, {"source": 1}]}', "edge 2 has no 'target'", None),
        ('{"a": 1}\n{"a": 2}\n', "JSON Lines", None),
        ('{"a": ["b"]}', "no list of objects", None),
        ('<?xml version="1.0"?>\n<svg>', "XML whose root is <svg>", None),
        ("<!doctype html>\n<html lang=en>", "its format is HTML", None),
        ("nodedef>name VARCHAR\na\n", "its format is GDF", None),
        ("DL n=3\nformat=edgelist1\ndata:\n1 2\n", "its format is UCINET DL", None),
        ("1 Ann\n2 Bo\n#\n1 2\n", "its format is Trivial Graph Format", None),
        ("\n".join(nx.generate_multiline_adjlist(nx.path_graph(3))), "multiline adjacency list", None),
        (pickle.dumps([(1, 2)]), "a Python pickle", None),
        (bytes(range(256)), "binary file in no format", None),
        ("IheA@GUAo\n", "in no format that is read", None),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 32 else "",
)
def test_refusals(files, content, message, line):
    error = files.error(content)
    assert message in error.cause
    assert error.line == line
