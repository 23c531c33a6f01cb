"""Newton's method on a stack of yearly equations, whose Jacobian is banded."""

from functools import lru_cache
from typing import Any, NamedTuple

import casadi
import numpy as np
from scipy.linalg import lapack

from climcal.models.pointwise import Pointwise, evaluate

_MOST_FACTORISATIONS = 25
_MOST_INTERPOLATED = 12
_LEAST_DAMPING = 1 / 100
_LONGEST_STEP = 3.0
# While corrections shrink this fast, another with the old Jacobian costs less than a new one.
_REUSE_CONTRACTION = 0.3


class Problem(NamedTuple):
    """One set of values for a stacked system."""

    start: np.ndarray
    """The states of the first year."""
    data: np.ndarray
    """What the equations take as given, one row a year."""
    coefficients: np.ndarray
    """What they take as given in all years."""
    knots: tuple[int, ...] = ()
    """Years, the first and last among them, between which the derivatives are nearly linear."""
    tolerance: float = 1e-8
    """For the last correction, which is still applied. The error left is a small part of it."""


class StackedSystem:
    """Equations `yearly` = 0 for every year, and `terminal` ones for the last.

    The `inputs` are a year's unknowns, the next year's, its data, and the coefficients. There is a
    terminal equation for each forward-looking variable. The states come before those, and start
    from given values. Steps are measured against each unknown, or one if that is larger.
    """

    def __init__(self, inputs: list[Any], yearly: Any, terminal: Any) -> None:
        self._size = inputs[0].numel()
        self._states = self._size - terminal.numel()
        slopes = [casadi.jacobian(each, casadi.vertcat(*inputs[:2])) for each in (yearly, terminal)]
        self._yearly = Pointwise(inputs, [yearly]), Pointwise(inputs, slopes[:1])
        self._terminal = [casadi.Function("end", inputs, [each]) for each in (terminal, slopes[1])]
        # Rows run: the initial conditions, each year's equations, the terminal conditions.
        rows, columns = np.array(casadi.vertcat(*slopes).sparsity().get_triplet())
        offsets = self._states + rows - columns
        self._below, self._above = max(offsets.max(), 0), max(-offsets.min(), 0)
        # Where a year's entries lie in LAPACK's band storage, which has a row for each unknown.
        self._width = 2 * self._below + self._above + 1
        places = columns * self._width + self._below + self._above + offsets
        self._places = places[rows < self._size], places[rows >= self._size]

    def solve(self, guess: np.ndarray, problem: Problem) -> np.ndarray | None:
        """Return the path, or `None` if Newton's method fails.

        Steps are damped by Deuflhard's natural monotonicity test, which compares Newton
        corrections and not residuals, so the equations' units do not matter.
        """
        path = guess.copy()
        path[0, : self._states] = problem.start
        with np.errstate(all="ignore"):
            for count in range(_MOST_FACTORISATIONS):
                if count == _MOST_INTERPOLATED:
                    problem = problem._replace(knots=())
                advanced = self._advance(path, problem)
                if advanced is None:
                    return None
                path, converged = advanced
                if converged:
                    return path
        return None

    def _advance(self, path: np.ndarray, problem: Problem) -> tuple[np.ndarray, bool] | None:
        """Factorise once and go as far as that allows. Return the path, and if it is the answer."""
        factor, pivots = self._factorise(path, problem)
        unit = np.maximum(1, np.abs(path))

        def correct(point: np.ndarray) -> np.ndarray:
            parts = np.zeros(self._states), *self._evaluate(point, problem, order=0)
            residuals = np.concatenate(parts, axis=None)
            step, _ = lapack.dgbtrs(factor, self._below, self._above, -residuals, pivots)
            return step.reshape(path.shape) / unit

        step = correct(path)
        longest = np.abs(step).max()
        if not np.isfinite(longest):
            return None
        if longest < problem.tolerance:
            return path + unit * step, True
        damping = min(1.0, _LONGEST_STEP / longest)
        while True:
            following = correct(path + damping * unit * step)
            contraction = np.linalg.norm(following) / np.linalg.norm(step)
            if contraction < 1 - damping / 4:
                break
            damping /= 2
            if damping < _LEAST_DAMPING:
                return None
        path = path + damping * unit * step
        while np.abs(following).max() >= problem.tolerance:
            if not contraction < _REUSE_CONTRACTION:
                return path, False
            further = correct(path + unit * following)
            contraction = np.linalg.norm(further) / np.linalg.norm(following)
            if contraction < 1:
                path, following = path + unit * following, further
        return path + unit * following, True

    def _evaluate(self, path: np.ndarray, problem: Problem, order: int) -> list[np.ndarray]:
        """Return the yearly and the terminal residuals, or with order 1 their derivatives."""
        years = np.array(problem.knots) if order and problem.knots else np.arange(len(path) - 1)
        given, shared = (path[years], path[years + 1], problem.data[years]), problem.coefficients
        last = evaluate(self._terminal[order], 1, *(each[-1] for each in given), shared)
        return self._yearly[order](*given, shared) + last

    def _factorise(self, path: np.ndarray, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
        yearly, terminal = self._evaluate(path, problem, order=1)
        if problem.knots:
            yearly = _interpolation(problem.knots) @ yearly
        band = np.zeros((path.size, self._width))
        band[: self._states, self._below + self._above] = 1
        firsts = self._size * self._width * np.arange(len(yearly))[:, None]
        band.ravel()[firsts + self._places[0]] = yearly
        band.ravel()[firsts[-1:] + self._places[1]] = terminal
        factor, pivots, _ = lapack.dgbtrf(band.T, self._below, self._above, overwrite_ab=True)
        return factor, pivots


@lru_cache(maxsize=4)
def _interpolation(knots: tuple[int, ...]) -> np.ndarray:
    """Return the matrix that takes values at the knots to values in every year."""
    years = np.arange(knots[-1] + 1)
    return np.column_stack([np.interp(years, knots, unit) for unit in np.eye(len(knots))])
