"""Choosing the environmental parameters so that the model's history follows the data.

The paper searches a grid by eye (section 4.2). Here the gaps in world emissions and in the mean
and deviation of log intensity, all in log points, enter one sum of squares with equal weights.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares, leastsq

from climcal.errors import ConvergenceError
from climcal.estimators.carbon_intensity.transport import CONVERGED
from climcal.solow import dynamics
from climcal.solow.economy import Economy

_MOST_EFFICIENCY = 1e5
_TOLERANCES: dict[str, Any] = {"ftol": 1e-12, "xtol": 1e-10}


class Targets(NamedTuple):
    """What the history should show, one entry a year. Emissions may be missing."""

    years: np.ndarray
    log_means: np.ndarray
    log_deviations: np.ndarray
    log_emissions: np.ndarray
    """Log of world emissions over their level in the first year."""


def match(economy: Economy, targets: Targets, free: Sequence[str]) -> dict[str, float]:
    """Return the best values of the `free` fields, and the root mean square gap as `misfit`.

    The fields are among efficiency, efficiency_gain and sectoral_shift. The slopes are kept within
    the paper's Assumptions 3 and 4, so one may come out at zero.
    """
    time = economy.time(targets.years)
    built, output = dynamics.abatement_built(economy, time), dynamics.log_output(economy, time)
    observed = np.concatenate(targets[1:])
    known = np.isfinite(observed)

    def gaps(values: np.ndarray) -> np.ndarray:
        trial = dataclasses.replace(economy, **dict(zip(free, values, strict=True)))
        mean = dynamics.log_intensity(trial, time, trial.log_mean, built)
        deviation = dynamics.persistence(trial, time) * trial.log_deviation
        emissions = dynamics.log_emissions(trial, output, mean, deviation)
        return (np.concatenate([mean, deviation, emissions]) - observed)[known]

    limits = {
        "efficiency": (1e-2, _MOST_EFFICIENCY),
        "efficiency_gain": (0.0, _MOST_EFFICIENCY),
        "sectoral_shift": (0.0, 0.999 * economy.scale / time.max()),
    }
    lower, upper = np.array([limits[name] for name in free]).T
    start = np.clip([getattr(economy, name) for name in free], lower, upper)
    # MINPACK knows no bounds, but takes a fifth of the time, and the bounds seldom bind.
    with np.errstate(all="ignore"):
        best, _, details, _, status = leastsq(gaps, start, full_output=True, **_TOLERANCES)
    left, converged = details["fvec"], status in CONVERGED
    if not (converged and ((lower < best) & (best < upper)).all() and np.isfinite(left).all()):
        fit = least_squares(gaps, start, bounds=(lower, upper), x_scale="jac", **_TOLERANCES)
        best, left, converged = np.where(fit.active_mask < 0, lower, fit.x), fit.fun, fit.success
    values = dict(zip(free, best.tolist(), strict=True))
    if not converged or (best > 0.99 * upper).any() or values.get("efficiency", 1) < 0.1:
        reached = ", ".join(f"{name} = {value:.4g}" for name, value in values.items())
        raise ConvergenceError(
            f"The Solow model cannot be matched to the data: the search ran off to {reached}."
        )
    return values | {"misfit": float(np.sqrt(np.mean(left**2)))}
