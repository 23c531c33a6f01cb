"""The files inside files. Archives are read as streams, and nothing is unpacked to disk."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pyarrow as pa

from climcal.errors import InputError
from climcal.sources import limits
from climcal.sources.listing import is_data_file

_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)
_PACKINGS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": lambda stream: pa.input_stream(stream, "zstd"),
}
_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class File:
    """A file on disk or in an archive."""

    place: str
    """How messages refer to it."""
    name: str
    packed_bytes: int
    opener: Callable[[], AbstractContextManager[Any]]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Open the file, turning any failure to read it into a message."""
        try:
            with self.damaged_by(*_DAMAGE), self.opener() as stream:
                yield stream
        except OSError as error:
            if error.errno is None:  # As from bz2 and zstd, and not from the system.
                raise self.damaged(error) from None
            raise InputError(f"{self.place} cannot be read: {error.strerror or error}.") from None

    def damaged(self, cause: object) -> InputError:
        said = " ".join(str(cause).split())[:120].rstrip(".")
        return InputError(
            f"{self.place} is damaged or cut short ({said}). If another program opens it whole, "
            "save it from there as CSV; otherwise get a fresh copy."
        )

    @contextmanager
    def damaged_by(self, *faults: type[Exception]) -> Iterator[None]:
        """Take these errors of a parser to mean that the file is damaged."""
        try:
            yield
        except faults as error:
            raise self.damaged(error) from None

    def start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def chunks(self) -> Iterator[bytes]:
        """Yield the content, stopping as soon as it is past the limits on unpacking."""
        size = 0
        with self.open() as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                size += len(chunk)
                limits.check_unpacking(size, self.packed_bytes, self.place)
                yield chunk

    def in_memory(self) -> io.BytesIO:
        """Return the content of a file whose format cannot be streamed."""
        content = io.BytesIO()
        for chunk in self.chunks():
            content.write(chunk)
            limits.WHOLE_FILE_BYTES.check(content.tell(), self.place)
        content.seek(0)
        return content


def files_in(path: Path) -> Iterator[File]:
    """Yield the file at `path`, or the data files in it if it is an archive."""
    file = File(str(path), path.name, path.stat().st_size, partial(path.open, "rb"))
    for count, each in enumerate(_unpack(file, depth=0), start=1):
        limits.FILES.check(count, path)
        yield each


def _unpack(file: File, depth: int) -> Iterator[File]:
    limits.NESTING.check(depth, file.place)
    start = file.start(10)
    if unpack := next((each for sign, each in _PACKINGS.items() if re.match(sign, start)), None):
        name = re.sub(r"(?i)\.(gz|bz2|xz|zst)$", "", file.name)
        inner = File(file.place, name, file.packed_bytes, partial(_unpacked, file, unpack))
        yield from _unpack(inner, depth + 1)
    elif start[:4] in (b"PK\x03\x04", b"PK\x05\x06"):
        if depth:  # A zip is read from its end, which a stream reaches only by unpacking it all.
            file = replace(file, opener=partial(io.BytesIO, file.in_memory().getvalue()))
        yield from _unzip(file, depth)
    else:
        yield file


def _unzip(file: File, depth: int) -> Iterator[File]:
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        entries = archive.infolist()
    unpacked = sum(entry.file_size for entry in entries)
    limits.check_unpacking(unpacked, file.packed_bytes, file.place)
    if {"[Content_Types].xml", "mimetype"} & {entry.filename for entry in entries}:
        limits.WHOLE_FILE_BYTES.check(unpacked, file.place)
        yield file
        return
    limits.FILES.check(len(entries), file.place)
    names = {entry: PurePosixPath(entry.filename.replace("\\", "/")) for entry in entries}
    wanted = [entry for entry in entries if not entry.is_dir() and is_data_file(names[entry])]
    if not wanted:
        raise InputError(f"{file.place} is an archive with no data file in it.")
    for entry in sorted(wanted, key=lambda entry: entry.filename):
        place = f"{file.place}/{entry.filename}"
        if entry.flag_bits & 1 or entry.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise InputError(f"{place} has a password or an unusual compression. Unpack it first.")
        member = File(place, names[entry].name, entry.compress_size, partial(_member, file, entry))
        yield from _unpack(member, depth + 1)


@contextmanager
def _unpacked(file: File, unpack: Callable[[IO[bytes]], Any]) -> Iterator[IO[bytes]]:
    with file.open() as stream, unpack(stream) as inner:
        yield inner


@contextmanager
def _member(file: File, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with file.open() as stream, zipfile.ZipFile(stream) as archive, archive.open(entry) as inner:
        yield inner
