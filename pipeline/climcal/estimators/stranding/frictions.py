"""The closed forms of the two investment frictions: Campiglio, Dietz and Venmans, section 4."""

from statistics import fmean

import pandas as pd

from climcal.estimators.stranding.spec import Frictions


def adjustment_cost(effectiveness: float, peak_growth: float, depreciation: float) -> float:
    """Return the χ at which capital grows at its peak rate with this marginal effectiveness."""
    return (1 - effectiveness**2) / (4 * (peak_growth + depreciation))


def stranding_cost(retirement_cost: float, phase_out_rate: float, depreciation: float) -> float:
    """Return χ_s = κ/u, where u is the part of the phase-out that depreciation does not bring."""
    return retirement_cost / (phase_out_rate - depreciation)


def friction_ranges(evidence: Frictions, depreciation: float) -> pd.DataFrame:
    """Return each cost at the middle of its evidence, and at the least and greatest corner."""
    rows = []
    for name, formula, firsts, seconds in (
        ("chi", adjustment_cost, evidence.effectiveness, evidence.peak_growth),
        ("chi_s", stranding_cost, evidence.retirement_cost, evidence.phase_out_rate),
    ):
        corners = [formula(first, second, depreciation) for first in firsts for second in seconds]
        middle = formula(fmean(firsts), fmean(seconds), depreciation)
        rows.append((name, min(corners), middle, max(corners)))
    return pd.DataFrame(rows, columns=["parameter", "low", "middle", "high"])
