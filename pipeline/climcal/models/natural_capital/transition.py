"""The perfect-foresight transition from 2018 (Benmir et al., section 4.4).

Human capital grows until 2100, emissions accumulate with no offset, and there are no habits. The
planner's conditions for all years are solved at once. At the horizon the saving rate is that of
2018 and shadow prices keep pace with consumption. Unlike a final steady state, that also suits an
economy that warming keeps shrinking. The stocks' laws of motion are those of `technology`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import casadi
import numpy as np
import pandas as pd

from climcal.errors import ConvergenceError
from climcal.models.natural_capital.economy import Values
from climcal.models.natural_capital.equations import (
    CARBON_VALUES,
    Form,
    at_rest,
    complete,
    conditions,
    investment,
)
from climcal.models.natural_capital.formula import exp, log
from climcal.models.natural_capital.matching import GIGATONNES, Variant
from climcal.models.natural_capital.parameters import NaturalCapitalParameters
from climcal.models.natural_capital.stacked import ROUGH, Problem, StackedSystem
from climcal.models.natural_capital.technology import technology
from climcal.models.perturbation.model import symbols

FIRST_YEAR, LAST_YEAR_OF_GROWTH, LAST_YEAR = 2018, 2100, 2200

# The product of the gross investment rate and the shortfall is the square of the smoothing.
_FIRST_SMOOTHING, _LAST_SMOOTHING = 1e-2, 1e-5
_LEAST_STRIDE = 1 / 300
# The tolerance for one of many draws.
_NEARBY = 1e-6


@dataclass(frozen=True)
class Transition:
    """An optimal path."""

    paths: pd.DataFrame
    departure: dict[str, np.ndarray]
    """The solver's unknowns less their steady state, from which a nearby problem can start.

    Any bound on investment is still smooth here: Newton's method cannot move a sharp one's dates.
    """
    notes: tuple[str, ...]
    """Where the path departs from what the parameters ask."""


def transition(
    p: NaturalCapitalParameters, variant: Variant, near: Transition | None = None
) -> Transition:
    """Solve one model's transition, from the path `near` or else from the steady state.

    Raises `InputError` if the model has no laws of motion, and `ConvergenceError` if the search
    fails.
    """
    held = technology(p, variant)
    form = Form(held.start.economy, irreversible=p.irreversible_investment)
    source = at_rest(form, held.source)
    rest = _to_unknowns(form, source)
    start = _to_unknowns(form, source | held.start.values)[: len(form.states)]
    saving = {"consumption_share": source["consumption"] / source["quantity_gdp"]}
    old = held.source.coefficients | saving
    new = held.coefficients | saving | {"emission_offset": 0.0}
    years = np.arange(p.horizon_years + 1)
    years_of_growth = np.minimum(years, LAST_YEAR_OF_GROWTH - FIRST_YEAR)

    def problem(progress: float, smoothing: float = _FIRST_SMOOTHING) -> Problem:
        """Describe the problem that lies `progress` of the way from the steady state to ours."""
        given = [(1 - progress) * old[name] + progress * new[name] for name in old]
        trend = (1 + p.growth) ** (progress * years_of_growth)
        states = (1 - progress) * rest[: len(start)] + progress * start
        # A sharp bound on investment starts and stops binding at dates not known in advance.
        knots = _knots(p.horizon_years) if smoothing == _FIRST_SMOOTHING else ()
        return Problem(states, np.c_[trend[:-1], trend[1:]], np.array([*given, smoothing]), knots)

    system, names = _system(form, (*old, "smoothing")), _unknowns(form)
    path = np.tile(rest, (len(years), 1))
    if near is None:
        path = _follow(system, path, problem)
    else:
        for column, name in enumerate(names):
            if name in near.departure:
                path[:, column] += near.departure[name].take(years, mode="clip")
        path = _converged(system.solve(path, problem(1)._replace(tolerance=_NEARBY)))
    departure = dict(zip(names, (path - rest).T, strict=True))
    if form.irreversible:
        ratio = _LAST_SMOOTHING / _FIRST_SMOOTHING
        path = _follow(system, path, lambda s: problem(1, _FIRST_SMOOTHING * ratio**s))
    shown = LAST_YEAR - FIRST_YEAR + 2
    trend = (1 + p.growth) ** years_of_growth[:shown]
    return Transition(_report(form, new, trend, path[:shown]), departure, held.notes)


def _follow(
    system: StackedSystem, path: np.ndarray, problem: Callable[[float], Problem]
) -> np.ndarray:
    """Carry a solution from the problem at 0 to that at 1, in strides as long as will converge."""
    reached, stride, slope = 0.0, 0.25, np.zeros_like(path)
    while reached < 1:
        target = min(reached + stride, 1.0)
        stride = target - reached
        step = problem(target) if target == 1 else problem(target)._replace(tolerance=ROUGH)
        found = system.solve(path + stride * slope, step)
        if found is None and stride / 3 >= _LEAST_STRIDE:
            stride /= 3
        else:
            found = _converged(found)
            path, slope, reached, stride = found, (found - path) / stride, target, 2 * stride
    return path


def _knots(horizon: int) -> tuple[int, ...]:
    """Choose the years of a rough path. Stocks jump at the start, and when growth stops."""
    stop = LAST_YEAR_OF_GROWTH - FIRST_YEAR
    jumps = (0, 1, 2, 3, *range(stop - 2, stop + 3), *range(horizon - 3, horizon + 1))
    return tuple(sorted({*jumps, *range(0, 2 * stop, 7), *range(2 * stop, horizon, 20)}))


def _converged(path: np.ndarray | None) -> np.ndarray:
    if path is None:
        raise ConvergenceError(
            "The transition did not converge: Newton's method stalled on its way from the "
            "steady state. Look for a very high elasticity, growth or discount factor, or "
            "for damages under which warming raises output."
        )
    return path


def _unknowns(form: Form) -> tuple[str, ...]:
    return (*form.states, *form.controls)


def _in_logs(name: str) -> bool:
    return name == "consumption" or name.startswith("stock_")


def _to_unknowns(form: Form, values: dict[str, float]) -> np.ndarray:
    """Put a year in the solver's terms, which keep stocks positive and all of order one."""
    values = values | {name: values[name] / values["consumption"] for name in CARBON_VALUES}
    return np.array([log(values[n]) if _in_logs(n) else values[n] for n in _unknowns(form)])


def _year(form: Form, p: Values, trend: Any, unknowns: Values) -> dict[str, Any]:
    """Undo `_to_unknowns`, and complete the year."""
    known = {name: exp(each) if _in_logs(name) else each for name, each in unknowns.items()}
    known |= {name: known[name] * known["consumption"] for name in CARBON_VALUES}
    return complete(form, p, known | dict.fromkeys(form.shocks, 0.0) | {"labour_trend": trend})


def _yearly(form: Form, p: Values, now: Values, ahead: Values) -> list[Any]:
    gaps = {name: left - right for name, (left, right) in conditions(form, p, now, ahead).items()}
    # Where a guess puts the net price of fossil energy near zero, the fuels' conditions no longer
    # depend on their mix. Divided by each fuel's scarcity, they do, and Newton's method recovers.
    fuels = form.economy.nests[-1]
    for h in fuels.inputs if fuels.name == "fossil" else ():
        share = ahead[f"quantity_{h}"] / ahead["quantity_fossil"]
        gaps[f"stock_{h}"] = gaps[f"stock_{h}"] * share ** (1 / p["elasticity_fossil"])
    residuals = list(gaps.values())
    for h in form.economy.stocks if form.irreversible else ():
        # Fischer and Burmeister's function: both terms are positive, and one is all but zero.
        rate = investment(h, p, now, ahead) * p[f"efficiency_{h}"] / now[f"stock_{h}"]
        shortfall = now[f"shortfall_{h}"]
        length = (rate**2 + shortfall**2 + 2 * p["smoothing"] ** 2) ** 0.5
        residuals.append(rate + shortfall - length)
    return residuals


def _terminal(form: Form, p: Values, last: Values, change: Values) -> list[Any]:
    """`change` is the last year's change in each unknown."""
    saving = log(last["consumption"] / last["quantity_gdp"] / p["consumption_share"])
    return [saving, *(change[name] for name in form.controls if name != "consumption")]


@cache
def _system(form: Form, coefficients: tuple[str, ...]) -> StackedSystem:
    """Differentiate the equations once, for any coefficients."""
    trend, given = symbols(("now", "ahead")), symbols(coefficients)
    this, following = symbols(_unknowns(form)), symbols(_unknowns(form))
    p = given | {"growth_factor": 1}
    now, ahead = _year(form, p, trend["now"], this), _year(form, p, trend["ahead"], following)
    change = {name: following[name] - this[name] for name in form.controls}
    inputs = [casadi.vertcat(*each.values()) for each in (this, following, trend, given)]
    yearly, terminal = _yearly(form, p, now, ahead), _terminal(form, p, ahead, change)
    return StackedSystem(inputs, casadi.vertcat(*yearly), casadi.vertcat(*terminal))


def _report(form: Form, p: Values, trend: np.ndarray, path: np.ndarray) -> pd.DataFrame:
    years = _year(form, p, trend, dict(zip(_unknowns(form), path.T.copy(), strict=True)))
    series = {name: each for name, each in years.items() if isinstance(each, np.ndarray)}
    now = years | {name: each[:-1] for name, each in series.items()}
    ahead = years | {name: each[1:] for name, each in series.items()}
    inputs = [name for nest in form.economy.nests for name in nest.inputs]
    columns = {
        "scc_usd_per_t": now["scc"],
        "emissions_gt": GIGATONNES * now["emissions"],
        "temperature_c": now["temperature"],
        "cumulative_emissions_gt": GIGATONNES * now["carbon"],
        "gdp_tn_usd": now["quantity_gdp"],
        "consumption_tn_usd": now["consumption"],
        **{f"input_{name}_tn_usd": now[f"quantity_{name}"] for name in inputs},
        **{f"investment_{h}_tn_usd": investment(h, p, now, ahead) for h in form.economy.stocks},
        **{f"price_{name}_usd_per_usd": now[f"price_{name}"] for name in inputs},
    }
    paths = pd.DataFrame(np.column_stack(list(columns.values())), columns=list(columns))
    paths.insert(0, "year", FIRST_YEAR + np.arange(len(paths)))
    return paths
