"""A planner's problem as one nonlinear programme, by the midpoint rule on a grid of times."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import casadi
import numpy as np
import pandas as pd

from climcal.errors import ConvergenceError
from climcal.models.optimal_control.economy import REPORTED_YEARS, damages, discount_factor
from climcal.models.optimal_control.parameters import PlannerParameters

BINDING_C = 1e-4
"""Warming this close to the ceiling is at it."""
# Prices are about a thousandth of consumption per gigatonne; this brings multipliers near one.
_WELFARE_SCALE = 1e3
_IPOPT: dict[str, Any] = {
    "print_time": False,
    "show_eval_warnings": False,
    "ipopt": {
        "print_level": 0,
        "sb": "yes",
        "tol": 1e-10,
        "max_iter": 300,
        "acceptable_iter": 0,
        "bound_relax_factor": 0,
    },
}
# A small barrier, and no push away from the bounds, keep the search at the optimum that it is near.
_STAY_NEAR = {"mu_init": 1e-7, "bound_push": 1e-9, "bound_frac": 1e-9}


@dataclass(frozen=True)
class Variable:
    """A stock, which has a `start` in 2020, or else a choice that is made in each interval."""

    guess: float | np.ndarray = 0.0
    start: float | None = None
    low: float = -np.inf
    high: float = np.inf


@dataclass(frozen=True)
class Flows:
    """What an economy does in each interval, as CasADi expressions."""

    loss: Any
    """x: the log loss of consumption."""
    emissions: Any
    changes: Mapping[str, Any]
    """The yearly change in each stock."""
    shown: Mapping[str, Any] = field(default_factory=dict)
    """Anything else whose value is wanted at the optimum."""


Economy = Callable[[Any, Mapping[str, Any], Any], Flows]
"""Gives the flows from the intervals' times, their variables and the log loss from damages."""


@dataclass(frozen=True)
class Plan:
    """An optimum, at the middle of each interval. Prices are shares of consumption."""

    time: np.ndarray
    values: Mapping[str, np.ndarray]
    """The variables and whatever was shown, with `loss`, `emissions` and `temperature`."""
    carbon_price: np.ndarray
    """The social cost of carbon, or the Hotelling price under a ceiling, per GtCO2e."""
    shadow_prices: Mapping[str, np.ndarray]
    """The value of one more unit of each stock."""
    welfare: float
    """Comparable between plans on the same grid."""


def graded_grid(years: float, intervals: int = 120) -> np.ndarray:
    """Return times that lie closest together near 2020."""
    return years * np.linspace(0, 1, intervals + 1) ** 2


def maximise(
    p: PlannerParameters,
    variables: Mapping[str, Variable],
    economy: Economy,
    grid: np.ndarray,
    *,
    ceiling: float | None,
    name: str,
    near: Plan | None = None,
) -> Plan:
    """Maximise welfare to the end of `grid`. The prices are the multipliers of the stocks' laws.

    Under a `ceiling` there are no damages and nothing counts after the end. Without one, damages
    count, and the last loss lasts for ever. The search starts from the variables' guesses, or from
    the plan `near`, which may have another grid.
    """
    step, time = np.diff(grid), (grid[1:] + grid[:-1]) / 2
    budget = np.inf if ceiling is None else (ceiling - p.initial_temperature) / p.climate_response
    variables = {"emitted": Variable(start=0.0, high=budget), **variables}
    unknowns = {key: casadi.MX.sym(key, len(time)) for key in variables}
    stocks = {
        key: casadi.vertcat(each.start, unknowns[key])
        for key, each in variables.items()
        if each.start is not None
    }
    middles = unknowns | {key: (each[1:] + each[:-1]) / 2 for key, each in stocks.items()}
    temperature = p.initial_temperature + p.climate_response * middles["emitted"]
    flows = economy(casadi.DM(time), middles, damages(p, temperature) if ceiling is None else 0)
    changes = {"emitted": flows.emissions, **flows.changes}
    laws = [casadi.diff(each) - casadi.DM(step) * changes[key] for key, each in stocks.items()]

    weight = step * discount_factor(p, time, 0.0)
    if ceiling is None:
        weight[-1] *= 1 + 1 / (p.net_discount_rate * step[-1])
    curvature = p.marginal_utility_elasticity - 1
    disutility = casadi.expm1(curvature * flows.loss) / curvature if curvature else flows.loss
    choices = casadi.vertcat(*unknowns.values())
    objective = _WELFARE_SCALE * casadi.dot(weight, disutility)
    problem = {"x": choices, "f": objective, "g": casadi.vertcat(*laws)}
    options = {**_IPOPT, "ipopt": _IPOPT["ipopt"] | _STAY_NEAR} if near else _IPOPT
    solver = casadi.nlpsol("planner", "ipopt", problem, options)
    if near:
        for key, each in variables.items():
            times = time if each.start is None else grid[1:]
            variables[key] = replace(each, guess=np.interp(times, near.time, near.values[key]))

    def stacked(part: str) -> np.ndarray:
        return np.concatenate([np.full(len(time), getattr(v, part)) for v in variables.values()])

    found = solver(x0=stacked("guess"), lbx=stacked("low"), ubx=stacked("high"), lbg=0, ubg=0)
    if not solver.stats()["success"]:
        aim = "cost-benefit" if ceiling is None else f"{ceiling:g} °C"
        raise ConvergenceError(
            f"The {aim} problem with {name} was not solved: IPOPT ended with "
            f"{solver.stats()['return_status']}. Try parameters nearer to the published ones."
        )
    wanted = {**middles, **flows.shown}
    wanted |= {"loss": flows.loss, "emissions": flows.emissions, "temperature": temperature}
    read = casadi.Function("read", [choices], [casadi.MX(each) for each in wanted.values()])
    values = {key: each.full().ravel() for key, each in zip(wanted, read(found["x"]), strict=True)}
    multipliers = found["lam_g"].full().reshape(len(stocks), -1) / _WELFARE_SCALE
    prices = dict(zip(stocks, multipliers / discount_factor(p, time, values["loss"]), strict=True))
    carbon_price = -prices.pop("emitted")
    most_emitted = found["x"].full()[: len(time)].max()
    if ceiling is not None and p.climate_response * (budget - most_emitted) > BINDING_C:
        # The multipliers of a slack ceiling are rounding errors of either sign.
        carbon_price = np.zeros(len(time))
    return Plan(time, values, carbon_price, prices, -float(found["f"]) / _WELFARE_SCALE)


def by_year(middles: pd.DataFrame, known_at_start: Mapping[str, float]) -> pd.DataFrame:
    """Interpolate from the middles of intervals. What is not known in 2020 is extrapolated."""
    columns = middles.columns.drop("year")
    years, values = middles["year"].to_numpy(), middles[columns].to_numpy(float)
    interval = np.searchsorted(years[1:-1], REPORTED_YEARS, side="right")
    share = ((REPORTED_YEARS - years[interval]) / np.diff(years)[interval])[:, None]
    lines = (1 - share) * values[interval] + share * values[interval + 1]
    paths = pd.DataFrame(lines, columns=columns)
    for name, value in known_at_start.items():
        paths.loc[0, name] = value
    paths.insert(0, "year", REPORTED_YEARS)
    return paths
