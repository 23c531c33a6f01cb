"""The report on the deterministic transition model."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from climcal.core.deflator import inflation
from climcal.core.results import Estimates, Solution
from climcal.models.transition.report.charts import (
    CASES,
    draw_cost_curve,
    draw_decomposition,
    draw_frictions,
    draw_policy,
    draw_transition,
)
from climcal.models.transition.report.claims import table_1
from climcal.reporting.blocks import Block, Chart, Table, Text
from climcal.reporting.printed import rounds_to

_DOLLAR_YEAR, _SCENARIO_DOLLAR_YEAR = 2024, 2010
_FEWEST_SCENARIOS = 5
_FIGURES = {
    "half_life": "Half-life (years)",
    "temperature_2100": "Warming 2100 (°C)",
    "scc_2025": "Social cost of carbon 2025 ($/t)",
    "stranded_peak": "Peak stranded ($tn)",
    "energy_trough": "Lowest energy (2025 = 1)",
    "dirty_overlap": "Replaced to 2100 ($tn)",
}


def blocks(solution: Solution, estimates: Mapping[str, Estimates]) -> list[Block]:
    """Return the paper's Figures 2 to 4 and A3, its Table 1, and the marginal cost in parts."""
    cases = solution.tables["cases"].set_index("case")
    stored = solution.tables["case_paths"].set_index("year")
    by_case = stored.drop(columns="case").groupby(stored["case"].to_numpy())
    paths = {str(case): rows for case, rows in by_case}
    parts = solution.tables["mac_decomposition"]
    found: list[Block] = [
        *_on_the_policy(solution, paths["base"]),
        Chart(
            "optimal_transition",
            "The optimal transition, in 2024 dollars (the paper's Figure 2). Business as usual is "
            "an economy without damages, policy or learning.",
            partial(draw_transition, paths),
            5.0,
        ),
        _on_accuracy(solution, cases),
        Chart(
            "frictions",
            "Frictions in expansion against frictions in retirement (Figure 3), and dirty capital "
            "of one intensity (Figure 4).",
            partial(draw_frictions, paths),
            4.6,
        ),
        _scenario_table(cases),
        _sensitivity_table(cases),
    ]
    if (parts["year"] <= 2050).any():
        caption = (
            "The marginal abatement cost in parts, in the years when dirty capital is being "
            "stranded or built. The bars come from investment rates and marginal products, and "
            "the dots from the shadow price of warming."
        )
        found.append(Chart("marginal_cost_parts", caption, partial(draw_decomposition, parts), 3.2))
    return found + _against_scenarios(paths["base"], estimates)


def findings(solutions: Mapping[str, Solution]) -> list[Text]:
    """Say which friction matters, and how much of the paper's Table 1 reproduces."""
    cases = solutions["published"].tables["cases"].set_index("case")
    texts = []
    lives = cases["half_life"][["base", "slow_expansion", "slow_retirement", "no_dirty_tail"]]
    if lives.notna().all():
        text = (
            "On the published calibration, optimal emissions halve in {:.0f} years. That becomes "
            "{:.0f} with the cost of expanding capital doubled, {:.0f} with the cost of stranding "
            "it doubled, and {:.0f} with no dirty tail."
        )
        texts.append(Text(text.format(*lives)))
    paper = table_1()
    cells = [
        rounds_to(cases[figure][case], digits)
        for figure in ("half_life", "temperature_2100")
        for case, digits in paper[figure].items()
    ]
    printed = paper["temperature_2100"].astype(float)
    gaps = [(cases[f"temperature_{year}"] - printed).abs().max() for year in (2100, 2125)]
    text = (
        f"Of the {len(cells)} sensitivity results in the transition paper's Table 1, {sum(cells)} "
        f"round to the printed figure. Its warming in 2100 is up to {gaps[0]:.2f} °C "
        f"from ours in that year, but within {gaps[1]:.2f} °C of ours in 2125."
    )
    return [*texts, Text(text), *_on_discounting(solutions["published"])]


def _on_the_policy(solution: Solution, best: pd.DataFrame) -> list[Block]:
    if not solution.headline.get("welfare_loss_percent"):
        return []
    caption = (
        "The policy that this calibration sets, against the best one. It is as bad as losing "
        f"{solution.headline['welfare_loss_percent']:.2g}% of consumption in every year. The "
        "transition, the cases and the costs that follow are all for the best policy."
    )
    draw = partial(draw_policy, solution.paths.set_index("year"), best)
    return [Chart("policy", caption, draw, 2.7)]


def _on_discounting(solution: Solution) -> list[Text]:
    if "constant_rate_scc" not in solution.tables:
        return []
    theirs, fitted = solution.tables["constant_rate_scc"].to_dict("records")
    text = (
        f"Our social cost of carbon in 2050 is ${solution.headline['scc_2050']:.0f} a tonne, and "
        "the transition paper's is $331. In their replication package (commit e65cc9f of "
        "https://github.com/FVenmans/As_If_The_Transition_Matters, in Model_v3.ipynb), its authors "
        "discount marginal damages at a constant "
        f"{theirs['discount_rate']:.2%}, and we use the model's own rate, which varies. On our "
        f"path their rule gives ${theirs['scc_2050']:.0f} over {theirs['years_summed']} years, and "
        f"${fitted['scc_2050']:.0f} over {fitted['years_summed']}, a span that we chose to fit."
    )
    return [Text(text)]


def _on_accuracy(solution: Solution, cases: pd.DataFrame) -> Text:
    text = (
        "In every year of every case solved, the first-order conditions hold to "
        f"{cases['optimality_residual'].max():.0e} per dollar of investment."
    )
    if "horizon_effect" in solution.headline:
        text += (
            " Doubling the horizon moves no headline figure by more than "
            f"{solution.headline['horizon_effect']:.3%}."
        )
    return Text(text)


def _scenario_table(cases: pd.DataFrame) -> Table:
    frame = cases.loc[list(CASES), list(_FIGURES)].round(2).rename(columns=_FIGURES)
    frame.insert(0, "Case", list(CASES.values()))
    note = (
        "Replaced is dirty capital that is built while as much is stranded in the same year, which "
        "the paper rules out and we allow. The half-life is empty where emissions do not halve."
    )
    return Table("cases", "The optimum and its variants", frame.reset_index(drop=True), note)


def _sensitivity_table(cases: pd.DataFrame) -> Table:
    paper = table_1()
    ours = cases.loc[paper.index]
    columns = {
        "Parameter": paper["factor"],
        "Value": paper["setting"],
        _FIGURES["half_life"]: ours["half_life"],
        "Half-life in the paper": paper["half_life"].astype(int),
        _FIGURES["temperature_2100"]: ours["temperature_2100"].round(2),
        "Warming in the paper": paper["temperature_2100"].astype(float),
        _FIGURES["scc_2025"]: ours["scc_2025"].round(1),
        "Status": ours["status"],
    }
    note = (
        "Initial stocks per effective worker are held, so initial emissions can differ a little "
        "between cases. Where there is no optimum, welfare is infinite and the figures are for "
        "200 years."
    )
    return Table("sensitivity", "One parameter at a time (Table 1)", pd.DataFrame(columns), note)


def _against_scenarios(base: pd.DataFrame, estimates: Mapping[str, Estimates]) -> list[Block]:
    topic = "technical_change"
    if topic not in estimates or "mac_quartiles" not in estimates[topic].tables:
        return []
    compared = _matched_quartiles(base, estimates[topic].tables["mac_quartiles"])
    if compared.empty:
        text = "Too few scenarios have emissions near this model's to compare their marginal costs."
        return [Text(text, topics=(topic,))]
    above, below = compared["model"] > compared["q75"], compared["model"] < compared["q25"]
    caption = (
        "The abatement-cost curve that the optimum traces, against the scenarios' carbon prices "
        f"(Figure A3), converted from {_SCENARIO_DOLLAR_YEAR} to {_DOLLAR_YEAR} dollars. In "
        f"{len(compared)} years compared, the model is within the interquartile range in "
        f"{(~above & ~below).sum()}, above it in {above.sum()} and below it in {below.sum()}."
    )
    return [Chart("cost_curve", caption, partial(draw_cost_curve, base, compared), 3.4, (topic,))]


def _matched_quartiles(base: pd.DataFrame, quartiles: pd.DataFrame) -> pd.DataFrame:
    """Return, by year, the prices of the scenarios in the bin that holds the model's emissions."""
    bins = quartiles.join(base[["emissions_gt", "mac_usd_per_t"]], on="year", how="inner")
    middles = np.unique(quartiles["abatement_gt"])
    half_width = np.diff(middles).min() / 2 if len(middles) > 1 else 0.0
    middle = bins["abatement_gt"] / bins["abatement_share"] - bins["abatement_gt"]
    # The first bin also holds every scenario above the baseline, so it is left out.
    matched = ((middle - bins["emissions_gt"]).abs() <= half_width) & (
        bins["abatement_gt"] > half_width
    )
    bins = (
        bins[matched & (bins["rows"] >= _FEWEST_SCENARIOS)]
        .drop_duplicates("year")
        .set_index("year")
    )
    factor = inflation(_SCENARIO_DOLLAR_YEAR, _DOLLAR_YEAR)
    prices = {name: factor * bins[f"price_{name}_usd_per_t"] for name in ("q25", "median", "q75")}
    return pd.DataFrame(
        {"emissions_gt": bins["emissions_gt"], "model": bins["mac_usd_per_t"], **prices}
    )
