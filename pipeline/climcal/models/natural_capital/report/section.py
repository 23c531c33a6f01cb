"""The report on the natural-capital model: sections 4.3 to 4.5 of its paper."""

import itertools
from collections.abc import Mapping
from functools import partial

import pandas as pd

from climcal.core.results import Estimates, Solution
from climcal.models.natural_capital.matching import VARIANTS, match_moments
from climcal.models.natural_capital.parameters import NaturalCapitalParameters
from climcal.models.natural_capital.readings import (
    PAPERS_CROPLAND,
    scc_by_reading,
    scc_without_human_capital,
)
from climcal.models.natural_capital.report.charts import (
    INPUTS,
    MODELS,
    draw_inputs,
    draw_responses,
    draw_sensitivity,
    draw_transition,
)
from climcal.reporting.blocks import Block, Chart, Table, Text
from climcal.reporting.rounding import ends_in_words

_TOPICS = ("ces", "damages")
_TABLE_26_DISCOUNT_FACTOR = 0.96
_PAPERS_SCC = 61
_RISKS = {
    "tfp": "Shadow prices under productivity risk (Tables 9 and 10)",
    "warming": "Shadow prices under temperature risk (Tables 28 and 29)",
}
_TABLE_ORDER = (
    "energy",
    "fossil",
    "oil",
    "gas",
    "coal",
    "renewable",
    "minerals",
    "forest",
    "cropland",
)


def blocks(solution: Solution, estimates: Mapping[str, Estimates]) -> list[Block]:
    """Return the steady state and its sensitivity, and whichever dynamics could be solved."""
    return [
        *damage_readings(solution, estimates),
        *_statics(solution),
        *_transition(solution),
        *_risk(solution),
        *_unsolved(solution),
    ]


def discount_rate(parameters: NaturalCapitalParameters) -> float:
    """Output does not grow, so a share of it is discounted at the rate of time preference."""
    return 1 / parameters.discount_factor - 1


def damage_readings(solution: Solution, estimates: Mapping[str, Estimates]) -> list[Block]:
    """Set the SCC beside other readings of the damage panels, if these gave it its damages."""
    if "damages" not in estimates or "parameters" not in solution.tables:
        return []
    found = scc_by_reading(_parameters(solution), estimates)
    if found.empty:
        return []
    frame = pd.DataFrame({"Damages": found["reading"].unique()})
    for model, title in MODELS.items():
        frame[f"{title} model ($/t)"] = (
            found.loc[found["model"] == model, "scc"].round(2).to_numpy()
        )
    marked = found[found["infeasible"] != ""]
    if len(marked):
        models = marked["model"].map(MODELS).groupby(marked["reading"]).agg(", ".join)
        frame["Infeasible"] = frame["Damages"].map(models).fillna("")
    full = found[found["model"] == "full"].dropna().to_dict("records")
    own, *others = (_dollars(row["scc"], bool(row["infeasible"]), 1) for row in full)
    listed = "; ".join(
        f"{price} ({row['reading'].lower()})" for price, row in zip(others, full[1:], strict=True)
    )
    text = (
        f"The social cost of carbon (SCC) of {own} a tonne counts only the lags of temperature "
        "that are significant at 5%. Other readings of the damage panels give "
        f"{listed or 'no SCC'}."
    )
    if PAPERS_CROPLAND in found["reading"].array:
        text += _on_cropland(estimates["damages"])
    note = (
        "Country trends add a linear trend for each country to the panels. The intervals of the "
        "calibration do not cover the choice between these readings."
    )
    caption = "The steady-state social cost of carbon on each reading of the damage panels"
    return [
        Text(text, warning=True, topics=_TOPICS, prices=tuple(row["scc"] for row in full[1:])),
        Table("damage_readings", caption, frame, note, _TOPICS),
    ]


def _parameters(solution: Solution) -> NaturalCapitalParameters:
    stored = solution.tables["parameters"].to_dict("records")[0]
    names = [name for name in NaturalCapitalParameters.model_fields if name in stored]
    return NaturalCapitalParameters.from_values({name: stored[name] for name in names})


def _on_cropland(panels: Estimates) -> str:
    """The swap of the paper's variable matters most where it decides whether any lag counts."""
    tests, fits = panels.tables["tests"], panels.tables["fits"].set_index("spec")
    if fits["variable"]["main_cropland"] != "arable_hectares":
        return ""
    lags = tests[tests["parameter"].str.startswith("temperature_lag")]
    least = lags.loc[lags["spec"] == "main_cropland", "p_value"].min()
    text = " The calibration swaps the paper's cropland variable for hectares"
    if least < 0.05:
        return f"{text}."
    return f"{text}, on which no lag counts: the least p-value is {least:.4f}."


def _dollars(value: float, infeasible: bool, digits: int = 0) -> str:
    sign = "−" if value < 0 else ""
    return f"{sign}${abs(value):.{digits}f}" + (" (infeasible)" if infeasible else "")


def _scc(solution: Solution, name: str, digits: int = 0) -> str:
    return _dollars(solution.headline[name], name in solution.infeasible, digits)


def findings(solutions: Mapping[str, Solution]) -> list[Text]:
    """State what the printed inputs give, what the reconstruction is, and what is infeasible."""
    printed, rebuilt = solutions["published"].headline, solutions["reconstructed"].headline
    full, energy_only = _scc_at_table_26s_discount_factor()
    bracket = ", so they bracket it" if full < _PAPERS_SCC < printed["scc"] else ""
    texts = [
        Text(
            f"The natural-capital paper reports a social cost of carbon (SCC) of ${_PAPERS_SCC} a "
            f"tonne. Its printed inputs give ${printed['scc']:.0f} at the text's interest rate of "
            f"3.5%, and ${full:.0f} at Table 26's β of {_TABLE_26_DISCOUNT_FACTOR}{bracket}. With "
            f"energy only they give ${printed['scc_energy_only']:.0f} and ${energy_only:.0f}, "
            f"where the paper has $52. The reconstructed calibration gives ${rebuilt['scc']:.0f} "
            f"and ${rebuilt['scc_energy_only']:.0f}, but it is a reconstruction and not a "
            "replication: its damages are not in the paper, and were chosen from the authors' "
            "backup files with the paper's results in view.",
            warning=True,
        )
    ]
    if {"tfp_premium_habits", "tfp_premium_habits_own_elasticity"} <= rebuilt.keys():
        text = (
            "With habits, productivity risk puts the reconstruction's mean SCC "
            f"{rebuilt['tfp_premium_habits']:.0f}% above its steady state at the elasticity of "
            f"{rebuilt['premium_elasticity']:g} in the paper's tables (paper: 42.5%). At the "
            f"paper's own estimate of {NaturalCapitalParameters().elasticity:.2f}, the figure is "
            f"{rebuilt['tfp_premium_habits_own_elasticity']:.0f}%."
        )
        texts.append(Text(text))
    estimated = solutions.get("estimated")
    if estimated:
        texts += [_on_the_gap(estimated), _on_the_parts(estimated, solutions["published"])]
    if estimated and (infeasible := _infeasible_models(estimated)):
        text = (
            "On the estimated calibration, no planner would keep the 2018 stocks of the "
            f"{' or the '.join(infeasible)}. The steady-state SCC is reported, but it belongs to "
            "no optimal plan, and there is no risk premium."
        )
        texts.append(Text(text, warning=True, topics=_TOPICS))
    return texts


def _scc_at_table_26s_discount_factor() -> list[float]:
    """Return each model's SCC on the printed inputs, with the table's β in place of the text's."""
    fields = dict(NaturalCapitalParameters()) | {"discount_factor": _TABLE_26_DISCOUNT_FACTOR}
    return [match_moments(fields, variant).values["scc"] for variant in VARIANTS]


def _on_the_gap(estimated: Solution) -> Text:
    """State a direction only where the gap's interval supports it."""
    text = (
        "The paper finds that adding natural capital raises the SCC. On the estimated calibration "
        f"the SCC is {_scc(estimated, 'scc')} a tonne with it, and "
        f"{_scc(estimated, 'scc_energy_only')} without."
    )
    intervals = estimated.tables.get("draw_intervals", pd.DataFrame(columns=["figure", "ci_low"]))
    rows = intervals[intervals["figure"] == "scc_gap"].dropna(subset="ci_low")
    if rows.empty:
        return Text(f"{text} That gap has no interval, so its sign is not known.", topics=_TOPICS)
    gap = rows.iloc[0]
    verdict = "so these data do not tell whether natural capital raises the SCC or lowers it"
    if "scc_gap" not in estimated.infeasible and gap["ci_low"] * gap["ci_high"] > 0:
        verdict = f"so here natural capital {'raises' if gap['ci_low'] > 0 else 'lowers'} the SCC"
    kind = "conditional 95%" if gap["conditional"] else "95%"
    text += f" The gap's {kind} interval is {ends_in_words(gap)} dollars, {verdict}."
    return Text(text, topics=_TOPICS)


def _on_the_parts(estimated: Solution, published: Solution) -> Text:
    """Name the part that is assumed, and the one that moves most from the printed inputs."""
    ours, printed = (
        each.tables["steady_state"]
        .query("model == 'full'")
        .set_index("input")["scc_part_usd_per_t"]
        for each in (estimated, published)
    )
    ours = ours.reindex(printed.index, fill_value=0.0)
    text = "Damage to human capital is assumed, so no draw of the estimates varies it."
    assumed = estimated.headline["scc"] - scc_without_human_capital(_parameters(estimated))
    if pd.notna(assumed):
        text += f" It accounts for {_dollars(assumed, False)} of the {_scc(estimated, 'scc')}."
    name = str((ours - printed).abs().idxmax())
    if abs(ours[name] - printed[name]) >= 1:
        text += (
            f" The part that differs most from the printed inputs' is damage to "
            f"{INPUTS[name].lower()}: {_dollars(ours[name], False)}, against "
            f"{_dollars(printed[name], False)}."
        )
    return Text(text, topics=_TOPICS)


def _infeasible_models(solution: Solution) -> list[str]:
    sweeps = solution.tables["sensitivity"]
    models = sweeps.loc[sweeps["baseline"] & (sweeps["status"] != "feasible"), "model"]
    return [f"{MODELS[model].lower()} model" for model in models.unique()]


def _statics(solution: Solution) -> list[Block]:
    steady, sweeps = solution.tables["steady_state"], solution.tables["sensitivity"]
    columns = {
        "weight": "Weight in its layer",
        "quantity_tn_usd": "Input ($tn)",
        "price_usd_per_usd": "Shadow price ($ per $)",
        "scc_part_usd_per_t": "Part of the social cost of carbon ($/t)",
        "efficiency": "Investment efficiency α",
        "depreciation": "Depreciation δ (per year)",
    }
    labels = pd.DataFrame(
        {"Model": steady["model"].map(MODELS), "Input": steady["input"].map(INPUTS)}
    )
    if infeasible := _infeasible_models(solution):
        marked = (labels["Model"].str.lower() + " model").isin(infeasible)
        labels.loc[marked, "Model"] += " (infeasible)"
    counts = sweeps["status"].value_counts()
    return [
        Table(
            "steady_state",
            "The steady state matched to 2018",
            labels.join(steady[list(columns)].rename(columns=columns).round(4)),
            f"The social cost of a tonne is {_scc(solution, 'scc', 2)} in the full model and "
            f"{_scc(solution, 'scc_energy_only', 2)} in the energy-only one; each part is the "
            "damage to that input. Fossil prices are net of the cost of carbon. As in the paper, "
            "α and δ are matched at this calibration's values, any overrides included.",
        ),
        Chart(
            "sensitivity",
            "Top: the steady-state social cost of carbon (Figure 2). As in the paper, each point "
            "is matched to 2018 again, with its own efficiencies α and depreciation rates δ. A dot "
            f"marks the calibration. Of {len(sweeps)} points, {counts.get('infeasible', 0)} are "
            "infeasible, since some stock's shadow price is not positive (crosses), and "
            f"{counts.get('no steady state', 0)} have no steady state (gaps). Bottom: shadow "
            "prices over the calibration's own (Figures 3 and 11 to 13), hollow if infeasible.",
            partial(draw_sensitivity, sweeps),
            6.2,
        ),
    ]


def _transition(solution: Solution) -> list[Block]:
    paths = solution.tables["transitions"]
    if paths.empty:
        return []
    found: list[Block] = [
        Chart(
            "transition",
            "The optimal transition, with human capital growing until 2100 (Figure 4). It holds α "
            "and δ at the calibration's values, whatever damages, discount factor or starting "
            "conditions are overridden.",
            partial(draw_transition, paths),
            3.0,
        ),
        Chart(
            "transition_inputs",
            "Inputs on the transition, in trillion dollars (Figures 5 and 14 to 16).",
            partial(draw_inputs, paths),
            5.6,
        ),
    ]
    full = paths[paths["model"] == "full"].set_index("year")
    free, bound = full[~full["irreversible"]], full[full["irreversible"]]
    spending = free.filter(like="investment_").min(axis="columns")
    if (spending < 0).any() and len(bound):
        text = (
            "As in the paper, the planner may turn stocks back into output: in the full model "
            f"some investment is negative in {(spending < 0).sum()} years, down to "
            f"−${-spending.min():.1f}tn a year. Forbidding that takes the SCC in 2018 from "
            f"${free['scc_usd_per_t'][2018]:.0f} to ${bound['scc_usd_per_t'][2018]:.0f}, and "
            f"warming in 2100 from {free['temperature_c'][2100]:.2f} to "
            f"{bound['temperature_c'][2100]:.2f} °C."
        )
        found.append(Text(text))
    return found


def _risk(solution: Solution) -> list[Block]:
    risk, responses = solution.tables["risk"], solution.tables["responses"]
    found: list[Block] = []
    for shock, rows in risk.groupby("shock"):
        note = (
            "Mean: the second-order unconditional mean, in percent above the steady state. SD: the "
            "first-order standard deviation, in percent of that mean. θ is the first layer's "
            "elasticity; 'own' is the calibration's. A case that was not solved is left empty or "
            f"out. The largest stable root is {rows['largest_root'].max():.4f}, so the means can "
            "take centuries to be reached. Each case has α and δ matched to its own steady state."
        )
        found.append(Table(f"{shock}_risk", _RISKS[str(shock)], _risk_table(rows), note))
    if len(responses):
        caption = (
            "Responses to a shock of one standard deviation to the efficiency of investment in "
            "renewables or of gas discovery, in percent of the steady state (Figure 6)."
        )
        found.append(Chart("responses", caption, partial(draw_responses, responses), 3.0))
    return found


def _risk_table(rows: pd.DataFrame) -> pd.DataFrame:
    prices = {
        "scc": "Social cost of carbon",
        **{f"price_{name}": INPUTS[name] for name in _TABLE_ORDER},
    }
    cells: dict[tuple[str, str], dict[str, float]] = {}
    found: dict[tuple, list] = {}
    for row in rows.itertuples():
        found.setdefault((row.habits, row.model, row.variable), []).append(row)
    for habits, model, variable in itertools.product((False, True), MODELS, prices):
        name = prices[variable] + ("" if model == "full" else f" ({MODELS[model].lower()})")
        for row in found.get((habits, model, variable), ()):
            theta = "own θ" if row.own_elasticity else f"θ = {row.elasticity}"
            cells.setdefault(("With" if habits else "Without", name), {}).update(
                {f"Mean, {theta}": row.mean_percent, f"SD, {theta}": row.deviation_percent}
            )
    table = pd.DataFrame(list(cells.values())).round(2) + 0.0
    return pd.DataFrame(list(cells), columns=["Habits", "Price"]).join(table)


def _unsolved(solution: Solution) -> list[Block]:
    cases = solution.tables["cases"]
    failed = cases.loc[cases["status"] != "solved", ["case", "condition"]]
    table = failed.rename(columns=str.capitalize)
    return [Table("unsolved", "Cases that were not solved, and why", table)] if len(table) else []
