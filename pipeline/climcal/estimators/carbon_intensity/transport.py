"""The empirical transport equation: Garcia Sanchez and Pierrard, section 2.

Under the drift −a·x·exp(−b·t), every log intensity falls by the same amount (Proposition 1), so a
lognormal keeps its deviation and only its log mean moves.
"""

from typing import Any

import numpy as np
from scipy.optimize import leastsq
from scipy.special import exprel

from climcal.errors import ConvergenceError

YEARS_PER_UNIT = 26

_NODES = 160
CONVERGED = (1, 2, 3, 4)
"""The statuses with which MINPACK reports success."""
_MOST_DECAY = 20.0
"""Bound on |b| times the sample's span. Beyond it, all of the fall happens in one instant."""


def fall(a: float, b: float, time: Any) -> Any:
    """Return the fall of log intensity by `time`, a/b·(1 − exp(−b·t)); it is a·t where b is 0."""
    return a * time * exprel(-b * time)


def fit_transport(
    times: np.ndarray, log_means: np.ndarray, log_deviations: np.ndarray
) -> tuple[float, float]:
    """Return the (a, b) that carry the first lognormal, at time 0, closest to the later ones.

    The distance is the integral of the squared gap between densities. The paper sums it on a fixed
    grid; here the nodes follow the data, so that the unit of intensity does not matter.
    """
    means, span = log_means - log_means[0], times.max()
    reach = 7 * log_deviations.max()
    logs = np.linspace(means.min() - reach, means.max() + reach, _NODES)

    def weighted_density(mean: np.ndarray, deviation: Any) -> np.ndarray:
        # With z = ln x, the integral of f(x)² dx is that of (normal(z)·exp(−z/2))² dz.
        return np.exp(-0.5 * ((logs - mean[:, None]) / deviation) ** 2 - logs / 2) / deviation

    observed = weighted_density(means[1:], log_deviations[1:, None])

    # The whole fall and the curvature are nearly orthogonal, unlike a and b.
    def coefficients(point: np.ndarray) -> tuple[float, float]:
        b = point[1] / span
        return float(point[0] / fall(1.0, b, span)), float(b)

    def gaps(point: np.ndarray) -> np.ndarray:
        moved = -fall(*coefficients(point), times[1:])
        return (weighted_density(moved, log_deviations[0]) - observed).ravel()

    start = np.array([-means[times.argmax()], 0.0])
    # This calls MINPACK directly. Going through `least_squares` would treble the time of a draw.
    best, _, details, _, status = leastsq(
        gaps, start, full_output=True, ftol=1e-14, xtol=1e-12, gtol=1e-8, diag=[1.0, 1.0]
    )
    # The Jacobian's triangular factor has the same singular values.
    singular = np.linalg.svd(np.tril(details["fjac"][:, :2]), compute_uv=False)
    if status not in CONVERGED or abs(best[1]) > _MOST_DECAY or singular[1] < 1e-5 * singular[0]:
        path = ", ".join(f"{mean:.3f}" for mean in log_means)
        if abs(np.sign(np.diff(log_means)).sum()) == len(log_means) - 1:
            spread = ", ".join(f"{each:.3f}" for each in log_deviations)
            raise ConvergenceError(
                "The transport equation has no best fit: it needs a steady shift with a fixed "
                f"spread, but the mean of log intensity runs {path} and its deviation {spread}. "
                "Choose other 'fit_years', or fewer economies with 'largest'."
            )
        raise ConvergenceError(
            "The transport equation has no best fit: it needs carbon intensity to move one way, "
            f"but the mean of its log runs {path}. Choose other 'fit_years'."
        )
    return coefficients(best)
