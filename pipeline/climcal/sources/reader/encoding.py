"""Finding a text file's encoding, in a first pass that also holds it to the limits."""

import codecs
from typing import IO, Any, NamedTuple

import pyarrow as pa

from climcal.errors import InputError
from climcal.sources import limits
from climcal.sources.reader.archives import File

MIXED = "UTF-8 or Windows-1252"
"""Reads as Windows-1252 each byte that is not UTF-8, since edited files can hold both."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LONGEST_LINE_BYTES = 1_000_000


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    try:
        return error.object[error.start : error.start + 1].decode("cp1252"), error.start + 1
    except UnicodeDecodeError:
        raise error from None


codecs.register_error(MIXED, _as_windows)


def decoder_for(encoding: str) -> codecs.IncrementalDecoder:
    """Return a fresh decoder for one of Python's encodings, or for `MIXED`."""
    if encoding == MIXED:
        return codecs.getincrementaldecoder("utf-8")(MIXED)
    return codecs.getincrementaldecoder(encoding)()


def as_utf8(stream: IO[bytes], encoding: str) -> Any:
    """Return a stream of the same text in UTF-8, for Arrow to read."""
    if encoding == "utf-8":
        return stream
    decoder = decoder_for(encoding)
    return pa.TransformInputStream(
        pa.PythonFile(stream, "r"), lambda data: decoder.decode(data, not len(data)).encode()
    )


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if max(even, odd) > len(start[:200]) / 4 and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return None


class Survey(NamedTuple):
    encoding: str
    line_breaks: int
    quotation_marks: int
    unfinished_line: str
    """What follows the last line break."""


def survey(file: File, encoding: str | None) -> Survey:
    """Go through the whole file, and return its encoding with what would show it to be damaged."""
    for candidate in [encoding] if encoding else ["utf-8", MIXED]:
        decoder = decoder_for(candidate)
        lines, quotes, end, chunk = 0, 0, "", b""
        try:
            for chunk in file.chunks():
                text = decoder.decode(chunk)
                breaks = text.count("\n") or text.count("\r")
                if not breaks and len(chunk) > _LONGEST_LINE_BYTES:
                    raise InputError(
                        f"{file.place} is not a table: it has a line of over a million bytes."
                    )
                lines += breaks
                quotes += text.count('"') if '"' in text else 0
                end = text[max(text.rfind("\n"), text.rfind("\r")) + 1 :]
                limits.ROWS.check(lines, file.place)
            decoder.decode(b"", final=True)
        except UnicodeError as error:
            line = lines + 1 + chunk[: getattr(error, "start", 0)].count(b"\n")
        else:
            return Survey(candidate, lines, quotes, end.strip("\x1a \t"))
    raise InputError(
        f"{file.place}, line {line}: this is not {encoding or MIXED} text. Save "
        "the file as UTF-8, or give its encoding with --encoding."
    )
