"""Takes the wrappings off a file: compression, an archive or a workbook. Nothing is written to disk."""

import bz2
import functools
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

import pyarrow as pa

from .._errors import UsageError
from . import workbook
from .members import Members

# Edge lists and XML shrink by a factor of 3 to 50. The allowance is for small files that are very regular.
MAX_EXPANSION = 200
ALLOWANCE_BYTES = 256 << 20
_MAX_WRAPPINGS = 4
_CHUNK_BYTES = 1 << 20
_GZIP_FLAGS_DUCKDB_READS = 0x0C  # a file name and extra fields

_SIGNATURES = {
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh\d(?:1AY|\x17rE)",
    "xz": rb"\xfd7zXZ",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb"(?s:.{257})ustar(?:\0|  \0)",
}
_DECOMPRESSORS: dict[str, Callable[[Any], Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
    "zstd": lambda stream: pa.CompressedInputStream(stream, "zstd"),
}
# zipfile raises RuntimeError for a password or an unknown method, and ValueError for a wild offset.
_DAMAGE = (
    *(EOFError, OSError, RuntimeError, ValueError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
)

Chunks = Iterator[bytes]


class Contents:
    """The bytes inside all of a file's wrappings.

    A wrapping is a function that starts reading it afresh, since a tar file has to be listed before one member is read.
    """

    def __init__(self, file: IO[bytes], name: str, member: str | None) -> None:
        self.name = name  # of the innermost file
        self.wrappings: list[str] = []
        self._file, self._members = file, Members(member)
        self._chunks: Callable[[], Chunks] = self._file_chunks
        while "xlsx" not in self.wrappings and (kind := self._wrapping()):
            if len(self.wrappings) == _MAX_WRAPPINGS:
                raise UsageError(f"it is packed more than {_MAX_WRAPPINGS} times over. Unpack it first")
            try:
                self._unwrap(kind)
            except _DAMAGE as error:
                raise _damaged(kind, error) from None
        self._members.check_found()

    def open(self) -> IO[bytes]:
        return io.BufferedReader(_Stream(self._chunks())) if self.wrappings else self._rewound()

    @property
    def member(self) -> str | None:
        return self._members.chosen

    def compression(self) -> str | None:
        """What to tell `read_csv`, or None if it cannot unpack the file."""
        if self.wrappings == ["gzip"]:
            return None if self._rewound().read(4)[-1] & ~_GZIP_FLAGS_DUCKDB_READS else "gzip"
        return {(): "none", ("zstd",): "zstd"}.get(tuple(self.wrappings))

    def _rewound(self) -> IO[bytes]:
        self._file.seek(0)
        return self._file

    def _file_chunks(self) -> Chunks:
        return _chunks_of(self._rewound())

    def _wrapping(self) -> str | None:
        start = self.open().read(512)
        return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, start)), None)

    def _unwrap(self, kind: str) -> None:
        outer = self._chunks
        if kind == "zip":
            kind, inner = self._unzip()
        elif kind == "tar":
            with tarfile.open(fileobj=_Stream(outer()), mode="r|") as archive:
                self.name = self._members.choose([entry.name for entry in archive if entry.isfile()])
            inner = functools.partial(_tar_member, outer, self.name)
        else:
            self.name = re.sub(r"(?i)\.(gz|bz2|xz|zstd?)$", "", self.name)
            inner = functools.partial(_decompressed, outer, kind)
        self.wrappings.append(kind)
        self._chunks = lambda: self._limited(kind, inner())

    def _unzip(self) -> tuple[str, Callable[[], Chunks]]:
        """A zip file is read from its end, so one inside another wrapping is held in memory."""
        stream = io.BytesIO(self.open().read()) if self.wrappings else self._file
        archive = zipfile.ZipFile(stream)
        if "xl/workbook.xml" in archive.namelist():
            _check_expansion(
                sum(entry.file_size for entry in archive.infolist()), self._file.seek(0, io.SEEK_END)
            )
            return "xlsx", workbook.sheet_as_csv(stream, self._members)
        if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            raise UsageError(
                "this is an office document other than xlsx, which is not read. Save it as xlsx or CSV"
            )
        name = self.name = self._members.choose([name for name in archive.namelist() if name[-1:] != "/"])

        def chunks() -> Chunks:
            with archive.open(name) as member:
                yield from _chunks_of(member)

        return "zip", chunks

    def _limited(self, kind: str, chunks: Chunks) -> Chunks:
        """Chunks are held back while the expansion looks too great, so a bomb is refused before any is parsed."""
        held, size = [], 0
        try:
            for chunk in chunks:
                held.append(chunk)
                size += len(chunk)
                _check_expansion(size, self._file.tell())
                if size <= MAX_EXPANSION * self._file.tell():
                    yield from held
                    held.clear()
        except _DAMAGE as error:
            raise _damaged(kind, error) from None
        yield from held


def _check_expansion(size: int, packed_size: int) -> None:
    if size > ALLOWANCE_BYTES + MAX_EXPANSION * packed_size:
        raise UsageError(
            f"it expands past the limit of {ALLOWANCE_BYTES >> 20} MiB plus {MAX_EXPANSION} times its packed size. "
            "If you trust it, unpack it first"
        )


def _damaged(kind: str, error: Exception) -> UsageError:
    if isinstance(error, UsageError):
        return error
    if isinstance(error, RuntimeError):
        return UsageError(
            f"this {kind} file needs a password, or is packed by an unknown method. Unpack it first"
        )
    return UsageError(f"this is a damaged or incomplete {kind} file. Download or write it again")


def _chunks_of(stream: Any) -> Chunks:
    return iter(lambda: stream.read(_CHUNK_BYTES), b"")


def _decompressed(outer: Callable[[], Chunks], kind: str) -> Chunks:
    with _DECOMPRESSORS[kind](io.BufferedReader(_Stream(outer()))) as stream:
        yield from _chunks_of(stream)


def _tar_member(outer: Callable[[], Chunks], name: str) -> Chunks:
    with tarfile.open(fileobj=_Stream(outer()), mode="r|") as archive:
        for entry in archive:
            if entry.name == name and entry.isfile():
                yield from _chunks_of(archive.extractfile(entry))
                return


class _Stream(io.RawIOBase):
    """Chunks as a file."""

    def __init__(self, chunks: Chunks) -> None:
        self._chunks, self._rest = chunks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
