"""Two kinds of technical change that the paper analyses and does not simulate.

They are autonomous energy-efficiency improvement (AEEI; section 2.1 and appendix B) and R&D
(appendices A, D and E.3). Both start from the cost curve without technical change.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

import casadi
import numpy as np
import pandas as pd

from climcal.core.results import Flag
from climcal.errors import ConvergenceError
from climcal.models.optimal_control.economy import FIRST_YEAR, discount_factor
from climcal.models.optimal_control.transcription import Plan, graded_grid
from climcal.models.technical_change.economy import Policy, in_dollars, technology
from climcal.models.technical_change.parameters import TechnicalChangeParameters
from climcal.models.technical_change.transcription import (
    CEILING_YEARS,
    even_grid,
    transcribe,
    yearly,
)

WARNING = Flag(
    "illustrative",
    "The figures so named rest on assumed values for efficiency gains and R&D. They show how each "
    "kind of change works, and are no estimates.",
)
_Paths = dict[tuple[str, str], pd.DataFrame]


def solve(p: TechnicalChangeParameters) -> tuple[_Paths, list[Flag]]:
    """Return yearly paths by objective and case, and a flag for each that was not solved."""
    paths: _Paths = {}
    flags = []
    for variant, ceiling in ("main", None), ("ceiling", p.temperature_ceiling):
        for kind in efficiency, research:
            try:
                paths |= {(variant, case): path for case, path in kind(p, ceiling).items()}
            except ConvergenceError as error:
                flags.append(Flag(f"illustrative {kind.__name__}", str(error)))
    return paths, flags


def efficiency(p: TechnicalChangeParameters, ceiling: float | None) -> dict[str, pd.DataFrame]:
    """Solve with a constant carbon intensity and with a falling one.

    Baseline emissions grow at g less the fall in intensity, as in section 4.2, which leaves
    population out of them.
    """
    paths = {}
    for case, decline in ("constant_intensity", 0.0), ("aeei", p.intensity_decline):
        name = f"carbon intensity falling by {decline:.1%} a year"
        costs = dataclasses.replace(technology(p, "none"), name=name)
        growth = p.productivity_growth - decline
        policy, _ = transcribe(p, costs, _grid(p, ceiling), ceiling=ceiling, baseline_growth=growth)
        path = yearly(p, costs, in_dollars(p, policy))
        baseline = p.baseline_emissions * np.exp(growth * (path["year"] - FIRST_YEAR))
        paths[case] = path.assign(baseline_emissions_gt=baseline)
    return paths


def research_slope(p: TechnicalChangeParameters, gained: Any) -> Any:
    """φ·(H/H₀)^(−χ), with the knowledge gained since 2020 as a share of H₀ (equation 100)."""
    return p.static_slope * (1 + gained) ** -p.research_elasticity


def research_plan(p: TechnicalChangeParameters, ceiling: float | None) -> tuple[Policy, Plan]:
    """Return the optimal policy with R&D, and the plan that holds research and its value."""
    costs = dataclasses.replace(
        technology(p, "none"),
        name="R&D",
        cost=lambda p, a, gained, _: research_slope(p, gained) * a**2 / 2,
    )
    return transcribe(p, costs, _grid(p, ceiling), ceiling=ceiling, research_cost=p.research_cost)


def research(p: TechnicalChangeParameters, ceiling: float | None) -> dict[str, pd.DataFrame]:
    """Solve with R&D, and with a slope that falls just as fast at no cost (appendix E.3)."""
    policy, plan = research_plan(p, ceiling)
    slope, grid = research_slope(p, policy.knowledge), _grid(p, ceiling)
    replica = dataclasses.replace(
        technology(p, "none"),
        name="the exogenous replica of R&D",
        cost=lambda _, a, __, ___: casadi.DM(slope) * a**2 / 2,
    )
    copy, _ = transcribe(p, replica, grid, ceiling=ceiling)
    value = plan.shadow_prices["knowledge"]
    # Where knowledge is worth nothing, the value is a rounding error and no subsidy is due.
    covered = np.divide(subsidy(p, plan, grid), value, out=0 * value, where=value > 1e-8)
    columns = in_dollars(p, policy) | {
        "slope_share_of_2020": slope / p.static_slope,
        "research_spending_percent": 100 * p.research_cost * plan.values["research"] ** 2 / 2,
        "research_subsidy_percent": 100 * covered,
    }
    path = yearly(p, replica, columns)
    path.loc[0, "slope_share_of_2020"] = 1.0
    return {"research": path, "research_replica": yearly(p, replica, in_dollars(p, copy))}


def subsidy(p: TechnicalChangeParameters, plan: Plan, grid: np.ndarray) -> np.ndarray:
    """Equation 119: s = (1 − 1/N)·∫exp(−(r + δ)(u − t))·δλ du, per unit of research.

    We take ω = N, so that knowledge saves as much in one firm's hands as it does in public. The
    optimum then does not depend on δ, and λ is the value of any knowledge.
    """
    factor = discount_factor(p, plan.time, plan.values["loss"])
    present = factor * plan.shadow_prices["knowledge"]
    # Over each interval the present value is taken as linear, which holds for any δ.
    spans = p.spillover_rate * np.diff(plan.time, append=grid[-1])
    kept = np.exp(-spans)
    mean_kept = np.divide(-np.expm1(-spans), spans, out=np.ones_like(spans), where=spans != 0)
    leaked, later = np.zeros(len(present) + 1), np.append(present[1:], present[-1])
    for i in reversed(range(len(present))):
        within = (1 - mean_kept[i]) * present[i] + (mean_kept[i] - kept[i]) * later[i]
        leaked[i] = within + kept[i] * leaked[i + 1]
    return (1 - 1 / p.researching_firms) * leaked[:-1] / factor


def figures(paths: Mapping[tuple[str, str], pd.DataFrame]) -> dict[str, float]:
    """Return the main figures. Each name says that it is illustrative."""
    wanted = (
        ("carbon_price", "carbon_price_usd_per_t", 2020),
        ("carbon_price", "carbon_price_usd_per_t", 2050),
        ("temperature", "temperature_c", 2100),
        ("research_spending", "research_spending_percent", 2020),
        ("research_subsidy", "research_subsidy_percent", 2020),
    )
    found = {}
    for (variant, case), path in paths.items():
        ending = f"{case}_ceiling" if variant == "ceiling" else case
        for name, column, year in wanted:
            if column in path:
                found[f"illustrative_{name}_{year}_{ending}"] = float(
                    path[column][year - FIRST_YEAR]
                )
    return found


def _grid(p: TechnicalChangeParameters, ceiling: float | None) -> np.ndarray:
    return graded_grid(p.horizon_years) if ceiling is None else even_grid(CEILING_YEARS)
