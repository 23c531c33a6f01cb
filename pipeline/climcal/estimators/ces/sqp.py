"""Constrained least squares by sequential quadratic programming, from one start.

Each step minimises a quadratic model of the squared error, within the bounds and with each set of
shares summing to one. The model is Gauss-Newton's, damped as by Levenberg and Marquardt. It is
written out because a general solver, which cannot use the form of least squares, takes many times
longer over a bootstrap draw.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv, dpotrf

from climcal.errors import ConvergenceError
from climcal.estimators.ces.problem import Problem

TOLERANCE = 1e-12
_MAX_STEPS = 500
_UNDAMPED, _MOST_DAMPING = 1e-10, 1e10
# A parameter with less curvature than this does not move the fit, as ρ where one share is 1.
_NO_CURVATURE = 1e-24
# Where ρ > 0, a share below this size moves in logs, and by no more than this in one step.
_TINY_SHARE, _LONGEST_IN_LOGS = 0.01, 5.0


class Optimum(NamedTuple):
    """A local minimum."""

    point: np.ndarray
    mse: float


def minimise(problem: Problem, start: np.ndarray, tolerance: float = TOLERANCE) -> Optimum:
    """Descend until a full step promises to lower the squared error by under `tolerance` of it."""
    weights = problem.weights / problem.weights.sum()
    rounding = 1e-28 * (1 + weights @ problem.data.log_output**2)
    point, damping = start.clip(problem.lower, problem.upper), _UNDAMPED
    with np.errstate(all="ignore"):
        residuals, jacobian = problem.linearise(point)
        mse = weights.dot(residuals**2)
        model = _Model(problem, point, weights, residuals, jacobian)
        for _ in range(_MAX_STEPS):
            trial, promised = model.step(damping)
            negligible = tolerance * mse + rounding
            # A damped step is short anywhere, so only an undamped one can show convergence.
            if promised <= negligible and (
                damping == _UNDAMPED or model.step(_UNDAMPED)[1] <= negligible
            ):
                return Optimum(point, float(mse))

            gain = -np.inf
            if model.allows(trial):
                residuals, jacobian = problem.linearise(trial)
                trial_mse = weights.dot(residuals**2)
                gain = mse - trial_mse
            if gain > 0:
                point, mse, previous = trial, trial_mse, model
                model = _Model(problem, point, weights, residuals, jacobian)
                model.learn_from(previous, residuals)
            else:
                model.correction = None
            damping = _next_damping(damping, gain, promised)
            if damping > _MOST_DAMPING:
                break
    raise ConvergenceError("Least squares did not converge.")


def _next_damping(damping: float, gain: float, promised: float) -> float:
    """Lengthen the steps where the model foretold the gain well, and shorten them where not."""
    if gain > 0.7 * promised:
        return damping / 5 if damping > 1e-6 else _UNDAMPED
    if gain > 0.25 * promised:
        return damping
    return max((3 if gain > 0 else 10) * damping, 1e-4)


class _Model:
    """The quadratic model at a point: a step s lowers the error by 2·descent·s − s·curvature·s.

    In each set of shares, the largest takes up the others' changes. That leaves simple bounds.

    Among complements, a tiny share can fall exponentially as ρ rises, with little change in the
    fit. Straight steps would crawl along that valley by the hundred, so such a share moves in logs.
    """

    def __init__(
        self,
        problem: Problem,
        point: np.ndarray,
        weights: np.ndarray,
        residuals: np.ndarray,
        jacobian: np.ndarray,
    ) -> None:
        self.problem, self.point = problem, point
        self.largest: list[int] = []
        self.tiny: list[int] = []
        for level in problem.levels:
            first, shares = level.shares.start, point[level.shares].tolist()
            self.largest.append(first + shares.index(max(shares)))
            jacobian[level.shares] -= jacobian[self.largest[-1]].copy()
            if point[level.rho] > 0:
                self.tiny += [n for n, share in enumerate(shares, first) if 0 < share < _TINY_SHARE]
        self.weighted = jacobian * weights
        self.curvature = self.weighted.dot(jacobian.T)
        self.descent = self.weighted.dot(residuals)
        self.correction: np.ndarray | None = None
        against_bound = np.where(self.descent > 0, point >= problem.upper, point <= problem.lower)
        held = against_bound | (self.curvature.diagonal() < _NO_CURVATURE)
        self.free = (~held).nonzero()[0]

    def allows(self, trial: np.ndarray) -> bool:
        """Say whether the largest shares, which a step does not bound, stay positive."""
        return all(trial[place] > 0 for place in self.largest)

    def learn_from(self, previous: "_Model", residuals: np.ndarray) -> None:
        """Add the curvature that Gauss-Newton leaves out, by a symmetric rank-one secant update.

        Without it, large residuals make convergence slow. It starts afresh if it spoils convexity.
        """
        if (previous.largest, previous.tiny) != (self.largest, self.tiny):
            return
        step, learnt = self.point - previous.point, previous.correction
        former = previous.weighted.dot(residuals)
        if self.tiny:
            # A derivative by a share's log is carried over, and divided by the new share.
            ratios = np.ones(len(step))
            ratios[self.tiny] = previous.point[self.tiny] / self.point[self.tiny]
            step[self.tiny] = -np.log(ratios[self.tiny]) * self.point[self.tiny]
            former *= ratios
            learnt = None if learnt is None else learnt * ratios * ratios[:, None]
        unexplained = former - self.descent
        if learnt is not None:
            unexplained -= learnt.dot(step)
        correction = unexplained[:, None] * (unexplained / unexplained.dot(step))
        if learnt is not None:
            correction += learnt
        _, not_convex = dpotrf(_among(self.free, self.curvature + correction))
        if not not_convex and np.isfinite(correction).all():
            self.correction = correction

    def step(self, damping: float) -> tuple[np.ndarray, float]:
        """Return the next point, and the gain that the model promises there."""
        curvature = self.curvature if self.correction is None else self.curvature + self.correction
        damped = curvature.copy()
        damped.ravel()[:: len(damped) + 1] *= 1 + damping
        lower = self.problem.lower
        if self.tiny:
            lower = lower.copy()
            lower[self.tiny] = (1 - _LONGEST_IN_LOGS) * self.point[self.tiny]
        trial = self._best_within_bounds(damped, lower)
        if trial is None:
            return self.point, np.nan
        step = trial - self.point
        for place in self.tiny:
            share = self.point[place]
            in_logs = share * np.exp(min(step[place] / share, _LONGEST_IN_LOGS))
            # Logs never reach zero, so it is tried after a full step to it, or the longest step.
            vanishes = trial[place] <= (0 if damping == _UNDAMPED else lower[place])
            trial[place] = 0.0 if vanishes else max(in_logs, trial[place])
        for level, largest in zip(self.problem.levels, self.largest, strict=True):
            trial[largest] += 1 - trial[level.shares].sum()
        return trial, float(2 * step.dot(self.descent) - step.dot(curvature).dot(step))

    def _best_within_bounds(self, curvature: np.ndarray, lower: np.ndarray) -> np.ndarray | None:
        """Head for the model's minimum. At a bound, hold that parameter there and aim again."""
        upper = self.problem.upper
        trial, free, slope = self.point.copy(), self.free, self.descent
        while len(free):
            move = np.zeros(len(trial))
            _, move[free], singular = dposv(_among(free, curvature), slope[free])
            if singular:
                return None
            target = trial + move
            if not np.count_nonzero((target < lower) | (target > upper)):
                return target
            bound = np.where(move < 0, lower, upper)
            room = np.abs((bound - trial)[free] / move[free])
            blocked = free[room.argmin()]
            trial = (trial + room.min() * move).clip(lower, upper)
            trial[blocked] = bound[blocked]
            free = free[free != blocked]
            slope = self.descent - curvature.dot(trial - self.point)
        return trial


def _among(places: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    return matrix.take(places, 0).take(places, 1)
