"""The CES aggregate in logs, M = -ln(Σ θ x^-ρ) / ρ, and its derivatives."""

from typing import NamedTuple

import numpy as np

# Below this |ρ|, dividing by ρ would cost more digits than a series does.
_NEAR_COBB_DOUGLAS = 1e-4
_EXPONENTS = (-600.0, 100.0)


class Aggregate(NamedTuple):
    """The log aggregate of each observation, with its derivatives."""

    value: np.ndarray
    by_rho: np.ndarray
    by_share: np.ndarray
    """One row an input. Holds for changes in the shares that sum to zero."""
    powers: np.ndarray
    """One row an input: (x / aggregate)^-ρ. Times its share, it is the derivative by ln x."""


def aggregate(logs: np.ndarray, shares: np.ndarray, rho: float) -> Aggregate:
    """Aggregate `logs`, which has one row an input. An input of zero, -inf, needs ρ < 0."""
    if abs(rho) < _NEAR_COBB_DOUGLAS and np.isfinite(logs).all():
        return _near_cobb_douglas(logs, shares, -rho)
    exponents = -rho * logs
    shift = np.maximum.reduce(exponents if shares.min() > 0 else exponents[shares > 0])
    exponents -= shift
    # The floor stands for an input of zero. Only an input without a share can reach the ceiling.
    powers = np.exp(exponents.clip(*_EXPONENTS, out=exponents))
    total = shares.dot(powers)
    log_total = np.log(total)
    powers *= 1 / total
    exponents *= powers
    by_rho = (log_total - shares.dot(exponents)) * rho**-2
    return Aggregate((shift + log_total) * (-1 / rho), by_rho, powers * (-1 / rho), powers)


def _near_cobb_douglas(logs: np.ndarray, shares: np.ndarray, power: float) -> Aggregate:
    value = shares @ logs
    if power:
        value = value + np.log1p(shares @ np.expm1(power * (logs - value))) / power
    gaps = logs - value
    x = power * gaps
    by_rho = -shares @ (gaps**2 * (1 / 2 + x * (1 / 3 + x * (1 / 8 + x / 30))))
    by_share = np.expm1(x) / power if power else gaps
    return Aggregate(value, by_rho, by_share, np.exp(x))


def elasticity(rho: float) -> float:
    """Return the elasticity of substitution, which is infinite from ρ = -1 down."""
    return np.inf if rho <= -1 else 1 / (1 + rho)
