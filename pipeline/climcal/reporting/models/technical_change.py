"""The report on the technical-change model: Figures 1 to 4 and Table 4 of its paper."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from climcal.reporting.blocks import Block, CarbonPrice, Chart, Claim, Table, Text
from climcal.results import Estimates, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PRICE = CarbonPrice(
    "scc_2020",
    2020,
    2020,
    "The optimal carbon tax, equal to the social cost of carbon, with damages from Howard and "
    "Sterner. With learning, a deployment subsidy comes on top, so the marginal cost is higher.",
)

_LAST_YEAR_SHOWN = 2100
_CASES = {"none": "No change", "exogenous": "Exogenous", "learning": "Learning", "mixed": "Mixed"}
_VARIANTS = {
    "main": "Main",
    "low_discount": "Time preference of 0",
    "high_discount": "Time preference of 2%",
    "slow": "Slow change",
    "fast": "Fast change",
    "low_eta": "η = 1",
    "high_eta": "η = 2",
    "no_inertia": "No inertia",
    "ceiling": "Under the ceiling",
    "exogenous_replica": "Exogenous replica",
    "static_replica": "Static replica",
}
_MAC, _TAX, _SUBSIDY = "mac_usd_per_t", "carbon_price_usd_per_t", "learning_benefit_usd_per_t"
_EMISSIONS, _WARMING = "emissions_gt", "temperature_c"
_AXES = {
    _EMISSIONS: "Emissions (GtCO₂e a year)",
    _WARMING: "Warming (°C)",
    _MAC: "Marginal cost ($/tCO₂e)",
}
_CELLS = {
    **{f"emissions_{year}": f"Emissions {year} (Gt)" for year in (2030, 2050, 2100)},
    **{f"temperature_{year}": f"Warming {year} (°C)" for year in (2030, 2050, 2100)},
    **{f"mac_{year}": f"MAC {year} ($/t)" for year in (2020, 2050)},
}
_NO_CHANGE = "39.10 38.60 35.33 1.45 1.91 3.03 190.62 421.05"
_TABLE_4 = {
    ("main", "none"): _NO_CHANGE,
    ("main", "exogenous"): "40.93 32.31 6.91 1.46 1.90 2.49 140.32 285.47",
    ("main", "learning"): "30.48 25.74 17.81 1.41 1.75 2.40 213.26 345.54",
    ("low_discount", "none"): "17.80 20.03 19.65 1.34 1.57 2.18 383.72 745.72",
    ("low_discount", "exogenous"): "30.81 21.11 -3.79 1.42 1.73 1.97 224.63 394.30",
    ("low_discount", "learning"): "9.89 6.59 4.34 1.32 1.41 1.58 343.94 472.22",
    ("high_discount", "none"): "50.00 48.90 45.57 1.50 2.09 3.51 86.22 221.19",
    ("high_discount", "exogenous"): "48.88 42.26 19.64 1.50 2.05 2.96 76.62 184.71",
    ("high_discount", "learning"): "45.37 41.41 32.56 1.48 2.00 3.11 107.23 216.68",
    ("slow", "none"): _NO_CHANGE,
    ("slow", "exogenous"): "40.94 33.35 9.92 1.46 1.91 2.56 143.75 294.66",
    ("slow", "learning"): "32.65 29.20 22.46 1.42 1.79 2.57 209.88 367.71",
    ("fast", "none"): _NO_CHANGE,
    ("fast", "exogenous"): "40.88 31.21 4.29 1.46 1.90 2.42 137.29 277.34",
    ("fast", "learning"): "28.27 22.03 12.96 1.41 1.70 2.22 215.44 321.47",
}


class _Paths:
    """The stored yearly paths. A figure from a case that failed is not a number."""

    def __init__(self, solution: Solution) -> None:
        table = solution.tables["variant_paths"]
        shown = table[table["year"] <= _LAST_YEAR_SHOWN].set_index("year")
        self.by_key = dict(iter(shown.groupby(["variant", "case"])))

    def column(self, variant: str, case: str, name: str) -> pd.Series:
        path = self.by_key.get((variant, case))
        return pd.Series(dtype=float) if path is None else path[name]

    def at(self, variant: str, case: str, name: str, year: int) -> float:
        return float(self.column(variant, case, name).get(year, np.nan))

    def incentive(self, name: str, year: int) -> tuple[float, float]:
        """A figure with learning, and the same in its exogenous replica."""
        learning, replica = (
            self.at(v, "learning", name, year) for v in ("main", "exogenous_replica")
        )
        return learning, replica

    def static_gap(self, name: str) -> float:
        """The static replica's largest gap from the exogenous optimum, in % of the latter's peak."""
        exact = self.column("main", "exogenous", name)
        gap = (self.column("static_replica", "exogenous", name) - exact).abs().max()
        return float(100 * gap / exact.abs().max())


class _Line(NamedTuple):
    variant: str
    case: str
    label: str


def blocks(solution: Solution, estimates: Mapping[str, Estimates]) -> list[Block]:
    """Return the paper's four figures and its Table 4, with the cases of its appendix."""
    paths = _Paths(solution)
    cases = {v: [_Line(v, case, label) for case, label in _CASES.items()] for v in _VARIANTS}
    replicas = [
        [
            _Line("main", "learning", "Learning"),
            _Line("exogenous_replica", "learning", "Its exogenous replica"),
        ],
        [
            _Line("main", "exogenous", "Exogenous"),
            _Line("static_replica", "exogenous", "Its static replica"),
        ],
    ]
    variants = solution.tables["variants"]
    table = pd.DataFrame(
        {
            "Variant": variants["variant"].map(_VARIANTS),
            "Change": variants["case"].map(_CASES),
            **{label: variants[name].round(2) for name, label in _CELLS.items()},
        }
    )
    return [
        Chart(
            "cost_benefit",
            "Cost-benefit optimum, with inertia (top; the paper's Figure 1) and without it "
            "(bottom; Figure A4).",
            partial(_draw_paths, paths, [cases["main"], cases["no_inertia"]]),
            5.0,
        ),
        Chart(
            "cost_effectiveness",
            "Cheapest path under the temperature ceiling (Figure 2).",
            partial(_draw_paths, paths, [cases["ceiling"]]),
            2.8,
        ),
        Chart(
            "tax_and_subsidy",
            "With learning, the marginal cost is a carbon tax plus a deployment subsidy (Figure 3).",
            partial(_draw_split, paths),
            3.0,
        ),
        Chart(
            "replicas",
            "Top: learning against a slope that falls as fast with time alone, so that the gap is "
            "the incentive to learn (Figure 4). Bottom: exogenous change against a fixed cost "
            "curve through its optimum (Figure A3).",
            partial(_draw_paths, paths, replicas),
            5.0,
        ),
        *_on_replicas(solution),
        Table(
            "variants",
            "Optimal policy in every case (Table 4 and appendix G)",
            table,
            "MAC is the marginal abatement cost. Slow and fast move the rate of change by the mean "
            "of the model groups' standard errors. An empty row is a case that was not solved.",
        ),
    ]


def findings(solutions: Mapping[str, Solution]) -> list[Text]:
    """State what does not reproduce."""
    solution = solutions["published"]
    computed = {claim.id.split(".")[1]: claim.computed for claim in claims(solutions)}
    subsidy, saving = (
        computed["ceiling_learning_benefit_2020"],
        computed["ceiling_saving_2020_exogenous"],
    )
    texts = [text for text in _on_replicas(solution) if text.warning]
    if subsidy is not None and saving is not None:
        text = (
            "The technical-change model under a ceiling reproduces only in part. In 2020 the benefit "
            f"of learning is ${subsidy:.0f} a tonne (paper: $98), and exogenous change lowers the "
            f"marginal cost by {saving:.0f}% (paper: 26%)."
        )
        texts.insert(0, Text(text))
    return texts


def claims(solutions: Mapping[str, Solution]) -> list[Claim]:
    """Return every cell of Table 4, and the figures in the text of section 4.3."""
    solution = solutions["published"]
    rows = solution.tables["variants"].set_index(["variant", "case"])
    found = []
    for (variant, case), printed in _TABLE_4.items():
        for (cell, label), published in zip(_CELLS.items(), printed.split(), strict=True):
            name = f"{cell}_{case}" + ("" if variant == "main" else f"_{variant}")
            note = ""
            if name == "temperature_2100_exogenous_high_discount":
                note = "Probably a misprint: the emissions in the same row agree."
            elif case == "exogenous" and variant in ("slow", "fast"):
                note = "The paper does not print the standard error by which it moves the rate."
            quantity = f"{label}, Table 4: {_VARIANTS[variant]}, {_CASES[case].lower()}"
            found.append((name, quantity, published, rows[cell][variant, case], note))
    return [
        Claim(f"technical_change.{name}", quantity, published, float(value), note)
        if np.isfinite(value)
        else Claim(f"technical_change.{name}", quantity, published, None, "It was not solved.")
        for name, quantity, published, value, note in (*found, *_in_the_text(_Paths(solution)))
    ]


def _in_the_text(paths: _Paths) -> list[tuple[str, str, str, float, str]]:
    unclear = (
        "The cause is not established. The paper solves this case on a two-year grid and does not "
        "say how it reads prices from it; ours are the multipliers, which meet the first-order conditions."
    )
    found = []
    for name, about, variant, column, printed in (
        ("scc", "Social cost of carbon", "main", _TAX, {2020: "143", 2050: "303"}),
        ("learning_benefit", "Benefit of learning", "main", _SUBSIDY, {2020: "70", 2030: "48"}),
        ("hotelling", "Hotelling price at 1.75 °C", "ceiling", _TAX, {2020: "144", 2050: "371"}),
        (
            "ceiling_learning_benefit",
            "Benefit of learning at 1.75 °C",
            "ceiling",
            _SUBSIDY,
            {2020: "98", 2030: "73"},
        ),
    ):
        for year, published in printed.items():
            value = paths.at(variant, "learning", column, year)
            quantity = f"{about} in {year}, with learning ($/t)"
            note = unclear if variant == "ceiling" else ""
            found.append((f"{name}_{year}", quantity, published, value, note))
    copied = (
        "Until the ceiling binds, both prices grow at almost the same rate, so the gap cannot widen "
        "from 26% to 44%. The 26% is also the paper's figure for the cost-benefit case."
    )
    for case, year, published, note in (
        ("exogenous", 2020, "26", copied),
        ("exogenous", 2050, "44", unclear),
        ("learning", 2020, "33", unclear),
        ("learning", 2050, "46", unclear),
    ):
        ratio = paths.at("ceiling", case, _MAC, year) / paths.at("ceiling", "none", _MAC, year)
        quantity = f"Fall in the MAC in {year} at 1.75 °C, {case} against no change (%)"
        found.append(
            (f"ceiling_saving_{year}_{case}", quantity, published, 100 * (1 - ratio), note)
        )
    for name, about, column, sign, printed in (
        ("emissions", "Fall in emissions", _EMISSIONS, -1, {2050: "10", 2100: "5"}),
        ("mac", "Rise in the MAC", _MAC, 1, {2020: "41", 2050: "9"}),
    ):
        for year, published in printed.items():
            learning, replica = paths.incentive(column, year)
            quantity = f"{about} in {year} from the incentive to learn (%)"
            change = sign * 100 * (learning / replica - 1)
            found.append((f"incentive_{name}_{year}", quantity, published, change, ""))
    learning, replica = paths.incentive(_WARMING, 2100)
    quantity = "Fall in warming in 2100 from the incentive to learn (°C)"
    found.append(("incentive_temperature_2100", quantity, "0.13", replica - learning, ""))
    bent = (
        "At this calibration the fixed curve through the exogenous optimum slopes down over most of "
        "its range, so a planner who faces it leaves that path. The paper's figure is an upper bound."
    )
    for name, about, column in ("emissions", "emissions", _EMISSIONS), ("mac", "the MAC", _MAC):
        quantity = f"Largest gap in {about} of the static replica, to 2100 (% of the peak)"
        found.append((f"static_replica_{name}", quantity, "0.1", paths.static_gap(column), bent))
    return found


def _on_replicas(solution: Solution) -> list[Text]:
    paths, texts = _Paths(solution), []
    if ("exogenous_replica", "learning") in paths.by_key:
        emissions, warming = paths.incentive(_EMISSIONS, 2050), paths.incentive(_WARMING, 2100)
        text = (
            f"The incentive to learn takes emissions in 2050 from {emissions[1]:.1f} to "
            f"{emissions[0]:.1f} Gt, and warming in 2100 from {warming[1]:.2f} to {warming[0]:.2f} °C."
        )
        texts.append(Text(text))
    if {("static_replica", "exogenous"), ("main", "exogenous")} <= paths.by_key.keys():
        curve = solution.tables["static_curve"]
        top = curve.loc[curve["mac_share_per_gt"].idxmax()]
        gap = paths.static_gap(_EMISSIONS)
        text = (
            "The paper finds that a fixed cost curve copies exogenous technical change to within "
            f"0.1%. Here emissions to 2100 differ by up to {gap:.1f}% of their peak, and marginal "
            f"costs by up to {paths.static_gap(_MAC):.1f}% of theirs."
        )
        if top["abatement_gt"] < curve["abatement_gt"].max():
            text += (
                f" That curve slopes down beyond {top['abatement_gt']:.0f} Gt of abatement, so the "
                "planner's problem is not concave; we show a local optimum."
            )
        texts.append(Text(text, warning=gap > 5))
    return texts


def _draw_paths(paths: _Paths, rows: Sequence[Sequence[_Line]], figure: "Figure") -> None:
    grid = figure.subplots(len(rows), len(_AXES), squeeze=False, sharex=True, sharey="col")
    for axes, lines in zip(grid, rows, strict=True):
        for axis, (column, title) in zip(axes, _AXES.items(), strict=True):
            for variant, case, label in lines:
                axis.plot(paths.column(variant, case, column), label=label)
            axis.set(title=title, xlim=(2020, _LAST_YEAR_SHOWN))
        axes[-1].legend(loc="upper left")


def _draw_split(paths: _Paths, figure: "Figure") -> None:
    panels = {
        "main": ("Cost-benefit", "Social cost of carbon"),
        "ceiling": ("Under the ceiling", "Hotelling price"),
    }
    for axis, (variant, (title, tax)) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        for column, label in (
            (_MAC, "Marginal cost"),
            (_TAX, tax),
            (_SUBSIDY, "Benefit of learning"),
        ):
            axis.plot(paths.column(variant, "learning", column), label=label)
        axis.set(title=f"{title} ($/tCO₂e)", xlim=(2020, _LAST_YEAR_SHOWN), ylim=(0, None))
        axis.legend(loc="upper left")
