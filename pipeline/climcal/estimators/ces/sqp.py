"""Constrained least squares by sequential quadratic programming.

Each step minimises the damped Gauss-Newton model of the squared error within the bounds and on
the simplex. It is written out, since a general solver spends most of a bootstrap draw on overhead.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from climcal.errors import ConvergenceError
from climcal.estimators.ces.problem import RHO, Problem
from climcal.seeding import generator

_MAX_STEPS = 500
_LEAST_DAMPING, _MOST_DAMPING = 1e-10, 1e10
_STARTING_RHOS = (-0.5, -0.9, -0.1, 0.5, 2.0, -0.7, -0.3, 1.0)
_PROFILE_RHOS = (*np.arange(-20, 5) / 20, 0.35, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0)


class Optimum(NamedTuple):
    """A local minimum."""

    point: np.ndarray
    mse: float


def minimise(problem: Problem, start: np.ndarray, tolerance: float = 1e-12) -> Optimum:
    """Descend until a full step promises to lower the squared error by under `tolerance` of it."""
    weights = problem.weights / problem.weights.sum()
    exact = 1e-28 * (1 + weights @ problem.data.log_output**2)
    point, damping = start.clip(problem.lower, problem.upper), _LEAST_DAMPING
    with np.errstate(all="ignore"):
        residuals, jacobian = problem.linearise(point)
        mse = weights @ residuals**2
        for _ in range(_MAX_STEPS):
            # The largest share takes up the others' changes, which leaves only simple bounds.
            largest = problem.shares.start + int(point[problem.shares].argmax())
            jacobian[problem.shares] -= jacobian[largest].copy()
            weighted = jacobian * weights
            model = _Model(weighted @ jacobian.T, weighted @ residuals, point, largest, problem)
            if not np.isfinite(model.curvature).all():
                break
            trial, promised = model.step(_LEAST_DAMPING)
            if 0 <= promised <= tolerance * mse + exact:
                return Optimum(point, float(mse))
            while damping < _MOST_DAMPING:
                if damping > _LEAST_DAMPING:
                    trial, promised = model.step(damping)
                residuals, jacobian = problem.linearise(trial)
                gain = mse - weights @ residuals**2
                if gain > 0 and trial[largest] > 0:
                    break
                damping = max(10 * damping, 1e-4)
            else:
                break
            if gain > 0.7 * promised:
                damping = damping / 5 if damping > 1e-6 else _LEAST_DAMPING
            elif gain < 0.25 * promised:
                damping = max(3 * damping, 1e-4)
            point, mse = trial, weights @ residuals**2
    raise ConvergenceError("Least squares did not converge.")


class _Model(NamedTuple):
    curvature: np.ndarray
    descent: np.ndarray
    point: np.ndarray
    largest: int
    problem: Problem

    def step(self, damping: float) -> tuple[np.ndarray, float]:
        """Return the next point, by an active-set method, and the gain that the model promises."""
        point, lower, upper = self.point, self.problem.lower, self.problem.upper
        diagonal = self.curvature.diagonal()
        matrix = self.curvature + np.diag(damping * diagonal)
        held = (point <= lower) & (self.descent <= 0) | (point >= upper) & (self.descent >= 0)
        trial, free = point.copy(), ~held & (diagonal > 1e-24)
        while free.any():
            move = np.zeros(len(point))
            slope = self.descent - matrix @ (trial - point)
            move[free] = np.linalg.solve(matrix[free][:, free], slope[free])
            bound = np.where(move < 0, lower, upper)
            room = np.where(move != 0, (bound - trial) / move, np.inf)
            first = room.argmin()
            trial += min(room[first], 1.0) * move
            if room[first] >= 1:
                break
            trial[first], free[first] = bound[first], False
        step = trial - point
        trial[self.largest] += 1 - trial[self.problem.shares].sum()
        return trial, float(step @ (2 * self.descent - self.curvature @ step))


def local_optima(problem: Problem, extra: Iterable[np.ndarray] = ()) -> list[Optimum]:
    """Descend from eight spread starts and any `extra` ones. Return those that converge, best first."""
    inputs = len(problem.centres)
    starts = [
        problem.start(rho, generator(0, "ces starts", n).dirichlet([2] * inputs) if n else None)
        for n, rho in enumerate(_STARTING_RHOS)
    ]
    optima = _converged(problem, [*starts, *extra])
    if not optima:
        raise ConvergenceError(
            f"Least squares converged from none of its {len(starts)} starts. The data may not "
            "tell the parameters apart: fix the returns to scale, or use fewer inputs."
        )
    return optima


def profile(problem: Problem, near: np.ndarray) -> list[Optimum]:
    """Return the best fit at each ρ on a grid, as far as one is found, working out from `near`."""
    top = problem.upper[RHO]
    grid = [rho for rho in _PROFILE_RHOS if rho <= top]
    found = []
    for side in [r for r in grid[::-1] if r < near[RHO]], [r for r in grid if r > near[RHO]]:
        previous = near
        for rho in side:
            held = problem.holding(RHO, rho)
            for best in _converged(held, [previous]) or _converged(held, [held.start(rho)]):
                found.append(best)
                previous = best.point
    return found


def _converged(problem: Problem, starts: Iterable[np.ndarray]) -> list[Optimum]:
    optima = []
    for start in starts:
        try:
            optima.append(minimise(problem, start))
        except ConvergenceError:
            continue
    return sorted(optima, key=lambda optimum: optimum.mse)
