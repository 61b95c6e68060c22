"""From bytes to numbered lines: gzip, encodings and line ends are dealt with here and nowhere else."""

import codecs
import gzip
import itertools
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, SupportsInt

import pyarrow as pa
import pyarrow.compute as pc

from .._errors import Cure, UsageError
from .model import bad_line

BLOCK_BYTES = 1 << 20
MAX_LINE_LENGTH = 1 << 26
MAX_RECORD_LINES = 200  # of a quoted field with line breaks in it
SAMPLE_LINES = 2000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_CONTAINERS = (
    (
        rb"PK\x03\x04|\xd0\xcf\x11\xe0",
        "this is a zip archive or a workbook. Unpack it, or save the sheet as CSV",
    ),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd", "this is compressed, but not with gzip. Unpack it first"),
    (rb"(?s:.{257})ustar[\0 ]", "this is a tar archive. Unpack it first"),
    (rb"PAR1\x15", "this is Parquet. Unpack it, and leave its format to be detected"),
)
# Western text has its accented letters in ones and twos. Whole words of high bytes are another script,
# 82 and 83 start Japanese kana, and a UTF-8 sequence means that encodings are mixed.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x82\x83][\x40-\xff]|[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_GZIP_FLAGS_DUCKDB_READS = 0x0C  # a file name and extra fields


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


class Text:
    """A file's lines, to be read once. `head` holds the first of them, for telling what the file is."""

    def __init__(self, stream: BinaryIO, encoding: str | None = None, skip: int = 0) -> None:
        magic = stream.read(4)
        stream.seek(0)
        self.gzipped = magic.startswith(b"\x1f\x8b\x08")
        self._stream = gzip.GzipFile(fileobj=stream, mode="rb") if self.gzipped else stream
        self._plain = not (self.gzipped and magic[-1] & ~_GZIP_FLAGS_DUCKDB_READS)
        self._line_ends: set[str] = set()
        self._next_line = 1
        self._rest = (block.starting_at(skip + 1) for block in self._split(self._decode(encoding)))

        blocks, content = [], 0
        for block in self._rest:
            blocks.append(block)
            content += pc.sum(pc.match_substring_regex(block.lines, r"^\s*[^\s#%]")).as_py() or 0
            if content > SAMPLE_LINES:
                break
        lines = pa.concat_arrays([block.lines for block in blocks] or [pa.array([], pa.string())])
        self.head = Block(lines, skip + 1)

    def blocks(self) -> Iterator[Block]:
        return itertools.chain([self.head], self._rest)

    @property
    def line_end(self) -> str | None:
        """The one line end of a file that `read_csv` can decode, else None. Final after the last block."""
        if not self._plain or len(self._line_ends) > 1:
            return None
        return next(iter(self._line_ends), "\n")

    def _read(self, size: int) -> bytes:
        try:
            return self._stream.read(size)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise UsageError(
                "this is a damaged or incomplete gzip file. Download or write it again"
            ) from None

    def _decode(self, named: str | None) -> Iterator[str]:
        data = self._read(max(BLOCK_BYTES, 512))
        for magic, problem in _OTHER_CONTAINERS:
            if re.match(magic, data):
                raise UsageError(problem)
        declared = named or _marked_encoding(data)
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
            data = self._read(BLOCK_BYTES)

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

    def _split(self, pieces: Iterator[str]) -> Iterator[Block]:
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
                yield self._block(text[:cut])
        if unfinished:
            yield self._block(unfinished)

    def _block(self, text: str) -> Block:
        if self._next_line == 1:
            text = text.removeprefix("\ufeff")
        if "\ufeff" in text or "\x1a" in text:  # left by joining files, and by DOS
            text = text.replace("\ufeff", "").replace("\x1a", "")
            self._plain = False
        if "\r" in text:
            both = text.count("\r\n")
            counts = {"\r\n": both, "\r": text.count("\r") - both, "\n": text.count("\n") - both}
            self._line_ends.update(end for end, count in counts.items() if count)
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        elif "\n" in text:
            self._line_ends.add("\n")
        if "\0" in text:
            line = self._next_line + text.count("\n", 0, text.index("\0"))
            raise UsageError(
                f"this is not text: line {line} has a zero byte. If it is UTF-16, pass ",
                Cure(encoding="utf-16-le"),
                line=line,
            )
        whole = pa.array([text.removesuffix("\n").encode(errors="replace")], pa.binary()).view(pa.string())
        block = Block(pc.split_pattern(whole, "\n").values, self._next_line)
        self._next_line += len(block.lines)
        return block


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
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
