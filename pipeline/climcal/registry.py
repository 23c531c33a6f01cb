"""The names of the roles, topics and models, and how they depend on one another."""

from dataclasses import dataclass

EXAMPLE_PREFIX = "climcal-example-"
"""Starts the name of every generated file, so that a copy is still known as example data."""

ROLES = (
    "firms",
    "plants",
    "scenarios",
    "wealth",
    "energy",
    "gdp",
    "arable_land",
    "temperature",
    "precipitation",
    "carbon_intensity",
    "national_accounts",
)

EXAMPLE_GENERATORS = {
    "assets": ("firms", "plants"),
    "scenarios": ("scenarios",),
    "country_panel": ("wealth", "energy", "gdp", "arable_land", "temperature", "precipitation"),
    "intensity": ("carbon_intensity", "national_accounts"),
}
"""Each module of `sources.example`, and the roles that its `write` generates."""

PAPERS = {
    "campiglio": "Campiglio, Dietz and Venmans",
    "coppens": "Coppens, Dietz and Venmans",
    "benmir": "Benmir, Mori, Roman and Tarsia",
    "garcia_sanchez": "Garcia Sanchez and Pierrard",
    "vestergaard": "Vestergaard and Brekke",
}

CITATIONS = {
    "campiglio": f"{PAPERS['campiglio']} (2026), “Optimal climate policy as if the transition "
    "matters”",
    "coppens": f"{PAPERS['coppens']} (2025), “Optimal climate policy under exogenous and "
    "endogenous technical change: Making sense of the different approaches”",
    "benmir": f"{PAPERS['benmir']} (2024), “Beneath the Trees: The Influence of Natural Capital on "
    "Shadow Price Dynamics in a Macroeconomic Model with Uncertainty”",
    "garcia_sanchez": f"{PAPERS['garcia_sanchez']} (2025), “Modeling the evolution of carbon "
    "intensity: Linking the Solow model to the transport equation”",
    "vestergaard": f"{PAPERS['vestergaard']} (2026), “The Optimal Carbon-Tax Trajectory: A "
    "Finite-Horizon HJB Approach”",
}


@dataclass(frozen=True)
class Part:
    """A topic or a model."""

    title: str
    paper: str
    inputs: tuple[str, ...]
    """The roles that a topic reads, or the topics that calibrate a model."""


TOPICS = {
    "stranding": Part("Stranding curve", "campiglio", ("firms", "plants")),
    "technical_change": Part("Technical change", "coppens", ("scenarios",)),
    "ces": Part("Nested CES", "benmir", ("wealth", "energy", "gdp")),
    "damages": Part(
        "Damage panels",
        "benmir",
        ("wealth", "energy", "arable_land", "temperature", "precipitation"),
    ),
    "carbon_intensity": Part(
        "Carbon-intensity law", "garcia_sanchez", ("carbon_intensity", "national_accounts")
    ),
}

MODELS = {
    "transition": Part("Transition model", "campiglio", ("stranding", "technical_change")),
    "technical_change": Part("Technical-change model", "coppens", ("technical_change",)),
    "natural_capital": Part("Natural-capital model", "benmir", ("ces", "damages")),
    "carbon_intensity": Part("Carbon-intensity model", "garcia_sanchez", ("carbon_intensity",)),
    "carbon_tax": Part("Carbon-tax model", "vestergaard", ("carbon_intensity",)),
}
