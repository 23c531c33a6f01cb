"""Newton's method on a stack of yearly equations, whose Jacobian is banded."""

from typing import Any

import casadi
import numpy as np
from scipy.linalg import lapack

_TOLERANCE = 1e-8
_MOST_FACTORISATIONS = 25
_LEAST_DAMPING = 1 / 100
_LONGEST_STEP = 3.0
# While corrections shrink this fast, another with the old Jacobian costs less than a new one.
_REUSE_CONTRACTION = 0.3


class Yearly:
    """A function of one year's columns, evaluated for many years without copying through CasADi."""

    def __init__(self, inputs: list[Any], output: Any) -> None:
        self._function = casadi.Function("yearly", inputs, [output], {"cse": True})

    def __call__(self, *tables: np.ndarray) -> np.ndarray:
        """Take a table for each input, one row a year, and return the output's non-zeros."""
        years = len(tables[0])
        buffer, evaluate = self._function.map(years).buffer()
        arguments = [np.ascontiguousarray(table, dtype=float) for table in tables]
        for index, argument in enumerate(arguments):
            buffer.set_arg(index, argument.data)
        result = np.empty((years, self._function.nnz_out(0)))
        buffer.set_res(0, result.data)
        evaluate()
        return result


class StackedSystem:
    """Equations f(now, ahead, data) = 0 for every year, with the first `states` variables given.

    The other variables look forward, and are closed by being equal in the last two years. All
    should be of order one, since steps and the tolerance are measured in them.
    """

    def __init__(self, now: Any, ahead: Any, data: Any, residuals: Any, states: int) -> None:
        jacobian = casadi.jacobian(residuals, casadi.vertcat(now, ahead))
        self._residuals = Yearly([now, ahead, data], casadi.densify(residuals))
        self._jacobian = Yearly([now, ahead, data], jacobian)
        self._size, self._states = now.numel(), states
        # Rows run: the initial conditions, each year's equations, the terminal conditions.
        rows, self._columns = map(np.array, jacobian.sparsity().get_triplet())
        self._offsets = states + rows - self._columns
        self._below = max(int(self._offsets.max()), self._size)
        self._above = max(int(-self._offsets.min()), 0)

    def solve(self, guess: np.ndarray, data: np.ndarray) -> np.ndarray | None:
        """Return the path from the states in `guess[0]`, or `None` if Newton's method fails.

        Steps are damped by Deuflhard's natural monotonicity test, which compares Newton
        corrections and not residuals, so the equations' units do not matter.
        """
        path = guess
        with np.errstate(all="ignore"):
            for _ in range(_MOST_FACTORISATIONS):
                advanced = self._advance(path, data)
                if advanced is None:
                    return None
                path, correction = advanced
                if np.abs(correction).max() < _TOLERANCE:
                    return path + correction
        return None

    def _advance(self, path: np.ndarray, data: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """Factorise once and go as far as that allows. Return the path and its next correction."""
        factors = self._factorise(path, data)
        step = self._correction(factors, path, data)
        longest = np.abs(step).max()
        if not np.isfinite(longest):
            return None
        if longest < _TOLERANCE:
            return path, step
        damping = min(1.0, _LONGEST_STEP / longest)
        while True:
            following = self._correction(factors, path + damping * step, data)
            contraction = np.linalg.norm(following) / np.linalg.norm(step)
            if contraction < 1 - damping / 4:
                break
            damping /= 2
            if damping < _LEAST_DAMPING:
                return None
        path = path + damping * step
        while contraction < _REUSE_CONTRACTION and np.abs(following).max() >= _TOLERANCE:
            further = self._correction(factors, path + following, data)
            contraction = np.linalg.norm(further) / np.linalg.norm(following)
            if contraction < 1:
                path, following = path + following, further
        return path, following

    def _factorise(self, path: np.ndarray, data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        diagonal = self._below + self._above
        band = np.zeros((path.size, diagonal + self._below + 1))
        columns = self._size * np.arange(len(data))[:, None] + self._columns
        band[columns, diagonal + self._offsets] = self._jacobian(path[:-1], path[1:], data)
        band[: self._states, diagonal] = 1
        last = np.arange(path.size - self._size + self._states, path.size)
        band[last, diagonal], band[last - self._size, diagonal + self._size] = 1, -1
        factor, pivots, _ = lapack.dgbtrf(band.T, self._below, self._above, overwrite_ab=True)
        return factor, pivots

    def _correction(
        self, factors: tuple[np.ndarray, np.ndarray], path: np.ndarray, data: np.ndarray
    ) -> np.ndarray:
        yearly = self._residuals(path[:-1], path[1:], data).ravel()
        terminal = (path[-1] - path[-2])[self._states :]
        residuals = np.concatenate([np.zeros(self._states), yearly, terminal])
        step, _ = lapack.dgbtrs(factors[0], self._below, self._above, -residuals, factors[1])
        return step.reshape(path.shape)
