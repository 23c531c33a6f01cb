"""The paper's estimator, which it calls GMM: a normal pseudo-likelihood of both equations.

LL = ½ Σₖ [−½N·ln(2πsₖ²) − Qₖ/(2sₖ²)], where Qₖ is the sum of equation k's squared errors and sₖ²
their variance at the same parameters. As published, N counts every row, so that a missing error
counts as zero, and the variance is centred.
"""

from functools import cached_property

import numpy as np

from climcal.estimators.technical_change.equations import Equation, Errors, Sample


class _Term:
    """One equation's part of −LL, as a function of Q and the variance."""

    def __init__(self, errors: Errors, sample: Sample, as_published: bool) -> None:
        self.errors = errors
        self.weight, self.error = errors.equation.rows.weight, errors.errors
        self.counted = sample if as_published else errors.equation.rows
        self.observed, self.count = self.weight.sum(), self.counted.weight.sum()
        self.centring = as_published / self.observed
        self.weighted = self.weight * self.error
        self.total, self.squares = self.weighted.sum(), self.weighted @ self.error
        self.variance = (self.squares - self.centring * self.total**2) / (self.observed - 1)
        self.value = (
            self.count * np.log(2 * np.pi * self.variance) + self.squares / self.variance
        ) / 4

    @cached_property
    def gradients(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Those of the sum of errors, of Q and of the variance."""
        total, squares = self.errors.sums(np.array([self.weight, 2 * self.weighted]))
        variance = (squares - 2 * self.centring * self.total * total) / (self.observed - 1)
        return total, squares, variance

    def derivatives(self, rough: bool = False) -> tuple[np.ndarray, np.ndarray]:
        total, squares, variance = self.gradients
        v = self.variance
        by_variance = (self.count / v - self.squares / v**2) / 4
        by_squares = 1 / (4 * v) + by_variance / (self.observed - 1)
        gradient = squares / (4 * v) + by_variance * variance
        if rough:
            return gradient, self.errors.curvature(2 * by_squares * self.weight)
        by_mean = -2 * self.centring * by_variance / (self.observed - 1)
        hessian = self.errors.curvature(
            2 * by_squares * self.weight,
            2 * by_squares * self.weighted + by_mean * self.total * self.weight,
        )
        hessian += by_mean * np.outer(total, total)
        hessian += (2 * self.squares / v - self.count) / (4 * v**2) * np.outer(variance, variance)
        hessian -= (np.outer(squares, variance) + np.outer(variance, squares)) / (4 * v**2)
        return gradient, hessian

    def scores(self, scenarios: int) -> tuple[np.ndarray, np.ndarray]:
        """Each scenario's share of the gradient: first as the paper has it, then in full.

        The paper's share treats the variance as a function of the parameters alone. The full one
        is the derivative of the gradient with respect to the scenario's weight, so it also counts
        the scenario's own part in the variance. That part is large when errors are missing.
        """
        v, n, errors = self.variance, self.observed, self.errors
        own_count = np.bincount(self.counted.scenario, self.counted.weight, scenarios)
        own_n, own_total, own_squares = (
            np.bincount(errors.equation.rows.scenario, each, scenarios)
            for each in (self.weight, self.weighted, self.weighted * self.error)
        )
        total, squares, variance = self.gradients
        own_total_gradient, own_squares_gradient = (
            errors.sums_by_scenario(each * errors.gradient, scenarios)
            for each in (self.weight, 2 * self.weighted)
        )
        published = own_squares_gradient + np.outer(own_count - own_squares / v, variance)
        published /= 4 * v

        mean = self.centring * self.total
        own_v = (own_squares - 2 * mean * own_total + (mean**2 - v) * own_n) / (n - 1)
        own_mean = self.centring * (own_total - mean * own_n)
        through_v = ((2 * self.squares / v - self.count) * variance - squares) / (4 * v**2)
        # The derivative in the variance, times the scenario's part in the variance's gradient.
        by_sum = (self.count / v - self.squares / v**2) / (4 * (n - 1))
        own = np.column_stack([own_v, -2 * by_sum * own_mean, -by_sum * own_n])
        full = published + own @ np.array([through_v, total, variance])
        full += by_sum * (own_squares_gradient - 2 * mean * own_total_gradient)
        return published, full


class Likelihood:
    """−LL at one parameter vector."""

    def __init__(
        self, equations: list[Equation], sample: Sample, as_published: bool, values: np.ndarray
    ) -> None:
        self.values, self._sample = values, sample
        self.errors = [Errors(equation, values) for equation in equations]
        self._terms = [_Term(errors, sample, as_published) for errors in self.errors]
        self.objective = float(sum(term.value for term in self._terms))

    def derivatives(self, rough: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Return the gradient and the Hessian, or if `rough` Gauss-Newton's stand-in for it."""
        gradients, hessians = zip(*(term.derivatives(rough) for term in self._terms), strict=True)
        return np.sum(gradients, axis=0), np.sum(hessians, axis=0)

    def influences(self, hessian: np.ndarray, free: np.ndarray) -> np.ndarray:
        """Return how far each scenario pulls the optimum: by the paper's scores, and in full."""
        inverse = np.zeros((len(free), len(free)))
        inverse[np.ix_(free, free)] = np.linalg.inv(hessian)
        scenarios = self._sample.scenario[-1] + 1
        return -np.sum([term.scores(scenarios) for term in self._terms], axis=0) @ inverse
