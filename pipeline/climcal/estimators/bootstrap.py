"""The one bootstrap: resample clusters, refit with row weights, summarise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from climcal.core.results import ESTIMATE_COLUMNS, Estimates, Flag
from climcal.errors import ClimcalError
from climcal.estimators.arguments import require_counts
from climcal.numerics.parallel import parallel_map
from climcal.numerics.quantiles import interval
from climcal.numerics.seeding import generator

SECONDARY_DRAWS = 200
_LEAST_SHARE_FITTED = 0.8


@dataclass(frozen=True)
class Resampling:
    """How many bootstrap draws to take, and from which seed.

    Attributes:
        draws: The number of draws.
        seed: Seeds them.
        linked: The specs besides the main ones that feed a model, and so need all the draws.
    """

    draws: int = 200
    seed: int = 0
    linked: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_counts(draws=self.draws, seed=self.seed)

    def at_most(self, draws: int = SECONDARY_DRAWS) -> "Resampling":
        """Return the first `draws` of these draws, for a fit that calibrates nothing."""
        return replace(self, draws=min(self.draws, draws))

    def for_spec(self, spec: str, unlinked: int = SECONDARY_DRAWS) -> "Resampling":
        """Return the draws for a spec other than the main ones: all, or at most `unlinked`."""
        return self if spec in self.linked else self.at_most(unlinked)


def bootstrap(
    statistic: Callable[[np.ndarray], Mapping[str, float]],
    clusters: ArrayLike,
    resampling: Resampling,
    *,
    stream: str,
    strata: ArrayLike | None = None,
    universe: ArrayLike | None = None,
) -> pd.DataFrame:
    """Return `statistic` on each resample: one row a draw, one column a parameter.

    `clusters` labels each row with the unit that is resampled, within `strata` if given.
    `statistic` receives the number of times that each row was drawn. Where it raises a
    `ClimcalError`, the draw is kept as a row of missing values.

    Two fits that name the same `stream` and the same `universe` of labels, which must include
    their clusters, see the same resampled units in each draw. Their errors stay correlated.
    """
    weights = resampler(clusters, resampling, stream=stream, strata=strata, universe=universe)

    def refit(draw: int) -> Mapping[str, float]:
        try:
            return statistic(weights(draw))
        except ClimcalError:
            return {}

    refits = parallel_map(refit, range(resampling.draws), f"resampling {stream}")
    return pd.DataFrame(refits, index=pd.RangeIndex(resampling.draws, name="draw"), dtype=float)


def resampler(
    clusters: ArrayLike,
    resampling: Resampling,
    *,
    stream: str,
    strata: ArrayLike | None = None,
    universe: ArrayLike | None = None,
) -> Callable[[int], np.ndarray]:
    """Return a function from a draw's number to how often `bootstrap` takes each row in it."""
    clusters = np.asarray(clusters)
    labels = pd.Index(pd.unique(clusters if universe is None else np.asarray(universe)))
    positions = labels.sort_values().get_indexer(pd.Index(clusters))
    if (positions < 0).any():
        raise ValueError("The universe lacks some of the clusters.")
    stratum = np.zeros(len(labels), dtype=int)
    if strata is not None:
        stratum[positions] = pd.factorize(np.asarray(strata), sort=True)[0]
    members = [np.flatnonzero(stratum == each) for each in np.unique(stratum)]

    def weights(draw: int) -> np.ndarray:
        random = generator(resampling.seed, stream, draw)
        drawn = np.concatenate(
            [group[random.integers(len(group), size=len(group))] for group in members]
        )
        return np.bincount(drawn, minlength=len(labels))[positions].astype(float)

    return weights


def stack_draws(spec: str, draws: pd.DataFrame) -> pd.DataFrame:
    """Reshape the result of `bootstrap` into the layout of `Estimates.draws`."""
    columns = {
        "draw": np.tile(draws.index, draws.shape[1]),
        "spec": spec,
        "parameter": draws.columns.astype(str).repeat(len(draws)),
        "value": draws.to_numpy().ravel(order="F"),
    }
    return pd.DataFrame(columns)


def summarise(spec: str, point: Mapping[str, float], draws: pd.DataFrame, n: int) -> Estimates:
    """Attach bootstrap standard errors and 95% percentile intervals to point estimates.

    Failed draws are flagged. Where more than a fifth failed, the rest no longer describe the
    sampling error, so errors and intervals are left missing.
    """
    draws = draws.reindex(columns=list(point))
    fitted = draws.dropna(how="all")
    failed = len(draws) - len(fitted)
    usable = len(fitted) >= _LEAST_SHARE_FITTED * len(draws)
    if not usable:
        fitted = fitted.iloc[:0]
    with np.errstate(invalid="ignore"):
        errors = fitted.std()
        rows = [
            (spec, name, float(value), float(errors[name]), *interval(fitted[name]), n)
            for name, value in point.items()
        ]
    outcome = "errors and intervals use the rest" if usable else "too many to give an error"
    flag = Flag(spec, f"{failed} of {len(draws)} bootstrap draws failed; {outcome}.")
    return Estimates(
        pd.DataFrame(rows, columns=ESTIMATE_COLUMNS),
        stack_draws(spec, draws),
        flags=(flag,) if failed else (),
    )
