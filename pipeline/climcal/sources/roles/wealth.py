"""Produced, human and natural capital, as in The Changing Wealth of Nations."""

import pandas as pd

from climcal.sources.measures import Measure
from climcal.sources.panel import Panel
from climcal.sources.reader.intake import Intake
from climcal.sources.reader.layout import Column
from climcal.sources.regions import WORLD_BANK_REGION
from climcal.sources.schema import Field


def _stock(name: str, meaning: str, *aliases: str, large: bool = False) -> Measure:
    field = Field(f"{name}_usd", float, f"{meaning}, at constant prices", "USD", 0, 1e16)
    return Measure(field, [*aliases, name], typical=(1e9, 1e15) if large else None)


_PANEL = Panel(
    [
        _stock(
            "produced_capital", "Produced capital", "pk", "torn_real_pk", "NW.PCA.TO", large=True
        ),
        _stock("human_capital", "Human capital", "hc", "torn_real_hc", "NW.HCA.TO", large=True),
        _stock(
            "forest",
            "Forests' ecosystem services",
            *("for_notim", "NW.NCA.FECO.TO", "Natural capital, forests: ecosystem services"),
        ),
        _stock(
            "cropland",
            "Cropland",
            *("NW.NCA.CROL.TO", "Natural capital, agricultural land: cropland"),
        ),
        _stock(
            "minerals",
            "Metals and minerals",
            *("min", "NW.NCA.MINR.TO", "Natural capital, subsoil assets: minerals"),
            *("Metals and minerals", "torn_real_min"),
        ),
        _stock(
            "energy",
            "Fossil-fuel reserves",
            *("ene", "NW.NCA.FOSL.TO", "Natural capital, fossil fuels", "Fossil fuels"),
        ),
        Measure(
            Field("population", float, "Population", "people", 0, 5e9),
            ["pop", "SP.POP.TOTL", "Population, total"],
            typical=(5e4, 2e9),
        ),
    ],
    needs=["produced_capital_usd"],
    labels={
        Field("region", str, "The region by which errors are clustered"): Column("wb_region"),
        Field("income_group", str, "Income group"): Column("wb_income", "income"),
    },
)
SCHEMA = _PANEL.schema


def read(intake: Intake) -> pd.DataFrame:
    table = _PANEL.read(intake)
    if len(table) and table["region"].isna().all():
        table["region"] = table["country"].map(WORLD_BANK_REGION)
        filled = table["region"].count()
        intake.reshape("filled: no region given, so the World Bank's", filled, filled)
    return table
