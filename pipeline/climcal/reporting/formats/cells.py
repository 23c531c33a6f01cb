"""How a table's cells are printed, in every format."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from climcal.core.provenance import EXAMPLE
from climcal.reporting.blocks import Grid, Table
from climcal.reporting.links import Linked

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 4) -> str:
    """Print a number to `digits` significant digits. Whole numbers and whole parts stay whole."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value).replace("inf", "infinity")
    if abs(value) < 1e9 and (value == round(value) or abs(value) >= 10 ** (digits - 1)):
        return str(round(value))
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def with_interval(row: pd.Series, style: str, unit: str = "", column: str = "value") -> str:
    """Print an estimate with its interval, if it has one, as in "1.79 (95%: 1.20 to 3.10)"."""
    value, low, high = (f"{row[name]:{style}}" for name in (column, "ci_low", "ci_high"))
    interval = "" if pd.isna(row["ci_low"]) else f" (95%: {low} to {high})"
    return f"{value}{unit}{interval}".replace("inf", "infinity")


def with_error(value: Any, error: float | None = None) -> tuple[str, str]:
    """Print a value and its bracketed standard error, to the error's second digit."""
    if isinstance(value, bool | str | Integral) or not math.isfinite(value):
        return cell(value), ""
    known = error is not None and math.isfinite(error) and error > 1e-9 * abs(value)
    size = _magnitude(value) if value else _magnitude(error) if known and error else 0
    if known and error:
        last = max(_magnitude(error) - 1, size - 5)
    else:
        # A value that someone typed, such as 110.98, keeps its digits.
        typed = [n for n in range(5) if math.isclose(float(f"{value:.{n}e}"), value, rel_tol=1e-12)]
        last = size - (typed[0] if typed else 3)
    power = size if size >= 7 or (size < -3 and last < -4) else 0
    suffix = f"×10{str(power).translate(_RAISED)}" if power else ""

    def printed(figure: float) -> str:
        return f"{figure / 10.0**power:z.{max(power - last, 0)}f}{suffix}".replace("-", "−")

    return printed(value), f"({printed(error)})" if known and error else ""


def cell(value: Any) -> str:
    """Print one cell; a missing value is blank."""
    if isinstance(value, Linked):
        return value
    # Nearly every cell is one of these, and the general tests are slow.
    if isinstance(value, str | float):
        return number(float(value)) if isinstance(value, float) else str(value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        return number(float(value))
    return "" if pd.isna(value) else str(value)


def grid(frame: pd.DataFrame) -> Grid:
    """Print a whole table."""
    columns = [list(map(cell, column.tolist())) for _, column in frame.items()]
    return Grid(
        [str(name) for name in frame],
        [list(row) for row in zip(*columns, strict=True)],
        [_is_numeric(*each) for each in zip(frame.dtypes, columns, strict=True)],
    )


def typeset(table: Table) -> Grid:
    """Print a table for a paper, with its note."""
    return table.typeset or grid(table.frame)._replace(note=table.note)


def caption(table: Table, mark: str) -> str:
    """Return a table's caption, saying so if it rests on example data."""
    return f"{table.caption.rstrip('.')} ({EXAMPLE})" if mark else table.caption


def _is_numeric(dtype: Any, cells: list[str]) -> bool:
    if dtype.kind in "fiub":
        return bool(dtype.kind != "b")
    printed = [text for text in cells if text]
    lines = (text.partition("\n")[0] for text in printed)
    figures = sum(text.lstrip("-−+([<$")[:1].isdigit() and len(text) < 28 for text in lines)
    return figures > 0.8 * len(printed)


def _magnitude(value: float) -> int:
    return int(f"{value:.3e}".partition("e")[2])
