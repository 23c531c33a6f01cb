"""Everything that is estimated for one outcome: its unit-root tests and each specification."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import pandas as pd

from climcal.core.results import ESTIMATE_COLUMNS, Account, Estimates, Flag
from climcal.errors import ClimcalError, InputError
from climcal.estimators.bootstrap import Resampling, resampler, stack_draws
from climcal.estimators.damages.sample import WEATHER
from climcal.estimators.damages.spec import MAIN, NO_EXTENSION, Outcome, Spec, Specification
from climcal.estimators.panel.coverage import simulated_coverage
from climcal.estimators.panel.design import Design, build_design
from climcal.estimators.panel.equation import Equation, split_columns
from climcal.estimators.panel.keyed import Panel
from climcal.estimators.panel.refit import EntityRefit
from climcal.estimators.panel.regression import FEW_CLUSTERS, fit_clustered, fit_driscoll_kraay
from climcal.estimators.panel.unit_root import fit_unit_root

Test = Callable[[bool], dict[str, object]]
"""Gives a series' row of the table `unit_roots`, in logarithms or not."""


def unit_root_tests(name: str, test: Test, logs: tuple[bool, ...]) -> Estimates:
    """Return the rows of the table `unit_roots` for one series, or a flag."""
    try:
        rows = [{"outcome": name, **test(log)} for log in logs]
    except InputError as error:
        return Estimates(flags=(Flag(name, f"No unit-root test. {error}"),))
    return Estimates(tables={"unit_roots": pd.DataFrame(rows)})


def unit_root_row(
    sample: pd.DataFrame, spec: Spec, variable: str, trend: bool, log: bool
) -> dict[str, object]:
    """Test one series. The row holds MacKinnon's statistics and the finite-sample p-value."""
    settings = spec.unit_roots
    test = fit_unit_root(
        sample,
        y=variable,
        entity="country",
        time="year",
        lags=settings.lags,
        trend=trend,
        log=log,
        demean=settings.demean,
    )
    usual = test.table[test.table["spec"] == "mackinnon"]
    deciding = test.value(settings.p_values, "inverse_chi_squared_p_value")
    return {
        "variable": variable,
        "log": log,
        "trend": trend,
        "lags": settings.lags,
        "demean": settings.demean,
        "countries": usual["n"].iloc[0],
        **dict(zip(usual["parameter"], usual["value"], strict=True)),
        "finite_sample_p_value": test.value("finite_sample", "inverse_chi_squared_p_value"),
        "left_out": int((test.tables["series"]["mackinnon"] >= 1).sum()),
        "p_value": deciding,
        "rejected": deciding < settings.significance,
    }


@dataclass(frozen=True)
class OutcomeFitter:
    """Fits outcomes by name. A fit or test that fails becomes a flag."""

    sample: pd.DataFrame
    spec: Spec
    resampling: Resampling
    universe: np.ndarray
    """The countries that are resampled: the same for the CES layers."""

    def main(self, name: str) -> Estimates:
        """Fit the specification that calibrates, and say if the unit-root test disagrees."""
        fit = self.spec.name(MAIN, name)
        form, flags = self._tested_form(name, self._test(name))
        result = self._attempt(self._panel(name), name, MAIN, form)
        return replace(result, flags=result.flags + (flags if result.has(fit) else ()))

    def rest(self, name: str, has_main: bool) -> Estimates:
        """Fit every specification that calibrates nothing, and tabulate the unit-root tests."""
        panel, test = self._panel(name), self._test(name)
        form, flags = self._tested_form(name, test)
        is_check = name in self.spec.other_outcomes
        labels = [label for label in self.spec.specifications if is_check or label != MAIN]
        fitted = Estimates.combine(
            [Estimates(), *(self._attempt(panel, name, label, form) for label in labels)]
        )
        if fitted.table.empty and not has_main:
            main = self.spec.name(MAIN, name)
            return Estimates(flags=tuple(f for f in fitted.flags if f.subject == main))
        tests = unit_root_tests(name, test, (False, True))
        return Estimates.combine([fitted, Estimates(flags=flags if is_check else ()), tests])

    def _panel(self, name: str) -> Panel:
        variable = self.spec.all_outcomes()[name].variable
        numbers = [variable, *WEATHER, "income", "population", "gdp"]
        return Panel(self.sample, "country", "year", numbers=numbers, labels=["region"])

    def _test(self, name: str) -> Test:
        each = self.spec.all_outcomes()[name]
        return cache(partial(unit_root_row, self.sample, self.spec, each.variable, each.test_trend))

    def _tested_form(self, name: str, test: Test) -> tuple[str | None, tuple[Flag, ...]]:
        """Return the form that the test of the logarithm supports, and any warning for `main`."""
        outcome, main = self.spec.all_outcomes()[name], self.spec.name(MAIN, name)
        try:
            row = test(True)
        except InputError as error:
            return None, (Flag(main, f"No unit-root test. {error}"),)
        form = "levels" if row["rejected"] else "differences"
        chosen = self.spec.specifications[MAIN].form or outcome.form
        if chosen in (form, "auto"):
            return form, ()
        verdict = "rejects" if row["rejected"] else "does not reject"
        message = (
            f"Fitted in {chosen}, but the test {verdict} a unit root in its logarithm "
            f"(p = {row['p_value']:.2g}), which points to {form}."
        )
        return form, (Flag(main, message),)

    def _attempt(self, panel: Panel, name: str, label: str, tested_form: str | None) -> Estimates:
        try:
            return self._fit(panel, name, label, tested_form)
        except ClimcalError as error:
            flag = Flag(self.spec.name(label, name), f"Not estimated. {error}")
            return Estimates(flags=(flag,))

    def _fit(self, panel: Panel, name: str, label: str, tested_form: str | None) -> Estimates:
        outcome, choice = self.spec.all_outcomes()[name], self.spec.specifications[label]
        asked = choice.form or outcome.form
        form = tested_form if asked == "auto" else asked
        if form is None:
            raise InputError("form: auto needs a unit-root test, and none could be made.")
        fit, clusters = self.spec.name(label, name), choice.clusters
        account = Account(fit, len(self.sample))
        design = build_design(panel, _equation(outcome, choice, form), account, clusters)
        fitted = fit_clustered(design, *clusters) if clusters else fit_driscoll_kraay(design)
        tests = fitted.rows(fit, self.spec.wild_draws, self.resampling.seed)
        calibrates = label == MAIN and name in self.spec.outcomes
        if calibrates and tests["std_error"].isna().any():
            # Without an error, a lag would count as insignificant and be set to zero.
            raise InputError(" ".join(fitted.warnings))
        description = {
            "spec": fit,
            "outcome": name,
            "specification": label,
            "calibrates": calibrates,
            "variable": outcome.variable,
            "lags": choice.lags,
            "quadratic": choice.quadratic,
            "trends": choice.order > 0,
            "form": form,
            "errors": choice.errors,
            "extension": _extension(choice),
            "auto": asked == "auto",
            **fitted.summary(),
        }
        tables = {"tests": tests, "fits": pd.DataFrame([description])}
        if calibrates and len(clusters) == 1 and fitted.groups < FEW_CLUSTERS:
            tables["coverage"] = simulated_coverage(fitted).assign(spec=fit)
        rules = account.to_frame().replace({"rule": {"_": " "}}, regex=True)
        result = Estimates(
            tests[ESTIMATE_COLUMNS],
            tables=tables,
            account=rules if label == MAIN else Estimates().account,
            flags=tuple(Flag(fit, warning) for warning in fitted.warnings),
        )
        if (calibrates or fit in self.resampling.linked) and self.resampling.draws:
            return Estimates.combine([result, self._draws(design, fit)])
        return result

    def _draws(self, design: Design, fit: str) -> Estimates:
        refit = EntityRefit(design)
        taken = resampler(
            refit.entities, self.resampling, stream="countries", universe=self.universe
        )
        draws = refit.many(np.array([taken(draw) for draw in range(self.resampling.draws)]))
        failed = int(draws.isna().any(axis="columns").sum())
        message = f"{failed} of {len(draws)} bootstrap draws held too few of its countries to fit."
        flags = (Flag(fit, message),) if failed else ()
        return Estimates(draws=stack_draws(fit, draws), flags=flags)


def _equation(outcome: Outcome, choice: Specification, form: str) -> Equation:
    """Write equation 14 of Benmir et al., or one of the variants in their appendix."""
    return Equation(
        y=outcome.variable,
        x=tuple(WEATHER),
        lags={"temperature": choice.lags},
        logs=(outcome.variable,),
        squares=tuple(WEATHER) if choice.quadratic else (),
        differences=form == "differences",
        trend_order=choice.order,
        interactions=split_columns(choice.interact, ":"),
        effects=split_columns(choice.effects, "^"),
        weights=choice.weights,
    )


def _extension(choice: Specification) -> str:
    """Say in words what a specification holds beyond lags, squares and linear trends."""
    parts = [*(f"{each} effects" for each in choice.effects), *choice.interact]
    if choice.order > 1:
        parts.append(f"trends of order {choice.order}")
    if choice.weights:
        parts.append(f"weighted by {choice.weights}")
    return ", ".join(parts) or NO_EXTENSION
