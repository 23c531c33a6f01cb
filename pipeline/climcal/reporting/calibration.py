"""A model's calibration table: published beside estimated."""

from collections.abc import Mapping

import pandas as pd

from climcal.calibration.file import Calibration
from climcal.registry import MODELS
from climcal.reporting.blocks import Table
from climcal.reporting.labels import in_a_sentence


def calibration_table(model: str, calibrations: Mapping[str, Calibration]) -> Table:
    """Set the calibrations side by side, with the estimated one's error, origin and source."""
    rows = [
        {
            "Parameter": name,
            "Meaning": f"{entry.about} ({entry.symbol})" if entry.symbol else entry.about,
            "Unit": entry.unit,
            **{
                title.capitalize(): each.parameters[name].value if name in each.parameters else None
                for title, each in calibrations.items()
            },
            "Std. error": entry.std_error,
            "Origin": entry.origin,
            "Source": entry.source,
        }
        for name, entry in calibrations["estimated"].parameters.items()
    ]
    order = ("user", "estimated", "published", "derived")
    frame = pd.DataFrame(sorted(rows, key=lambda row: order.index(row["Origin"])), dtype=object)
    return Table(
        f"calibration_{model}",
        f"Calibration of the {in_a_sentence(MODELS[model].title)}",
        frame,
        "Origin and source are those of the estimated calibration, in which a parameter that is "
        "not estimated keeps its published value.",
    )
