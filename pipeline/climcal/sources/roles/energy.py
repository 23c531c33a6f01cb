"""Energy use, electricity and fuel production, as in Our World in Data."""

from climcal.sources.measures import Measure
from climcal.sources.panel import Panel
from climcal.sources.schema import Field

_SERIES = {
    "primary_energy_consumption": ["Primary energy consumption"],
    "oil_consumption": ["Oil consumption"],
    "electricity_demand": ["Electricity demand"],
    "fossil_electricity": ["Electricity from fossil fuels"],
    "renewables_electricity": ["Electricity from renewables", "renewable_electricity"],
    "coal_electricity": ["Electricity from coal"],
    "gas_electricity": ["Electricity from gas"],
    "oil_electricity": ["Electricity from oil"],
    "coal_production": ["Coal production"],
    "oil_production": ["Oil production"],
    "gas_production": ["Gas production"],
}

_PANEL = Panel(
    [
        Measure(Field(f"{name}_twh", float, labels[0], "TWh", 0, 200_000), [name, *labels])
        for name, labels in _SERIES.items()
    ]
)
SCHEMA, read = _PANEL.schema, _PANEL.read
