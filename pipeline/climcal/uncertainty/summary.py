"""Intervals, their Monte Carlo error, and the sources of the spread."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from climcal.numerics.quantiles import quantiles

UNEXPLAINED = "not attributed"
_TAIL = 0.025
_QUANTILES = {"ci_low": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "ci_high": 0.975}
END_ERRORS = ["mc_error_ci_low", "mc_error_ci_high"]
_COLUMNS = ["draws", "mean", "std_dev", *_QUANTILES, "mc_error_mean", *END_ERRORS]
_DRAWS_PER_TERM = 4


@np.errstate(invalid="ignore")
def intervals(draws: pd.DataFrame) -> pd.DataFrame:
    """Summarise each column over the draws in which it has a value, if there are two or more.

    The Monte Carlo error of a quantile p is half the distance between the quantiles one binomial
    standard deviation, √(p(1 − p)/n), to either side of p. It assumes no distribution.

    Infinite draws keep their rank. What they leave undefined, such as the mean, is missing.
    """
    # Missing values sort last, so columns that have equally many can be summarised at once.
    ranked = np.sort(draws.to_numpy(float).T)
    counts = (~np.isnan(ranked)).sum(axis=1)
    table = np.empty((len(counts), len(_COLUMNS) - 1))
    for count in set(counts[counts >= 2]):
        values = ranked[counts == count, :count]
        step = np.sqrt(_TAIL * (1 - _TAIL) / count)
        around = np.clip([_TAIL - step, _TAIL + step, 1 - _TAIL - step, 1 - _TAIL + step], 0, 1)
        *points, a, b, c, d = quantiles(values, [*_QUANTILES.values(), *around], axis=1)
        spread = values.std(axis=1, ddof=1)
        errors = spread / np.sqrt(count), (b - a) / 2, (d - c) / 2
        mean = np.where(np.isfinite(spread), values.mean(axis=1), np.nan)
        table[counts == count] = np.column_stack([mean, spread, *points, *errors])
    columns = dict(zip(_COLUMNS, [counts, *table.T], strict=True))
    return pd.DataFrame(columns, list(draws))[counts >= 2]


def headline_intervals(feasible: pd.DataFrame, every: pd.DataFrame) -> pd.DataFrame:
    """Summarise each figure over its `feasible` draws, and beside that over `every` draw.

    An interval is `conditional` when it has lost more draws than one of its tails holds.
    """
    wider = intervals(every)[["draws", "ci_low", "median", "ci_high", *END_ERRORS]]
    table = intervals(feasible).reindex(wider.index)
    table["draws"] = feasible.count()
    table["draws_made"] = len(every)
    table["conditional"] = len(every) - table["draws"] > _TAIL * len(every)
    return table.join(wider.add_suffix("_with_infeasible"))


class Fit(NamedTuple):
    """A figure as a sum of one part for each source."""

    parts: pd.DataFrame
    """One row a draw and one column a source. Each part is zero at the origin."""
    at_origin: float
    explained: float
    """The adjusted R²."""


def fitted_parts(
    outcome: pd.Series, inputs: pd.DataFrame, sources: Mapping[str, str], origin: pd.Series
) -> Fit | None:
    """Regress the outcome on the inputs, and on their squares where the draws suffice.

    There is no fit where the outcome is constant or the draws are too few.
    """
    outcome, inputs = _varying(outcome, inputs)
    if inputs.empty or len(outcome) < _DRAWS_PER_TERM * inputs.shape[1]:
        return None
    owners = np.array([sources[name] for name in inputs])
    terms = ((inputs - origin[inputs.columns]) / inputs.std()).to_numpy(float)
    if len(outcome) >= 2 * _DRAWS_PER_TERM * terms.shape[1]:
        terms, owners = np.hstack([terms, terms**2]), np.tile(owners, 2)
    y = (outcome - outcome.mean()).to_numpy()
    centred = terms - terms.mean(axis=0)
    slopes, _, rank, _ = np.linalg.lstsq(centred, y, rcond=1e-10)
    missed = ((y - centred @ slopes) ** 2).sum() / (y @ y)
    parts = {str(each): terms @ (slopes * (owners == each)) for each in dict.fromkeys(owners)}
    return Fit(
        pd.DataFrame(parts, outcome.index),
        outcome.mean() - terms.mean(axis=0) @ slopes,
        max(0.0, 1 - missed * (len(y) - 1) / (len(y) - 1 - rank)),
    )


def variance_shares(
    outcome: pd.Series, inputs: pd.DataFrame, sources: Mapping[str, str]
) -> dict[str, float]:
    """Split the variance of `outcome` among the `sources` of the `inputs` columns.

    A source's share is the covariance of its fitted part with the outcome, so correlated sources
    split what they have in common. The shares are scaled to the adjusted R²; the rest comes from
    interactions and curvature that the regression misses. Without a fit the result is empty.
    """
    outcome, inputs = _varying(outcome, inputs)
    if len(owners := {sources[name] for name in inputs}) == 1:
        return {owners.pop(): 1.0}
    fit = fitted_parts(outcome, inputs, sources, inputs.mean())
    if fit is None:
        return {}
    covariances = (outcome - outcome.mean()) @ fit.parts
    shares = fit.explained * covariances / covariances.sum()
    return {str(name): share for name, share in shares.items()} | {UNEXPLAINED: 1 - fit.explained}


def _varying(outcome: pd.Series, inputs: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """Keep the draws that have an outcome, and the inputs that vary: none if it does not.

    An outcome that is infinite in some draws has no variance to explain.
    """
    outcome = outcome.dropna()
    if np.isinf(outcome).any():
        return outcome, inputs.loc[outcome.index, []]
    inputs = inputs.loc[outcome.index]
    varies = bool(outcome.std() > 1e-12 * outcome.abs().max())
    return outcome, inputs.loc[:, (inputs.std() > 0) & varies]
