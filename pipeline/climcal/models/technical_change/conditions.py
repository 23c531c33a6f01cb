"""The first-order conditions of the cost-benefit problem (appendix C of the paper)."""

from functools import lru_cache
from typing import Any, NamedTuple

import casadi
import numpy as np

from climcal.models.optimal_control.economy import damages, log_population
from climcal.models.pointwise import Pointwise, evaluate
from climcal.models.technical_change.economy import Cost, Policy, Technology, cumulative_abatement
from climcal.models.technical_change.parameters import TechnicalChangeParameters

# The solver's states: warming, the two prices times this, abatement and, with inertia, its speed.
PRICE_SCALE = 1e3
_NUMBERS = [n for n, f in TechnicalChangeParameters.model_fields.items() if f.annotation is float]


class _Compiled(NamedTuple):
    start: casadi.Function
    change: Pointwise
    jacobian: Pointwise
    levels: Pointwise


@lru_cache(maxsize=16)
def _compile(cost_of: Cost, has_inertia: bool) -> _Compiled:
    """Derive the conditions for any abatement cost C(a, A, t), with the parameters as symbols.

    These are equations 89 to 94, corrected: equation 92 is the growth of population, equation 93
    holds the whole time derivative of the cost, and equation 89 needs the learning term of
    equation 98. Without inertia, C_a = s + ℓ holds at all times and sets the speed.
    """
    symbols: dict[str, Any] = {name: casadi.SX.sym(name) for name in _NUMBERS}
    p = TechnicalChangeParameters.model_construct(**symbols)
    t, abated, theta = (casadi.SX.sym(name) for name in ("t", "abated", "theta"))
    states = casadi.SX.sym("state", 5 if has_inertia else 4)
    warming, s, ell, a = states[0], states[1] / PRICE_SCALE, states[2] / PRICE_SCALE, states[3]
    curvature = p.marginal_utility_elasticity - 1

    def drift(expression: Any) -> Any:
        """The change over time at constant abatement."""
        return casadi.gradient(expression, t) + casadi.gradient(expression, abated) * a

    cost = cost_of(p, a, abated, t)
    marginal_cost = casadi.gradient(cost, a)
    learning = -casadi.gradient(cost, abated)
    marginal_damage = casadi.gradient(damages(p, warming), warming) * p.climate_response
    emissions = p.baseline_emissions - a
    # The discount rate on shares of consumption, before the terms in v and v̇.
    rate = p.net_discount_rate - casadi.gradient(log_population(p, t), t)
    rate -= curvature * (drift(cost) + marginal_damage * emissions)
    if has_inertia:
        v = states[4]
        rate -= curvature * marginal_cost * v
        acceleration = rate * v + (marginal_cost - s - ell) / theta
        acceleration /= 1 + curvature * theta * v**2
        rate -= curvature * theta * v * acceleration
        motion = [v, acceleration]
        start = a - p.initial_abatement
    else:
        v = rate * (s + ell) - marginal_damage - learning - drift(marginal_cost)
        v /= casadi.gradient(marginal_cost, a) + curvature * marginal_cost * (s + ell)
        rate -= curvature * marginal_cost * v
        motion = [v]
        start = PRICE_SCALE * (marginal_cost - s - ell)
    change = casadi.vertcat(
        p.climate_response * emissions,
        PRICE_SCALE * (rate * s - marginal_damage),
        PRICE_SCALE * (rate * ell - learning),
        *motion,
    )
    start = casadi.vertcat(warming - p.initial_temperature, start)
    loss = cost + theta * v**2 / 2 + damages(p, warming)
    levels = casadi.vertcat(a, v, abated, emissions, warming, s, ell, loss)
    change, start, levels = casadi.substitute(
        [change, start, levels], [abated], [cumulative_abatement(p, warming, t)]
    )
    inputs = [t, states, casadi.vertcat(*symbols.values(), theta)]
    slopes, at_start = (casadi.densify(casadi.jacobian(each, states).T) for each in (change, start))
    first = casadi.Function("start", inputs, [start, at_start])
    return _Compiled(first, *(Pointwise(inputs, [each]) for each in (change, slopes, levels)))


class Conditions:
    """The boundary-value problem at one set of parameters."""

    def __init__(self, p: TechnicalChangeParameters, technology: Technology) -> None:
        self.size = 5 if technology.inertia else 4
        self._compiled = _compile(technology.cost, bool(technology.inertia))
        self._numbers = np.array([*(getattr(p, name) for name in _NUMBERS), technology.inertia])
        self._rest = np.array([0.0, p.baseline_emissions, 0.0])[: self.size - 2]
        self._resting = np.eye(self.size)[2:]

    def change(self, time: np.ndarray, states: np.ndarray) -> np.ndarray:
        return self._compiled.change(time, states, self._numbers)[0]

    def jacobian(self, time: np.ndarray, states: np.ndarray) -> np.ndarray:
        (rows,) = self._compiled.jacobian(time, states, self._numbers)
        return rows.reshape(-1, self.size, self.size)

    def start(self, first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        errors, slopes = evaluate(self._compiled.start, 2, [0.0], first, self._numbers)
        return errors[:, 0], slopes

    def end(self, last: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Equation 95: in the end nothing is left to learn, and emissions rest at zero."""
        return last[2:] - self._rest, self._resting

    def policy(self, time: np.ndarray, states: np.ndarray) -> Policy:
        return Policy(time, *self._compiled.levels(time, states, self._numbers)[0].T)
