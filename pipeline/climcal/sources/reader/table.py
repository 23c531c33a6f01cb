"""A table that was found in a file, and reading its cells."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from climcal.errors import InputError
from climcal.sources import limits
from climcal.sources.options import ReadOptions
from climcal.sources.reader.layout import Header, Number, normalise, year_of
from climcal.sources.reader.log import PLACE, ROW, Log
from climcal.sources.reader.numbers import MISSING, Numbers
from climcal.sources.reader.sheet import NOTE, Sheet, as_text, column_letter, texts
from climcal.sources.units import Conversion, conversion

Keep = Mapping[str, Callable[[str], bool]]

_YEARS = "years"
_NOTES = "skipped: titles, notes, totals and blank rows"


class Table:
    """A header that fits a layout, and the rows under it."""

    def __init__(self, sheet: Sheet, header: Header, options: ReadOptions, log: Log) -> None:
        self._sheet, self._header, self._options, self._log = sheet, header, options, log
        self.layout = header.layout
        self.place = sheet.place
        self.file_place = sheet.file.place
        self.file_name = sheet.file.name
        self.sheet_name = sheet.name
        self.labels = header.labels
        """Every cell of the header."""
        self.headers = {name: header.labels[at] for name, at in header.positions.items()}
        """The header of each of the layout's columns that the table has."""
        below = _row_of_units(sheet, header)
        self._units_row = 0 if below is None else header.row + 2
        stated = {name: unit or (below or {}).get(name, "") for name, unit in header.units.items()}
        self.units = {name: options.units.get(name, unit) for name, unit in stated.items()}
        """The unit that the user or the header gives each column; empty if neither does."""
        self.title = " ".join(cell for row in sheet.head[: header.row] for cell in row if cell)
        """The text above the header."""

    def where(self, row: int, name: str) -> str:
        """Name a cell for a message."""
        return self._cell(row, self._header.positions[name])

    def has(self, name: str, wanted: Callable[[str], bool]) -> bool:
        """Say whether any row's text in one column passes a test."""
        position = self._header.positions[name]
        return len(self._sheet.body(self._header.row, [position], {position: wanted}).cells) > 0

    def read(self, keep: Keep | None = None) -> pd.DataFrame:
        """Return the layout's columns, with `PLACE` and `ROW`; a wide table has a row a value.

        Text is trimmed, numbers are in the layout's units, and a column called `year` is a whole
        number. A column that the table lacks is blank. A wide table gains `year` and `value`.
        `keep` tests the text of some columns, and the rows that fail are never parsed.
        """
        cells, text = self._rows(keep or {})
        numbers = self._numbers(cells)
        frame = pd.DataFrame({PLACE: pd.Series(self.place, cells.index, object), ROW: cells.index})
        for name, column in self.layout.columns.items():
            if name in numbers:
                factor, offset = self._conversion(name)
                frame[name] = numbers[name] * factor + offset
            elif name == "year" and name in text:
                frame[name] = self._years(text[name])
            else:
                frame[name] = np.nan if isinstance(column, Number) else text.get(name, "")
        if self.layout.wide:
            frame = self._by_year(frame, numbers[_YEARS])
        return frame.reset_index(drop=True)

    def _by_year(self, frame: pd.DataFrame, values: NDArray[np.float64]) -> pd.DataFrame:
        """Give each value of a wide table a row."""
        filled = np.flatnonzero(~np.isnan(values))
        limits.WIDE_VALUES.check(len(filled), self.place)
        self._log.reshape("reshaped: rows with a column a year", len(frame), len(values))
        self._log.drop("dropped: no value", len(values) - len(filled))
        column, row = np.divmod(filled, max(len(frame), 1))
        years = np.array(list(self._header.years.values()))
        # As objects, the copies of a text share one string.
        shared = frame.astype(dict.fromkeys(frame.select_dtypes("str"), object))
        return shared.iloc[row].assign(year=years[column], value=values[filled])

    def _rows(self, keep: Keep) -> tuple[pd.DataFrame, dict[str, pd.Series]]:
        """Return the data rows' cells by position, and their text columns by name."""
        header, log = self._header, self._log
        self._check_header()
        positions = sorted([*header.positions.values(), *header.years])
        filters = {header.positions[name]: keep[name] for name in keep if name in self.headers}
        body = self._sheet.body(header.row, positions, filters)
        cells = body.cells
        log.start(header.row + body.notes + body.unwanted + len(cells))
        log.used(self.place, self.layout.name)
        for warning in body.warnings:
            log.flag(warning)
        text = {
            name: texts(cells[position])
            for name, position in header.positions.items()
            if not isinstance(self.layout.columns[name], Number)
        }
        data = ~self._not_data(cells, text) & (cells.index != self._units_row)
        log.drop(_NOTES, header.row + body.notes + int((~data).sum()))
        log.drop("skipped: rows of other variables or regions", body.unwanted)
        return cells[data], {name: column[data] for name, column in text.items()}

    def _check_header(self) -> None:
        header = self._header
        limits.COLUMNS.check(len(header.labels), self.place)
        for name, other in header.rivals.items():
            raise InputError(
                f"{self.where(header.row + 1, name)} and column {column_letter(other)} "
                f"('{header.labels[other]}') could both be {name}. Remove one, or choose with "
                f"--column '{name}=HEADER'."
            )
        seen: dict[int, int] = {}
        for position, year in header.years.items():
            if seen.setdefault(year, position) != position:
                raise InputError(
                    f"{self._cell(header.row + 1, position)} is a second column for {year}, after "
                    f"'{header.labels[seen[year]]}'. The data must be annual."
                )
        for position, label in enumerate(header.labels):
            if header.years and position not in header.years and year_of(label[:4]):
                raise InputError(
                    f"{self._cell(header.row + 1, position)} starts like a year, but is not one. "
                    "Head it with the year alone, or remove the column."
                )

    def _not_data(self, cells: pd.DataFrame, text: Mapping[str, pd.Series]) -> pd.Series:
        """Mark blank rows, notes, totals and repeats of the header."""
        filled = cells.notna() & (cells != "") & (cells != " ")
        count = filled.sum(axis=1)
        skip = count <= 1
        if not text:
            return skip
        words = pd.DataFrame(text)
        if len(text) > 1:
            totals = words.isin(["Total", "TOTAL", "total", "Totals", "Sum"]).any(axis=1)
            skip |= totals & ((words != "").sum(axis=1) == 1)
        for name, column in text.items():
            if self._header.positions[name] == cells.columns[0]:
                notes = [row for row, cell in column[count == 2].items() if re.match(NOTE, cell)]
                skip.loc[notes] = True
        again = (words == pd.Series({name: self.headers[name] for name in text})).all(axis=1)
        for row in cells.index[again]:
            for position, cell in cells.loc[row].items():
                if normalise(as_text(cell)) != normalise(self.labels[position]):
                    raise InputError(
                        f"{self._cell(row, position)}: a second table starts here, with other "
                        "columns. Give each table its own sheet or file."
                    )
        return skip | again

    def _numbers(self, cells: pd.DataFrame) -> dict[str, Any]:
        """Parse the number columns. One that shows no decimal mark takes that of the others."""
        groups = {
            name: [position]
            for name, position in self._header.positions.items()
            if isinstance(self.layout.columns[name], Number)
        }
        if self.layout.wide:
            groups[_YEARS] = list(self._header.years)
        parsed = {name: self._parse(cells, positions) for name, positions in groups.items()}
        marks = {mark for numbers in parsed.values() for mark in numbers.evidence}
        return {name: each.resolve(self._mark(each, marks)) for name, each in parsed.items()}

    def _parse(self, cells: pd.DataFrame, positions: list[int]) -> Numbers:
        def where(index: int) -> str:
            column, row = divmod(index, len(cells))
            return self._cell(cells.index[row], positions[column])

        return Numbers(pd.concat([cells[position] for position in positions]), where)

    def _mark(self, numbers: Numbers, table_marks: set[str]) -> str:
        if self._options.decimal:
            return self._options.decimal
        if numbers.evidence:
            return min(numbers.evidence, key=lambda mark: numbers.evidence[mark][0])
        if numbers.doubt is None:
            return "."
        usual = "," not in numbers.doubt[1] and "," not in table_marks
        if usual and (table_marks or self._sheet.point_is_decimal):
            return "."
        remedy = "Say which with --decimal point or --decimal comma."
        if len(table_marks) != 1:
            raise InputError(f"{numbers.describe_doubt()}. {remedy}")
        (mark,) = table_marks
        self._log.flag(
            f"{numbers.describe_doubt()}. The decimal mark was taken to be '{mark}', as in the "
            "table's other columns."
        )
        return mark

    def _conversion(self, name: str) -> Conversion:
        column, unit = self.layout.columns[name], self.units[name]
        target = column.unit if isinstance(column, Number) else ""
        if not (unit and target):
            return Conversion(1)
        self._log.unit(name, unit)
        return convert(unit, target, name, self.where(self._header.row + 1, name))

    def _years(self, text: pd.Series) -> pd.Series:
        years = {each: year_of(each) for each in text.unique().tolist()}
        for each, year in years.items():
            if year is None:
                found = f"holds '{each[:60]}'" if each else "is empty"
                raise InputError(
                    f"{self.where((text == each).idxmax(), 'year')} {found}. A year is needed."
                )
        return text.map(years).astype(int)

    def _cell(self, row: Any, position: Any) -> str:
        label = self.labels[position]
        return f"{self.place}, row {row}, column {column_letter(position)} ('{label}')"


def _row_of_units(sheet: Sheet, header: Header) -> dict[str, str] | None:
    """Return the units by column, if the row under the header holds units and no data."""
    row = dict(enumerate(sheet.head[header.row + 1])) if len(sheet.head) > header.row + 1 else {}
    cells = {name: row.get(at, "").strip("()[]") for name, at in header.positions.items()}
    units = {}
    for name, cell in cells.items():
        column = header.layout.columns[name]
        if cell.casefold() in ("", "-", "unit", "units", "year"):
            continue
        if not isinstance(column, Number) or cell[0] in "0123456789+-.":
            return None
        if column.unit and cell.casefold() not in MISSING:
            units[name] = cell
    blank_years = all(row.get(at, "").casefold() in MISSING for at in header.years)
    return units if blank_years and any(row.values()) else None


def convert(unit: str, target: str, name: str, where: str) -> Conversion:
    """Return the conversion of the column `name` from `unit` to `target`, or refuse the unit."""
    found = conversion(unit, target)
    if found is None:
        raise InputError(
            f"{where}: {name} is needed in {target}, and the unit '{unit}' cannot be converted to "
            f"that. If this is the right quantity, give its unit with --unit '{name}=UNIT'."
        )
    return found
