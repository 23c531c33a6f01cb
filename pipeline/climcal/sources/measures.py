"""The quantities of the country roles: how each is named, and what size it can have."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from climcal.errors import InputError
from climcal.sources.options import ReadOptions
from climcal.sources.reader.intake import Intake
from climcal.sources.reader.layout import Number, match
from climcal.sources.reader.log import PLACE, origin
from climcal.sources.reader.table import Table, convert
from climcal.sources.schema import Field, out_of_range
from climcal.sources.units import conversion

_SCALE_IN_TITLE = re.compile(r"\b(thousand|million|billion|trillion)s?\b|'000", re.IGNORECASE)


@dataclass(frozen=True)
class Measure:
    """A number that is observed for each country and year."""

    field: Field
    aliases: Sequence[str]
    """Its headers, indicator codes and indicator names."""
    typical: tuple[float, float] | None = None
    """Where the median over any ordinary set of countries lies."""
    rival: tuple[str, str] | None = None
    """A header that marks a table in which an alias means something else, and what to say."""

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def column(self) -> Number:
        return Number(*self.aliases, unit=self.field.unit)

    @property
    def described(self) -> str:
        meaning = self.field.meaning
        return meaning if meaning[:2].isupper() else meaning[0].lower() + meaning[1:]


def named_measure(
    label: str, measures: Sequence[Measure], options: ReadOptions
) -> tuple[str, str] | None:
    """Return the measure that an indicator's label stands for, and the unit that it gives."""
    fits = [
        (found, measure.name)
        for measure in measures
        if (found := match(label, measure.name, measure.column, options))
        and (found.convertible or measure.name in options.units)
    ]
    return (min(fits)[1], min(fits)[0].unit) if fits else None


def in_unit(frame: pd.DataFrame, measure: Measure, table: Table, intake: Intake) -> pd.Series:
    """Return a measure's values in its own unit, having checked that their size is plausible."""
    name, target = measure.name, measure.field.unit
    values = frame[name].copy()
    units = frame.loc[values.notna(), "unit"]
    if table.units.get(name):
        units = units[:0]
    elif name in intake.options.units:
        units = pd.Series(intake.options.units[name], index=units.index)
    elif name in table.headers:
        # Beside several measures, a column of units speaks only for those of its kind.
        units = units.where(units.isin([u for u in units.unique() if conversion(u, target)]), "")
    for unit in filter(None, units.unique()):
        rows = units.index[units == unit]
        factor, offset = convert(unit, target, name, origin(frame.loc[rows[0]]))
        values[rows] = values[rows] * factor + offset
        intake.unit(name, unit)
    stated = bool((units != "").all()) or table.headers.get(name) == name
    scale = _SCALE_IN_TITLE.search(table.title)
    if scale and not stated and conversion("million", target):
        raise InputError(
            f"{table.place}: the title says '{scale[0]}', and the header gives no unit for {name}. "
            f"Give it with --unit, as in --unit '{name}={scale[0].lower()} {target.split()[-1]}'."
        )
    _check_magnitude(frame.assign(value=values), measure, stated, intake)
    return values


def _check_magnitude(rows: pd.DataFrame, measure: Measure, stated: bool, intake: Intake) -> None:
    """Refuse values that cannot be the measure. Odd ones only warn if their unit was `stated`."""
    field, values = measure.field, rows["value"]
    low = values < (-float("inf") if field.least is None else field.least)
    high = values > (float("inf") if field.most is None else field.most)
    for _, row in rows[low | high].head(1).iterrows():
        raise InputError(
            f"{origin(row)} ({row['country']}, {row['year']}): {out_of_range(field, row['value'])}"
        )
    median = values[(values != 0) & (rows["country"] != "WORLD")].median()
    if measure.typical and (median < measure.typical[0] or median > measure.typical[1]):
        finding = (
            f"{rows[PLACE].iloc[0]}: the median of {field.name} is {median:.3g} {field.unit}, and "
            f"{measure.typical[0]:g} to {measure.typical[1]:g} is usual for countries."
        )
        if not stated:
            raise InputError(
                f"{finding} This looks like another quantity or unit. If it is "
                f"{measure.described}, give its unit with --unit '{field.name}=UNIT'."
            )
        intake.flag(f"{finding} Check the unit.")
