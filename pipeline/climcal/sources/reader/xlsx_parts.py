"""What calamine does not tell about an xlsx sheet: its extent beforehand, and its error cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from climcal.sources import limits
from climcal.sources.reader.archives import File

_DIMENSION = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>]*)(?<!/)>(.*?)</c>', re.DOTALL)
_VALUE = re.compile(rb"<v>([^<]+)</v>")
_SIGN_OF_FAULT = (b't="e"', b"</f></c>", b"<v></v>", b"<v/>", b"<v />")


class XlsxParts:
    """The XML inside a workbook. Opening it refuses a sheet that would not fit in memory."""

    def __init__(self, content: io.BytesIO, file: File) -> None:
        self._archive = zipfile.ZipFile(content)
        self._parts = self._sheet_parts()
        for name, part in self._parts.items():
            self._check_extent(part, f"{file.place}, sheet '{name}',")

    def faulty_cells(self, sheet: str) -> Iterator[tuple[int, int, str]]:
        """Yield the row, position and text of each error and each formula with no stored result.

        calamine shows these as empty, which would pass for missing values.
        """
        for chunk in self._chunks(self._parts[sheet]) if sheet in self._parts else []:
            if not any(sign in chunk for sign in _SIGN_OF_FAULT):
                continue
            for letters, row, attributes, inside in _CELL.findall(chunk):
                value = _VALUE.search(inside)
                if b't="e"' in attributes and value and value[1] != b"#N/A":
                    yield int(row), _number(letters) - 1, value[1].decode(errors="replace")
                elif inside.startswith(b"<f") and not value and b't="str"' not in attributes:
                    yield int(row), _number(letters) - 1, "a formula that was never calculated"

    def _sheet_parts(self) -> dict[str, str]:
        names = set(self._archive.namelist())
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
            return {}
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {
            link.get("Id"): str(PurePosixPath("/xl", link.get("Target", ""))).lstrip("/")
            for link in links
        }
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        return {
            sheet.get("name", ""): targets[link]
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.attrib.items()
            if key.endswith("}id") and targets.get(link) in names
        }

    def _check_extent(self, part: str, place: str) -> None:
        """Every cell up to a sheet's far corner takes memory, however few of them are filled."""
        with self._archive.open(part) as stream:
            declared = _DIMENSION.search(stream.read(4096))
        if declared and _number(declared[1]) * int(declared[2]) <= limits.CELLS.most:
            return
        # The declared extent counts cells that are only formatted, so look at the cells.
        width = 0
        for chunk in self._chunks(part):
            if found := _FILLED_CELL.findall(chunk):
                width = max(width, *map(_number, {letters for letters, _ in found}))
                limits.CELLS.check(width * int(found[-1][1]), place)

    def _chunks(self, part: str) -> Iterator[bytes]:
        """Yield the XML in pieces that overlap, so that no number's cell is cut in both."""
        with self._archive.open(part) as stream:
            tail = b""
            while more := stream.read(1 << 20):
                yield tail + more
                tail = more[-2048:]


def _number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
