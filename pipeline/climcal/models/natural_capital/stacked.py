"""Newton's method on a stack of yearly equations, whose Jacobian is banded."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import casadi
import numpy as np
from scipy.linalg import lapack

from climcal.models.pointwise import Pointwise, evaluate

ROUGH = 1e-3
"""The tolerance of a path that serves only as a start. Solving at the knots is enough for it."""
_MOST_FACTORISATIONS = 25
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
    """Years between which the path is nearly linear, among them the first and the last two."""
    tolerance: float = 1e-8
    """For the last correction, which is still applied. The error left is a small part of it."""


class _Band:
    """Where the derivatives of the yearly and the terminal equations lie in LAPACK's storage."""

    def __init__(self, yearly: casadi.Sparsity, terminal: casadi.Sparsity) -> None:
        size = yearly.size1()
        self._states = size - terminal.size1()
        # Rows run: the initial conditions, each year's equations, the terminal conditions.
        rows, columns = np.array(casadi.vertcat(yearly, terminal).get_triplet())
        offsets = self._states + rows - columns
        self._below, self._above = max(offsets.max(), 0), max(-offsets.min(), 0)
        # The storage has a row for each unknown.
        self._shape = size, 2 * self._below + self._above + 1
        places = columns * self._shape[1] + self._below + self._above + offsets
        self._places = places[rows < size], places[rows >= size]

    def factorise(self, yearly: np.ndarray, terminal: np.ndarray) -> Callable[..., np.ndarray]:
        """Return a function from those equations' residuals to Newton's correction."""
        band, widths = np.zeros((len(yearly) + 1, *self._shape)), (self._below, self._above)
        band[0, : self._states, sum(widths)] = 1
        firsts = band[0].size * np.arange(len(yearly))[:, None]
        band.ravel()[firsts + self._places[0]] = yearly
        band.ravel()[firsts[-1:] + self._places[1]] = terminal
        matrix = band.reshape(-1, self._shape[1]).T
        factor, pivots, _ = lapack.dgbtrf(matrix, *widths, overwrite_ab=True)

        def correction(*residuals: np.ndarray) -> np.ndarray:
            right = -np.concatenate([np.zeros(self._states), *residuals], axis=None)
            return lapack.dgbtrs(factor, *widths, right, pivots)[0].reshape(len(band), -1)

        return correction


class StackedSystem:
    """Equations `yearly` = 0 for every year, and `terminal` ones for the last.

    The `inputs` are a year's unknowns, the next year's, its data, and the coefficients. There is a
    terminal equation for each forward-looking variable. The states come before those, and start
    from given values. Steps are measured against each unknown, or one if that is larger.
    """

    def __init__(self, inputs: list[Any], yearly: Any, terminal: Any) -> None:
        slopes = [casadi.jacobian(each, casadi.vertcat(*inputs[:2])) for each in (yearly, terminal)]
        self._yearly = Pointwise(inputs, [yearly]), Pointwise(inputs, slopes[:1])
        self._terminal = [casadi.Function("end", inputs, [each]) for each in (terminal, slopes[1])]
        pattern, last = (each.sparsity() for each in slopes)
        self._entries = np.array(pattern.find())
        self._band = _Band(pattern, last)
        self._band_at_knots = _Band(casadi.Sparsity.dense(pattern.shape), last)

    def solve(self, guess: np.ndarray, problem: Problem) -> np.ndarray | None:
        """Return the path, or `None` if Newton's method fails.

        Most steps are taken on a far smaller problem, whose path is linear between the knots and
        meets the equations halfway between them. Its solution is the start for all the years.
        """
        path, knots = guess.copy(), list(problem.knots)
        path[0, : len(problem.start)] = problem.start
        if knots:
            rough = self._newton(path[knots], problem._replace(tolerance=ROUGH))
            if rough is None:
                return None
            path += _interpolation(problem.knots) @ (rough - path[knots])
            if problem.tolerance >= ROUGH:
                return path
        return self._newton(path, problem._replace(knots=()))

    @np.errstate(all="ignore")
    def _newton(self, path: np.ndarray, problem: Problem) -> np.ndarray | None:
        """Solve at the knots if there are any, and otherwise in every year.

        Steps are damped by Deuflhard's natural monotonicity test, which compares Newton
        corrections and not residuals, so the equations' units do not matter.
        """
        for _ in range(_MOST_FACTORISATIONS):
            advanced = self._advance(path, problem)
            if advanced is None:
                return None
            path, converged = advanced
            if converged:
                return path
        return None

    def _advance(self, path: np.ndarray, problem: Problem) -> tuple[np.ndarray, bool] | None:
        """Factorise once and go as far as that allows. Return the path, and if it is the answer."""
        correction = self._factorise(path, problem)
        unit = np.maximum(1, np.abs(path))

        def correct(point: np.ndarray) -> np.ndarray:
            return correction(*self._evaluate(point, problem, order=0)) / unit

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
        now, ahead, data, shared = path[:-1], path[1:], problem.data, problem.coefficients
        if problem.knots:
            years, shares = _halfway(problem.knots)
            now, ahead = (now + share * (ahead - now) for share in shares)
            data = data[years]
        last = evaluate(self._terminal[order], 1, now[-1], ahead[-1], data[-1], shared)
        return self._yearly[order](now, ahead, data, shared) + last

    def _factorise(self, path: np.ndarray, problem: Problem) -> Callable[..., np.ndarray]:
        yearly, terminal = self._evaluate(path, problem, order=1)
        if not problem.knots:
            return self._band.factorise(yearly, terminal)
        # Each of the two years depends on the knot before it and on the one after.
        slopes = np.zeros((len(yearly), 2 * path.shape[1] ** 2))
        slopes[:, self._entries] = yearly
        (now, ahead), shares = np.hsplit(slopes, 2), _halfway(problem.knots)[1]
        after = shares[0] * now + shares[1] * ahead
        return self._band_at_knots.factorise(np.hstack([now + ahead - after, after]), terminal)


@lru_cache(maxsize=4)
def _halfway(knots: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Return the year in the middle of each interval, and how far through it and the next lie."""
    lengths = np.diff(knots)
    passed = lengths // 2
    return knots[:-1] + passed, (np.array([passed, passed + 1]) / lengths)[..., None]


@lru_cache(maxsize=4)
def _interpolation(knots: tuple[int, ...]) -> np.ndarray:
    """Return the matrix that takes values at the knots to values in every year."""
    years = np.arange(knots[-1] + 1)
    return np.column_stack([np.interp(years, knots, unit) for unit in np.eye(len(knots))])
