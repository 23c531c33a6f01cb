"""From a panel and an equation to the rows and columns of a regression."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from climcal.errors import InputError, suggest
from climcal.estimators.panel.effects import Effects
from climcal.estimators.panel.keyed import Panel
from climcal.results import Account

# Of a column's variation: with less than this left, its coefficient would be rounding error.
_COLLINEAR = 1e-6
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Equation:
    """What to regress. Logs are taken first, then squares, differences and lags."""

    y: str
    x: tuple[str, ...]
    lags: Mapping[str, int] = field(default_factory=dict)
    logs: tuple[str, ...] = ()
    squares: tuple[str, ...] = ()
    differences: bool = False
    trends: bool = False

    def __post_init__(self) -> None:
        if not self.x:
            raise InputError("Name at least one regressor.")
        for name in self.x:
            if self.x.count(name) > 1:
                raise InputError(f"The regressor '{name}' is named twice.")
        if self.y in self.x:
            raise InputError(f"'{self.y}' is both the outcome and a regressor.")
        for option, names, known in (
            ("lag", self.lags, self.x),
            ("square", self.squares, self.x),
            ("take the log of", self.logs, (self.y, *self.x)),
        ):
            for name in names:
                if name not in known:
                    raise InputError(f"Cannot {option} '{name}'. {suggest(name, known)}")
        for name, count in self.lags.items():
            if not isinstance(count, int | np.integer) or count < 0:
                raise InputError(f"The lags of '{name}' must be a count, not {count!r}.")


@dataclass(frozen=True)
class Design:
    """The rows that a regression uses, sorted by entity and period."""

    panel: Panel
    rows: np.ndarray
    """Positions in the panel."""
    entity: np.ndarray
    period: np.ndarray
    """Codes from zero without gaps, as for `entity`."""
    trends: bool
    effects: Effects
    outcome: np.ndarray
    regressors: np.ndarray
    y: np.ndarray
    x: np.ndarray
    """The regressors, as `y` is the outcome, with the effects removed."""
    contrasts: pd.DataFrame
    """One row a reported parameter: its weight on each regressor."""


def build_design(
    panel: Panel, equation: Equation, account: Account, cluster: str | None = None
) -> Design:
    """Transform, select and check the data. `account` receives what each rule dropped."""
    panel.require_lags(max(equation.lags.values(), default=0) + equation.differences)
    levels = {
        name: panel.logarithm(name, account) if name in equation.logs else panel.values(name)
        for name in (equation.y, *equation.x)
    }
    outcome = panel.difference(levels[equation.y]) if equation.differences else levels[equation.y]
    terms = _terms(equation)
    regressors = np.column_stack([term.values(panel, levels, equation) for term in terms])
    names = [term.name for term in terms]

    rules = {
        "dropped: no outcome": ~np.isnan(outcome),
        "dropped: a regressor or one of its lags is missing": ~np.isnan(regressors).any(axis=1),
    }
    if cluster not in (None, panel.entity, panel.time):
        rules[f"dropped: no {cluster}"] = panel.table[cluster].notna().to_numpy()
    rows = np.arange(len(outcome))
    for rule, wanted in rules.items():
        account.record(rule, (~wanted[rows]).sum(), wanted[rows].sum())
        rows = rows[wanted[rows]]
    account.require()
    rows = _without_singletons(panel, rows, equation.trends, account)

    entity, period = (
        np.unique(codes[rows], return_inverse=True)[1]
        for codes in (panel.entity_codes, panel.period_codes)
    )
    effects = Effects(entity, period, panel.calendar[rows] if equation.trends else None)
    if len(rows) <= effects.count + len(names):
        raise InputError(
            f"Too few periods or entities: {len(rows):,} rows cannot fit {effects.count:,} "
            f"effects and {len(names)} regressors with any error left."
        )
    raw = np.column_stack([outcome[rows], regressors[rows]])
    absorbed = effects.absorb(raw - raw.mean(axis=0))
    _refuse_absorbed(raw, absorbed, [equation.y, *names], panel, equation.trends)
    _refuse_collinear(absorbed[:, 1:], names)
    means = {name: float(levels[name][rows].mean()) for name in equation.lags}
    return Design(
        panel=panel,
        rows=rows,
        entity=entity,
        period=period,
        trends=equation.trends,
        effects=effects,
        outcome=raw[:, 0],
        regressors=raw[:, 1:],
        y=absorbed[:, 0],
        x=absorbed[:, 1:],
        contrasts=_contrasts(terms, means),
    )


@dataclass(frozen=True)
class _Term:
    variable: str
    squared: bool
    lag: int | None

    @property
    def name(self) -> str:
        lag = "" if self.lag is None else f"_lag{self.lag}"
        return f"{self.variable}{'_squared' if self.squared else ''}{lag}"

    def values(
        self, panel: Panel, levels: Mapping[str, np.ndarray], equation: Equation
    ) -> np.ndarray:
        values = levels[self.variable] ** (2 if self.squared else 1)
        values = panel.difference(values) if equation.differences else values
        return panel.lag(values, self.lag or 0)


def _terms(equation: Equation) -> list[_Term]:
    return [
        _Term(name, squared, lag)
        for name in equation.x
        for squared in ((False, True) if name in equation.squares else (False,))
        for lag in (range(equation.lags[name] + 1) if name in equation.lags else [None])
    ]


def _contrasts(terms: list[_Term], means: Mapping[str, float]) -> pd.DataFrame:
    """Report each coefficient, and each lagged variable's summed slope at its mean."""
    names = [term.name for term in terms]
    sums = [
        [(term.variable == name) * (2 * mean if term.squared else 1.0) for term in terms]
        for name, mean in means.items()
    ]
    reported = pd.Index([*names, *(f"{name}_cumulative" for name in means)])
    if reported.has_duplicates:
        name = reported[reported.duplicated()][0]
        raise InputError(f"Two terms would be called '{name}'. Rename the column.")
    return pd.DataFrame([*np.eye(len(terms)).tolist(), *sums], index=reported, columns=names)


def _without_singletons(
    panel: Panel, rows: np.ndarray, trends: bool, account: Account
) -> np.ndarray:
    """Drop rows that an effect fits exactly, until none is left: they would shrink the errors."""
    given, least = len(rows), 3 if trends else 2
    entities, periods = (len(set(c[rows])) for c in (panel.entity_codes, panel.period_codes))
    while len(rows):
        entity, period = panel.entity_codes[rows], panel.period_codes[rows]
        wanted = (np.bincount(entity)[entity] >= least) & (np.bincount(period)[period] >= 2)
        if wanted.all():
            break
        rows = rows[wanted]
    account.record("dropped: singletons", given - len(rows), len(rows))
    if not len(rows):
        raise InputError(
            f"Too few {'entities' if entities < 2 else 'periods'}: the {given:,} usable rows have "
            f"{entities:,} values of '{panel.entity}' and {periods:,} of '{panel.time}', and none "
            f"is left once singletons are dropped. Each entity needs {least} periods, and each "
            "period 2 entities."
        )
    return rows


def _refuse_absorbed(
    raw: np.ndarray, absorbed: np.ndarray, names: list[str], panel: Panel, trends: bool
) -> None:
    floor = _COLLINEAR * raw.std(axis=0) + _ROUNDING * np.abs(raw).max(axis=0)
    for name, left, least in zip(names, absorbed.std(axis=0), floor, strict=True):
        if left <= least:
            raise InputError(
                f"'{name}' is collinear with the effects of '{panel.entity}' and '{panel.time}'"
                f"{' and the trends' if trends else ''}: none of its variation is left once they "
                "are removed."
            )


def _refuse_collinear(x: np.ndarray, names: list[str]) -> None:
    triangle = np.linalg.qr(x / np.linalg.norm(x, axis=0)).R
    redundant = np.abs(np.diag(triangle)) < _COLLINEAR
    if redundant.any():
        last = int(redundant.argmax())
        weights = np.linalg.solve(triangle[:last, :last], triangle[:last, last])
        others = ", ".join(f"'{names[each]}'" for each in np.flatnonzero(np.abs(weights) > 1e-4))
        raise InputError(
            f"The regressors are collinear: once the effects are removed, '{names[last]}' is a "
            f"linear function of {others}. Leave one of them out."
        )
