"""Fitting one column of Tables 2 and A1 to a scenario panel."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from climcal.errors import ConvergenceError, InputError
from climcal.estimators.technical_change.equations import Errors, Layout, Sample, equations
from climcal.estimators.technical_change.gmm import Distance, Moments
from climcal.estimators.technical_change.likelihood import Likelihood
from climcal.estimators.technical_change.newton import NotIdentifiedError, minimise
from climcal.estimators.technical_change.spec import LEVELS, Fit, Rules

_LEAST_SCENARIOS = 3


@dataclass(frozen=True)
class Fitted:
    """An optimum, with what is needed to describe it and to refit it on a resample."""

    panel: pd.DataFrame
    sample: Sample
    layout: Layout
    rules: Rules
    values: np.ndarray
    """The parameter vector as it was searched, with H₀ in logs."""
    covariance: np.ndarray
    """Of the `coefficients`; zero for those that were held."""
    errors: list[Errors]
    statistics: dict[str, float]
    warnings: tuple[str, ...] = ()

    @property
    def coefficients(self) -> np.ndarray:
        """The parameters in their own units, in the order of the layout's labels."""
        return np.exp(self.values, out=self.values.copy(), where=self.layout.is_log)

    def averaging(self) -> np.ndarray:
        """Return the matrix that turns coefficients into one mean over groups for each name."""
        groups = len(self.layout.positions)
        weights = np.ones(groups)
        if self.rules.group_weights == "scenarios":
            firsts = np.flatnonzero(np.diff(self.sample.scenario, prepend=-1))
            weights = np.bincount(self.sample.group[firsts], self.sample.weight[firsts], groups)
        size = len(self.values)
        matrix = np.array([np.bincount(each, weights, size) for each in self.layout.positions.T])
        return matrix / weights.sum()

    def means(self) -> dict[str, float]:
        """Return each parameter, or its mean over groups."""
        return dict(zip(self.layout.names, self.averaging() @ self.coefficients, strict=True))

    def resampled(self, weights: np.ndarray) -> "Fitted":
        """Refit with a weight on each row of the panel, starting from this optimum."""
        sample = self.sample._replace(weight=weights).rows(weights > 0)
        return _optimise(self.panel, sample, self.layout, self.rules, self.values)


def fit_panel(panel: pd.DataFrame, fit: Fit, rules: Rules, held: Mapping[str, float]) -> Fitted:
    """Fit one column. What the data cannot identify is held fixed or left out, with a warning."""
    if fit.models != "all":
        panel = panel[panel["endogenous"] == (fit.models == "endogenous")]
    warnings: list[str] = []
    level = LEVELS.get(fit.change)
    while True:
        try:
            fitted = _fit(panel, fit, rules, held)
            break
        except NotIdentifiedError as error:
            failure = error
        if level and level not in held:
            value = getattr(rules.hold_if_unidentified, level)
            try:
                fitted = _fit(panel, fit, rules, {**held, level: value})
            except NotIdentifiedError as error:
                failure = error
            else:
                warnings.append(
                    f"With {level} free, {failure}. So {level} is held at {value:g}, and the other "
                    "estimates depend on that choice."
                )
                break
        if not failure.group or panel["group"].nunique() == 1:
            raise failure
        warnings.append(f"{failure}. The group is left out of this fit and of its means.")
        panel = panel[panel["group"] != failure.group]
    return replace(fitted, warnings=tuple(warnings))


def _fit(panel: pd.DataFrame, fit: Fit, rules: Rules, held: Mapping[str, float]) -> Fitted:
    scenarios = panel["scenario_id"].nunique()
    if scenarios < _LEAST_SCENARIOS:
        raise InputError(
            f"it has {scenarios} scenarios, and clustered errors need at least {_LEAST_SCENARIOS}"
        )
    codes, groups = pd.factorize(panel["group"])
    columns = "time", "abatement_gt", "cumulative_abatement_gt", "speed", "mac_share", "net_output"
    sample = Sample(
        codes,
        pd.factorize(panel["scenario_id"])[0],
        *(panel[name].to_numpy(float) for name in columns),
        np.ones(len(panel)),
    )  # type: ignore[call-arg]
    inertia = bool(sample.speed[np.isfinite(sample.net_output)].any())
    layout = Layout(fit, list(groups), held, inertia)
    return _optimise(panel, sample, layout, rules, layout.start)


def _optimise(
    panel: pd.DataFrame, sample: Sample, layout: Layout, rules: Rules, start: np.ndarray
) -> Fitted:
    likelihood = partial(
        Likelihood, equations(layout, sample), sample, rules.likelihood == "published"
    )
    first, hessian = minimise(likelihood, layout, start)
    if layout.fit.estimator == "likelihood":
        values, errors = first.values, first.errors
        among_free = first.covariance(hessian, layout.free)
        statistics = {"log_likelihood": -first.objective}
    else:
        moments = Moments(first.errors, sample)
        second, _ = minimise(partial(Distance, moments), layout, first.values)
        values, errors = second.values, second.errors
        try:
            among_free = second.covariance()
        except np.linalg.LinAlgError:
            raise ConvergenceError("the moments do not identify every parameter") from None
        statistics = {"hansen_j": 2 * second.objective, "restrictions": moments.restrictions}
    covariance = np.zeros((len(values), len(values)))
    covariance[np.ix_(layout.free, layout.free)] = among_free
    stretch = np.exp(values * layout.is_log)
    covariance *= np.outer(stretch, stretch)
    return Fitted(panel, sample, layout, rules, values, covariance, errors, statistics)
