"""A conservative upwind solver of the transport equation, for any starting density."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from climcal.errors import ConvergenceError, InputError

Drift = Callable[[float, np.ndarray], np.ndarray]

_COURANT = 0.9
_LEAST_STEPS = 50
_MOST_STEPS = 1_000_000


def transport(
    drift: Drift, edges: ArrayLike, density: ArrayLike, times: Iterable[float]
) -> np.ndarray:
    """Solve ∂u/∂t + ∂(F·u)/∂x = 0 (equation 1) from time 0, and return one density a time.

    `density` holds the mean over each cell between the `edges`, which need not be even. Mass only
    passes between neighbouring cells, so the total is kept; what reaches an end stays in the last
    cell. Each step is as long as keeps every cell from emptying. The error is of first order.
    """
    edges, times = np.asarray(edges, dtype=float), [float(time) for time in times]
    widths, inner = np.diff(edges), edges[1:-1]
    current = np.array(density, dtype=float)
    if len(edges) < 3 or not (np.isfinite(edges).all() and (widths > 0).all()):
        raise InputError("'edges' must be at least three rising numbers.")
    if current.shape != widths.shape or not (np.isfinite(current) & (current >= 0)).all():
        raise InputError(f"'density' must be {len(widths)} numbers, one a cell, none negative.")
    if not times or not (np.isfinite(times).all() and (np.diff([0.0, *times]) >= 0).all()):
        raise InputError("'times' must rise from zero or later.")

    now, steps, densities = 0.0, 0, []
    flux, leaving = np.zeros(len(edges)), np.zeros(len(widths))
    for time in times:
        while now < time:
            speed = drift(now, inner)
            right, left = np.maximum(speed, 0), np.minimum(speed, 0)
            leaving[:-1], leaving[-1] = right, 0
            leaving[1:] -= left
            rate = (leaving / widths).max()
            steps += 1
            if not np.isfinite(rate) or steps > _MOST_STEPS or rate * (time - now) > _MOST_STEPS:
                raise ConvergenceError(
                    f"The drift at time {now:.3g} is not finite, or too fast for cells this narrow."
                )
            # A drift that is still now may not stay so, hence the second bound.
            step = min(_COURANT / max(rate, 1e-300), times[-1] / _LEAST_STEPS, time - now)
            flux[1:-1] = right * current[:-1] + left * current[1:]
            current = current - step * (flux[1:] - flux[:-1]) / widths
            now = time if step == time - now else now + step
        densities.append(current)
    return np.array(densities)
