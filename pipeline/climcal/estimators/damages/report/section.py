"""The report on the damage panels: Tables 7, 8, 12, 16 to 25 and 32 to 42 of their paper."""

from functools import partial

import pandas as pd

from climcal.core.results import Estimates
from climcal.estimators.damages.report.charts import chart_height, draw_densities, draw_survival
from climcal.estimators.damages.report.results import CUMULATIVE, LEVEL, find, label, results
from climcal.reporting.blocks import Block, Chart, Table, Text

_ERRORS = {
    "region": "by region",
    "country": "by country",
    "region_and_year": "by region and year",
    "country_and_year": "by country and year",
    "driscoll_kraay": "Driscoll-Kraay",
}
_EQUATION = ["outcome", "lags", "quadratic", "trends", "form", "extension"]
_MILLIMETRES = 1000.0


def blocks(estimates: Estimates) -> list[Block]:
    """Return the main fits, the chart of all specifications, the tests and the appendix tables."""
    rows = results(estimates)
    main = rows[rows["calibrates"]]
    cumulative = rows[rows["parameter"] == CUMULATIVE]
    tests = estimates.tables.get("unit_roots")
    return [
        Text(
            "Each outcome's logarithm is regressed on temperature, its lags and precipitation, "
            f"with country and year effects, in up to {main['entities'].max()} countries. A "
            "coefficient of −0.03 is a loss of about 3% for a year that is 1 °C warmer."
        ),
        _main_table(rows, estimates.draws),
        Chart(
            "survival",
            "Which effects survive which specification: the sum of the temperature coefficients, "
            "with its 95% t interval. Quadratic fits are taken at the mean temperature. "
            "Driscoll-Kraay errors have no wild bootstrap. Each panel has its own scale.",
            partial(draw_survival, cumulative),
            chart_height(cumulative),
        ),
        *_coverage(estimates.tables.get("coverage")),
        *([] if tests is None else [_unit_roots(tests)]),
        _summary(estimates.tables["summary"]),
        *_densities(estimates.tables.get("densities")),
        *(
            _specifications(number, own)
            for number, (_, own) in enumerate(rows.groupby("outcome", sort=False), 1)
        ),
    ]


def findings(estimates: Estimates) -> list[Text]:
    """State how far the main effects can be trusted."""
    rows = results(estimates)
    sums = rows[rows["parameter"] == CUMULATIVE]
    texts = [_on_trends(sums), _on_clusters(rows), _on_cropland(sums), _on_forms(estimates, sums)]
    return [text for text in texts if text]


def _on_trends(sums: pd.DataFrame) -> Text | None:
    main = sums[sums["calibrates"] & ~sums["trends"] & (sums["p_value"] < LEVEL)]
    keys = ["outcome", "lags", "quadratic", "form", "errors", "extension"]
    pairs = main.merge(sums[sums["trends"]].drop_duplicates(keys), on=keys, suffixes=("", "_trend"))
    if pairs.empty:
        return None
    kept = (pairs["p_value_trend"] < LEVEL) & (pairs["value"] * pairs["value_trend"] > 0)
    text = (
        f"The cumulative effect of warming is significant for {len(pairs)} of the main outcomes. "
        f"With a linear trend for each country, it stays so for {kept.sum() or 'none'}"
    )
    text += f" ({_listed(pairs['outcome'][kept])})." if 0 < kept.sum() < len(pairs) else "."
    gone = pairs[~kept & (pairs["value_trend"] / pairs["value"] < 0.25)]
    if len(gone):
        moves = ", ".join(
            f"{label(row['outcome']).lower()} from {row['value']:.3f} to {row['value_trend']:.3f}"
            for row in gone.to_dict("records")
        )
        text += (
            f" The trends take the point estimate, in log points a degree, for {moves}. So the "
            "main fits may reflect countries' different growth, not the weather."
        )
    return Text(text, warning=len(gone) > 0)


def _on_clusters(rows: pd.DataFrame) -> Text | None:
    lags = rows[rows["calibrates"] & rows["parameter"].str.startswith("temperature_lag")]
    significant = lags[(lags["p_value"] < LEVEL) & lags["wild_p_value"].notna()]
    if significant.empty:
        return None
    held = int((significant["wild_p_value"] < LEVEL).sum())
    text = (
        f"Of the main damage fits' {len(lags)} temperature coefficients, the t test on "
        f"{lags['degrees_of_freedom'].max() + 1} clusters finds {len(significant)} significant at "
        f"5%, and the wild cluster bootstrap confirms {held or 'none'} of those. The calibration "
        "follows the t test, as the paper does."
    )
    return Text(text, warning=held < len(significant) / 2)


def _on_cropland(sums: pd.DataFrame) -> Text | None:
    main = sums[sums["specification"] == "main"]
    hectares = find(main, variable="arable_hectares")
    product = find(main, variable="cropland_wealth_times_population")
    if hectares is None or product is None:
        return None
    used = [
        f" The calibration uses {name}."
        for name, row in (("hectares", hectares), ("the paper's product", product))
        if row["calibrates"]
    ]
    return Text(
        "The paper describes its cropland as hectares, but its figures come from cropland wealth "
        f"in dollars times population. Here that product moves by {product['value']:.3f} log "
        f"points a degree ({_p_value(product)}), and hectares by {hectares['value']:.3f} "
        f"({_p_value(hectares)}).{''.join(used)}"
    )


def _on_forms(estimates: Estimates, sums: pd.DataFrame) -> Text | None:
    if "unit_roots" not in estimates.tables:
        return None
    tests = estimates.tables["unit_roots"]
    doubtful = tests.loc[tests["log"] & ~tests["rejected"], "outcome"]
    main = sums[sums["calibrates"] & (sums["form"] == "levels") & sums["outcome"].isin(doubtful)]
    if main.empty:
        return None
    text = (
        f"A unit root is not rejected in the logarithm of {_listed(main['outcome'])}, which the "
        "main damage fits take in levels, so those fits may be spurious."
    )
    moves = []
    for row in main.to_dict("records"):
        same = {key: row[key] for key in _EQUATION} | {"form": "differences"}
        if (other := find(sums, **same)) is not None:
            name = label(row["outcome"]).lower()
            moves.append(f"{name} from {row['value']:.3f} to {other['value']:.3f}")
    if moves:
        text += f" Differencing takes the cumulative effect on {', '.join(moves)}."
    return Text(text, warning=True)


def _p_value(row: pd.Series) -> str:
    return "p < 0.001" if row["p_value"] < 0.001 else f"p = {row['p_value']:.3f}"


def _listed(outcomes: pd.Series) -> str:
    *first, last = (label(name).lower() for name in outcomes)
    return f"{', '.join(first)} and {last}" if first else last


def _term(parameter: str) -> str:
    """Shorten a parameter's name, as in T², lag 1."""
    if parameter == CUMULATIVE:
        return "Sum of lags"
    parameter = parameter.replace(":", " × ")
    for old, new in ("temperature", "T"), ("precipitation", "P"), ("_squared", "²"), ("_lag0", ""):
        parameter = parameter.replace(old, new)
    return parameter.replace("_lag", ", lag ")


def _term_in_full(parameter: str) -> str:
    return _term(parameter).replace("T", "Temperature").replace("P", "precipitation")


def _outcome(row: pd.Series) -> str:
    return f"{label(row['outcome'])}{' (differences)' if row['form'] == 'differences' else ''}"


def _main_table(rows: pd.DataFrame, draws: pd.DataFrame) -> Table:
    shown = rows[(rows["specification"] == "main") & rows["parameter"].str.startswith("temp")]
    own = shown["errors"].iloc[0]
    frame = pd.DataFrame(
        {
            "Outcome": shown.apply(_outcome, axis="columns"),
            "Term": shown["parameter"].map(_term_in_full),
            "Estimate": shown["value"],
            f"Error, {_ERRORS[own]}": shown["std_error"],
            "p, t test": shown["p_value"].round(3),
            "p, wild bootstrap": shown["wild_p_value"].round(3),
        }
    )
    keys = [*_EQUATION, "parameter"]
    for kind in (kind for kind in _ERRORS if kind != own):
        others = rows[rows["errors"] == kind].drop_duplicates(keys)
        errors = shown[keys].merge(others, how="left", on=keys)["std_error"]
        frame[f"Error, {_ERRORS[kind]}"] = errors.to_numpy()
    spread = draws.astype({"value": float}).groupby(["spec", "parameter"])["value"].std()
    drawn = spread.reindex(pd.MultiIndex.from_frame(shown[["spec", "parameter"]]))
    frame["Error, country bootstrap"] = drawn.to_numpy()
    frame["Rows"] = shown["n"]
    return Table(
        "main",
        "Effect of temperature, in log points a degree (Tables 7 and 8)",
        frame.dropna(axis="columns", how="all").round(4),
        "Both p-values belong to the first error, which decides the lags that the model keeps. "
        "The draws of the country bootstrap carry the uncertainty to the carbon price.",
    )


def _specifications(number: int, rows: pd.DataFrame) -> Table:
    """Lay out one outcome's fits as one of the paper's Tables 16 to 25."""
    lines = []
    for _, fit in rows[~rows["parameter"].str.endswith("_cumulative")].groupby("spec", sort=False):
        first, terms = fit.iloc[0], [_term(name) for name in fit["parameter"]]
        scale = [_MILLIMETRES ** (term.count("P") + term.count("P²")) for term in terms]
        name = label(first["specification"]) + (f": {first['form']}" if first["auto"] else "")
        sample = {"R²": first["r_squared"], "Rows": first["n"]}
        for title, column, more in (name, "value", sample), ("(standard error)", "std_error", {}):
            values = dict(zip(terms, fit[column].to_numpy() * scale, strict=True))
            lines.append({"Specification": title, **values, **more})
    frame = pd.DataFrame(lines).astype({"Rows": "Int64"}).round(5).round({"R²": 2})
    weather = sorted(
        frame.filter(regex="^[TP]"), key=lambda term: ("×" in term, term[0] == "P", "²" in term)
    )
    first = rows.iloc[0]
    return Table(
        f"specifications_{number}",
        f"{_outcome(first)}: every specification",
        frame[["Specification", *weather, "R²", "Rows"]],
        f"The outcome is the logarithm of {label(first['variable']).lower()}. T is temperature in "
        "°C, and P precipitation in metres. Income is a country's mean log GDP a person, less the "
        "mean over countries. Coefficients are in log points. Each row differs from the main fit "
        "as its name says.",
    )


def _coverage(coverage: pd.DataFrame | None) -> list[Table]:
    if coverage is None:
        return []
    lags = coverage[coverage["parameter"].str.startswith("temperature_lag")]
    worst = lags.pivot_table("coverage", "spec", "errors", aggfunc="min", sort=False)
    frame = (100 * worst).round().rename(columns=lambda kind: f"{str(kind).capitalize()} errors")
    frame.insert(0, "Outcome", [label(spec) for spec in frame.index])
    note = (
        "Simulated on each panel's own regressors, for the lag that is covered least. Persistent "
        "errors have a correlation of 0.9 from year to year. Shared errors take half of their "
        "variance from a yearly shock to the whole cluster."
    )
    return [Table("coverage", "How often a 95% t interval covers the truth (%)", frame, note)]


def _unit_roots(tests: pd.DataFrame) -> Table:
    frame = pd.DataFrame(
        {
            "Series": tests["outcome"].map(label) + tests["log"].map({True: ", log", False: ""}),
            "Trend": tests["trend"].map({True: "yes", False: "no"}),
            "Countries": tests["countries"],
            "Inverse χ²": tests["inverse_chi_squared"],
            "Inverse normal": tests["inverse_normal"],
            "Inverse logit": tests["inverse_logit"],
            "Modified χ²": tests["modified_inverse_chi_squared"],
            "p, MacKinnon": tests["inverse_chi_squared_p_value"],
            "p, finite sample": tests["finite_sample_p_value"],
            "Unit root": tests["rejected"].map({True: "rejected", False: "not rejected"}),
        }
    )
    return Table(
        "unit_roots",
        "Fisher-type tests that every country's series has a unit root (Tables 32 to 42)",
        frame.round(3),
        "The paper tests unlogged series, but regresses their logarithms. The four statistics "
        "combine MacKinnon's p-values, as there, and reject too often in a short panel. The "
        "p-values are those of the inverse χ²; the second is simulated for each series' length."
        + _left_out(tests),
    )


def _left_out(tests: pd.DataFrame) -> str:
    if "left_out" not in tests or not tests["left_out"].any():
        return ""
    return (
        f" In {(tests['left_out'] > 0).sum()} of {len(tests)} tests, the inverse normal and "
        f"inverse logit statistics leave out up to {tests['left_out'].max()} countries whose "
        "p-value is 1, which favours rejection. No choice of form rests on them."
    )


def _densities(densities: pd.DataFrame | None) -> list[Chart]:
    if densities is None or densities.empty:
        return []
    caption = (
        "Kernel densities of the damage panels' variables over all countries and years (Figures 7 "
        "to 9), in the units of the table above. Smoothing carries the tails past the data."
    )
    height = 0.4 + 0.35 * densities["variable"].nunique()
    return [Chart("densities", caption, partial(draw_densities, densities), max(height, 1.8))]


def _summary(summary: pd.DataFrame) -> Table:
    headers = ["Variable", "Mean", "Deviation", "Least", "Greatest", "Rows"]
    frame = summary.assign(variable=summary["variable"].map(label)).set_axis(
        headers, axis="columns"
    )
    return Table(
        "summary",
        "The damage panels' variables (Table 12)",
        frame.round(2),
        "Temperature is in °C and precipitation in mm. The others are logarithms, of dollars, "
        "hectares or TWh; the paper takes primary energy in kWh, which adds 20.72.",
    )
