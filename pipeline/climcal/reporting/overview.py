"""The report's opening: which data was used, and the headline results."""

import math
from pathlib import PurePosixPath
from typing import Any

import pandas as pd

from climcal.provenance import EXAMPLE
from climcal.registry import MODELS, TOPICS
from climcal.reporting.blocks import Block, Table, Text
from climcal.reporting.run import Run
from climcal.reporting.uncertainty import interval

_HEADLINES = {
    "transition": {
        "scc_2025": "Social cost of carbon in 2025 ($/t)",
        "half_life": "Years until emissions halve",
        "temperature_2100": "Warming in 2100 (°C)",
    },
    "technical_change": {
        "scc_2020": "Social cost of carbon in 2020 ($/t)",
        "mac_2020_learning": "Marginal abatement cost in 2020, with learning ($/t)",
        "temperature_2100_learning": "Warming in 2100, with learning (°C)",
    },
    "natural_capital": {
        "scc": "Steady-state social cost of carbon ($/t)",
        "scc_energy_only": "The same in the energy-only model ($/t)",
    },
    "carbon_intensity": {
        "emissions_2050_usual": "Emissions in 2050, business as usual (Gt)",
        "emissions_2050_boom": "Emissions in 2050, investment boom (Gt)",
    },
    "carbon_tax": {"initial_tax": "Optimal tax at the start ($/t)"},
}


def example_notice(run: Run) -> list[Block]:
    """Warn, before anything else, if any input was generated."""
    roles = [role for role, each in run.inputs.items() if each.provenance.data == EXAMPLE]
    some = f"The inputs for {', '.join(roles)} are"
    which = "Every input is" if len(roles) == len(run.inputs) else some
    text = (
        f"{which} example data, generated from known parameters. Do not cite anything marked "
        "“example data”. Results on a published calibration use no data and are not affected. For "
        "real data, run 'climcal data use open' or 'climcal data add', then 'dvc repro'."
    )
    return [Text(text, warning=True)] if roles else []


def data_table(run: Run) -> Table:
    """List each role's kind of data and its source."""
    rows = []
    for role, each in run.inputs.items():
        files = each.provenance.files
        sources = [
            run.credits[checksum].publisher if checksum in run.credits else PurePosixPath(name).name
            for name, checksum in files.items()
        ]
        source = "; ".join(sources[:3]) + (f"; and {len(files) - 3} more" if len(files) > 3 else "")
        if each.provenance.data == EXAMPLE:
            source = "Generated"
        kept = each.account["remaining"].iloc[-1] if files else 0
        rows.append((role, each.provenance.data if files else "none", source, kept))
    return Table(
        "data", "Data used", pd.DataFrame(rows, columns=["Role", "Kind", "Source", "Rows"])
    )


def headline_table(run: Run) -> Table:
    """Give each model's main figures on both calibrations, with the estimated one's interval."""
    rows = []
    for model, figures in _HEADLINES.items():
        solutions, draws = run.solutions[model], run.uncertainty[model]
        flags = [*run.calibrations[model]["estimated"].warnings, *solutions["estimated"].flags]
        for name, label in figures.items():
            values = (solutions[each].headline.get(name) for each in ("published", "estimated"))
            bounds = interval(draws, name) or (math.nan, math.nan)
            title = MODELS[model].title.removesuffix(" model")
            rows.append((title, label, *values, *bounds, len(flags) + len(draws.flags)))
    columns = ["Model", "Figure", "Published", "Estimated", "2.5%", "97.5%", "Warnings"]
    return Table(
        "headline",
        "Headline results, solved on the published and on the estimated calibration",
        pd.DataFrame(rows, columns=columns),
        f"The interval carries the estimators' sampling error through the model, in {run.draws} "
        "draws; it does not cover assumed parameters. Prices are in each model's own dollars. "
        "The warnings on a model's estimated results are in its section.",
        tuple(TOPICS),
    )


def metrics(run: Run) -> dict[str, Any]:
    """Return the estimated headline figures for `dvc metrics`, each model's with its data."""
    found: dict[str, Any] = {"format_version": 1}
    for model, figures in _HEADLINES.items():
        headline = run.solutions[model]["estimated"].headline
        values = {name: float(f"{headline[name]:.6g}") for name in figures if name in headline}
        found[model] = {"data": run.estimated_data(model), **values}
    return found
