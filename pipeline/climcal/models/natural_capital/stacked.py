"""Newton's method on a stack of yearly equations, whose Jacobian is banded."""

from functools import lru_cache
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
        function = casadi.Function("yearly", inputs, [output], {"cse": True})
        self._mapped = lru_cache(maxsize=4)(function.map)
        self._entries = output.nnz()

    def __call__(self, *tables: np.ndarray) -> np.ndarray:
        """Take a table for each input, one row a year, and return the output's non-zeros."""
        years = len(tables[0])
        buffer, evaluate = self._mapped(years).buffer()
        arguments = [np.ascontiguousarray(table, dtype=float) for table in tables]
        for index, argument in enumerate(arguments):
            buffer.set_arg(index, argument.data)
        result = np.empty((years, self._entries))
        buffer.set_res(0, result.data)
        evaluate()
        return result


class _Block:
    """Some equations, with where their derivatives lie in relation to a year's first column."""

    def __init__(self, inputs: list[Any], equations: Any, first_row: int) -> None:
        jacobian = casadi.jacobian(equations, casadi.vertcat(*inputs[:2]))
        self.residuals = Yearly(inputs, casadi.densify(equations))
        self.jacobian = Yearly(inputs, jacobian)
        rows, self.columns = map(np.array, jacobian.sparsity().get_triplet())
        self.offsets = first_row + rows - self.columns


class StackedSystem:
    """Equations `yearly`(now, ahead, data) = 0 for every year, and `terminal` ones for the last.

    There is a terminal equation for each forward-looking variable. The states come before those,
    and start from given values. All should be of order one, since steps are measured in them.
    """

    def __init__(self, now: Any, ahead: Any, data: Any, yearly: Any, terminal: Any) -> None:
        self._size = now.numel()
        self._states = self._size - terminal.numel()
        # Rows run: the initial conditions, each year's equations, the terminal conditions.
        self._yearly = _Block([now, ahead, data], yearly, self._states)
        self._terminal = _Block([now, ahead, data], terminal, self._states + self._size)
        offsets = np.concatenate([self._yearly.offsets, self._terminal.offsets, [0]])
        self._below, self._above = int(offsets.max()), int(-offsets.min())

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
        band[: self._states, diagonal] = 1
        for block, start in (self._yearly, 0), (self._terminal, len(data) - 1):
            columns = self._size * np.arange(start, len(data))[:, None] + block.columns
            entries = block.jacobian(path[start:-1], path[start + 1 :], data[start:])
            band[columns, diagonal + block.offsets] = entries
        factor, pivots, _ = lapack.dgbtrf(band.T, self._below, self._above, overwrite_ab=True)
        return factor, pivots

    def _correction(
        self, factors: tuple[np.ndarray, np.ndarray], path: np.ndarray, data: np.ndarray
    ) -> np.ndarray:
        yearly = self._yearly.residuals(path[:-1], path[1:], data).ravel()
        terminal = self._terminal.residuals(path[-2:-1], path[-1:], data[-1:]).ravel()
        residuals = np.concatenate([np.zeros(self._states), yearly, terminal])
        step, _ = lapack.dgbtrs(factors[0], self._below, self._above, -residuals, factors[1])
        return step.reshape(path.shape)
