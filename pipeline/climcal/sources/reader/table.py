"""A table that was found in a file, and reading its cells."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from climcal.errors import InputError
from climcal.sources import limits
from climcal.sources.options import ReadOptions
from climcal.sources.reader.layout import Header, Number, month_among, normalise, year_of
from climcal.sources.reader.log import PLACE, ROW, Log
from climcal.sources.reader.numbers import MISSING, Numbers
from climcal.sources.reader.remarks import About, is_annual, remark_columns
from climcal.sources.reader.row_units import SAID, RowUnits
from climcal.sources.reader.sheet import NOTE, Sheet, as_text, column_letter, texts
from climcal.sources.reader.stated import MEANT_OTHERWISE, Wanted

Keep = Mapping[str, Callable[[str], bool]]

_YEARS = "years"
_FREQUENCIES = (About.FREQUENCY, About.PERIOD)
_NOT_ANNUAL = (
    "the values are monthly, or for another part of a year, and annual ones are needed. Use the "
    "publisher's annual series."
)
_ON_UNITS = re.compile(r"(?i)\b(in|units?:) (thousand|million|billion|trillion|current|euro)")
_MONTH_IN_TITLE = re.compile(
    r"(?i)\b(january|february|march|april|may|june|july|august|september|october|november|december"
    r"|monthly|quarterly|summer|winter) (mean|average|total|value|temperature|rain|precipitation)"
)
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
        self._own = {n: unit or (below or {}).get(n, "") for n, unit in header.units.items()}
        self.title = " ".join(cell for row in sheet.head[: header.row] for cell in row if cell)
        """The text above the header."""
        self.stated: dict[str, pd.DataFrame] = {}
        """After `read`, what `in_unit` gave for each number column, by the row's number."""
        self.first_rows = sheet.first_rows(header.row)
        self._remarks = remark_columns(header, self.first_rows)
        self._footnotes = ""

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
        `keep` tests the text of some columns, and the rows that fail are never parsed. A `value`
        is as it is written: once its quantity is known, it must go through `in_unit`.
        """
        cells, text = self._rows(keep or {})
        numbers = self._numbers(cells)
        frame = pd.DataFrame({PLACE: pd.Series(self.place, cells.index, object), ROW: cells.index})
        title, unit = f"{self.title} {self._footnotes}".strip(), self._own.get("value", "")
        self._row_units = RowUnits(
            self._sheet, self._header, self._options, self._log, self._cell, title, unit
        )
        remarks = [each for each in self._remarks if each.about not in _FREQUENCIES]
        said = self._row_units.number_rows(cells, remarks)
        rows = pd.DataFrame({ROW: cells.index, SAID: said}, cells.index)
        if self.layout.has_values:
            frame[SAID] = rows[SAID]
        measured = self._header.measured
        for name, column in self.layout.columns.items():
            if name in measured:
                own, label = self._own[name], self.headers[name]
                number = Wanted(name, measured[name], own, label, beside=measured)
                self.stated[name] = self.in_unit(rows.assign(value=numbers[name]), number)
                frame[name] = self.stated[name]["value"]
            elif name in numbers:
                frame[name] = numbers[name]
            elif name == "year" and name in text:
                frame[name] = self._years(text[name])
            else:
                frame[name] = np.nan if isinstance(column, Number) else text.get(name, "")
        if self.layout.wide:
            frame = self._by_year(frame, numbers[_YEARS])
        return frame.reset_index(drop=True)

    def in_unit(self, rows: pd.DataFrame, number: Wanted, key: Sequence[str] = ()) -> pd.DataFrame:
        """Convert the `value` of rows from `read`, by all that the file and the user say of it.

        Returns `value`, `unit` (in words) and `sized` (whether a unit or scale was stated). Rows
        of another quantity are refused, unless they are a second series for the same `key`, such
        as shares beside levels. Their values then become missing.
        """
        return self._row_units.convert(rows, number, key)

    def _annual(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Return the rows that stand for whole years, and refuse a table that has none."""
        for about, position, *_ in (each for each in self._remarks if each.about in _FREQUENCIES):
            said = texts(cells[position])
            annual = said.isin([text for text in said.unique() if is_annual(about, text)])
            if annual.all():
                continue
            row = annual.idxmin()
            cause = f"{self._cell(row, position)} says '{said[row]}'"
            if not annual.any():
                raise InputError(f"{cause}: {_NOT_ANNUAL} {MEANT_OTHERWISE}")
            self._log.flag(f"{cause}. Only the annual rows were read.")
            cells = self._log.keep(cells, annual, "skipped: rows for part of a year")
        return cells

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
        asked = sorted([*header.positions.values(), *header.years])
        positions = sorted({*asked, *(each.position for each in self._remarks)})
        used = set(positions)
        unused = [label for at, label in enumerate(self.labels) if label and at not in used]
        log.name("columns_not_used", unused)
        filters = {header.positions[name]: keep[name] for name in keep if name in self.headers}
        body = self._sheet.body(header.row, positions, filters)
        cells = body.cells
        log.rows += header.row + body.notes + body.unwanted + len(cells)
        log.tables[self.place] = self.layout.name
        for warning in body.warnings:
            log.flag(warning)
        text = {
            name: texts(cells[position])
            for name, position in header.positions.items()
            if not isinstance(self.layout.columns[name], Number)
        }
        data = ~self._not_data(cells[asked], text) & (cells.index != self._units_row)
        log.drop(_NOTES, header.row + body.notes + int((~data).sum()))
        log.drop("skipped: rows of other variables or regions", body.unwanted)
        notes = [
            *body.footnotes,
            *(cell for each in text.values() for cell in each[~data].unique()),
        ]
        self._footnotes = " ".join(note for note in notes if _ON_UNITS.search(note))
        cells = self._annual(cells[data])
        return cells, {name: column.loc[cells.index] for name, column in text.items()}

    def _check_header(self) -> None:
        header = self._header
        limits.COLUMNS.check(len(header.labels), self.place)
        for name, other in header.rivals.items():
            raise InputError(
                f"{self.where(header.row + 1, name)} and column {column_letter(other)} "
                f"('{header.labels[other]}') could both be {name}. Give the other a different "
                f"header, or choose with --column '{name}=HEADER'."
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
                    "If it holds annual values, head it with the year alone; otherwise give it a "
                    "header that does not start with a year."
                )
        in_title = _MONTH_IN_TITLE.search(self.title)
        if in_title and self.layout.is_dated and not re.search("(?i)annual|yearly", self.title):
            raise InputError(f"{self.place}: the title says '{in_title[0]}', so {_NOT_ANNUAL}")
        if month := self._month([header.labels[position] for position in header.years]):
            where = self._cell(header.row + 1, header.labels.index(month))
            raise InputError(f"{where}: {_NOT_ANNUAL}")

    def _month(self, years: Collection[str]) -> str | None:
        """Return a year that is written as a month, unless a column says that all are annual."""
        has_frequency = any(each.about is About.FREQUENCY for each in self._remarks)
        return None if has_frequency else month_among(years)

    def _not_data(self, cells: pd.DataFrame, text: Mapping[str, pd.Series]) -> pd.Series:
        """Mark blank rows, notes, totals and repeats of the header."""
        count = _filled(cells.iloc[:, :5])  # Three filled cells are enough to tell.
        count[count < 3] = _filled(cells[count < 3])
        skip = count < min(2, len(cells.columns))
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

    def _years(self, text: pd.Series) -> pd.Series:
        years = {each: year_of(each) for each in text.unique().tolist()}
        for each, year in years.items():
            if year is None:
                found = f"holds '{each[:60]}'" if each else "is empty"
                raise InputError(
                    f"{self.where((text == each).idxmax(), 'year')} {found}. A year is needed."
                )
        if month := self._month(years):
            where = self.where((text == month).idxmax(), "year")
            raise InputError(f"{where} holds '{month}': {_NOT_ANNUAL}")
        return text.map(years).astype(int)

    def _cell(self, row: Any, position: Any) -> str:
        label = self.labels[position]
        return f"{self.place}, row {row}, column {column_letter(position)} ('{label}')"


def _filled(cells: pd.DataFrame) -> pd.Series:
    return (cells.notna() & (cells != "") & (cells != " ")).sum(axis=1).astype(int)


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
        if (column.unit or name == "value") and cell.casefold() not in MISSING:
            units[name] = cell
    blank_years = all(row.get(at, "").casefold() in MISSING for at in header.years)
    return units if blank_years and any(row.values()) else None
