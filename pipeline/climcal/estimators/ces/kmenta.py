"""Kmenta's approximation: equation 10 of Benmir, Mori, Roman and Tarsia.

    ln Y = β0 + β1 ln x1 + β2 ln x2 + β3 (ln x1 − ln x2)² + entity effect

Effects average to zero over the observations, which gives β0 its meaning as the log scale.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from climcal.errors import InputError
from climcal.estimators.ces.form import elasticity
from climcal.estimators.ces.observations import Observations
from climcal.results import Account

_TERMS = 4


class Regression(NamedTuple):
    """The four coefficients, the constant last, with what their errors are made from."""

    coefficients: np.ndarray
    design: np.ndarray
    residuals: np.ndarray


class Kmenta:
    """The regression on those observations that have no zero input and are not singletons."""

    def __init__(self, data: Observations, name: str) -> None:
        if len(data.names) != 2 or data.composites:
            raise InputError(
                "Kmenta's approximation holds for two plain inputs only, but the inputs are "
                f"{', '.join(data.names)}. Use least squares, with returns fixed or free."
            )
        self.names = data.names
        self.account = Account(f"{name}, Kmenta's regression", len(data))
        self.used = ~data.has_zero
        self.account.record("dropped: an input is zero", (~self.used).sum(), self.used.sum())
        codes = (
            np.zeros(len(data), int) if data.entities is None else pd.factorize(data.entities)[0]
        )
        alone = self.used & (np.bincount(codes, self.used)[codes] == 1)
        self.used &= ~alone
        self.account.record("dropped: singletons", alone.sum(), self.used.sum())
        self.codes = pd.factorize(codes[self.used])[0]
        self.entities = int(self.codes.max(initial=0)) + 1
        self.account.require(_TERMS + self.entities)
        first, second = data.logs[:, self.used]
        self.columns = np.array([first, second, (first - second) ** 2, data.log_output[self.used]])

    def regress(self, counts: np.ndarray | None = None) -> Regression:
        """Fit by least squares. `counts` says how often each of all the observations appears."""
        weights = np.ones(len(self.codes)) if counts is None else counts[self.used]
        sizes = np.maximum(np.bincount(self.codes, weights), 1)
        means = np.array([np.bincount(self.codes, weights * row) for row in self.columns]) / sizes
        within = self.columns - means[:, self.codes]
        moments = (within * weights) @ within.T
        size = np.sqrt(self.columns[:3] ** 2 @ weights)
        if not size.all() or np.linalg.eigvalsh(moments[:3, :3] / np.outer(size, size))[0] < 1e-13:
            raise InputError(
                f"Kmenta's regressors are collinear: '{self.names[0]}', '{self.names[1]}' and "
                "their squared log ratio must each vary on their own"
                + (" within entities." if self.entities > 1 else ".")
            )
        slopes = np.linalg.solve(moments[:3, :3], moments[:3, 3])
        overall = self.columns @ weights / weights.sum()
        return Regression(
            np.append(slopes, overall[3] - slopes @ overall[:3]),
            np.vstack([within[:3] + overall[:3, None], np.ones(len(weights))]),
            within[3] - slopes @ within[:3],
        )

    def returns_to_scale(self, counts: np.ndarray | None = None) -> float:
        """Return the one estimate that the approximation is known to get right."""
        return float(self.regress(counts).coefficients[:2].sum())

    def parameters(self, coefficients: np.ndarray) -> dict[str, float]:
        """Return the CES parameters that the coefficients imply."""
        first, second, square, constant = coefficients
        returns = first + second
        rho = float(-2 * square * returns / (first * second))
        return {
            "rho": rho,
            "elasticity": elasticity(rho),
            f"share_{self.names[0]}": float(first / returns),
            f"share_{self.names[1]}": float(second / returns),
            "returns_to_scale": float(returns),
            "scale": float(np.exp(constant)),
        }

    def covariance(self, fit: Regression, clustered: bool) -> tuple[np.ndarray, float]:
        """Return the coefficients' covariance, and the t multiplier of a 95% interval.

        Robust errors are scaled by N / (N − K) with the effects counted in K. Errors clustered by
        entity are scaled by G / (G − 1) · (N − 1) / (N − K) without them, and use t(G − 1).
        """
        rows, groups = len(self.codes), self.entities
        scores = np.linalg.pinv(fit.design.T) * fit.residuals
        if not clustered:
            freedom = rows - _TERMS - groups + 1
            return scores @ scores.T * rows / freedom, float(stdtrit(freedom, 0.975))
        if groups < 2:
            raise InputError("Only one entity has rows with no zero input: one cluster is too few.")
        scores = np.array([np.bincount(self.codes, row) for row in scores])
        correction = groups / (groups - 1) * (rows - 1) / (rows - _TERMS)
        return scores @ scores.T * correction, float(stdtrit(groups - 1, 0.975))

    def delta_errors(self, coefficients: np.ndarray, covariance: np.ndarray) -> dict[str, float]:
        """Return the standard error of each of `parameters` by the delta method."""
        first, second, square, _ = coefficients
        values = self.parameters(coefficients)
        by_rho = 2 * np.array([square / first**2, square / second**2, -1 / first - 1 / second, 0])
        by_share = np.array([second, -first, 0, 0]) / (first + second) ** 2
        slope = values["elasticity"] ** 2 if values["rho"] > -1 else np.nan
        gradients = np.array(
            [by_rho, -slope * by_rho, by_share, -by_share, [1, 1, 0, 0], [0, 0, 0, values["scale"]]]
        )
        errors = np.sqrt(np.einsum("pi,ij,pj->p", gradients, covariance, gradients))
        return dict(zip(values, errors.tolist(), strict=True))
