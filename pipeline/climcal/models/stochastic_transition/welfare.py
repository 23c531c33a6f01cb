"""The Epstein-Zin welfare of a policy, from its simulated consumption.

These figures use the network's policy but none of its optimality conditions, so they check them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from climcal.models.stochastic_transition.model import Model, away_from_zero
from climcal.models.stochastic_transition.network import Network
from climcal.models.stochastic_transition.shocks import CASES, SHOCKS
from climcal.models.stochastic_transition.simulate import common_draws, mean_error, repeated
from climcal.models.transition.economy import Controls, State
from climcal.models.transition.optimum import Optimum

_RISKS = CASES["all"]
_PULSE_C = 0.01
_RUIN = 50.0
"""A log value beyond this means that the recursion has run away, and welfare is unknown."""


class Lived(NamedTuple):
    """One year of every path: consumption, and next year's state before and after its shocks."""

    log_consumption: np.ndarray
    planned: State
    struck: State


def log_welfare(model: Model, years: Sequence[Lived], log_end_value: np.ndarray) -> np.ndarray:
    """Return a value for each path, whose power mean of order 1 − η is the policy's welfare.

    Where risk aversion equals η this is discounted utility. Otherwise each year's certainty
    equivalent differs by (η − RRA)/2 times the variance of next year's log value, to second order
    in the shocks. That variance comes from regressing the paths' values on their states.
    """
    extra_aversion = model.risk_aversion - model.economy.marginal_utility_elasticity
    value = log_end_value
    for year in reversed(years):
        if not np.abs(value).max() < _RUIN:
            return np.full_like(value, np.nan)
        slopes = np.linalg.lstsq(_basis(model, year.struck), value)[0]
        variance = np.zeros_like(value)
        for shock in np.eye(SHOCKS):
            up, down = (model.shocks.strike(year.planned, _RISKS, each) for each in (shock, -shock))
            variance += ((_basis(model, up) - _basis(model, down)) @ slopes / 2) ** 2
        value = model.log_value(year.log_consumption, value - extra_aversion / 2 * variance)
    return value


def welfare_checks(model: Model, network: Network, optimum: Optimum, paths: int) -> pd.DataFrame:
    """Return three percentages with their Monte Carlo errors, all under the same shocks.

    `policy_gain` is the consumption that the policy gains over the deterministic investment rates.
    `value_gap` and `carbon_price_gap` set the network's own figures for 2025 against the simulated
    welfare, and against the simulated cost of a little more warming.
    """
    economy, start = model.economy, repeated(model.start, paths)

    def policy(x: State, _: int) -> Controls:
        return model.controls(network.prices(model, x, _RISKS))

    def welfare(rule: Callable[[State, int], Controls], pulse_c: float = 0.0) -> np.ndarray:
        x, years = start, []
        for time, shocks in enumerate(common_draws(model.last_time, paths)):
            u = rule(x, time)
            log_consumption, planned = np.log(model.consumption(x, u)), model.step(x, u)
            if time == 0:
                planned = planned._replace(temperature=planned.temperature + pulse_c)
            x = model.shocks.strike(planned, _RISKS, shocks)
            years.append(Lived(log_consumption, planned, x))
        return log_welfare(model, years, np.log(network.prices(model, x, _RISKS).value))

    def log_ratio(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The log of the ratio of two welfares, and its error."""
        power = away_from_zero(1 - economy.marginal_utility_elasticity)
        a, b = (np.expm1(power * each) / power for each in (first, second))
        scale = 1 + power * b.mean()
        return np.array(
            [np.log1p(power * (a - b).mean() / scale) / power, mean_error(a - b) / scale]
        )

    q = network.prices(model, start, _RISKS)
    own, fixed = welfare(policy), welfare(lambda _, time: Controls(*optimum.controls[time]))
    consumption = model.consumption(start, model.controls(q))[0]
    share = (1 - economy.discount_factor) * (consumption / q.value[0]) ** (
        1 - economy.marginal_utility_elasticity
    )
    loss = log_ratio(welfare(policy, -_PULSE_C), welfare(policy, _PULSE_C))
    price, price_error = loss / (2 * _PULSE_C) * consumption / share
    figures = {
        "policy_gain": log_ratio(own, fixed),
        "value_gap": log_ratio(np.log(q.value), own),
        "carbon_price_gap": (q.carbon[0] / price - 1, price_error / price),
    }
    return pd.DataFrame(
        [(name, 100 * value, 100 * abs(error)) for name, (value, error) in figures.items()],
        columns=["figure", "percent", "std_error"],
    )


def _basis(model: Model, x: State) -> np.ndarray:
    final, clean, warming = np.log(x.final), np.log(x.clean), x.temperature
    dirty = np.log(x.dirty + model.economy.dirty_shifter)
    terms = [final, clean, dirty, warming, warming**2, warming**3, final * warming]
    return np.column_stack([np.ones_like(final), *terms, (final - clean) ** 2])
