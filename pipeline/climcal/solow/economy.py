"""The Solow model with abatement capital over one span of years, and the limits of its levers."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from climcal.errors import InputError

YEARS_PER_UNIT = 26
"""One unit of the model's time. It stays the same whichever years are chosen."""


@dataclass(frozen=True)
class Scenario:
    """What changes from the restart year on. Whatever is left out goes on as usual.

    Each field has the unit of the parameter of the same name, and may be negative.
    """

    efficiency_gain: float | None = None
    sectoral_shift: float | None = None
    abatement_share_rise: float | None = None
    productivity_growth: float | None = None
    labour_growth: float | None = None

    def changes(self) -> dict[str, Any]:
        """Return the fields that are set."""
        return {key: value for key, value in vars(self).items() if value is not None}


LEVERS = tuple(field.name for field in dataclasses.fields(Scenario))


@dataclass(frozen=True)
class Economy:
    """The model over one span of years: its state at the start, and its laws of motion."""

    start_year: int
    end_year: int
    capital_share: float
    depreciation: float
    productivity_growth: float
    labour_growth: float
    investment_share: float
    abatement_share: float
    abatement_share_rise: float
    scale: float
    sectoral_shift: float
    efficiency: float
    efficiency_gain: float
    log_mean: float
    log_deviation: float
    emissions_gt: float

    @property
    def growth(self) -> float:
        """n + g, per unit of model time."""
        annual = math.log1p(self.productivity_growth) + math.log1p(self.labour_growth)
        return YEARS_PER_UNIT * annual

    @cached_property
    def dilution(self) -> float:
        """Δ = n + g + δ, the rate at which capital per efficiency unit wears away."""
        return self.growth - YEARS_PER_UNIT * math.log1p(-self.depreciation)

    @cached_property
    def steady_capital(self) -> float:
        """k* at the starting investment share, which is also the starting capital k0."""
        saving = self.investment_share - self.abatement_share
        return (saving / self.dilution) ** (1 / (1 - self.capital_share))

    def time(self, year: Any) -> Any:
        """Return the model time of a year, or of an array of years."""
        return (year - self.start_year) / YEARS_PER_UNIT

    def scale_at(self, time: Any) -> Any:
        """φ(t), by Assumption 3."""
        return self.scale - self.sectoral_shift * time

    def efficiency_at(self, time: Any) -> Any:
        """θ(t), by Assumption 4."""
        return self.efficiency + self.efficiency_gain * time

    def abatement_share_at(self, time: Any) -> Any:
        """s_a(t), by Assumption 2. Regular investment takes the rest of `investment_share`."""
        return self.abatement_share + self.abatement_share_rise * time


def require_feasible(economy: Economy, names: dict[str, str]) -> Economy:
    """Hold Assumptions 2 to 4 to the last year. `names` gives the field behind a changed lever."""

    def refuse(lever: str, outcome: str) -> InputError:
        return InputError(
            f"'{names.get(lever, lever)}' is {getattr(economy, lever):g}, which {outcome}."
        )

    for lever in ("productivity_growth", "labour_growth"):
        if not -0.2 <= getattr(economy, lever) <= 0.2:
            raise refuse(lever, "is not a yearly rate between -0.2 and 0.2; write 2% as 0.02")
    if economy.dilution <= 0:
        slower = min("productivity_growth", "labour_growth", key=lambda n: getattr(economy, n))
        raise refuse(
            slower,
            "leaves capital with no steady state: productivity growth, labour growth and "
            "'depreciation' must add up to more than zero",
        )
    end = economy.time(economy.end_year)
    remedy = f"by {economy.end_year}. Bring it nearer to zero, or shorten the horizon"
    share = economy.abatement_share_at(end)
    if not 0 <= share < economy.investment_share:
        raise refuse(
            "abatement_share_rise",
            f"takes the abatement share to {share:.4g}, outside the range from 0 to "
            f"'investment_share' ({economy.investment_share:g}), {remedy}",
        )
    if not 0 < economy.scale_at(end) < math.inf:
        raise refuse("sectoral_shift", f"uses up the 'scale' of carbon intensity {remedy}")
    if not 0 < economy.efficiency_at(end) < math.inf:
        raise refuse("efficiency_gain", f"uses up the 'efficiency' of abatement capital {remedy}")
    return economy
