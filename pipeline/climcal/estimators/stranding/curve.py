"""Fitting ψ(x) = ψ1·exp(−ψ2·x) + ψ3 to ranked assets: Campiglio, Dietz and Venmans, section 4.

Given ψ2 the fit is linear, so a search over ψ2 alone finds the global optimum that the paper seeks
by differential evolution. Capital x is in $ trillion and ψ in kg per dollar, or Gt per $ trillion.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import expit, exprel

from climcal.errors import ConvergenceError, InputError
from climcal.estimators.stranding.assets import winsorised
from climcal.estimators.stranding.spec import Curve, Form

_DECAYS = np.log(1e-2 * 4 ** (np.arange(31) / 3))
"""Logs of ψ2 times the sample's capital: from nearly a line to nearly a spike."""
_VANISHED = 100.0
"""From this ψ2·x on, the exponential is taken as zero."""
_UNITS = "Check the units of emissions and assets"


class Fit(NamedTuple):
    """The curve, and the capital at which the area under it is the world's emissions."""

    psi1: float
    psi2: float
    psi3: float
    dirty_capital: float
    r_squared: float


def fit_curve(
    flei: np.ndarray, widths_tn: np.ndarray, tail: float, curve: Curve, form: Form
) -> Fit:
    """Fit the curve through the middle of each asset's bar. `flei` must be sorted, highest first.

    The free form fits all three parameters. The anchored form takes dirty capital as given, and so
    ties ψ3 to the other two; it suits a sample that holds only the dirty tail.
    """
    y, x = winsorised(flei, tail), _middles(flei, widths_tn)
    if y[0] - y[-1] <= 1e-9 * y[0]:
        raise InputError(f"Every asset has a FLEI of {y[0]:.4g} kg/$, so there is no curve to fit.")
    weights = expit(curve.weight_midpoint_tn - x)
    if weights.sum() < 4:
        raise InputError(
            f"Too few assets lie within the first ${curve.weight_midpoint_tn:g} trillion, which "
            f"the fit weights; the sample is worth ${widths_tn.sum():,.0f} trillion. {_UNITS}."
        )
    weights /= weights.sum()
    capital, mean = curve.dirty_capital_tn, weights @ y
    level = curve.emissions_gt / capital if form == "anchored" else mean
    pull, span = weights * (y - level), x[weights > 1e-3 * weights[0]][-1]

    @cache
    def profile(log_decay: float) -> tuple[float, float, float]:
        """Return the change in the sum of squares from a flat line at `level`, with ψ1 and ψ3."""
        decay = np.exp(log_decay) / span
        near = np.searchsorted(x, _VANISHED / decay)
        shape = np.zeros(len(x))
        np.exp(-decay * x[:near], out=shape[:near])
        centre = exprel(-decay * capital) if form == "anchored" else weights @ shape
        shape -= centre
        moment = pull @ shape
        premium = moment / max((weights * shape) @ shape, 1e-300)
        return -premium * moment, premium, level - premium * centre

    decays = np.exp(_DECAYS) / span
    means, moments, squares = _sums_on_grid(x, decays, weights, pull)
    centres = exprel(-decays * capital) if form == "anchored" else means
    spreads = np.maximum(squares - centres * (2 * means - centres), 1e-300)
    grid = -((moments - centres * pull.sum()) ** 2) / spreads
    # The sums lose some digits, so the profile itself confirms each dip.
    dips = np.flatnonzero((grid[1:-1] < grid[:-2]) & (grid[1:-1] <= grid[2:])) + 1
    searches = [
        minimize_scalar(lambda each: profile(each)[0], (before, dip, after), tol=1e-8)
        for before, dip, after in (_DECAYS[place - 1 : place + 2] for place in dips)
        if profile(before)[0] > profile(dip)[0] < profile(after)[0]
    ]
    best = min([_DECAYS[grid.argmin()], *(each.x for each in searches)], key=profile)
    gain, psi1, psi3 = profile(best)
    psi2 = np.exp(best) / span
    # Below the world's average, the only other way to fit is a spike ahead of the first asset.
    if psi1 <= 0 or y[0] <= level:
        raise InputError(
            f"The {form} curve rises, where it must fall: the sample's FLEI averages {mean:.3g} "
            f"kg/$, against {level:.3g} for all dirty capital, so it is no dirty tail. "
            f"{_UNITS}."
        )
    if best in (_DECAYS[0], _DECAYS[-1]):
        shape = "a straight line" if best == _DECAYS[0] else "a single spike"
        raise ConvergenceError(
            f"The {form} curve has no best fit: over these assets it tends to {shape}, so its "
            f"decay rate is not identified. {_UNITS}."
        )
    if form == "free":
        capital = dirty_capital(psi1, psi2, psi3, curve.emissions_gt)
    elif psi3 <= 0:
        raise InputError(
            f"The anchored curve cannot meet curve.emissions_gt ({curve.emissions_gt:g} Gt): its "
            f"tail alone holds {curve.emissions_gt - psi3 * capital:.3g} Gt. {_UNITS}."
        )
    unexplained = (pull @ (y - level) + gain) / (weights @ (y - mean) ** 2)
    return Fit(float(psi1), float(psi2), float(psi3), capital, float(1 - unexplained))


def _sums_on_grid(
    x: np.ndarray, decays: np.ndarray, weights: np.ndarray, pull: np.ndarray
) -> np.ndarray:
    """Return Σ weights·e, Σ pull·e and Σ weights·e² for e = exp(−decay·x), at each of `decays`.

    Every third decay is four times the last, so squaring twice replaces the exponential.
    """
    sums = np.zeros((3, len(decays)))
    for first in range(3):
        shape = np.exp(-decays[first] * x)
        for place in range(first, len(decays), 3):
            near = np.searchsorted(x, _VANISHED / decays[place])
            shape = shape[:near]
            sums[:2, place] = weights[:near] @ shape, pull[:near] @ shape
            shape *= shape
            sums[2, place] = weights[:near] @ shape
            shape *= shape
    return sums


def _middles(flei: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """Return the middle of each bar. Assets that tie have no order, so they are spaced evenly."""
    starts = np.flatnonzero(np.r_[True, flei[1:] < flei[:-1] * (1 - 1e-8)])
    counts = np.diff(starts, append=len(flei))
    even = np.repeat(np.add.reduceat(widths, starts) / counts, counts)
    return np.cumsum(even) - even / 2


def dirty_capital(psi1: float, psi2: float, psi3: float, emissions_gt: float) -> float:
    """Return the capital, in $ trillion, at which the area under the curve is `emissions_gt`.

    It is infinite where the curve falls to zero first.
    """

    def emitted(capital: float) -> float:
        return float(capital * (psi1 * exprel(-psi2 * capital) + psi3))

    if psi3 > 0:
        end = emissions_gt / psi3
    else:
        end = np.log(psi1 / max(-psi3, 1e-300)) / psi2
        if end <= 0 or emitted(end) < emissions_gt:
            return np.inf
    return float(brentq(lambda capital: emitted(capital) - emissions_gt, 0, end * (1 + 1e-12)))
