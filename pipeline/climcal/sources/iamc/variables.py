"""Which IAMC variables and regions are wanted, and what to say when one is not there."""

from collections.abc import Mapping
from typing import NamedTuple

from climcal.sources.reader.layout import normalise


class Quantity(NamedTuple):
    """A column of the processed table."""

    unit: str
    variables: tuple[str, ...]
    """Its IAMC names. Each scenario gives the first that it reports."""
    family: str
    """How the names of related variables start."""


QUANTITIES = {
    "emissions_gt": Quantity(
        "Gt",
        (
            "Emissions|Kyoto Gases",
            *(f"Emissions|Kyoto Gases (AR{report}-GWP100)" for report in (6, 5, 4)),
        ),
        "Emissions|",
    ),
    "gdp_tusd": Quantity(
        "trillion USD", ("GDP|MER", "GDP|MER|Counterfactual without damage"), "GDP"
    ),
    "policy_cost_tusd": Quantity("trillion USD", ("Policy Cost|GDP Loss",), "Policy Cost"),
    "price_usd_per_t": Quantity("USD/t", ("Price|Carbon",), "Price|Carbon"),
}
_WORLD = {"world", "global", "wld"}
_MOST_SHOWN = 4


class Selection:
    """Picks rows by variable and region, and remembers what it was shown."""

    def __init__(self, chosen: Mapping[str, str]) -> None:
        self._names = {
            name: (chosen[name],) if name in chosen else quantity.variables
            for name, quantity in QUANTITIES.items()
        }
        self._meanings = {
            normalise(variable): (name, rank)
            for name, variables in self._names.items()
            for rank, variable in enumerate(variables)
        }
        self.variables: set[str] = set()
        self.other_regions: set[str] = set()

    def meaning(self, variable: str) -> tuple[str, int]:
        """Return the quantity that a wanted variable gives, and its rank among those that do."""
        return self._meanings[normalise(variable)]

    def wants_variable(self, variable: str) -> bool:
        self.variables.add(variable)
        return normalise(variable) in self._meanings

    def wants_region(self, region: str) -> bool:
        is_world = normalise(region) in _WORLD
        if region and not is_world:
            self.other_regions.add(region)
        return is_world

    def explain_absence(self, name: str) -> str:
        """Say why there are no values of one quantity, and what could stand in for it."""
        quantity, variable = QUANTITIES[name], self._names[name][0]
        wanted = {normalise(each) for each in self._names[name]}
        if any(normalise(each) in wanted for each in self.variables):
            if not self.other_regions:
                return f"The variable '{variable}' has no values for the region World."
            return (
                f"The variable '{variable}' is regional only ({_some(self.other_regions)}): it has "
                "no values for World. Regions are not combined for you; add World rows."
            )
        family = quantity.family.casefold()
        related = {each for each in self.variables if each.casefold().startswith(family)}
        hint = f" To use another ({_some(related)}), pass --column '{name}=VARIABLE'."
        return f"The variable '{variable}' (or column {name}) is missing.{hint if related else ''}"


def _some(names: set[str]) -> str:
    shortest = sorted(names, key=lambda name: (len(name), name))
    return ", ".join(shortest[:_MOST_SHOWN]) + (", ..." if len(names) > _MOST_SHOWN else "")
