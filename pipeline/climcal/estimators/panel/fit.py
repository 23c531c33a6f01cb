"""A regression with entity and period effects, on any table."""

from collections.abc import Mapping, Sequence
from typing import Literal

import pandas as pd

from climcal.errors import InputError, suggest
from climcal.estimators.panel.design import Equation, build_design
from climcal.estimators.panel.keyed import Panel
from climcal.estimators.panel.regression import FEW_CLUSTERS, fit_clustered, fit_driscoll_kraay
from climcal.estimators.panel.unit_root import SIGNIFICANCE, fit_unit_root
from climcal.results import ESTIMATE_COLUMNS, Estimates, Flag

_SPEC = "main"
_CHOICES = {"form": ("levels", "differences", "auto"), "errors": ("clustered", "driscoll_kraay")}


def fit_panel(
    table: pd.DataFrame,
    *,
    y: str,
    x: str | Sequence[str],
    entity: str,
    time: str,
    cluster: str | None = None,
    lags: Mapping[str, int] | None = None,
    log: str | Sequence[str] = (),
    square: str | Sequence[str] = (),
    form: Literal["levels", "differences", "auto"] = "levels",
    trends: bool = False,
    errors: Literal["clustered", "driscoll_kraay"] = "clustered",
    bandwidth: int | None = None,
    wild_draws: int = 9999,
    seed: int = 0,
) -> Estimates:
    """Regress `y` on `x` with an effect for each entity and each period.

    `log` names columns to take in logs, and `square` regressors whose square enters too. `lags`
    gives a regressor's number of lags, as in `{"rain": 2}`; its parameters are then `rain_lag0` to
    `rain_lag2` and their sum, `rain_cumulative`. A gap in the periods gives a missing lag. `form`
    fits levels or first differences, and `auto` chooses by a unit-root test of the outcome.
    `trends` adds a linear trend for each entity.

    Errors are clustered on `cluster`, by default the entity, or are Driscoll and Kraay's with
    `bandwidth` lags. The diagnostic table `tests` repeats the estimates with their t and wild
    cluster bootstrap p-values, and `fit` describes the sample.
    """
    _check_options(form, errors, cluster, bandwidth, wild_draws, seed)
    x, log, square = (
        (each,) if isinstance(each, str) else tuple(each) for each in (x, log, square)
    )
    cluster = cluster or entity
    panel = Panel(table, entity, time, numbers=[y, *x], labels=[cluster])
    flags = list(panel.flags)
    if form == "auto":
        form, reason = _choose_form(panel, y, y in log)
        flags.append(Flag(_SPEC, reason))

    equation = Equation(y, x, dict(lags or {}), log, square, form == "differences", trends)
    account = panel.account(_SPEC)
    design = build_design(panel, equation, account, cluster)
    clustered = errors == "clustered"
    fitted = fit_clustered(design, cluster) if clustered else fit_driscoll_kraay(design, bandwidth)
    if fitted.groups < FEW_CLUSTERS:
        unit = "clusters" if clustered else "periods"
        message = f"With only {fitted.groups} {unit}, the intervals may be too narrow."
        advice = " Prefer the wild bootstrap p-values." if clustered and wild_draws else ""
        flags.append(Flag(_SPEC, message + advice))
    tests = fitted.rows(_SPEC, wild_draws, seed)
    return Estimates(
        tests[ESTIMATE_COLUMNS],
        tables={"tests": tests, "fit": pd.DataFrame([{"form": form, **fitted.summary()}])},
        account=account.to_frame(),
        flags=tuple(flags),
    )


def _check_options(
    form: str, errors: str, cluster: str | None, bandwidth: int | None, wild_draws: int, seed: int
) -> None:
    for option, value in ("form", form), ("errors", errors):
        if value not in _CHOICES[option]:
            raise InputError(
                f"'{value}' is no choice of {option}. {suggest(value, _CHOICES[option])}"
            )
    if errors == "driscoll_kraay" and cluster is not None:
        raise InputError("Driscoll-Kraay errors take no cluster. Ask for one or the other.")
    if errors == "clustered" and bandwidth is not None:
        raise InputError("A bandwidth applies to Driscoll-Kraay errors only.")
    if wild_draws < 0 or seed < 0:
        raise InputError(f"The wild draws ({wild_draws}) and seed ({seed}) must not be negative.")


def _choose_form(panel: Panel, y: str, log: bool) -> tuple[Literal["levels", "differences"], str]:
    try:
        test = fit_unit_root(
            panel.table, y=y, entity=panel.entity, time=panel.time, trend=True, log=log
        )
    except InputError as error:
        raise InputError(
            f"The form auto needs a unit-root test, and none can be made. {error} Choose levels "
            "or differences."
        ) from None
    p_value = test.value("finite_sample", "inverse_chi_squared_p_value")
    if p_value < SIGNIFICANCE:
        return "levels", f"Fitted in levels: a unit root in '{y}' is rejected (p = {p_value:.2g})."
    return "differences", (
        f"Fitted in differences: a unit root in '{y}' is not rejected (p = {p_value:.2g})."
    )
