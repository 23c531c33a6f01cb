"""Excel workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence

import pandas as pd
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError

from climcal.errors import InputError, suggest
from climcal.sources import limits
from climcal.sources.reader.archives import File
from climcal.sources.reader.sheet import HEAD_ROWS, Body, Filters, Sheet, as_text, filtered

_DIMENSION = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def worksheets(file: File, only: str | None) -> Iterator[Sheet]:
    """Yield a workbook's sheets, or the one called `only`."""
    content = file.in_memory()
    try:
        if content.read(2) == b"PK":
            _check_extent(content, file)
        content.seek(0)
        book = CalamineWorkbook.from_filelike(content)
        names = [name for name in book.sheet_names if only is None or _same(name, only)]
        if only is not None and not names:
            hint = suggest(only, book.sheet_names)
            raise InputError(f"{file.place} has no sheet '{only}'. {hint}")
        for name in names:
            yield _Worksheet(file, book.get_sheet_by_name(name))
    except PasswordError:
        raise InputError(f"{file.place} has a password. Save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError) as error:
        raise file.damaged(error) from None


def _same(name: str, other: str) -> bool:
    return name.strip().casefold() == other.strip().casefold()


def _check_extent(content: io.BytesIO, file: File) -> None:
    """Refuse a sheet whose corner is too far out, since every cell up to it would take memory."""
    with zipfile.ZipFile(content) as archive:
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            with archive.open(name) as part:
                chunk = part.read(1 << 16)
                declared = _DIMENSION.search(chunk)
                if declared and _number(declared[1]) * int(declared[2]) <= limits.CELLS.most:
                    continue
                # The declared extent counts cells that are only formatted, so look at the cells.
                width = height = 0
                while chunk:
                    if found := _FILLED_CELL.findall(chunk):
                        width = max(width, *map(_number, {letters for letters, _ in found}))
                        height = max(height, int(found[-1][1]))
                        limits.CELLS.check(width * height, file.place)
                    more = part.read(1 << 20)
                    chunk = more and chunk[-200:] + more


def _number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


class _Worksheet(Sheet):
    def __init__(self, file: File, cells: CalamineSheet) -> None:
        self.file, self.name, self._cells = file, cells.name, cells
        rows = cells.to_python(skip_empty_area=False, nrows=HEAD_ROWS)
        self.head = [[as_text(cell) for cell in row] for row in rows]

    def body(self, header: int, positions: Sequence[int], filters: Filters) -> Body:
        rows = self._cells.to_python(skip_empty_area=False)
        # A merged cell is stored once, in its top row.
        for (top, left), (bottom, _) in self._cells.merged_cell_ranges or []:
            if header < top < len(rows) and left in positions:
                for row in rows[top + 1 : bottom + 1]:
                    row[left] = rows[top][left]
        cells = pd.DataFrame(
            [[row[position] for position in positions] for row in rows[header + 1 :]],
            index=range(header + 2, len(rows) + 1),
            columns=list(positions),
            dtype=object,
        )
        return filtered(cells, filters)
