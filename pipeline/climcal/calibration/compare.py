"""What moved between two calibrations."""

import math

import pandas as pd

from climcal.calibration.file import Calibration, Entry

COLUMNS = ["parameter", "a", "b", "change", "change_in_std_errors", "origin", "unit"]


def moved_parameters(first: Calibration, second: Calibration) -> pd.DataFrame:
    """List the parameters that differ, the largest move in standard errors first.

    The yardstick is the first calibration's standard error, or else the second's. It is a measure
    of size and no test, since two editions of one data set are far from independent.
    """
    rows = []
    for name, a in first.parameters.items():
        b = second.parameters.get(name)
        if b is None or a.value == b.value:
            continue
        change = _change(a, b)
        origin = a.origin if a.origin == b.origin else f"{a.origin} to {b.origin}"
        in_errors = change / (a.std_error or b.std_error or math.nan)
        rows.append((name, a.value, b.value, change, in_errors, origin, a.unit))
    table = pd.DataFrame(rows, columns=COLUMNS)
    return table.sort_values("change_in_std_errors", key=abs, ascending=False, kind="stable")


def _change(a: Entry, b: Entry) -> float:
    if isinstance(a.value, str) or isinstance(b.value, str):
        return math.nan
    return b.value - a.value
