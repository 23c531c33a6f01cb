"""Carbon prices along an optimal path (Campiglio, Dietz and Venmans, equations 23 to 25)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from climcal.models.transition.economy import State
from climcal.models.transition.optimum import Optimum, present_values
from climcal.models.transition.planner import lasting_consumption, lasting_state

USD_PER_TONNE = 1000.0
"""In one trillion dollars per gigatonne."""
_STEP = 1e-30


class _Analytic:
    """NumPy for complex steps, in which only the real part may choose a branch."""

    exp, log = np.exp, np.log

    @staticmethod
    def maximum(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.where(np.real(a) >= np.real(b), a, b)


class Prices(NamedTuple):
    """In dollars per tonne, for each year."""

    scc: np.ndarray
    """The social cost of carbon."""
    subsidy: np.ndarray
    """The value of the learning that a tonne abated brings."""
    total: np.ndarray
    """The shadow price of warming. It is the marginal abatement cost: `charged` plus `subsidy`."""
    charged: np.ndarray
    """The carbon price that emitters pay. Under the best policy it is the social cost."""
    cap: np.ndarray | None = None
    """The shadow price of a cap on warming, if there is one. It is a part of `charged`."""


def derivative(equation: Callable[..., np.ndarray], x: State, name: str) -> np.ndarray:
    """Differentiate one of the economy's equations in the state `name`, exactly to rounding."""
    scale = _STEP * np.maximum(np.abs(getattr(x, name)), 1e-60)
    return np.imag(equation(x._replace(**{name: getattr(x, name) + 1j * scale}), _Analytic)) / scale


def marginal_utility(optimum: Optimum) -> np.ndarray:
    """Return the marginal utility of consumption in each year."""
    economy = optimum.economy
    return economy.consumption(optimum.x, optimum.u) ** -economy.marginal_utility_elasticity


def carbon_prices(optimum: Optimum) -> Prices:
    """Return the prices of a tonne emitted in each year, which warms from the next year on.

    The tax and the subsidy are discounted sums along the path, and owe nothing to the costates.
    """
    economy, utility = optimum.economy, marginal_utility(optimum)
    # The steady state that stands in for the years after the horizon counts as one more year.
    end, weight = State(*optimum.states[-1]), 0.0
    if optimum.terminal_weight:
        lasting = lasting_consumption(economy, end, np) ** -economy.marginal_utility_elasticity
        end, weight = lasting_state(economy, end, np), optimum.terminal_weight * lasting
    x = State(*np.vstack([optimum.states[:-1], end]).T)
    damage, learning = costs_of_warming(optimum, x) * np.append(utility, weight)
    to_dollars, beta = in_dollars(optimum, utility), economy.discount_factor
    scc = to_dollars * _from_next_year(damage, beta)
    return Prices(
        scc=scc,
        subsidy=to_dollars * _from_next_year(learning, beta),
        total=to_dollars * -beta * optimum.costates[1:, State._fields.index("temperature")],
        charged=scc,
    )


def in_dollars(optimum: Optimum, utility: np.ndarray) -> np.ndarray:
    """Return what turns utility per degree into dollars a tonne, given marginal `utility`."""
    economy = optimum.economy
    return USD_PER_TONNE * economy.tcre * economy.effective_labour(optimum.x.time) / utility


def constant_rate_scc(optimum: Optimum, rate: float, years: int) -> np.ndarray:
    """Return each year's SCC by the authors' rule, which has a constant discount `rate`.

    It sums marginal damages from the year of emission to the end of the path's first `years`. The
    rule is in their replication package, and not in the paper; the method page cites the file.
    """
    economy, x = optimum.economy, State(*optimum.states[:years].T)
    damage = costs_of_warming(optimum, x)[0] * economy.effective_labour(x.time)
    return USD_PER_TONNE * economy.tcre * present_values(damage, np.exp(-rate))


def costs_of_warming(optimum: Optimum, x: State) -> np.ndarray:
    """Output lost to one more degree: through damages, and through the experience forgone."""
    economy = optimum.economy
    damage = economy.damage_coefficient * x.temperature * economy.output(x)
    undamaged = economy._replace(damage_coefficient=0.0)
    learning = -derivative(undamaged.output, x, "temperature")
    return np.array([damage, learning * np.exp(-economy.damage_coefficient / 2 * x.temperature**2)])


def _from_next_year(flows: np.ndarray, beta: float) -> np.ndarray:
    return beta * present_values(flows, beta)[1:]
