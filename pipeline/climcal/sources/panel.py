"""Reading a role that has a row a country and year, in any of the usual layouts."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from climcal.errors import InputError
from climcal.sources.countries import with_countries
from climcal.sources.measures import Measure, in_unit, named_measure
from climcal.sources.options import ReadOptions
from climcal.sources.reader.intake import Intake, Unusable, refuse_conflicts
from climcal.sources.reader.layout import Column, Layout, Number
from climcal.sources.reader.log import PLACE, ROW, origin
from climcal.sources.reader.table import Table, convert
from climcal.sources.schema import Field, Schema
from climcal.sources.units import conversion, price_year

KEY = ["country", "year"]
_LONG = "a row a country and year"
_COUNTRY = {
    "country_code": Column(
        *("iso3", "iso_code", "iso", "wb_code", "EDGAR Country Code", "country_iso3", "alpha3"),
        *("iso3c", "iso_a3", "ISO3 code", "Country ISO code", "Country_code_A3", "REF_AREA"),
        *("Economy code", "code", "iso2", "iso2c"),
    ),
    "country": Column(
        *("Country Name", "wb_name", "Entity", "Economy", "Country/Area", "Country or Area"),
        *("REF_AREA_LABEL", "name"),
    ),
}
_COMMON = {
    **_COUNTRY,
    "indicator_code": Column("Series Code", "Series ID"),
    "indicator": Column("Indicator Name", "Series Name", "INDICATOR_LABEL", "Series", "Variable"),
    "unit": Column("units"),
    "substance": Column(),
    "sector": Column(),
}
_YEAR = {"year": Column("Time", "TIME_PERIOD", "date", "yr", "Time Code")}


@dataclass(frozen=True)
class Panel:
    """A country-year role."""

    measures: Sequence[Measure]
    needs: Sequence[str] = ()
    """The measures without which the role is refused. Any one will do if none is named."""
    labels: Mapping[Field, Column] = field(default_factory=dict)
    """Text that describes a country, such as its region."""
    world: bool = False
    identify: Callable[[Table, pd.DataFrame, Intake], str | None] | None = None
    """Tells which measure a table holds when no header or indicator says so."""
    not_ours: str = ""
    """A pattern in the name of a sheet or file that shows its unlabelled values to be others."""
    substance: str = ""
    sheet: str = ""
    """The name of the measure's sheet, where the publisher's workbooks have one a variable."""

    @property
    def schema(self) -> Schema:
        country = Field("country", str, "ISO code or name of the country")
        values = [measure.field for measure in self.measures]
        return Schema(KEY, [country, Field("year", int, "Calendar year"), *values, *self.labels])

    def read(self, intake: Intake) -> pd.DataFrame:
        """Return the role's table, from however many tables and layouts the files hold."""
        parts, used = [], set()
        refusals: dict[str, str] = {}
        tables = self._own_sheets(intake.find(*self._layouts()), intake)
        if all(table.layout.name == _LONG for table in tables):
            self._require({name for each in tables for name in each.headers}, tables, intake)
        for table in tables:
            with intake.attempt(table, refusals):
                parts.append(self._rows(table, intake))
                used.add(table.file_place)
        names = [each.name for each in self.measures]
        found = [name for name in names if any(part[name].notna().any() for part in parts)]
        if refusals and not (parts and set(self.needs) <= set(found)):
            raise InputError(next(iter(refusals.values())))
        for place, refusal in refusals.items():
            if place not in used:
                intake.flag(f"{refusal} The file was not used.")
        _refuse_mixed_prices(intake)
        rows = pd.concat(parts, ignore_index=True)
        if rows.empty:
            return rows
        self._require(found, tables, intake)
        if absent := [name for name in names if name not in found]:
            intake.flag(f"The files have no values of {', '.join(absent)}.")
        return _join(rows, [*names, *(each.name for each in self.labels)], intake)

    def _own_sheets(self, tables: list[Table], intake: Intake) -> list[Table]:
        books = {each.file_place for each in tables if self.sheet and each.sheet_name == self.sheet}
        others = [t for t in tables if t.file_place in books and t.sheet_name != self.sheet]
        if others:
            intake.name("tables_not_used", [each.place for each in others])
        return [each for each in tables if each not in others]

    def _require(self, found: Collection[str], tables: list[Table], intake: Intake) -> None:
        for measure in self.measures:
            if measure.name in self.needs and measure.name not in found:
                raise InputError(
                    f"{tables[0].place} has no values of {measure.name} ({measure.described}), "
                    f"which the {intake.role} role needs. If it has them under another header, "
                    f"pass --column '{measure.name}=HEADER'."
                )

    def _layouts(self) -> Iterator[Layout]:
        country, names = tuple(_COUNTRY), tuple(each.name for each in self.measures)
        common = {**_COMMON, **{each.name: column for each, column in self.labels.items()}}
        measures = {each.name: each.column for each in self.measures}
        value = {"value": Number("OBS_VALUE")}
        long = Layout(_LONG, {**common, **_YEAR, **measures}, [country, "year", names])
        yield replace(long, required=[country, "year", *self.needs]) if self.needs else long
        yield Layout("a column a year", common, [country], wide=True)
        yield Layout("a row a value", {**common, **_YEAR, **value}, [country, "year", "value"])
        if self.needs:  # A file that only adds to another's measures.
            yield long

    def _rows(self, table: Table, intake: Intake) -> pd.DataFrame:
        """Return a table's rows, with a column for each measure, in its unit."""
        if "sector" in table.headers:
            raise Unusable(f"{table.place} is split by sector, and national totals are needed.")
        present = [each for each in self.measures if each.name in table.headers]
        frame = self._by_column(table, present, intake) if present else self._by_row(table, intake)
        names = [each.name for each in self.measures]
        frame = intake.keep(frame, frame[names].notna().any(axis=1), "dropped: no value")
        for measure in self.measures:
            if frame[measure.name].notna().any():
                frame[measure.name] = in_unit(frame, measure, table, intake)
        labels = [each.name for each in self.labels]
        frame[labels] = frame[labels].mask(frame[labels] == "")
        return frame[[PLACE, ROW, *KEY, *names, *labels]]

    def _countries(self, frame: pd.DataFrame, table: Table, intake: Intake) -> pd.DataFrame:
        if others := set(frame["substance"].str.upper()) - {self.substance, ""}:
            wanted = self.measures[0].described
            raise Unusable(f"{table.place} is about emissions of {min(others)}, not {wanted}.")
        return with_countries(frame, intake, world=self.world)

    def _by_column(self, table: Table, present: list[Measure], intake: Intake) -> pd.DataFrame:
        for measure in present:
            if measure.rival and measure.name not in intake.options.columns:
                sign, why = measure.rival
                if sign in table.labels and table.headers[measure.name] != measure.name:
                    raise Unusable(f"{table.place}: {why}")
        frame = self._countries(table.read(), table, intake)
        for unit in filter(None, frame["unit"].unique()):
            fits = any(conversion(unit, each.column.unit) for each in present)
            if not (fits or intake.options.units):
                row = frame[frame["unit"] == unit].iloc[0]
                convert(unit, present[0].column.unit, present[0].name, origin(row))
        return frame

    def _by_row(self, table: Table, intake: Intake) -> pd.DataFrame:
        if table.headers.keys() & {"indicator_code", "indicator"}:
            frame = self._indicators(table, intake)
        else:
            frame = self._countries(table.read(), table, intake)
            frame["measure"] = self._unlabelled(table, frame, intake)
        for measure in self.measures:
            frame[measure.name] = frame["value"].where(frame["measure"] == measure.name)
        return frame

    def _indicators(self, table: Table, intake: Intake) -> pd.DataFrame:
        columns = [name for name in ("indicator_code", "indicator") if name in table.headers]
        seen: dict[str, None] = {}

        def wanted(text: str) -> bool:
            seen[text] = None
            return named_measure(text, self.measures, intake.options) is not None

        column = columns[-1]
        if len(columns) > 1 and table.has(columns[0], wanted):
            column = columns[0]
        frame = table.read({column: wanted})
        if not any(map(wanted, list(seen))):
            shown = [text for text in reversed(seen) if text][:3]
            raise Unusable(
                f"{table.place} holds {', '.join(map(repr, shown)) or 'no rows'}"
                f"{' and more' if len(seen) > 6 else ''}, and the {intake.role} role needs "
                f"{self.measures[0].described}. If one of them is that, say so with "
                f"--column '{self.measures[0].name}=INDICATOR'."
            )
        named = {
            text: found
            for text in frame[column].unique().tolist()
            if (found := named_measure(text, self.measures, intake.options))
        }
        units = frame[column].map({text: unit for text, (_, unit) in named.items()})
        frame["measure"] = frame[column].map({text: name for text, (name, _) in named.items()})
        if column == "indicator_code":
            # The code names the measure, and the indicator's name gives its unit.
            given = {text: self._unit_in(text) for text in frame["indicator"].unique()}
            units = frame["indicator"].map(given)
        frame["unit"] = frame["unit"].mask(frame["unit"] == "", units)
        intake.name("indicators", frame["indicator"].unique() if len(columns) > 1 else named)
        return self._countries(frame, table, intake)

    def _unit_in(self, indicator: str) -> str:
        found = named_measure(indicator, self.measures, ReadOptions())
        return found[1] if found else ""

    def _unlabelled(self, table: Table, frame: pd.DataFrame, intake: Intake) -> str:
        named = self.sheet and table.sheet_name == self.sheet
        # Such a workbook's own name lists all of its variables.
        name = table.title if named else f"{table.sheet_name} {table.file_name} {table.title}"
        clash = self.not_ours and re.search(self.not_ours, name.replace("_", " "), re.IGNORECASE)
        if self.identify:
            measure = self.identify(table, frame, intake)
        elif clash and not intake.options.units:
            raise Unusable(
                f"{table.place} does not label its values, and '{clash[0]}' in its name or title "
                f"suggests that they are not {self.measures[0].described}. If they are, confirm "
                f"it with --unit '{self.measures[0].name}={self.measures[0].column.unit}'."
            )
        else:
            measure = self.measures[0].name if len(self.measures) == 1 else None
        if measure is None:
            raise Unusable(
                f"{table.place} does not hold {self.measures[0].described}, or does not say so. "
                f"Add a column 'indicator' with the name of each row's quantity, such as "
                f"{self.measures[0].name}."
            )
        return measure


def _refuse_mixed_prices(intake: Intake) -> None:
    for name, units in intake.units.items():
        if len({price_year(unit) for unit in units} - {None}) > 1:
            raise InputError(
                f"The files give {name} in the prices of different years: {'; '.join(units)}. "
                "Put them in one year's prices first."
            )


def _join(rows: pd.DataFrame, names: list[str], intake: Intake) -> pd.DataFrame:
    """Make one row a country and year, from rows that may each hold only some of the values."""
    rows = intake.unique(rows, [*KEY, *names])
    if not rows.duplicated(KEY).any():
        return rows
    for name in names:
        refuse_conflicts(rows.loc[rows[name].notna(), [PLACE, ROW, *KEY, name]], KEY)
    joined = rows.groupby(KEY, as_index=False).first()
    intake.reshape("joined: rows with other values of one country and year", len(rows), len(joined))
    return joined
