"""The cost-benefit optimum, as the solution of its first-order conditions."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from climcal.errors import ConvergenceError
from climcal.models.optimal_control.economy import FIRST_YEAR, REPORTED_YEARS
from climcal.models.technical_change.collocation import TOLERANCE, Spline, collocate
from climcal.models.technical_change.conditions import PRICE_SCALE, Conditions
from climcal.models.technical_change.economy import Policy, Technology, in_dollars
from climcal.models.technical_change.parameters import TechnicalChangeParameters
from climcal.models.technical_change.transcription import even_grid, transcribe

_FIRST_NODES = 100


@dataclass(frozen=True)
class Optimum:
    """A solved cost-benefit problem."""

    parameters: TechnicalChangeParameters
    conditions: Conditions
    states: Spline

    def at(self, time: np.ndarray) -> Policy:
        """Return the policy at any times, in years since 2020."""
        return self.conditions.policy(time, self.states(time))

    @cached_property
    def policy(self) -> Policy:
        """The policy on the solver's own mesh."""
        return self.at(self.states.time)

    def columns(self) -> dict[str, np.ndarray]:
        """Return the policy in dollars, by year."""
        return in_dollars(self.parameters, self.at(REPORTED_YEARS - FIRST_YEAR))


def cost_benefit(
    p: TechnicalChangeParameters,
    technology: Technology,
    near: Policy | None = None,
    tolerance: float = TOLERANCE,
) -> Optimum:
    """Solve by collocation, from the policy `near` if given.

    A cold start tries a smooth guess, and then a direct maximisation of welfare.
    """
    if near is not None:
        return _solve(p, technology, *_guess_from(p, near), tolerance)
    with suppress(ConvergenceError):
        return _solve(p, technology, *first_guess(p), tolerance)
    maximum, _ = transcribe(p, technology, even_grid(p.horizon_years))
    return cost_benefit(p, technology, maximum, tolerance)


def first_guess(p: TechnicalChangeParameters) -> tuple[np.ndarray, np.ndarray]:
    """Return a mesh that is finest near 2020, and states in which emissions fade away."""
    time = p.horizon_years * np.linspace(0, 1, _FIRST_NODES) ** 2.5
    years_to_fade = 40
    first = p.baseline_emissions - p.initial_abatement
    emissions = first * np.exp(-time / years_to_fade)
    warming = p.initial_temperature + p.climate_response * years_to_fade * (first - emissions)
    prices = np.full_like(time, 2.0), np.zeros_like(time)
    abatement = p.baseline_emissions - emissions
    return time, np.column_stack([warming, *prices, abatement, emissions / years_to_fade])


def _guess_from(p: TechnicalChangeParameters, near: Policy) -> tuple[np.ndarray, np.ndarray]:
    """Keep the abatement of `near`, and let warming follow from it.

    Its own warming, at another climate response, could imply that less than nothing was abated.
    """
    time = np.union1d(near.time[near.time < p.horizon_years - 0.1], [0, p.horizon_years])
    prices = PRICE_SCALE * near.carbon_price, PRICE_SCALE * near.learning_benefit
    emitted = p.baseline_emissions * near.time - near.knowledge
    states = p.initial_temperature + p.climate_response * emitted, *prices, near.abatement
    return time, np.column_stack([np.interp(time, near.time, s) for s in (*states, near.speed)])


def _solve(
    p: TechnicalChangeParameters,
    technology: Technology,
    time: np.ndarray,
    guess: np.ndarray,
    tolerance: float,
) -> Optimum:
    conditions = Conditions(p, technology)
    try:
        states = collocate(conditions, time, guess[:, : conditions.size], tolerance)
        return Optimum(p, conditions, states)
    except ConvergenceError as error:
        raise ConvergenceError(
            f"The cost-benefit problem with {technology.name} was not solved. {error} "
            "Try parameters nearer to the published ones."
        ) from None
