"""Property tests of the parsers."""

import csv
import dataclasses
import gzip
import io

import pytest
from hypothesis import assume, given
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
    "g.net": '*Vertices 3\n1 "a b"\n*Arcs\n1 2 1\n*Edgeslist\n1 2 3\n*Matrix\n0 1\n',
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
