"""CO2 per dollar of GDP, and total CO2, as in the EDGAR booklets."""

import re

import pandas as pd

from climcal.sources.countries import WORLD
from climcal.sources.measures import Measure
from climcal.sources.panel import Panel
from climcal.sources.reader.intake import Intake
from climcal.sources.reader.table import Table
from climcal.sources.schema import Field

_INTENSITY, _EMISSIONS = "intensity_t_per_kusd", "emissions_mt"
_BY_NAME = {
    r"capita|\bghg\b|\bch4\b|\bn2o\b|lulucf": None,
    r"per ?gdp|intensity": _INTENSITY,
    r"totals?\b": _EMISSIONS,
}
# The world's figure, or failing that the countries' ninth decile, tells the sheets apart.
# Tonnes a person, which are not wanted, lie between the two ranges.
_WORLD_SIZE = {_INTENSITY: (0.05, 1.5), _EMISSIONS: (5e3, 1e5)}
_DECILE_SIZE = {_INTENSITY: (0.05, 1.5), _EMISSIONS: (60, 2e4)}


def _identify(table: Table, rows: pd.DataFrame, intake: Intake) -> str | None:
    """Tell a booklet's sheets apart. They have the same columns, so go by name and then by size."""
    for name in (table.sheet_name or table.file_name, table.title):
        for pattern, measure in _BY_NAME.items():
            if re.search(pattern, name.replace("_", " "), re.IGNORECASE):
                return measure
    if len(intake.options.units) == 1 and (intake.options.sheet or not table.sheet_name):
        return next(iter(intake.options.units))
    world = rows.loc[rows["country"] == WORLD, "value"].dropna()
    size = world.median() if len(world) else rows["value"].quantile(0.9)
    for measure, (low, high) in (_WORLD_SIZE if len(world) else _DECILE_SIZE).items():
        if low <= size <= high:
            intake.flag(f"{table.place} was taken to hold {measure}, by the size of its values.")
            return measure
    return None


_PANEL = Panel(
    [
        Measure(
            Field(_INTENSITY, float, "CO2 per unit of GDP", "t/kUSD", 0, 100),
            [
                *("carbon intensity", "intensity", "CO2 intensity", "co2_per_gdp"),
                *("EN.ATM.CO2E.PP.GD.KD", "EN.GHG.CO2.RT.GDP.PP.KD"),
            ],
            typical=(0.03, 2.5),
        ),
        Measure(
            Field(_EMISSIONS, float, "Fossil CO2 emissions", "Mt", 0, 2e5),
            ["emissions", "CO2 emissions", "co2", "EN.GHG.CO2.MT.CE.AR5"],
        ),
    ],
    needs=[_INTENSITY],
    world=True,
    identify=_identify,
    substance="CO2",
)
SCHEMA, read = _PANEL.schema, _PANEL.read
