"""From bytes to numbered lines: encodings and line ends are dealt with here and nowhere else."""

import codecs
import contextlib
import functools
import itertools
import re
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import IO, NamedTuple, SupportsInt

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._errors import Cure, UsageError
from .model import bad_line

BLOCK_BYTES = 1 << 20
MAX_LINE_LENGTH = 1 << 26
MAX_RECORD_LINES = 200  # of a quoted field with line breaks in it
SAMPLE_LINES = 2000
_OPENING_CHARACTERS = 1 << 16
_MOST_THREADS = 8  # more would wait for the one that reads and decodes

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BINARY_FORMATS = {
    rb"PAR1\x15": "packed Parquet",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook older than xlsx",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive",
    rb"MATLAB \d\.\d MAT-file|\x89HDF": "MATLAB or HDF5 data",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"RD[XA]\d\n|X\n\0\0\0": "R data",
    rb"ARROW1\0": "an Arrow or Feather file",
    rb"SQLite format 3|(?s:.{8})DUCK(?s:.)\0": "a database",
    rb"\xe2\x9b\xbe gt": "graph-tool's binary format",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a PDF or a picture",
}
_CONTROL_BYTE = re.compile(rb"[\x00-\x08]")
_MOST_STRAY_BYTES = 3  # more, at the very start, are no accident in a text file
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["'](?!(?i:utf|us-ascii))([\w.-]+)""")
# Western text has its accented letters in ones and twos. Whole words of high bytes are another script,
# 82 and 83 start Japanese kana, and a UTF-8 sequence means that encodings are mixed.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x82\x83][\x40-\xff]|[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")


@dataclass(frozen=True)
class Block:
    """Consecutive lines without their line ends. `first` is the number of the first, counting from 1."""

    lines: pa.Array
    first: int

    def starting_at(self, number: int) -> "Block":
        dropped = min(max(number - self.first, 0), len(self.lines))
        return Block(self.lines.slice(dropped), self.first + dropped)

    def error(self, number: SupportsInt, *wording: str | Cure) -> UsageError:
        """An error that quotes the line with this number."""
        return bad_line(int(number), self.lines[int(number) - self.first].as_py(), *wording)


class _Passage(NamedTuple):
    """Consecutive lines as the one string of an array, with LF between them."""

    text: pa.Array
    first: int
    count_of_lines: int

    def split(self) -> Block:
        return Block(pc.split_pattern(self.text, "\n").values, self.first)


class Text:
    """A file's text, to be read once: as `blocks` of lines, or as `pieces` where lines mean nothing.

    `opening` and `head` show how it starts, for telling what the file is.
    """

    def __init__(
        self, stream: IO[bytes], encoding: str | None = None, skip: int = 0, threads: int = 1
    ) -> None:
        self._stream, self._skip, self._threads = stream, skip, min(threads, _MOST_THREADS)
        self._plain = True
        self._line_ends: set[str] = set()
        self._next_line = 1
        decoded = self._decode(encoding)
        first = next(decoded).removeprefix("\ufeff")
        self._passages = self._cut(itertools.chain([first], decoded))
        # The skipped lines are emptied, so that the others keep their numbers.
        *skipped, rest = first.split("\n", skip)
        first = "\n" * skip + rest if len(skipped) == skip else ""
        self.opening = first[:_OPENING_CHARACTERS]
        self._pieces = itertools.chain([first], decoded)
        self._is_short = False
        # A reader of the blocks may set this, at any time, to a test for passages that it has no need to see.
        self.passes_over: Callable[[pa.Array], bool] | None = None
        self.lines_passed_over = 0

    def pieces(self) -> Iterator[str]:
        return self._pieces

    @functools.cached_property
    def head(self) -> Block:
        blocks, content = [], 0
        for passage in self._passages:
            blocks.append(passage.split().starting_at(self._skip + 1))
            content += pc.sum(pc.match_substring_regex(blocks[-1].lines, r"^\s*[^\s#%]")).as_py() or 0
            if content > SAMPLE_LINES:
                break
        else:
            self._is_short = True
        lines = pa.concat_arrays([block.lines for block in blocks] or [pa.array([], pa.string())])
        return Block(lines, self._skip + 1)

    @property
    def is_short(self) -> bool:
        """Whether the file has too few lines to fill its head."""
        return self.head is not None and self._is_short

    def blocks(self) -> Iterator[Block]:
        yield self.head
        for passage, is_passed_over in self._tested_passages():
            if is_passed_over:
                self.lines_passed_over += passage.count_of_lines
            else:
                yield passage.split()

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        for block in self.blocks():
            yield from enumerate(block.lines.to_pylist(), block.first)

    def _tested_passages(self) -> Iterator[tuple[_Passage, bool]]:
        """Other threads test the next few passages, while this one reads on."""
        with ThreadPoolExecutor(self._threads) as pool:
            ahead: deque[tuple[_Passage, Future[bool] | None]] = deque()
            for passage in itertools.chain(self._passages, [None]):
                if passage:
                    # A longer one may hold a line that is too long for read_csv.
                    test = self.passes_over if passage.text.nbytes < 3 * BLOCK_BYTES // 2 else None
                    ahead.append((passage, pool.submit(test, passage.text) if test else None))
                while len(ahead) > (2 * self._threads if passage and self.passes_over else 0):
                    oldest, outcome = ahead.popleft()
                    yield oldest, bool(outcome and outcome.result())

    @property
    def line_end(self) -> str | None:
        """The one line end of a file that `read_csv` can decode, else None. Final after the last block."""
        if not self._plain or len(self._line_ends) > 1:
            return None
        return next(iter(self._line_ends), "\n")

    def _decode(self, named: str | None) -> Iterator[str]:
        data = self._stream.read(max(BLOCK_BYTES, 512))
        for signature, kind in _BINARY_FORMATS.items():
            if re.match(signature, data):
                raise UsageError(f"this is {kind}, which is not read. Save the edges as CSV or plain Parquet")
        declared = named or _marked_encoding(data)
        if not declared and len(_CONTROL_BYTE.findall(data, 0, 512)) > _MOST_STRAY_BYTES and b"\0" in data:
            raise UsageError(
                "this is a binary file in no format that is read. Save the edges as CSV or Parquet"
            )
        encoding = codecs.lookup(declared or "utf-8").name
        decoder = codecs.getincrementaldecoder(encoding)()
        only_ascii = True
        while True:
            pending = decoder.getstate()[0]
            try:
                if encoding == "cp1252" and not declared and (odd := _NOT_WESTERN.search(data)):
                    raise UnicodeDecodeError(encoding, data, odd.start(), odd.end(), "another code page")
                text = decoder.decode(data, final=not data)
            except UnicodeError as error:
                if declared or encoding != "utf-8" or not only_ascii:
                    raise self._undecodable(error, declared or "UTF-8") from None
                encoding, data = "cp1252", pending + data
                decoder = codecs.getincrementaldecoder(encoding)()
                continue
            self._plain &= encoding in ("utf-8", "utf-8-sig")
            only_ascii &= text.isascii()
            yield text
            if not data:
                return
            data = self._stream.read(BLOCK_BYTES)

    def _undecodable(self, error: UnicodeError, encoding: str) -> UsageError:
        where, line = "", None
        if isinstance(error, UnicodeDecodeError):
            line = self._next_line + error.object.count(b"\n", 0, error.start)
            where = f" near line {line} (bytes {error.object[error.start : error.start + 4].hex(' ')})"
        return UsageError(
            f"this is not {encoding} text{where}. Name its encoding, as in ",
            Cure(encoding="cp1251"),
            line=line,
        )

    def _cut(self, pieces: Iterator[str]) -> Iterator[_Passage]:
        unfinished = ""
        for piece in pieces:
            text = unfinished + piece
            cut = _last_record_end(text)
            unfinished = text[cut:]
            if len(unfinished) > MAX_LINE_LENGTH:
                raise bad_line(
                    self._next_line, unfinished, "is over 64 MiB long. Put each edge on its own line"
                )
            if cut:
                yield self._passage(text[:cut])
        if unfinished:
            yield self._passage(unfinished)

    def _passage(self, text: str) -> _Passage:
        if "\ufeff" in text or "\x1a" in text:  # left by joining files, and by DOS
            text = text.replace("\ufeff", "").replace("\x1a", "")
            self._plain = False
        data = text.encode(errors="replace")
        if b"\r" in data:
            data = self._with_line_feeds(data)
        elif b"\n" in data:
            self._line_ends.add("\n")
        if b"\0" in data:
            line = self._next_line + data.count(b"\n", 0, data.index(b"\0"))
            raise UsageError(
                f"this is not text: line {line} has a zero byte. If it is UTF-16, pass ",
                Cure(encoding="utf-16-le"),
                line=line,
            )
        size = len(data) - data.endswith(b"\n")
        whole = pa.StringArray.from_buffers(
            1, pa.py_buffer(np.array([0, size], np.int32)), pa.py_buffer(data)
        )
        passage = _Passage(whole, self._next_line, _count_line_feeds(data, size) + 1)
        self._next_line += passage.count_of_lines
        return passage

    def _with_line_feeds(self, data: bytes) -> bytes:
        codes = np.frombuffer(data, np.uint8)
        is_return, is_feed = codes == ord("\r"), codes == ord("\n")
        pairs = np.count_nonzero(is_return[:-1] & is_feed[1:])
        counts = {
            "\r\n": pairs,
            "\r": np.count_nonzero(is_return) - pairs,
            "\n": np.count_nonzero(is_feed) - pairs,
        }
        self._line_ends.update(end for end, count in counts.items() if count)
        return (
            data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if counts["\r"] else data.replace(b"\r", b"")
        )


def _count_line_feeds(data: bytes, size: int) -> int:
    """Several times faster than bytes.count."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8, size) == ord("\n")))


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if declaration := _XML_ENCODING.match(start):
        with contextlib.suppress(LookupError):
            "a".encode(name := declaration[1].decode())
            return name
    even, odd = start[0:512:2].count(0), start[1:512:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(start[:512]) // 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _last_record_end(text: str) -> int:
    """Where to cut `text` so that no line, CRLF pair or quoted field is cut in two."""
    cut = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
    if not cut or '"' not in text:
        return cut
    end, earlier, quotes = text[cut - 1], cut, text.count('"', 0, cut)
    for _ in range(MAX_RECORD_LINES):
        if quotes % 2 == 0:
            return earlier
        start = text.rfind(end, 0, earlier - 1) + 1
        quotes -= text.count('"', start, earlier)
        earlier = start
    return cut
