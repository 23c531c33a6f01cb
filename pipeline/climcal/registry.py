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
