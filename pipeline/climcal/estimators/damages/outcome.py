"""Everything that is estimated for one outcome: its unit-root tests and each specification."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from climcal.errors import ClimcalError, InputError
from climcal.estimators.bootstrap import Resampling, bootstrap, stack_draws
from climcal.estimators.damages.sample import WEATHER
from climcal.estimators.damages.spec import MAIN, Outcome, Spec, Specification, UnitRoots
from climcal.estimators.panel.design import Design, Equation, build_design
from climcal.estimators.panel.keyed import Panel
from climcal.estimators.panel.refit import EntityRefit
from climcal.estimators.panel.regression import fit_clustered, fit_driscoll_kraay
from climcal.estimators.panel.unit_root import fit_unit_root
from climcal.results import ESTIMATE_COLUMNS, Account, Estimates, Flag

NOTHING = pd.DataFrame(columns=ESTIMATE_COLUMNS)


def unit_root_row(
    sample: pd.DataFrame, variable: str, trend: bool, log: bool, settings: UnitRoots
) -> dict[str, object]:
    """Test one series. The row holds MacKinnon's statistics and the finite-sample p-value."""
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

    def __call__(self, name: str) -> Estimates:
        outcome = self.spec.all_outcomes()[name]
        numbers = [outcome.variable, *WEATHER]
        panel = Panel(self.sample, "country", "year", numbers=numbers, labels=["region"])
        tests, tested_form = self._unit_roots(name, outcome)
        parts, failures = [], {}
        for label in self.spec.specifications:
            try:
                parts.append(self._fit(panel, name, label, tested_form))
            except ClimcalError as error:
                failures[self.spec.name(label, name)] = str(error)
        main = self.spec.name(MAIN, name)
        if not parts:
            return Estimates(NOTHING, flags=(Flag(main, f"Not estimated. {failures[main]}"),))
        flags = tuple(Flag(fit, f"Not estimated. {cause}") for fit, cause in failures.items())
        return Estimates.combine([*parts, tests, Estimates(NOTHING, flags=flags)])

    def _unit_roots(self, name: str, outcome: Outcome) -> tuple[Estimates, str | None]:
        """Test the series and its logarithm, and return the form that the second supports."""
        main = self.spec.name(MAIN, name)
        try:
            rows = [
                unit_root_row(
                    self.sample, outcome.variable, outcome.test_trend, log, self.spec.unit_roots
                )
                for log in (False, True)
            ]
        except InputError as error:
            return Estimates(NOTHING, flags=(Flag(main, f"No unit-root test. {error}"),)), None
        form = "levels" if rows[-1]["rejected"] else "differences"
        chosen = self.spec.specifications[MAIN].form or outcome.form
        flags = []
        if chosen not in (form, "auto"):
            verdict = "rejects" if rows[-1]["rejected"] else "does not reject"
            message = (
                f"Fitted in {chosen}, but the test {verdict} a unit root in its logarithm "
                f"(p = {rows[-1]['p_value']:.2g}), which points to {form}."
            )
            flags.append(Flag(main, message))
        table = pd.DataFrame(rows).assign(outcome=name)
        return Estimates(NOTHING, tables={"unit_roots": table}, flags=tuple(flags)), form

    def _fit(self, panel: Panel, name: str, label: str, tested_form: str | None) -> Estimates:
        outcome, choice = self.spec.all_outcomes()[name], self.spec.specifications[label]
        asked = choice.form or outcome.form
        form = tested_form if asked == "auto" else asked
        if form is None:
            raise InputError("form: auto needs a unit-root test, and none could be made.")
        fit = self.spec.name(label, name)
        account = Account(fit, len(self.sample))
        by_year = choice.errors == "driscoll_kraay"
        equation = _equation(outcome, choice, form)
        design = build_design(panel, equation, account, None if by_year else choice.errors)
        fitted = fit_driscoll_kraay(design) if by_year else fit_clustered(design, choice.errors)
        tests = fitted.rows(fit, self.spec.wild_draws, self.resampling.seed)
        description = {
            "spec": fit,
            "outcome": name,
            "specification": label,
            "calibrates": label == MAIN and name in self.spec.outcomes,
            "variable": outcome.variable,
            **choice.model_dump(),
            "form": form,
            "auto": asked == "auto",
            **fitted.summary(),
        }
        tables = {"tests": tests, "fits": pd.DataFrame([description])}
        result = Estimates(tests[ESTIMATE_COLUMNS], tables=tables)
        if label != MAIN:
            return result
        parts = [result, Estimates(NOTHING, account=account.to_frame())]
        if description["calibrates"] and self.resampling.draws:
            parts.append(self._draws(design, fit))
        return Estimates.combine(parts)

    def _draws(self, design: Design, fit: str) -> Estimates:
        refit = EntityRefit(design)
        draws = bootstrap(
            refit, refit.entities, self.resampling, stream="countries", universe=self.universe
        ).reindex(columns=design.contrasts.index)
        failed = int(draws.isna().any(axis="columns").sum())
        message = f"{failed} of {len(draws)} bootstrap draws held too few of its countries to fit."
        return Estimates(
            NOTHING, stack_draws(fit, draws), flags=(Flag(fit, message),) * (failed > 0)
        )


def _equation(outcome: Outcome, choice: Specification, form: str) -> Equation:
    """Write equation 14 of Benmir et al., or one of the variants in their appendix."""
    return Equation(
        y=outcome.variable,
        x=tuple(WEATHER),
        lags={"temperature": choice.lags},
        logs=(outcome.variable,),
        squares=tuple(WEATHER) if choice.quadratic else (),
        differences=form == "differences",
        trends=choice.trends,
    )
