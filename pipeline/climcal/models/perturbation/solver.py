"""The second-order solution around a steady state.

The method is that of Schmitt-Grohé and Uribe, "Solving dynamic general equilibrium models using a
second-order approximation to the policy function", with an ordered QZ for the first order and a
Sylvester equation for the second.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg

from climcal.errors import ConvergenceError, InputError
from climcal.models.perturbation.model import Model

_STEADY_TOLERANCE = 1e-8
_UNIT_ROOT_TOLERANCE = 1e-9
_SINGULAR = 1e-12
# Past shocks are summed over 2 to this power periods, in which even the largest root fades.
_DOUBLINGS = 40


class BlanchardKahnError(InputError):
    """The model has no stable solution, or many."""


class Moments(NamedTuple):
    """A variable's second-order unconditional mean, and its first-order standard deviation."""

    mean: float
    deviation: float


@dataclass(frozen=True)
class Policy:
    """Next period's states and this period's controls, as quadratics in this period's states.

    The arrays are in deviations from the steady state, divided by `scale`. Their rows are the
    states ahead, then the controls.
    """

    model: Model
    steady: np.ndarray
    scale: np.ndarray
    linear: np.ndarray
    quadratic: np.ndarray
    risk: np.ndarray
    """The constant term's response to the variance of each state's innovation, by column."""
    largest_root: float

    def moments(self, innovations: Mapping[str, float]) -> dict[str, Moments]:
        """Return every variable's moments, given the deviations of independent innovations."""
        variances = self._by_state(innovations) ** 2
        count = len(variances)
        transition, loading = self.linear[:count], self._loading()
        covariance, power = np.diag(variances), transition
        for _ in range(_DOUBLINGS):
            covariance, power = covariance + power @ covariance @ power.T, power @ power
        drift = (np.tensordot(self.quadratic, covariance) + self.risk @ variances) / 2
        mean = loading @ linalg.solve(np.eye(count) - transition, drift[:count])
        mean[count:] += drift[count:]
        deviation = np.sqrt(np.maximum(((loading @ covariance) * loading).sum(axis=1), 0))
        pairs = zip(self.steady + self.scale * mean, self.scale * deviation, strict=True)
        return {
            name: Moments(float(m), float(d))
            for name, (m, d) in zip(self.model.variables, pairs, strict=True)
        }

    def response(self, impulse: Mapping[str, float], periods: int) -> dict[str, np.ndarray]:
        """Return the expected change in every variable after an impulse to states in period 0.

        This is the generalised response of the pruned solution, averaged over other shocks.
        """
        first = self._by_state(impulse)
        count, second, loading = len(first), np.zeros_like(first), self._loading()
        path = np.empty((periods, len(self.steady)))
        for period in range(periods):
            curvature = self.quadratic @ first @ first / 2
            path[period] = loading @ (first + second)
            path[period, count:] += curvature[count:]
            second = self.linear[:count] @ second + curvature[:count]
            first = self.linear[:count] @ first
        return dict(zip(self.model.variables, (path * self.scale).T, strict=True))

    def _loading(self) -> np.ndarray:
        count = len(self.model.states)
        return np.vstack([np.eye(count), self.linear[count:]])

    def _by_state(self, values: Mapping[str, float]) -> np.ndarray:
        vector = np.zeros(len(self.model.states))
        for name, value in values.items():
            vector[self.model.states.index(name)] = value
        return vector / self.scale[: len(vector)]


def perturb(model: Model, steady: Mapping[str, float], p: Mapping[str, float]) -> Policy:
    """Solve `model` to second order, or raise `BlanchardKahnError` with the failed condition."""
    at_rest = np.array([steady[name] for name in model.variables], dtype=float)
    size, count = len(at_rest), len(model.states)
    scale = np.where(np.abs(at_rest) > _SINGULAR, np.abs(at_rest), 1.0)
    first, second = _balanced_derivatives(model, at_rest, scale, p)
    ahead, now = first[:, :size], first[:, size:]
    h, g, largest_root = _first_order(ahead, now, count)

    # How the equations respond to the unknown coefficients: at once, and through next period's.
    loading = np.vstack([np.eye(count), g])
    direct = np.hstack([ahead @ loading, now[:, count:]])
    delayed = np.hstack([np.zeros((size, count)), ahead[:, count:]])
    slopes = np.vstack([loading @ h, loading])
    quadratic = _sylvester(direct, delayed, h, -slopes.T @ second @ slopes)
    surprise = loading.T @ second[:, :size, :size] @ loading + np.tensordot(delayed, quadratic, 1)
    risk = -np.linalg.solve(direct + delayed, np.diagonal(surprise, axis1=1, axis2=2))
    return Policy(model, at_rest, scale, np.vstack([h, g]), quadratic, risk, largest_root)


def _balanced_derivatives(
    model: Model, at_rest: np.ndarray, scale: np.ndarray, p: Mapping[str, float]
) -> tuple[np.ndarray, np.ndarray]:
    """Differentiate in relative deviations, so that no tolerance depends on the model's units."""
    residuals, first, second = model.derivatives(at_rest, p)
    if not all(np.isfinite(part).all() for part in (residuals, first, second)):
        raise ConvergenceError("The equations have no finite derivatives at the steady state.")
    columns = np.tile(scale, 2)
    rows = np.abs(first * columns).max(axis=1)
    rows[rows == 0] = 1
    worst = int(np.argmax(np.abs(residuals) / rows))
    if abs(residuals[worst]) > _STEADY_TOLERANCE * rows[worst]:
        raise ConvergenceError(
            f"The point is no steady state: equation {worst + 1} is off by {residuals[worst]:.3g}."
        )
    second *= np.outer(columns, columns)
    second /= rows[:, None, None]
    return first * columns / rows[:, None], second


def _first_order(
    ahead: np.ndarray, now: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray, float]:
    """Return the states' law of motion, the controls' rule and the largest stable root."""
    try:
        s, t, alpha, beta, _, z = linalg.ordqz(-now, ahead, lambda a, b: np.abs(a) < np.abs(b))
    except ValueError:
        raise ConvergenceError("The stable and unstable roots could not be separated.") from None
    top, bottom = np.abs(alpha), np.abs(beta)
    failed = "The Blanchard-Kahn condition fails:"
    if (np.maximum(top, bottom) < _SINGULAR).any():
        raise BlanchardKahnError(f"{failed} the equations do not determine every variable.")
    if (np.abs(top - bottom) < _UNIT_ROOT_TOLERANCE * bottom).any():
        raise BlanchardKahnError(
            f"{failed} a root lies on the unit circle, so shocks never die out and there are no "
            "unconditional moments."
        )
    stable = int((top < bottom).sum())
    if stable != count:
        outcome = "no stable solution" if stable < count else "many stable solutions"
        raise BlanchardKahnError(
            f"{failed} {stable} roots lie inside the unit circle for {count} states, so the model "
            f"has {outcome}."
        )
    if linalg.svdvals(z[:count, :count]).min() < _SINGULAR:
        raise BlanchardKahnError(
            f"{failed} the stable roots do not span the states (the rank condition)."
        )
    inverse = np.linalg.inv(z[:count, :count])
    h = z[:count, :count] @ np.linalg.solve(t[:count, :count], s[:count, :count]) @ inverse
    return h, z[count:, :count] @ inverse, float((top[:count] / bottom[:count]).max())


def _sylvester(a: np.ndarray, b: np.ndarray, h: np.ndarray, c: np.ndarray) -> np.ndarray:
    """Solve a·X + b·(hᵀ X h) = c for a stack X of symmetric matrices, without forming h ⊗ h.

    Only the rows of X that b touches depend on each other. The rest follow from those.
    """
    ahead = np.flatnonzero(b.any(axis=0))
    inverse = np.linalg.inv(a)
    k, free = inverse @ b[:, ahead], np.tensordot(inverse, c, 1)
    if not len(ahead):
        return free
    coupled = _unit_sylvester(k[ahead], h, free[ahead])
    return free - np.tensordot(k, h.T @ coupled @ h, 1)


def _unit_sylvester(b: np.ndarray, h: np.ndarray, c: np.ndarray) -> np.ndarray:
    """Solve X + b·(hᵀ X h) = c, a column at a time, in the Schur bases that make it triangular."""
    k, u = linalg.schur(b, "complex")
    f, v = linalg.schur(h, "complex")
    target = v.T @ np.tensordot(u.conj().T, c, 1) @ v
    y, identity = np.zeros_like(target), np.eye(len(k))
    for i in range(len(f)):
        earlier = f[:i, i] @ y[:, :i]
        for j in range(i, len(f)):
            known = earlier @ f[:, j] + f[i, i] * (y[:, i, :j] @ f[:j, j])
            triangle = identity + f[i, i] * f[j, j] * k
            y[:, i, j] = y[:, j, i] = linalg.blas.ztrsv(triangle, target[:, i, j] - k @ known)
    return (v.conj() @ np.tensordot(u, y, 1) @ v.conj().T).real
