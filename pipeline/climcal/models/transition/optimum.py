"""The planner's optimum from any state, by differential dynamic programming.

Each iteration is a Newton step for all years at once, at a cost linear in the horizon. Every
iterate is a feasible path, so welfare itself judges the step.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from climcal.errors import ConvergenceError
from climcal.models.transition.economy import Controls, Economy, State, initial_state
from climcal.models.transition.parameters import TransitionParameters
from climcal.models.transition.sweeps import Expansion, investors_sweeps, sweeps

TOLERANCE = 1e-7
"""The largest error allowed in any year's first-order condition, per dollar of investment."""
ROUNDING = 1e-13
"""The relative error with which welfare is summed."""


@dataclass(frozen=True)
class Optimum:
    """An optimal path. Arrays have one row a year; states and costates include the year after."""

    economy: Economy
    terminal_weight: float
    """1/(1 − β) if the years after the horizon are valued, and otherwise 0."""
    states: np.ndarray
    controls: np.ndarray
    costates: np.ndarray
    """The derivative of each year's `values` in its first five states."""
    values: np.ndarray
    """Discounted utility from each year on, with utility (c^(1−η) − 1)/(1 − η)."""
    gains: np.ndarray
    """The derivative of each year's controls in its first five states."""
    residual: float
    """The largest error in a first-order condition, per dollar of investment."""
    iterations: int

    @property
    def x(self) -> State:
        """The states in the years with a choice, by name."""
        return State(*self.states[:-1].T)

    @property
    def u(self) -> Controls:
        """The controls, by name."""
        return Controls(*self.controls.T)


class Penalty(NamedTuple):
    """The welfare of 2025 that eventual warming costs besides damages: a parabola about a cap."""

    cap: float
    slope: float
    curvature: float

    def slope_at(self, warming: float) -> float:
        """Return the cost of one more degree."""
        return self.slope + self.curvature * (warming - self.cap)


class _Path(NamedTuple):
    states: np.ndarray
    controls: np.ndarray
    rewards: np.ndarray
    """Each year's utility, and last the terminal value."""
    welfare: float
    end_slope: np.ndarray
    end_curvature: np.ndarray


def optimise(
    p: TransitionParameters,
    start: State | None = None,
    near: Optimum | None = None,
    economy: Economy | None = None,
    most_iterations: int = 500,
    tolerance: float = TOLERANCE,
) -> Optimum:
    """Maximise welfare over `p.horizon_years` years from `start`, by default the state in 2025.

    `near` is the optimum of a similar problem, from which to begin. Nothing else is remembered
    between calls. `economy` replaces the one that `p` describes.
    """
    search = Search(p, economy or Economy.of(p), initial_state(p) if start is None else start)
    return search.solve(near, most_iterations, tolerance)


def present_values(flows: np.ndarray, discount_factor: float) -> np.ndarray:
    """Return, for each year, the discounted sum of the flows from that year on."""
    sums = accumulate(flows[::-1].tolist(), lambda later, now: now + discount_factor * later)
    return np.array(list(sums))[::-1]


class Search:
    """One problem, over `years` from `start`. By default it is the planner's.

    `given` makes it the investors' problem, and has a row for each year and one for the end.
    """

    def __init__(
        self,
        p: TransitionParameters,
        economy: Economy,
        start: State,
        years: int | None = None,
        penalty: Penalty | None = None,
        given: np.ndarray | None = None,
    ) -> None:
        self.economy, self.years = economy, years or p.horizon_years
        beta = self.economy.discount_factor
        self.weight = 1 / (1 - beta) if p.terminal_value and p.has_optimum else 0.0
        self.coefficients = np.array([*self.economy, self.weight])
        self.discounts = beta ** np.arange(self.years + 1)
        self.start = np.array(start, dtype=float)
        self.penalty = penalty
        self.given = [] if given is None else [given[:-1]]
        self.given_at_end = [] if given is None else [given[-1]]
        self.sweeps = sweeps() if given is None else investors_sweeps()

    def solve(
        self, near: Optimum | None, most_iterations: int = 500, tolerance: float = TOLERANCE
    ) -> Optimum:
        """Return the optimum, starting from a similar one or else from a rule of thumb."""
        path = self.guess() if near is None else self.follow(near)
        return self.climb(path, most_iterations, tolerance)

    def solve_from(self, starts: Iterable[Optimum | None], tolerance: float = TOLERANCE) -> Optimum:
        """Try each of these starts that there is, and last the rule of thumb."""
        for near in filter(None, starts):
            with suppress(ConvergenceError):
                return self.solve(near, 200, tolerance)
        return self.solve(None, tolerance=tolerance)

    def replay(self, controls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the states and the `values` that these controls lead to."""
        reference = np.tile(self.start, (self.years, 1))
        no_feedback = np.zeros((*controls.shape, len(self.start) - 1))
        path = self._simulate(reference, controls, no_feedback)
        return path.states, present_values(path.rewards, self.economy.discount_factor)

    def guess(self) -> _Path:
        known = *self.given, self.coefficients
        return self._path(*self.sweeps.guess(self.years, self.start, *known))

    def follow(self, near: Optimum) -> _Path:
        """Apply the feedback rule of another optimum, matching its years to ours."""
        offset = round(self.start[-1] - near.states[0, -1])
        rows = np.clip(np.arange(self.years) + offset, 0, len(near.controls) - 1)
        return self._simulate(near.states[rows], near.controls[rows], near.gains[rows])

    def climb(self, path: _Path, most_iterations: int, tolerance: float) -> Optimum:
        if not np.isfinite(path.welfare):
            raise ConvergenceError("The transition model found no path with positive consumption.")
        damping, expansion = 0.0, self._expand(path)
        for iteration in range(1, most_iterations + 1):
            end = np.concatenate([path.end_slope, path.end_curvature])
            shared = self.economy.discount_factor, damping
            found = self.sweeps.backward(self.years, end, *expansion, shared)
            _, step, gains, gain = (each[::-1] for each in found)
            expected = float(self.discounts[:-1] @ gain[:, 0])
            length, path = self._line_search(path, step, gains, expected)
            expansion = self._expand(path)
            costates, slopes = self.sweeps.adjoint(self.years, path.end_slope, expansion.slopes, ())
            lower, upper, scale = expansion.limits.reshape(self.years, 3, -1).swapaxes(0, 1)
            residual = float(np.abs(np.clip(slopes / scale, lower, upper)).max())
            if residual < tolerance:
                costates = np.vstack([costates[::-1], path.end_slope])
                return self.optimum([*path[:3], costates, gains], residual, iteration)
            if length == 1:
                damping = damping / 10 if damping > 1e-3 else 0.0
            elif length < 0.2:
                damping = max(10 * damping, 0.01)
            if damping > 1e8:
                break
        raise ConvergenceError(
            f"The transition model did not converge: after {iteration} iterations a "
            f"first-order condition is still off by {residual:.2g}."
        )

    def _expand(self, path: _Path) -> Expansion:
        """Expand around each year of a path, from the last to the first."""
        years = path.states[-2::-1], path.controls[::-1], *(each[::-1] for each in self.given)
        return Expansion(*self.sweeps.expand(*years, self.coefficients))

    def _line_search(
        self, path: _Path, step: np.ndarray, gains: np.ndarray, expected: float
    ) -> tuple[float, _Path]:
        noise = ROUNDING * float(self.discounts @ (1 + np.abs(path.rewards)))
        for length in 0.5 ** np.arange(7):
            trial = self._simulate(path.states[:-1], path.controls + length * step, gains)
            if trial.welfare - path.welfare >= 0.01 * length * max(expected, 0) - noise:
                return length, trial
        return 0.0, path

    def _simulate(self, reference: np.ndarray, planned: np.ndarray, gains: np.ndarray) -> _Path:
        rule = reference, planned, gains, *self.given
        return self._path(*self.sweeps.forward(self.years, self.start, *rule, self.coefficients))

    def _path(self, states: np.ndarray, controls: np.ndarray, rewards: np.ndarray) -> _Path:
        end = self.sweeps.terminal(1, states[-1], *self.given_at_end, self.coefficients)
        if self.penalty:
            costs = self._costs(self.penalty, states[-1])
            end = [own - cost for own, cost in zip(end, costs, strict=True)]
        value, (slope,), (curvature,) = end
        rewards = np.append(rewards, value)
        welfare = float(self.discounts @ rewards) if np.isfinite(rewards).all() else -np.inf
        return _Path(np.vstack([self.start, states]), controls, rewards, welfare, slope, curvature)

    @np.errstate(all="ignore")  # A trial path may overflow. The line search then rejects it.
    def _costs(self, penalty: Penalty, end: np.ndarray) -> list[np.ndarray]:
        """Return the penalty with its slope and curvature, in the last year's utility."""
        warming, slope, curvature = self.sweeps.limit(1, end, self.coefficients)
        price = penalty.slope_at(warming.item())
        costs = (
            (warming - penalty.cap) * (penalty.slope + price) / 2,
            price * slope,
            price * curvature + penalty.curvature * np.outer(slope, slope).ravel(),
        )
        return [each / self.economy.discount_factor ** end[-1] for each in costs]

    def optimum(self, arrays: Sequence[np.ndarray], residual: float, iterations: int) -> Optimum:
        """Return a path's states, controls, rewards, costates and gains as a result."""
        states, controls, rewards, costates, gains = arrays
        return Optimum(
            economy=self.economy,
            terminal_weight=self.weight,
            states=states,
            controls=controls,
            costates=costates,
            values=present_values(rewards, self.economy.discount_factor),
            gains=gains.reshape(self.years, controls.shape[1], -1),
            residual=residual,
            iterations=iterations,
        )
