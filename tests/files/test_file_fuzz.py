"""Property tests of the parsers."""

import csv
import dataclasses
import gzip
import io

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from duckclique._errors import UsageError
from duckclique._files import sql, survey, text

SAMPLES = {
    "g.csv": 'Title\n"Source",Target,w\r\n"a, b",c,1\r\nc,d,2.5\r\n',
    "h.csv": 'src,dst\n"a",b\nb,"c"\n\nc,a\n',
    "g.txt": "# FromNodeId\tToNodeId\n1 2\n2 3\n3 1\n",
    "g.mtx": "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 .5\n2 3 1e3\n",
    "g.clq": "c x\np edge 3 2\ne 1 2\ne 2 3\n",
    "g.graph": "3 2 11\n4 2 5\n4 1 5 3 6\n4 2 6\n",
    "g.net": '*Vertices 3\n1 "a b"\n*Arcs\n1 2 1\n*Edgeslist\n1 2 3\n*Matrix\n0 1 0\n0 0 1\n0 0 0\n',
    "g.gml": 'graph [ node [ id 1 label "a b" ] edge [ source 1 target 2 w 0.5 ] ]',
    "g.dot": 'digraph "g" { edge [w=1]; a:n -> { "b c" <d> } [x="y"] // z\n}',
    "g.graphml": '<graphml><graph><edge source="a" target="b"><data key="w">1</data></edge></graph></graphml>',
    "g.json": '{"nodes": [{"id": "ann"}, {"id": "bo"}], "links": [{"source": 0, "target": 1, "w": "x"}]}',
    "m.csv": ",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\n",
    "a.txt": "1 2 3 4 5\n2 3 4\n3 4\n4\n",
}
NOISE = [bytes([byte]) for byte in b'\n\n\r\t ,;""#%*{-.019e\0\xff\x0b'] + [
    piece.encode() for piece in ["\ufeff", "\r\n", "\xa0", "é", "\u2028", "9" * 25]
]


@st.composite
def damaged(draw, content):
    data = bytearray(content.encode())
    edit = st.tuples(st.integers(0, len(data)), st.sampled_from([0, 1, 5]), st.sampled_from([b"", *NOISE]))
    for at, removed, inserted in draw(st.lists(edit, min_size=1, max_size=4)):
        data[at : at + removed] = inserted
    return bytes(data)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=settings().max_examples // 3)  # for each sample
@given(st.data())
def test_damage_gives_a_refusal_or_the_same_rows_by_either_route(files, name, data):
    """Hypothesis fails the test if it finds no file that is accepted."""
    path = files.write(data.draw(damaged(SAMPLES[name])), name)
    try:
        planned = files.sql(path)
    except UsageError:
        assume(False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sql, "survey", lambda *a: dataclasses.replace(survey.survey(*a), scan=None))
        parsed = files.sql(path)
    assert files.con.execute(planned).fetchall() == files.con.execute(parsed).fetchall()


WORDS = st.text("ab ,;\t\"'#é|\\", max_size=3).map("x{}y".format)
NOTES = st.text('a,"#\n', max_size=3).map("x{}y".format)


@given(
    rows=st.lists(st.tuples(WORDS, WORDS, NOTES), min_size=30, max_size=40),
    delimiter=st.sampled_from(",;\t"),
    line_end=st.sampled_from(["\n", "\r\n"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_what_the_csv_module_writes_comes_back_across_block_boundaries(
    files, rows, delimiter, line_end, quoting, encoding, pack
):
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
    writer.writerows([("src", "dst", "note"), *rows])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "BLOCK_BYTES", 97)
        patch.setattr(text, "SAMPLE_LINES", 10)
        assert files.rows(pack(out.getvalue().encode(encoding))) == rows


ODD_FIELDS = [
    "007",
    "-0",
    "1.5",
    "1e400",
    "9" * 16,
    str(2**63),
    "x",
    "",
    " 1",
    '"1"',
    "#1",
    "1,2",
    "src",
    "é\xa0",
]


@given(
    row=st.sampled_from([("1", "2", "3"), ("1", "2", "0.5"), ("a", '"b"', "c"), ("1", str(2**62), "3")]),
    odd=st.dictionaries(st.integers(0, 2), st.sampled_from(ODD_FIELDS), min_size=1)
    | st.just(dict(enumerate(["src", "dst", "w"]))),
    delimiter=st.sampled_from(", "),
)
def test_passing_over_plain_rows_misses_nothing(files, row, odd, delimiter):
    """One odd row far below the head has the effect that it has when the reader sees every row."""
    rows = [
        ("src", "dst", "w"),
        *[row] * 200,
        [odd.get(at, cell) for at, cell in enumerate(row)],
        *[row] * 40,
    ]
    path = files.write("".join(delimiter.join(each) + "\n" for each in rows))

    def outcome():
        try:
            return files.sql(path)
        except UsageError as error:
            return str(error)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "BLOCK_BYTES", 200)
        patch.setattr(text, "SAMPLE_LINES", 10)
        patch.setattr(survey, "_SETTLED_NS", float("inf"))
        quick = outcome()
        patch.setattr(survey, "_test_for_plain_rows", lambda *_: None)
        assert quick == outcome()


@pytest.mark.parametrize("row", ["1,2,3", "1,2,0.5", 'a,"b, c",', f"1,{2**63 - 2},3"])
def test_the_reader_sees_only_the_head_of_a_clean_file(files, monkeypatch, row):
    splits, split = [], text._Passage.split
    monkeypatch.setattr(
        text._Passage, "split", lambda passage: splits.append(passage.first) or split(passage)
    )
    monkeypatch.setattr(text, "BLOCK_BYTES", 10_000)
    files.sql(files.write("src,dst,w\r\n" + f"{row}\r\n" * 20_000))
    assert 0 < max(splits) <= text.SAMPLE_LINES + 1
