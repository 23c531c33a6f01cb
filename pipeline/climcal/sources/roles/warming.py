"""Warming attributed to greenhouse gases, as in the Indicators of Global Climate Change."""

import pandas as pd

from climcal.sources.reader.intake import Intake
from climcal.sources.reader.layout import Column, Layout, Number
from climcal.sources.reader.log import refuse
from climcal.sources.schema import Field, Schema
from climcal.sources.warming_units import read_warming

_YEARS = ["first_year", "last_year"]
_RANGE = ["low_c", "warming_c", "high_c"]
_PLAIN_FIELDS = (
    Field("first_year", int, "First year of the period", least=1750, most=2200),
    Field("last_year", int, "Last year of the period, included", least=1750, most=2200),
    Field("warming_c", float, "Mean warming from greenhouse gases: best estimate", "°C", -2, 10),
    Field("low_c", float, "Low end of its range", "°C", -2, 10),
    Field("high_c", float, "High end of its range", "°C", -2, 10),
)
SCHEMA = Schema(
    key=(*_YEARS, "note"),
    fields=(*_PLAIN_FIELDS, Field("note", str, "Names another definition of warming")),
    template=_PLAIN_FIELDS,
)

_PLAIN = Layout(
    "plain table",
    {
        "first_year": Number(),
        "last_year": Number(),
        **{name: Number(name.removesuffix("_c"), unit="°C") for name in _RANGE},
    },
    required=(*_YEARS, *_RANGE),
)
_INDICATORS = Layout(
    "Indicators of Global Climate Change",
    {
        "first_year": Number("timebound_lower"),
        "timebound_upper": Number(),
        "low_c": Number("ghg_p05", unit="°C"),
        "warming_c": Number("ghg_p50", unit="°C"),
        "high_c": Number("ghg_p95", unit="°C"),
        "note": Column("notes"),
    },
    required=("first_year", "timebound_upper", *_RANGE),
)


def read(intake: Intake) -> pd.DataFrame:
    """Return one row a period and definition of warming."""
    frames = []
    for table in intake.find(_PLAIN, _INDICATORS):
        frame = read_warming(table)
        if table.layout is _PLAIN:
            frames.append(frame.assign(note=""))
        else:
            frames.append(frame.assign(last_year=frame.pop("timebound_upper") - 1))
    frame = pd.concat(frames, ignore_index=True)
    frame = intake.keep(frame, frame[_RANGE].notna().all(axis=1), "dropped: no estimate or range")
    whole = (frame[_YEARS] % 1 == 0).all(axis=1)
    refuse(frame[~whole], "the period needs a first and a last year, both whole.")
    refuse(frame[frame["last_year"] < frame["first_year"]], "the period ends before it starts.")
    in_range = frame["warming_c"].between(frame["low_c"], frame["high_c"])
    refuse(frame[~in_range], "warming_c must lie between low_c and high_c.")
    return intake.unique(frame, SCHEMA.key)
