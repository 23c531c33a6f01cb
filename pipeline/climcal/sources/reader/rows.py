"""Telling a table's rows of data from the notes and blank rows among them."""

import re
from collections.abc import Sequence

import pandas as pd

from climcal.sources import units
from climcal.sources.countries import is_place
from climcal.sources.reader.layout import Header
from climcal.sources.reader.numbers import MISSING
from climcal.sources.reader.sheet import MOST_NOTES, NOTE, NUMERAL, PROBE, as_text, filled, texts
from climcal.sources.wording import TARGETS


def notes_among(
    cells: pd.DataFrame, asked: Sequence[int], header: Header
) -> tuple[pd.Series, dict[str, int]]:
    """Return which rows are not data, and the text of the notes among them with their rows."""
    count = filled(cells[asked[:PROBE]])  # Three filled cells are enough to tell.
    if (count < 3).any():
        count[count < 3] = filled(cells.loc[count < 3, asked])
    skip = count < min(2, len(asked))
    starts_as_note = words(cells.iloc[:, 0]).str.match(NOTE)
    few = cells[(count < 3) | starts_as_note]
    if few.empty:
        return skip, {}
    is_numeral = pd.DataFrame({position: _is_numeral(few[position]) for position in few})
    if header.layout.nameless:
        answered = is_numeral[list(header.numbers.values())].any(axis=1)
        skip.loc[few.index[answered]] = False
    has_number = is_numeral.any(axis=1)
    doubtful = few[(skip | starts_as_note)[few.index] | ~has_number]
    doubtful = doubtful[filled(doubtful) > 0]
    notes: dict[str, int] = {}
    noted = []
    for row, cells_in_row in zip(doubtful.index, doubtful.to_numpy(object), strict=True):
        written = [text for text in map(as_text, cells_in_row) if text.casefold() not in MISSING]
        if _is_note(written, has_number[row], skip[row]):
            noted.append(row)
            if len(notes) < MOST_NOTES:
                notes.setdefault(" ".join(written), row)
    skip.loc[noted] = True
    return skip, notes


def words(cells: pd.Series) -> pd.Series:
    """Return a column's text, with its numbers and missing values left blank."""
    if cells.dtype.kind in "fiubM":
        return pd.Series("", cells.index, "str")
    if not isinstance(cells.dtype, pd.StringDtype):
        cells = cells.astype(object).where([isinstance(cell, str) for cell in cells], "")
    text = texts(cells)
    return text.mask(text.str.fullmatch(NUMERAL) | text.str.lower().isin(MISSING), "")


def _is_numeral(cells: pd.Series) -> pd.Series:
    if cells.dtype.kind in "fiub":
        return cells.notna()
    if isinstance(cells.dtype, pd.StringDtype):
        return cells.str.fullmatch(f" *{NUMERAL} *", na=False)
    return pd.Series([_holds_number(cell) for cell in cells], cells.index, bool)


def _holds_number(cell: object) -> bool:
    if isinstance(cell, str):
        return hasattr(cell, "stored") or bool(re.fullmatch(NUMERAL, cell.strip()))
    return isinstance(cell, int | float) and not pd.isna(cell)


def _is_note(written: list[str], has_number: bool, is_skipped: bool) -> bool:
    if not written or is_place(written[0]):
        return False
    if re.match(NOTE, written[0]):
        return len(written) <= 2 or not has_number
    if len(written) == 2 and not has_number and not is_skipped:
        is_unit = any(units.conversion(written[1], target) for target in TARGETS)
        return is_unit or ":" in written[0]
    return is_skipped and len(written) <= 2
