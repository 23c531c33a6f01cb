"""The least-squares problem of one CES function, in units that make it well conditioned.

Each input is divided by its geometric mean (Klump, McAdam and Willman's normalisation), so no
search depends on the user's units. A point is the vector

    log scale, returns to scale, ρ, each share, each composite's exponent

in those units; `Problem.parameters` converts it back.
"""

from dataclasses import dataclass, replace

import numpy as np

from climcal.errors import InputError
from climcal.estimators.ces.form import aggregate, elasticity
from climcal.estimators.ces.observations import Observations

LOG_SCALE, RETURNS, RHO, FIRST_SHARE = 0, 1, 2, 3
MAX_RHO = 10.0
"""Stands for fixed proportions: the elasticity is 0.09."""
MAX_RHO_WITH_ZEROS = -1e-3
"""From ρ = 0 up, an input of zero would allow no output at all."""


@dataclass(frozen=True)
class Problem:
    """Normalised observations, their weights, and the bounds. Equal bounds fix a parameter."""

    data: Observations
    weights: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    centres: np.ndarray
    ratio_centres: np.ndarray

    @staticmethod
    def of(data: Observations, returns: float | None) -> "Problem":
        """Set up the fit, with returns to scale fixed at `returns` or else free."""
        if not len(data):
            raise InputError("There are no rows.")
        positive = np.isfinite(data.logs)
        centres = data.logs.sum(axis=1, where=positive) / np.maximum(positive.sum(axis=1), 1)
        ratio_centres = data.log_ratios.mean(axis=1)
        fractions = len(data.logs) + len(data.log_ratios)
        top = MAX_RHO if positive.all() else MAX_RHO_WITH_ZEROS
        centred = replace(
            data,
            logs=data.logs - centres[:, None],
            log_ratios=data.log_ratios - ratio_centres[:, None],
            entities=None,
        )
        lower = np.array([-np.inf, -np.inf, -1.0] + [0.0] * fractions)
        upper = np.array([np.inf, np.inf, top] + [1.0] * fractions)
        problem = Problem(centred, np.ones(len(data)), lower, upper, centres, ratio_centres)
        return problem if returns is None else problem.holding(RETURNS, returns)

    @property
    def shares(self) -> slice:
        """Where the shares lie in a point. The exponents follow them."""
        return slice(FIRST_SHARE, FIRST_SHARE + len(self.centres))

    @property
    def unknowns(self) -> int:
        """The number of parameters to estimate."""
        return int((self.lower < self.upper).sum()) - 1

    def holding(self, index: int, value: float) -> "Problem":
        """Return the problem with one parameter fixed."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[index] = upper[index] = value
        return replace(self, lower=lower, upper=upper)

    def resampled(self, counts: np.ndarray) -> "Problem":
        """Return the problem in which each observation appears `counts` times."""
        drawn = counts > 0
        data, upper = self.data.select(drawn), self.upper.copy()
        if upper[RHO] == MAX_RHO_WITH_ZEROS and not data.has_zero.any():
            upper[RHO] = MAX_RHO
        return replace(self, data=data, weights=counts[drawn], upper=upper)

    def linearise(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the residuals, and the derivatives of fitted log output: one row a parameter."""
        shares, returns, logs = self.shares, point[RETURNS], self.data.logs
        count = len(self.ratio_centres)
        if count:
            logs = logs.copy()
            logs[:count] += point[shares.stop :, None] * self.data.log_ratios
        mean = aggregate(logs, point[shares], point[RHO])
        jacobian = np.empty((len(point), len(self.weights)))
        jacobian[LOG_SCALE] = 1.0
        jacobian[RETURNS] = mean.value
        jacobian[RHO] = mean.by_rho
        jacobian[shares] = mean.by_share
        if count:
            parts = point[shares][:count, None] * mean.powers[:count]
            jacobian[shares.stop :] = parts * self.data.log_ratios
        jacobian[RHO:] *= returns
        return self.data.log_output - point[LOG_SCALE] - returns * mean.value, jacobian

    def mse(self, point: np.ndarray) -> float:
        """Return the mean squared error in log output."""
        return float(np.average(self.linearise(point)[0] ** 2, weights=self.weights))

    def start(self, rho: float, shares: np.ndarray | None = None) -> np.ndarray:
        """Return a point near `rho`, with constant returns and by default equal shares."""
        point = np.full(len(self.lower), 0.5)
        point[[LOG_SCALE, RETURNS, RHO]] = 0.0, 1.0, rho
        point[self.shares] = 1 / len(self.centres) if shares is None else shares
        point = point.clip(self.lower, self.upper)
        point[LOG_SCALE] = np.average(self.linearise(point)[0], weights=self.weights)
        return point

    def parameters(self, point: np.ndarray) -> dict[str, float]:
        """Name the parameters at `point`, in the units of the data."""
        rho, exponents = float(point[RHO]), point[self.shares.stop :]
        centres = self.centres.copy()
        centres[: len(exponents)] += exponents * self.ratio_centres
        # The aggregate of the inputs 1 / mean gives both the shares and the shift in scale.
        unit = aggregate(-centres[:, None], point[self.shares], rho)
        shares = point[self.shares] * unit.powers[:, 0]
        shares /= shares.sum()
        with np.errstate(over="ignore"):
            scale = np.exp(point[LOG_SCALE] + point[RETURNS] * unit.value[0])
        parts = [f"exponent_{part}" for _, part in self.data.composites]
        return {
            "rho": rho,
            "elasticity": elasticity(rho),
            **{f"share_{name}": float(x) for name, x in zip(self.data.names, shares, strict=True)},
            **dict(zip(parts, exponents.tolist(), strict=True)),
            "returns_to_scale": float(point[RETURNS]),
            "scale": float(scale),
        }
