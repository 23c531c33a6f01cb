"""The world's yearly emissions: CO2 from the Global Carbon Budget, and the other gases."""

import pandas as pd

from climcal.sources.reader.intake import Intake
from climcal.sources.reader.layout import Column, Layout, Number
from climcal.sources.reader.log import PLACE, ROW, refuse
from climcal.sources.schema import Field, Schema

_UNIT = "Gt CO2e"
SCHEMA = Schema(
    key=("year",),
    fields=(
        Field("year", int, "Year"),
        Field("co2_gt", float, "CO2 from fossil fuels, industry and land use", _UNIT, -50, 200),
        Field("other_gases_gt", float, "CH4, N2O and F-gases, at 100-year GWPs", _UNIT, 0, 100),
    ),
)

_PLAIN = Layout(
    "plain table",
    {
        "year": Column(),
        "co2_gt": Number("CO2", unit=_UNIT),
        "other_gases_gt": Number("Other gases", "Non-CO2", unit=_UNIT),
    },
    required=("year", ("co2_gt", "other_gases_gt")),
)
_BUDGET = Layout(
    "Global Carbon Budget",
    {
        "year": Column(),
        "fossil_gt": Number("fossil emissions excluding carbonation", unit=_UNIT),
        "land_use_gt": Number("land-use change emissions", unit=_UNIT),
    },
    required=("year", "fossil_gt", "land_use_gt"),
)
# This file's own CO2 starts only in 1959, so it is not read. Its `year` is the year's middle.
_GASES = {"ch4_gt": "CH4", "n2o_gt": "N2O", "f_gases_gt": "F-gases"}
_INDICATORS = Layout(
    "Indicators of Global Climate Change",
    {
        "timebound_lower": Number(),
        **{name: Number(header, unit=_UNIT) for name, header in _GASES.items()},
    },
    required=("timebound_lower", *_GASES),
)
_LEAST_RECENT_CO2_GT = 15


def read(intake: Intake) -> pd.DataFrame:
    """Return one row a year. The two kinds of gas may come from different files."""
    frames = []
    for table in intake.find(_INDICATORS, _BUDGET, _PLAIN):
        frame = table.read()
        if table.layout is _BUDGET:
            frame["co2_gt"] = frame["fossil_gt"] + frame["land_use_gt"]
        elif table.layout is _INDICATORS:
            refuse(frame[frame["timebound_lower"] % 1 != 0], "timebound_lower must be a year.")
            frame["year"] = frame["timebound_lower"].astype(int)
            frame["other_gases_gt"] = frame[list(_GASES)].sum(axis=1, skipna=False)
        frames.append(frame.reindex(columns=[PLACE, ROW, "year", "co2_gt", "other_gases_gt"]))
    frame = pd.concat(frames, ignore_index=True)
    frame = intake.keep(
        frame, frame[["co2_gt", "other_gases_gt"]].notna().any(axis=1), "dropped: no value"
    )
    refuse(
        frame[frame["year"].between(1990, 2020) & (frame["co2_gt"] < _LEAST_RECENT_CO2_GT)],
        "{co2_gt:.3g} Gt is too little for the world's CO2 in {year}. If these are tonnes of "
        "carbon, multiply them by 3.664.",
    )
    for name in ("co2_gt", "other_gases_gt"):
        intake.unique(frame.loc[frame[name].notna(), [PLACE, ROW, "year", name]], ["year"])
    return frame.groupby("year", as_index=False).first()
