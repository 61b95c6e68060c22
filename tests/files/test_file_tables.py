"""CSV, TSV and edge lists, as people save them."""

import gzip
import pickle
import re

import pytest

from duckclique._files import text

NUMBERS = [(1, 2), (2, 3), (3, 1)]
NAMES = [("Zoë", "Ann Lee"), ("Ann Lee", "O’Neil"), ("O’Neil", "Zoë")]
NAMES_CSV = "source,target\n" + "".join(f"{a},{b}\n" for a, b in NAMES)


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2 3\n3 1\n",
        "1 2\r\n2 3\r\n3 1",
        "1 2\r2 3\r3 1\r",
        "1 2\r\n2 3\r3 1\n\x1a",
        "\ufeff1 2\n2 3\n3 1\n",
        "  1   2 \n\n2\t3\n \n3 \t1\n\n",
        '# a "quote\n% another\n1 2\n#4 5\n2 3 # why\n3 1\n',
        "# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n",
        "1,2\n2,3\n3,1\n",
        "1, 2\n2, 3\n3, 1\n",
        "1,2,\n2,3,\n,,\n3,1,\n",
        '"1";"2"\n"2";"3"\n"3";"1"\n',
        "1|2\n2|3\n3|1\n",
        "SRC,Dst\n1,2\n2,3\n3,1\n",
        "target,source\n2,1\n3,2\n1,3\n",
        "u v\n1 2\n2 3\n3 1\n",
        "cat,dog\n1,2\n2,3\n3,1\n",
        "sep=;\nfrom;to\n1;2\n2;3\n3;1\n",
        "Friends, 2024\n\nsrc,dst\n1,2\n2,3\n3,1\n",
        "Friends,\n,\ncat,dog\n1,2\n2,3\n3,1\n",
        "Edges from me to you\nfrom to\n1 2\n2 3\n3 1\n",
        "Edges from me to you\n1 2\n2 3\n3 1\n",
        "src,dst\n1,2\n\ufeffsrc,dst\n2,3\n3,1\n",
        "3\n1 2\n2 3\n3 1\n",
        "3 3 3\n1 2\n2 3\n3 1\n",
    ],
)
def test_integer_edges_however_they_are_saved(files, content):
    assert files.rows(content) == NUMBERS
    assert files.rows(gzip.compress(content.encode()), "no-suffix") == NUMBERS


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_are_recognised(files, encoding):
    assert files.rows(NAMES_CSV.encode(encoding)) == NAMES


def test_another_code_page_has_to_be_named(files):
    content = "src,dst\nИван,Ольга\n".encode("cp1251")
    assert "near line 2" in files.refusal(content)
    assert "encoding :=" in files.refusal(content)
    assert files.rows(content, encoding="cp1251") == [("Иван", "Ольга")]
    assert "encoding :=" in files.refusal("src,dst\nエシ,b\n".encode("cp932"))


def test_mixed_encodings_do_not_split_a_vertex(files):
    assert "encoding :=" in files.refusal("src,dst\nZoë,a\n".encode() + "Zoë,b\n".encode("cp1252"))


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ('src,dst\n"Lee, Ann","say ""hi"""\n', [("Lee, Ann", 'say "hi"')]),
        ('src, dst\n"Lee, Ann" , "Bo"\n', [("Lee, Ann", "Bo")]),
        ("src;dst\nLee, Ann;Wu, Bo\n", [("Lee, Ann", "Wu, Bo")]),
        ('src,dst\n5" disk,"Al" Y\n', [('5" disk', '"Al" Y')]),
        ('src,dst,note\na,b,"one\n\ntwo"\nb,c,\n', [("a", "b", "one\n\ntwo"), ("b", "c", None)]),
        ('"Ann Lee" Bo\nBo "Cy D"\n', [("Ann Lee", "Bo"), ("Bo", "Cy D")]),
        ("src,dst\n#a,#b\n# note\n%c,C#\n", [("#a", "#b"), ("%c", "C#")]),
        ("src,dst\nNA,null\n", [("NA", "null")]),
        ("src,dst\n1,\n,2\n3,4\n", [(1, None), (None, 2), (3, 4)]),
        ("1\t\t5\n1\t2\t5\n2\t3\t5\n", [(1, None, 5), (1, 2, 5), (2, 3, 5)]),
        ("1 2\n2 3 0.5\n", [(1, 2, None), (2, 3, 0.5)]),
        ("a b {'w': 1, 'x': 2}\nb c {}\n", [("a", "b", "{'w': 1, 'x': 2}"), ("b", "c", "{}")]),
        ("a,b\nb,c\n", [("a", "b"), ("b", "c")]),
        ("a b\nu v\nv a\n", [("a", "b"), ("u", "v"), ("v", "a")]),
        ("a,b,1\nc,d,2\n", [("a", "b", 1), ("c", "d", 2)]),
        ("user1,user2\nuser3,user4\n", [("user1", "user2"), ("user3", "user4")]),
        ("person,friend\nAnn,Bo\n", [("Ann", "Bo")]),
        (",cat,dog\n0,5,6\n1,6,7\n", [(5, 6, 0), (6, 7, 1)]),
        ("Details,,Values\nSource,Target,w\na,b,1\n", [("a", "b", 1)]),
        (",1,2\n,2,3\n", [(1, 2, None), (2, 3, None)]),
        ("sep=,\na,b\nb,c\n", [("a", "b"), ("b", "c")]),
        ("src,dst\n#N/A,2\n2,3\n", [("#N/A", "2"), ("2", "3")]),
        ('src,dst,note\na,b,"one\n# two"\n', [("a", "b", "one\n# two")]),
        ("", []),
        ("# nothing\n", []),
        ("src,dst\n", []),
    ],
)
def test_fields(files, content, rows):
    assert files.rows(content) == rows


@pytest.mark.parametrize("odd", ["007", "+7", "-0", "7.0", "0x7", "9223372036854775808", "x"])
def test_an_id_that_is_not_a_plain_integer_makes_all_ids_text(files, odd):
    assert files.rows(f"src,dst\n7,8\n8,{odd}\n") == [("7", "8"), ("8", odd)]


def test_the_ends_of_bigint(files):
    assert files.rows(f"{-(2**63)} {2**63 - 1}\n") == [(-(2**63), 2**63 - 1)]


def test_a_leading_zero_on_the_last_line_of_a_long_file(files):
    content = "".join(f"{i} {i + 1}\n" for i in range(200_000)) + "007 7\n"
    assert len(content) > 2 * text.BLOCK_BYTES
    edges = files.read(files.write(content))
    assert edges.aggregate("count(*), count(DISTINCT src), min(src)").fetchall() == [(200_001, 200_001, "0")]
    assert edges.filter("src = '007'").fetchall() == [("007", "7")]


@pytest.mark.parametrize("blank", [" ", "  "], ids=["tidy", "untidy"])
def test_no_row_is_lost_between_blocks(files, monkeypatch, blank):
    monkeypatch.setattr(text, "BLOCK_BYTES", 1000)
    rows = [(i, -i) for i in range(5000)]
    content = "".join(f"{a}{blank if a == 3000 else ' '}{b}\r\n" for a, b in rows)
    assert files.rows(content) == rows
    assert "line 5001," in files.refusal(content + "1 2 3\r\n")


@pytest.mark.parametrize("padding", ["", " "])
def test_other_columns_follow_with_their_own_types(files, padding):
    path = files.write(f"Zip,Target,n,Source,w,src_x\n01234,b,1,a,0.5,{padding}\n20000,c,2,b,1,x\n")
    edges = files.read(path)
    assert edges.columns == ["src", "dst", "Zip", "n", "w", "src_x"]
    assert edges.fetchall() == [("a", "b", "01234", 1, 0.5, None), ("b", "c", "20000", 2, 1.0, "x")]


def test_choosing_the_endpoints(files):
    path = files.write("src,dst,Buyer,Seller\n1,2,a,b\n")
    chosen = files.read(path, src="seller", dst="BUYER")
    assert (chosen.columns, chosen.fetchall()) == (["src", "dst", "src_1", "dst_1"], [("b", "a", 1, 2)])
    assert files.rows("Source,Target\n1,2\n", src="dst", dst="src") == [(2, 1)]
    assert files.rows("1 2 3\n4 5 6\n", src="column2", dst="dst") == [(3, 2, 1), (6, 5, 4)]
    assert files.rows("cat,dog,owl\na,b,c\n", src="owl", dst="cat") == [("c", "a", "b")]
    assert "with src :=, dst :=" in files.refusal("cat,dog,owl\n1,2,3\n")
    assert "no column 'bee'" in files.refusal("src,dst\n1,2\n", src="bee")


@pytest.mark.parametrize(
    ("content", "argument", "value", "rows"),
    [
        ("cat,dog\nAnn,Bo\n", "header", True, [("Ann", "Bo")]),
        ("cat,dog\nAnn,Bo\n", "header", False, [("cat", "dog"), ("Ann", "Bo")]),
        ("u v\nv w\n", "header", False, [("u", "v"), ("v", "w")]),
        ("x 1\n1 2\n", "header", False, [("x", "1"), ("1", "2")]),
        ("4 3\n1 2\n2 3\n3 1\n", "header", True, NUMBERS),
        ("4 3\n1 2\n2 3\n3 1\n", "header", False, [(4, 3), *NUMBERS]),
        ("from,to\na,b\nfrom,to\n", "header", True, [("a", "b"), ("from", "to")]),
        ("a b\n#b c\nb a\n", "comment", "", [("a", "b"), ("#b", "c"), ("b", "a")]),
        ("a b\n#b c\nb a\n", "comment", "#", [("a", "b"), ("b", "a")]),
        ("1:2\n2:3\n3:1\n", "delimiter", ":", NUMBERS),
        ("my old graph\na b\nb c\nc a\n", "skip", 1, [("a", "b"), ("b", "c"), ("c", "a")]),
    ],
)
def test_doubt_names_the_argument_that_settles_it(files, content, argument, value, rows):
    assert f"{argument} :=" in files.refusal(content)
    assert files.rows(content, **{argument: value}) == rows


def test_an_error_keeps_its_parts_through_duckdb_and_pickling(files):
    sent = files.error("\ncat,dog\nAnn,Bo\n")
    error = pickle.loads(pickle.dumps(sent))
    assert (error.function, error.argument, error.line) == ("read_edges", "header", 2)
    assert [cure.arguments for cure in error.cures] == [{"header": True}, {"header": False}]
    assert str(error) == str(sent) == f"read_edges: {error.cause}"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n2 3\n4\n3 1\n", "line 3, '4', has 1 field"),
        ("src,dst\na,b\nLee, Ann,c\nc,d\n", "line 3, 'Lee, Ann,c', has 3 fields"),
        ('src,dst\na,b\n"c,d\ne,f\n', "line 3, '\"c,d', opens a quote"),
        ('src,dst\na,b\n"c,d\ne",f\ng,h\n', "line 3"),
        ("1 2 3 4 5\n1 3 4\n3 4\n", "adjacency lists"),
        (gzip.compress(b"1 2\n" * 1000, mtime=0)[:-9], "incomplete gzip"),
        (b"PK\x03\x04....", "incomplete zip"),
        (b"1 2\n" * 200 + b"\0\n", "line 201 has a zero byte"),
        ("% bip unweighted\n1 1\n", "format := 'edgelist'"),
    ],
)
def test_bad_files_are_refused_by_name_and_line(files, content, message):
    refusal = files.refusal(content)
    assert "graph.txt" in refusal
    assert message in refusal


@pytest.mark.parametrize(
    "options",
    [{"format": "gdf"}, {"encoding": "hex"}, {"encoding": "x"}, {"delimiter": "ab"}, {"skip": -1}],
    ids=str,
)
def test_bad_arguments(files, options):
    [argument] = options
    assert re.search(rf"read_edges: .*\b{argument}\b", files.refusal("1 2\n", **options))


@pytest.mark.parametrize(
    "content",
    ["# c\r\n1\t2\r\n", "1 2\n\n2 3", '"src","dst"\n"a, b",c\n', "c x\np edge 2 1\ne 1 2\n", "2 2 1\n2 1\n"],
)
def test_tidy_files_stream_through_read_csv(files, content):
    assert "read_csv(" in files.sql(files.write(content))


def test_a_dataframe_saved_without_column_names(files):
    assert [row[:2] for row in files.rows(",0,1\n0,1,2\n1,2,3\n2,1,3\n", "edges.csv")] == [
        (1, 2),
        (2, 3),
        (1, 3),
    ]
