"""Compression, archives and workbooks."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile

import pyarrow as pa
import pytest

from duckclique._files import containers

EDGES = b"1 2\n2 3\n"
ROWS = [(1, 2), (2, 3)]


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def tarred(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return out.getvalue()


def workbook(sheets):
    book, out = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": lambda content: pa.compress(content, "zstd", asbytes=True),
    "zip": lambda content: zipped({"g.sif": content}),
    "tar.xz": lambda content: lzma.compress(tarred({"g.sif": content})),
    "zip.gz": lambda content: gzip.compress(zipped({"g.sif.bz2": bz2.compress(content)})),
}


@pytest.mark.parametrize("suffix", PACKERS)
def test_the_name_inside_tells_the_format(files, suffix):
    assert files.rows(PACKERS[suffix](b"1 pp 2 3\n"), f"g.sif.{suffix}") == [(1, 2, "pp"), (1, 3, "pp")]
    assert [path.name for path in files.folder.iterdir()] == [f"g.sif.{suffix}"]


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_streams_that_were_joined(files, suffix):
    assert files.rows(PACKERS[suffix](EDGES) * 2) == ROWS * 2


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_file_that_was_cut_short(files, suffix):
    packed = PACKERS[suffix]("".join(f"{i} pp {i * i}\n" for i in range(3000)).encode())
    assert "damaged or incomplete" in files.refusal(packed[: len(packed) // 2])


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_bomb_is_refused_before_it_is_parsed(files, monkeypatch, suffix):
    monkeypatch.setattr(containers, "ALLOWANCE_BYTES", 1 << 20)
    assert "expands past the limit" in files.refusal(PACKERS[suffix](b"\0" * (4 << 20)))


def test_a_file_that_is_packed_over_and_over(files):
    content = EDGES
    for _ in range(5):
        content = gzip.compress(content)
    assert "packed more than 4 times" in files.refusal(content)


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize(
    "names",
    [
        ["g.edges", "readme.html", "g.node_labels"],
        ["g/out.g", "g/README.g", "g/meta.g", "g/ent.g.name"],
        ["g/g.mtx", "g/g_coord.mtx", "g/g_nodename.txt"],
        ["g/g_edges.csv", "g/g_target.csv", "__MACOSX/g/._g_edges.csv"],
        ["../g.txt", "LICENSE"],
    ],
    ids=["Network Repository", "KONECT", "SuiteSparse", "SNAP", "one that is data"],
)
def test_the_edges_are_found_among_other_members(files, pack, names):
    assert files.rows(pack(dict.fromkeys(names[1:], b"8 9\n") | {names[0]: EDGES})) == ROWS


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_choosing_a_member(files, pack):
    content = pack({"a.edges": b"8 9\n", "b.edges": EDGES})
    assert "a.edges, b.edges. Choose one with member :=" in files.refusal(content)
    assert files.rows(content, member="b.edges") == ROWS
    assert "holds no 'c'" in files.refusal(content, member="c")
    assert "not an archive" in files.refusal(EDGES, member="c")


def test_a_sheet_is_read_as_a_table(files):
    rows = [
        ["Friends"],
        [],
        [None, "Vertex 1", "Vertex 2", "w"],
        [None, "Lee, Ann", "007", 0.5],
        [None, 2.0, 3, 1],
    ]
    content = workbook({"Vertices": [["id", "age"], [1, 2]], "Edges": rows})
    for packed in content, zipped({"g.xlsx": content}):
        assert files.rows(packed) == [("Lee, Ann", "007", None, 0.5), ("2", "3", None, 1)]
    assert files.rows(content, member="Vertices") == [(1, 2)]


def test_a_sheet_may_hold_a_matrix(files):
    content = workbook({"One": [[None, "a", "b", "c"], ["a", 0, 1], ["b", None, None, 2], ["c"]]})
    assert files.rows(content, format="xlsx") == [("a", "b", 1), ("b", "c", 2)]


def test_workbooks_that_cannot_be_read(files, monkeypatch):
    content = workbook({"One": ROWS, "Two": ROWS})
    assert "One, Two" in files.refusal(content)
    assert "xlsx file is damaged" in files.refusal(zipped({"xl/workbook.xml": b"<"}))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "duckclique[formats]" in files.refusal(content)
