"""Point estimates by either method, with their diagnostics and a way to refit a resample."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from climcal.errors import InputError
from climcal.estimators.ces import sqp
from climcal.estimators.ces.kmenta import Kmenta
from climcal.estimators.ces.observations import Observations
from climcal.estimators.ces.problem import MAX_RHO, RETURNS, RHO, Problem
from climcal.estimators.ces.spec import Estimator, Returns
from climcal.results import Account

# The 95% point of chi-squared with one degree of freedom.
_LIKELIHOOD_RATIO = 3.84
_FLAT_WIDTH = 1.0
# A draw needs ρ to about 1e-4, which is far below its sampling error.
_DRAW_TOLERANCE = 1e-9


@dataclass(frozen=True)
class PointFit:
    """One fit. A parameter that was fixed at a number is not among its `values`."""

    values: dict[str, float]
    refit: Callable[[np.ndarray], dict[str, float]]
    """Gives the `values` when each observation appears the given number of times."""
    used: np.ndarray
    mse: float
    warnings: list[str]
    delta_errors: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """By `entity` and by `row`, where the method has errors in closed form."""
    t_values: Mapping[str, float] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    account: Account | None = None


def fit_point(
    name: str, data: Observations, estimator: Estimator, profile: bool = False
) -> PointFit:
    """Fit by Kmenta's regression or by least squares, which also traces a `profile` on request."""
    if estimator.method == "kmenta":
        return _fit_kmenta(name, data)
    return _fit_least_squares(name, data, estimator.returns, profile)


def pose(name: str, data: Observations, returns: Returns) -> Problem:
    """Return the least-squares problem, with returns to scale as `returns` asks."""
    if returns == "kmenta":
        returns = Kmenta(data, name).returns_to_scale()
    problem = Problem.of(data, None if isinstance(returns, str) else returns)
    if len(data) <= problem.unknowns:
        raise InputError(f"{len(data)} rows are too few to fit {problem.unknowns} parameters.")
    return problem


def estimated_values(problem: Problem, point: np.ndarray, returns: Returns) -> dict[str, float]:
    """Name the parameters at `point`, leaving out returns to scale that were fixed at a number."""
    values = problem.parameters(point)
    if not isinstance(returns, str):
        del values["returns_to_scale"]
    return values


def _fit_least_squares(name: str, data: Observations, returns: Returns, profile: bool) -> PointFit:
    problem = pose(name, data, returns)
    kmenta = Kmenta(data, name) if returns == "kmenta" else None
    optima = sqp.local_optima(problem)
    best, tables, warnings = optima[0], {}, []
    if profile:
        traced = sqp.profile(problem, best.point)
        if better := [each.point for each in traced if each.mse < best.mse]:
            best = sqp.local_optima(problem, better)[0]
        rows = sorted({each.point[RHO]: each.mse for each in (*traced, best)}.items())
        tables["profile"] = pd.DataFrame(rows, columns=["rho", "mse"])
        warnings += _flatness(tables["profile"], len(data))

    def refit(counts: np.ndarray) -> dict[str, float]:
        drawn = problem.resampled(counts)
        if kmenta:
            drawn = drawn.holding(RETURNS, kmenta.returns_to_scale(counts))
        return estimated_values(
            drawn, sqp.follow(drawn, best.point, _DRAW_TOLERANCE).point, returns
        )

    values = estimated_values(problem, best.point, returns)
    warnings += _on_bounds(problem, best.point) + _falling_output(values)
    return PointFit(values, refit, np.ones(len(data), bool), best.mse, warnings, tables=tables)


def _fit_kmenta(name: str, data: Observations) -> PointFit:
    kmenta = Kmenta(data, name)
    fit = kmenta.regress()
    values = kmenta.parameters(fit.coefficients)
    first, second = data.names
    terms = [f"ln {first}", f"ln {second}", "squared log ratio", "constant"]
    regression = pd.DataFrame({"term": terms, "coefficient": fit.coefficients})
    errors, t_values = {}, {}
    for unit in ("row",) if data.entities is None else ("row", "entity"):
        covariance, t_values[unit] = kmenta.covariance(fit, clustered=unit == "entity")
        errors[unit] = kmenta.delta_errors(fit.coefficients, covariance)
        spread = np.sqrt(covariance.diagonal())
        regression[f"{unit}_se"] = spread
        regression[f"{unit}_ci_low"] = fit.coefficients - t_values[unit] * spread
        regression[f"{unit}_ci_high"] = fit.coefficients + t_values[unit] * spread
    warnings = _falling_output(values)
    if values["rho"] < -1:
        values["elasticity"] = np.nan
        warnings.append(f"rho is {values['rho']:.3g}, below -1, so it implies no elasticity.")
    if not 0 <= values[f"share_{first}"] <= 1:
        warnings.append(
            "The shares lie outside 0 to 1, so the regression describes no CES function."
        )
    return PointFit(
        values,
        lambda counts: kmenta.parameters(kmenta.regress(counts).coefficients),
        kmenta.used,
        float(np.mean(fit.residuals**2)),
        warnings,
        errors,
        t_values,
        {"kmenta": regression},
        kmenta.account,
    )


def _on_bounds(problem: Problem, point: np.ndarray) -> list[str]:
    warnings, data = [], problem.data
    if point[RHO] <= -1:
        warnings.append(
            "rho is on its lower bound of -1: perfect substitutes, with no finite elasticity."
        )
    elif point[RHO] >= MAX_RHO:
        warnings.append(f"rho is on its upper bound of {MAX_RHO:g}: close to fixed proportions.")
    elif point[RHO] >= problem.upper[RHO]:
        warnings.append(
            f"rho is on its upper bound just below 0, because {data.has_zero.sum():,} rows have "
            "output with an input of zero. Drop them to allow an elasticity below 1."
        )
    shares, exponents = point[problem.shares], point[problem.shares.stop :]
    if (shares > 0).sum() == 1:
        warnings.append("One input has all the weight, so any rho fits as well as this one.")
    bound = [f"share_{name}" for name, share in zip(data.names, shares, strict=True) if share <= 0]
    bound += [
        f"exponent_{part}"
        for (_, part), exponent in zip(data.composites, exponents, strict=True)
        if not 0 < exponent < 1
    ]
    if bound:
        warnings.append(f"On a bound, where a standard error is a poor guide: {', '.join(bound)}.")
    return warnings


def _flatness(profile: pd.DataFrame, rows: int) -> list[str]:
    limit = profile["mse"].min() * np.exp(_LIKELIHOOD_RATIO / rows) + 1e-24
    low, high = profile.loc[profile["mse"] <= limit, "rho"].agg(["min", "max"])
    if high - low < _FLAT_WIDTH:
        return []
    return [
        f"The objective is flat: rho = {low:.3g} and rho = {high:.3g} fit about as well as the "
        "best, even if rows are independent. These data do not pin down the elasticity."
    ]


def _falling_output(values: Mapping[str, float]) -> list[str]:
    falling = values.get("returns_to_scale", 1.0) <= 0
    return ["Returns to scale are not positive: output falls as inputs rise."] if falling else []
