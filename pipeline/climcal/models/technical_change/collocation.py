"""Fourth-order collocation for a boundary-value problem whose conditions are separated.

The scheme, error measure and mesh rule are those of SciPy's `solve_bvp`. With each condition at one
end, the Newton matrix is banded, which makes a solve up to twice as fast as SciPy's general one.
"""

from typing import NamedTuple, Protocol

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs

from climcal.errors import ConvergenceError

TOLERANCE = 1e-6
_MOST_NODES = 5000
_MOST_NEWTON_STEPS = 25
_SHORTEST_STEP = 2.0**-10
# Newton's error after a step this small is far below the tolerance.
_SETTLED = 1e-7
_LOBATTO = 0.5 + np.sqrt(3 / 7) * np.array([[-0.5], [0.5]])


class Problem(Protocol):
    """States have one row a time."""

    def change(self, time: np.ndarray, states: np.ndarray) -> np.ndarray:
        """The derivative with respect to time."""

    def jacobian(self, time: np.ndarray, states: np.ndarray) -> np.ndarray:
        """The derivative of the change with respect to the states, one matrix a time."""

    def start(self, first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The conditions on the first states, and their Jacobian."""

    def end(self, last: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The conditions on the last states, and their Jacobian."""


class Spline(NamedTuple):
    """Hermite's cubics through states and their changes. SciPy's take 0.3 s to import."""

    time: np.ndarray
    states: np.ndarray
    changes: np.ndarray

    def __call__(self, time: np.ndarray) -> np.ndarray:
        """Return the states at any times. The first and the last cubic go on beyond the ends."""
        interval = np.searchsorted(self.time[1:-1], time, side="right")
        share = (time - self.time[interval]) / np.diff(self.time)[interval]
        return self.within(interval, share[..., None])[0]

    def within(self, interval: np.ndarray, share: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the states and their changes, a `share` of the way through these intervals."""
        step, start = np.diff(self.time)[interval, None], self.states[interval]
        first, last = self.changes[interval], self.changes[interval + 1]
        mean = (self.states[interval + 1] - start) / step
        cubic = first + last - 2 * mean
        square = mean - first - cubic
        states = start + step * share * (first + share * (square + share * cubic))
        return states, first + share * (2 * square + 3 * share * cubic)


def collocate(
    problem: Problem, time: np.ndarray, guess: np.ndarray, tolerance: float = TOLERANCE
) -> Spline:
    """Solve from a guess, refining the mesh until the residual between its nodes is small."""
    with np.errstate(all="ignore"):
        while len(time) <= _MOST_NODES:
            states = _newton(problem, time, guess)
            path = Spline(time, states, problem.change(time, states))
            step = np.diff(time)
            checked = (time[:-1] + _LOBATTO * step).ravel()
            inner, slopes = path.within(np.arange(len(step)), _LOBATTO[..., None])
            change = problem.change(checked, np.concatenate(inner))
            squares = ((np.concatenate(slopes) - change) / (1 + np.abs(change))) ** 2
            error = np.sqrt(49 / 180 * squares.sum(axis=1).reshape(2, -1).sum(axis=0))
            if (error <= tolerance).all():
                return path
            halved = (error > tolerance) & (error < 100 * tolerance)
            thirds = ~(error < 100 * tolerance)
            cuts = (halved, 1 / 2), (thirds, 1 / 3), (thirds, 2 / 3)
            added = [(time[:-1] + share * step)[where] for where, share in cuts]
            time = np.sort(np.concatenate([time, *added]))
            guess = path(time)
    raise ConvergenceError(f"The path needs more than {_MOST_NODES:,} nodes.")


def _newton(problem: Problem, time: np.ndarray, states: np.ndarray) -> np.ndarray:
    """Solve on one mesh. A step is halved until the next one, by the same matrix, is shorter."""
    residual, middles = _residual(problem, time, states)
    left = length = np.inf
    for _ in range(_MOST_NEWTON_STEPS):
        # A matrix that still shortens the steps quickly is kept.
        if not left < length / 50:
            band, below, above = _matrix(problem, time, states, middles)
            factors, pivots, _ = dgbtrf(band, below, above, overwrite_ab=True)
            following = dgbtrs(factors, below, above, residual, pivots)[0].reshape(states.shape)
        step, scale, share = following, 1 + np.abs(states), 1.0
        length = np.abs(step / scale).max()
        while True:
            trial = states - share * step
            residual, middles = _residual(problem, time, trial)
            following = dgbtrs(factors, below, above, residual, pivots)[0].reshape(states.shape)
            left = np.abs(following / scale).max()
            if left < _SETTLED:
                return trial - following
            if left < (1 - share / 4) * length:
                break
            share /= 2
            if share < _SHORTEST_STEP:
                raise ConvergenceError("Newton's method found no better path.")
        states = trial
    raise ConvergenceError(f"Newton's method did not settle in {_MOST_NEWTON_STEPS} steps.")


def _residual(
    problem: Problem, time: np.ndarray, states: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the errors in Simpson's rule and the conditions, and the states between nodes."""
    step, change = np.diff(time)[:, None], problem.change(time, states)
    middles = (states[1:] + states[:-1]) / 2 - step / 8 * (change[1:] - change[:-1])
    between = problem.change((time[1:] + time[:-1]) / 2, middles)
    errors = states[1:] - states[:-1] - step / 6 * (change[:-1] + 4 * between + change[1:])
    parts = problem.start(states[0])[0], errors.ravel(), problem.end(states[-1])[0]
    return np.concatenate(parts), middles


def _matrix(
    problem: Problem, time: np.ndarray, states: np.ndarray, middles: np.ndarray
) -> tuple[np.ndarray, int, int]:
    """Return the residual's Jacobian in LAPACK's banded form, with its two bandwidths."""
    count, size = states.shape
    step, one = np.diff(time)[:, None, None], np.eye(size)
    nodes = problem.jacobian(time, states)
    between = problem.jacobian((time[1:] + time[:-1]) / 2, middles)
    left = -one - step / 6 * (nodes[:-1] + between @ (2 * one + step / 2 * nodes[:-1]))
    right = one - step / 6 * (nodes[1:] + between @ (2 * one - step / 2 * nodes[1:]))
    start, end = problem.start(states[0])[1], problem.end(states[-1])[1]
    first = len(start)
    below, above = size - 1 + first, 2 * size - 1 - first
    band = np.zeros((count, size, 2 * below + above + 1))
    for column in range(size):
        # A node's states enter the interval before it, above `split`, and the one after it.
        split = below + above + first - column
        band[0, column, split - first : split] = start[:, column]
        band[1:, column, split - size : split] = right[:, :, column]
        band[:-1, column, split : split + size] = left[:, :, column]
        band[-1, column, split : split + len(end)] = end[:, column]
    return band.reshape(count * size, -1).T, below, above
