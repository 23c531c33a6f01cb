"""Solving the carbon-intensity model: its history, counterfactuals and scenarios."""

import dataclasses
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from climcal.core.results import Flag, Solution
from climcal.errors import ClimcalError
from climcal.models.carbon_intensity.unequal import unequal_capital
from climcal.models.carbon_intensity.upwind import transport
from climcal.solow import dynamics
from climcal.solow.economy import Economy, Scenario
from climcal.solow.parameters import CarbonIntensityParameters

_CO2_PER_CARBON = 44.009 / 12.011
_COUNTERFACTUALS: dict[str, dict[str, Any]] = {
    "benchmark": {},
    "no_shift": {"sectoral_shift": 0.0},
    "no_efficiency": {"efficiency_gain": 0.0},
    "constant_share": {"abatement_share_rise": 0.0},
}
_CELLS = (250, 500, 1000, 2000)
_MOST_ABOVE_SCALE = 0.01
_Columns = dict[str, np.ndarray]


def project(parameters: CarbonIntensityParameters, scenario: Scenario) -> pd.DataFrame:
    """Return the yearly paths of any scenario from the restart year, with the warming it causes.

    The climate response is per tonne of carbon. The paper applies it to tonnes of CO2.
    """
    return pd.DataFrame(_projected(parameters, scenario))


def _projected(p: CarbonIntensityParameters, scenario: Scenario) -> _Columns:
    paths = dynamics.yearly_columns(p.future(scenario))
    emissions = paths["emissions_gt"]
    cumulative = np.cumsum(emissions) - (emissions[0] + emissions) / 2
    low, high = (
        p.restart_warming + response * cumulative / _CO2_PER_CARBON / 1000
        for response in (p.climate_response_low, p.climate_response_high)
    )
    warming = {
        "temperature_c": (low + high) / 2,
        "temperature_low_c": low,
        "temperature_high_c": high,
    }
    return {**paths, "cumulative_emissions_gt": cumulative, **warming}


def solve(parameters: CarbonIntensityParameters) -> Solution:
    """Solve the counterfactuals of Table 4 and the scenarios. `paths` is business as usual."""
    p = parameters
    pasts = {
        name: dynamics.simulate(dataclasses.replace(p.history(), **changes))
        for name, changes in _COUNTERFACTUALS.items()
    }
    futures = {name: project(p, scenario) for name, scenario in p.scenarios().items()}
    headline = {}
    for name, paths in pasts.items():
        suffix = "" if name == "benchmark" else f"_{name}"
        headline[f"emissions_{p.restart_year}{suffix}"] = float(paths["emissions_gt"].iloc[-1])
    outcomes, past, future = _outcomes(p, futures), p.history(), p.future(Scenario())
    infeasible = _infeasible(past, headline) | _infeasible(future, outcomes)
    flags = [Flag("scale", cause) for cause in dict.fromkeys(infeasible.values())]
    return Solution(
        headline | outcomes,
        futures["usual"],
        {"history": _stacked(pasts), "scenarios": _stacked(futures)},
        (*flags, *_missed_past(p, pasts["benchmark"])),
        infeasible,
    )


def solve_nearby(
    parameters: CarbonIntensityParameters, centre: CarbonIntensityParameters
) -> Solution:
    """Solve one draw's business as usual and boom. The solution is exact and needs no `centre`."""
    scenarios = parameters.scenarios()
    wanted: list[str] = [name for name in ("usual", "boom", "custom") if name in scenarios]
    futures = {name: _projected(parameters, scenarios[name]) for name in wanted}
    outcomes = _outcomes(parameters, futures)
    infeasible = _infeasible(parameters.future(Scenario()), outcomes)
    return Solution(outcomes, pd.DataFrame(futures["usual"]), infeasible=infeasible)


def explore(parameters: CarbonIntensityParameters) -> Solution:
    """Solve, and add the characteristic curves, unequal capital and the upwind scheme's errors."""
    p, solution = parameters, solve(parameters)
    tables = {"characteristics": _characteristics(p.history()), "unequal": unequal_capital(p)}
    flags = []
    try:
        tables["upwind"] = _upwind_errors(p.future(Scenario()))
    except ClimcalError as error:
        flags.append(Flag("upwind", str(error)))
    return dataclasses.replace(
        solution, tables={**solution.tables, **tables}, flags=(*solution.flags, *flags)
    )


def _outcomes(
    p: CarbonIntensityParameters, futures: Mapping[str, pd.DataFrame | _Columns]
) -> dict[str, float]:
    return {
        f"{figure}_{p.end_year}_{name}": float(np.asarray(paths[column])[-1])
        for figure, column in (("emissions", "emissions_gt"), ("temperature", "temperature_c"))
        for name, paths in futures.items()
    }


def _stacked(paths: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(paths, names=["case"]).droplevel(-1).reset_index()


def _characteristics(economy: Economy) -> pd.DataFrame:
    """Follow intensities from two deviations below the first year's log mean to two above."""
    years = np.arange(economy.start_year, economy.end_year + 1)
    starts = economy.log_mean + economy.log_deviation * np.linspace(-2, 2, 5)
    logs = dynamics.log_intensity(economy, economy.time(years), starts[:, None])
    return pd.DataFrame(
        {
            "initial_t_per_kusd": np.exp(starts).repeat(len(years)),
            "year": np.tile(years, len(starts)),
            "intensity_t_per_kusd": np.exp(logs).ravel(),
        }
    )


def _upwind_errors(economy: Economy) -> pd.DataFrame:
    """Solve by the paper's scheme on even grids from 0 to φ, against the exact emissions."""
    e, exact = economy, dynamics.simulate(economy).iloc[-1]
    rows = []
    for cells in _CELLS:
        edges = np.linspace(0, e.scale, cells + 1)
        width = e.scale / cells
        below = ndtr((np.log(edges[1:]) - e.log_mean) / e.log_deviation)
        start = np.diff(below, prepend=0) / width
        end = transport(partial(dynamics.drift, e), edges, start, [e.time(e.end_year)])[0]
        middles = edges[1:] - width / 2
        emissions = e.emissions_gt * exact["output_index"] * (end @ middles) / (start @ middles)
        lost = (start.sum() - end.sum()) * width
        rows.append((cells, width, emissions, emissions - exact["emissions_gt"], lost))
    columns = ["cells", "width_t_per_kusd", "emissions_gt", "error_gt", "mass_lost"]
    return pd.DataFrame(rows, columns=columns)


def _infeasible(e: Economy, figures: Iterable[str]) -> dict[str, str]:
    """Give the `figures` their cause, if the economy starts with negative abatement capital."""
    above = ndtr((e.log_mean - np.log(e.scale)) / e.log_deviation)
    cause = (
        f"In {e.start_year}, {above:.0%} of countries have an intensity above the scale, "
        "which takes negative abatement capital. Raise it."
    )
    return dict.fromkeys(figures, cause) if above > _MOST_ABOVE_SCALE else {}


def _missed_past(p: CarbonIntensityParameters, history: pd.DataFrame) -> list[Flag]:
    reached = history["emissions_gt"].iloc[-1]
    if 0.8 < reached / p.restart_emissions < 1.25:
        return []
    message = (
        f"The history reaches {reached:.1f} Gt in {p.restart_year}, but the scenarios restart "
        f"from the observed {p.restart_emissions:.1f} Gt: these parameters miss the past."
    )
    return [Flag("history", message)]
