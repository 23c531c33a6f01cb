"""Constrained least squares by sequential quadratic programming.

Each step minimises a damped, secant-corrected Gauss-Newton model of the squared error, within the
bounds and on the simplex. It is written out because a general solver, which cannot use the form of
least squares, takes many times longer over a bootstrap draw.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv, dpotrf

from climcal.errors import ConvergenceError
from climcal.estimators.ces.problem import RHO, Problem
from climcal.seeding import generator

_MAX_STEPS = 500
_TOLERANCE = 1e-12
_LEAST_DAMPING, _MOST_DAMPING = 1e-10, 1e10
_STARTING_RHOS = (-0.5, -0.9, -0.1, 0.5, 2.0, -0.7, -0.3, 1.0)
_EXTREME_RHOS = (-0.9, 2.0)
_DOMINANT_SHARE = 0.95
_PROFILE_RHOS = (*np.arange(-20, 5) / 20, 0.35, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0)


class Optimum(NamedTuple):
    """A local minimum."""

    point: np.ndarray
    mse: float


def minimise(problem: Problem, start: np.ndarray, tolerance: float = _TOLERANCE) -> Optimum:
    """Descend until a full step promises to lower the squared error by under `tolerance` of it."""
    weights = problem.weights / problem.weights.sum()
    rounding = 1e-28 * (1 + weights @ problem.data.log_output**2)
    point, damping = start.clip(problem.lower, problem.upper), _LEAST_DAMPING
    with np.errstate(all="ignore"):
        residuals, jacobian = problem.linearise(point)
        model, mse = _Model(problem, point, weights, residuals, jacobian), weights @ residuals**2
        for _ in range(_MAX_STEPS):
            trial, promised = model.step(damping)
            small = tolerance * mse + rounding
            if promised <= small and (
                damping == _LEAST_DAMPING or model.step(_LEAST_DAMPING)[1] <= small
            ):
                return Optimum(point, float(mse))
            residuals, jacobian = problem.linearise(trial)
            new_mse = weights @ residuals**2
            gain = mse - new_mse if trial[model.largest] > 0 else -np.inf
            if gain > 0:
                point, mse = trial, new_mse
                last, model = model, _Model(problem, point, weights, residuals, jacobian)
                if damping == _LEAST_DAMPING:
                    model.learn_from(last, residuals)
            else:
                model.correction[:] = 0.0
            if gain > 0.7 * promised:
                damping = damping / 5 if damping > 1e-6 else _LEAST_DAMPING
            elif not gain > 0.25 * promised:
                damping = max((3 if gain > 0 else 10) * damping, 1e-4)
            if damping > _MOST_DAMPING:
                break
    raise ConvergenceError("Least squares did not converge.")


class _Model:
    """The Gauss-Newton model at a point.

    The largest share takes up the others' changes, which leaves only simple bounds.
    """

    def __init__(
        self,
        problem: Problem,
        point: np.ndarray,
        weights: np.ndarray,
        residuals: np.ndarray,
        jacobian: np.ndarray,
    ) -> None:
        self.problem, self.point, self.shares = problem, point, problem.shares
        self.largest = self.shares.start + int(point[self.shares].argmax())
        jacobian[self.shares] -= jacobian[self.largest].copy()
        self.weighted = jacobian * weights
        self.curvature, self.descent = self.weighted @ jacobian.T, self.weighted @ residuals
        self.correction = np.zeros_like(self.curvature)
        held = np.where(self.descent > 0, point >= problem.upper, point <= problem.lower)
        self.free = np.flatnonzero(~held & ~(self.curvature.diagonal() < 1e-24))

    def learn_from(self, last: "_Model", residuals: np.ndarray) -> None:
        """Add the curvature that Gauss-Newton leaves out, by a symmetric rank-one secant update.

        Without it, large residuals make convergence slow. It starts afresh if it spoils convexity.
        """
        if last.largest != self.largest:
            return
        step = self.point - last.point
        miss = last.weighted @ residuals - self.descent - last.correction @ step
        correction = last.correction + miss[:, None] * (miss / (miss @ step))
        curvature = self.curvature + correction
        not_convex = dpotrf(curvature.take(self.free, 0).take(self.free, 1))[1]
        if np.isfinite(correction).all() and not not_convex:
            self.correction = correction

    def step(self, damping: float) -> tuple[np.ndarray, float]:
        """Return the next point, by an active-set method, and the gain that the model promises."""
        lower, upper = self.problem.lower, self.problem.upper
        curvature = self.curvature + self.correction
        matrix = curvature.copy()
        matrix.flat[:: len(matrix) + 1] *= 1 + damping
        trial, free, slope = self.point.copy(), self.free, self.descent
        while len(free):
            move = np.zeros(len(trial))
            _, move[free], failed = dposv(matrix.take(free, 0).take(free, 1), slope[free])
            if failed:
                return self.point, np.nan
            bound = np.where(move < 0, lower, upper)
            room = np.abs((bound - trial)[free] / move[free])
            first = room.argmin()
            if not room[first] < 1:
                trial = (trial + move).clip(lower, upper)
                break
            trial = (trial + room[first] * move).clip(lower, upper)
            trial[free[first]] = bound[free[first]]
            free = free[free != free[first]]
            slope = self.descent - matrix @ (trial - self.point)
        step = trial - self.point
        trial[self.largest] += 1 - trial[self.shares].sum()
        return trial, float(step @ (2 * self.descent - curvature @ step))


def local_optima(problem: Problem, extra: Iterable[np.ndarray] = ()) -> list[Optimum]:
    """Descend from eight spread starts and any `extra`. Return the optima found, best first."""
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


def follow(problem: Problem, near: np.ndarray, tolerance: float) -> Optimum:
    """Descend from `near`, the optimum of a similar problem; search widely if that is in doubt.

    Where one input has nearly all the weight, ρ barely moves the fit, and local optima are common.
    """
    try:
        found = minimise(problem, near, tolerance)
    except ConvergenceError:
        return local_optima(problem)[0]
    if found.point[problem.shares].max() < _DOMINANT_SHARE:
        return found
    starts = [problem.start(rho) for rho in _EXTREME_RHOS]
    return min([found, *_converged(problem, starts, tolerance)], key=lambda each: each.mse)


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


def _converged(
    problem: Problem, starts: Iterable[np.ndarray], tolerance: float = _TOLERANCE
) -> list[Optimum]:
    optima = []
    for start in starts:
        try:
            optima.append(minimise(problem, start, tolerance))
        except ConvergenceError:
            continue
    return sorted(optima, key=lambda optimum: optimum.mse)
