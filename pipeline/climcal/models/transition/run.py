"""Solving the transition model: once, for every case of the paper, or for one draw."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

import pandas as pd

from climcal.core.results import Flag, Solution
from climcal.errors import ClimcalError, ConvergenceError, InfiniteWelfareError, InputError
from climcal.models.continuation import solve_from
from climcal.models.transition.cap import limit
from climcal.models.transition.cases import (
    TRUNCATED,
    YEARS_SUMMED,
    Changes,
    scenario_cases,
    sensitivity_cases,
)
from climcal.models.transition.decomposition import mac_decomposition
from climcal.models.transition.economy import Economy, State, initial_state
from climcal.models.transition.optimum import TOLERANCE, Optimum, Search, optimise
from climcal.models.transition.parameters import FIRST_YEAR, TransitionParameters
from climcal.models.transition.paths import (
    LAST_YEAR,
    Columns,
    headline_figures,
    overlap,
    yearly_columns,
)
from climcal.models.transition.policy import Plan, Steps, plan
from climcal.models.transition.prices import constant_rate_scc
from climcal.models.transition.together import FEWEST, climb_together
from climcal.numerics.parallel import parallel_map

_MOST_HORIZON_EFFECT = 0.005
_INITIAL = ("dirty_capital_0", "clean_capital_0", "final_capital_0", "tfp_0")
_EVENTS = {
    "half_life": "Emissions do not halve",
    "clean_overtakes_dirty": "Clean capital does not pass dirty capital",
}
_PER_DRAW = (
    "scc_2025",
    "scc_2050",
    "learning_subsidy_2025",
    "half_life",
    "emissions_2050",
    "temperature_2100",
    "stranded_peak",
    "carbon_price_",
    "cap_price_",
    "welfare_loss_percent",
    "eventual_warming",
)
"""The figures that a draw keeps, by the starts of their names."""
_PATHS_PER_DRAW = (
    "year",
    "carbon_price_usd_per_t",
    "scc_usd_per_t",
    "emissions_gt",
    "temperature_c",
)
_RUNG_RATIO = 1.2
_RUNG_TOLERANCE = 0.05
"""A rung is only a start, and a draw lies further from it than this."""
_SAME_WELFARE = 1e-8
_WARMING_WITH_EVIDENCE = 4.0
_COMPARED = ("scc_2025", "scc_2050", "half_life", "temperature_2100", "stranded_peak")


def solve(parameters: TransitionParameters) -> Solution:
    """Solve under the policy set, or the best. Check that a longer horizon would not change it."""
    solution = _checked(parameters, _optimum(parameters.without_policy()))
    flags = list(solution.flags)
    emissions, observed = solution.headline["emissions_2025"], parameters.initial_emissions
    if not math.isclose(emissions, observed, rel_tol=0.01):
        message = (
            f"They are {emissions:.1f} Gt and not {observed:g}, since the initial stocks per "
            "effective worker are held. Turn rebalance on to start from the observed emissions."
        )
        flags.append(Flag("emissions_2025", message))
    return dataclasses.replace(solution, flags=tuple(flags))


def solve_nearby(parameters: TransitionParameters, centre: TransitionParameters) -> Solution:
    """Solve for one draw, starting from an optimum near `centre`.

    Infinite welfare is an InfiniteWelfareError, unless the draw only shares that of the centre.
    """
    return _solve_draw({}, parameters, centre)


def solve_ahead(
    centre: TransitionParameters, changes: Iterable[Changes]
) -> Callable[..., Solution]:
    """Find the best policy for a batch of draws at once, and return a `solve_nearby` for them."""
    draws = []
    for each in changes:
        with suppress(InputError):
            draws.append(centre.replace(each).without_policy())
    alike = [p for p in draws if p.has_optimum and p.horizon_years == centre.horizon_years]
    if len(alike) < FEWEST:
        return solve_nearby
    searches = [Search(p, Economy.of(p), initial_state(p)) for p in alike]
    optima = climb_together(searches, [_rung_for(p, centre)[1] for p in alike])
    return partial(_solve_draw, dict(zip(alike, optima, strict=True)))


def _solve_draw(
    ahead: Mapping[TransitionParameters, Optimum],
    p: TransitionParameters,
    centre: TransitionParameters,
) -> Solution:
    if not p.has_optimum and p.net_discount_rate != centre.net_discount_rate:
        raise InfiniteWelfareError(_no_optimum(p))
    free = p.without_policy()
    if (best := ahead.get(free)) and best.residual >= TOLERANCE:
        try:
            best = optimise(free, near=best)
        except ConvergenceError:
            best = None
    best = best or _moved(free, *_rung_for(p, centre))
    found = plan(p, best, _central_steps(centre) if p.policies else None)
    paths, figures = _results(p, found)
    headline = {name: value for name, value in figures.items() if name.startswith(_PER_DRAW)}
    missing = (flag for flag in _missing_events(figures, paths) if flag.subject in _PER_DRAW)
    flags = (*_on_the_policy(p, found), *missing)
    infeasible = {} if p.has_optimum else dict.fromkeys(headline, _no_optimum(p))
    drawn = pd.DataFrame({name: paths[name] for name in _PATHS_PER_DRAW})
    return Solution(headline, drawn, flags=flags, infeasible=infeasible)


def explore(parameters: TransitionParameters) -> Solution:
    """Solve, and add Table 1, Figures 3 and 4 and business as usual. A failed case is flagged.

    The table `cases` gives each case's figures, and as `truncated_...` the same if the years after
    the two hundredth have no value. `case_paths` holds their paths to 2100. Every table is for
    the best policy, whichever the figures and paths are for.
    """
    base, parameters = solve(parameters), parameters.without_policy()
    near = _optimum(parameters)
    cases = {"base": {}, **scenario_cases(parameters), **sensitivity_cases(parameters)}
    solved = parallel_map(partial(_case_or_error, parameters, near), cases.values(), "cases")
    rows, paths, flags = [], {}, list(base.flags)
    for (case, changes), found in zip(cases.items(), solved, strict=True):
        described = ", ".join(f"{name} = {_shown(value)}" for name, value in changes.items())
        row = {"case": case, "changes": described}
        if isinstance(found, ClimcalError):
            flags.append(Flag(case, str(found)))
            rows.append(row | {"status": "failed"})
            continue
        solution, cells = found
        rows.append(row | cells)
        paths[case] = solution.paths[solution.paths["year"] <= LAST_YEAR]
        if changes:
            doubts = (flag for flag in solution.flags if flag.subject not in _EVENTS)
            flags += [Flag(case, flag.message) for flag in doubts]
    tables = {
        "cases": pd.DataFrame(rows),
        "case_paths": pd.concat(paths, names=["case"]).droplevel(-1).reset_index(),
        "mac_decomposition": mac_decomposition(near),
        "calibration": pd.DataFrame(
            [(name, each.value) for name, each in parameters.derived().items()],
            columns=["name", "value"],
        ),
    }
    try:
        tables["constant_rate_scc"] = _at_a_constant_rate(parameters, near)
    except ConvergenceError as error:
        flags.append(Flag("constant_rate_scc", str(error)))
    return dataclasses.replace(base, tables=tables, flags=tuple(flags))


@lru_cache(maxsize=4)
def _optimum(p: TransitionParameters) -> Optimum:
    """Solve from cold, or else by way of the published calibration.

    Where emissions hardly fall, a late transition and an earlier one can both be local optima.
    The better is then sought from a start on each side.
    """
    published = TransitionParameters()
    try:
        best = optimise(p)
    except ConvergenceError:
        best = _moved(p, published, optimise(published))
    emissions = best.economy.emissions(best.x)
    if emissions[LAST_YEAR - FIRST_YEAR] > emissions[0] / 2:
        for origin in published, p.model_copy(update={"damage_coefficient": 0.0}):
            with suppress(ClimcalError):
                rival = _moved(p, origin, optimise(origin))
                best = rival if rival.values[0] > best.values[0] + _SAME_WELFARE else best
    return best


@lru_cache(maxsize=4)
def _central_steps(centre: TransitionParameters) -> Steps | None:
    """Return the points from which a draw's policy is solved, if the centre's can be."""
    try:
        return plan(centre, _optimum(centre.without_policy())).steps
    except ClimcalError:
        return None


def _rung_for(
    p: TransitionParameters, centre: TransitionParameters
) -> tuple[TransitionParameters, Optimum]:
    """The optimum depends on damages and the climate response mostly through their product."""
    ours, central = (each.damage_coefficient * each.tcre for each in (p, centre))
    ratio = ours / central if central else 1.0
    factor = _RUNG_RATIO ** round(math.log(ratio, _RUNG_RATIO)) if ratio else 0.0
    return _rung(centre.without_policy(), factor)


@lru_cache(maxsize=256)
def _rung(centre: TransitionParameters, factor: float) -> tuple[TransitionParameters, Optimum]:
    """Return a starting point for draws: the centre, with its damages times `factor`.

    Each rung is solved from the centre, so no draw depends on those that came before it.
    """
    if factor != 1:
        with suppress(ClimcalError):
            p = centre.replace({"damage_coefficient": factor * centre.damage_coefficient})
            return p, _moved(p, centre, _optimum(centre), tolerance=_RUNG_TOLERANCE)
    return centre, _optimum(centre)


def _moved(
    p: TransitionParameters, centre: TransitionParameters, near: Optimum, **limits: Any
) -> Optimum:
    """Return the optimum at `p`, given the one at `centre`."""
    return solve_from(lambda each, start: optimise(each, near=start, **limits), p, centre, near)


def _case_or_error(
    p: TransitionParameters, near: Optimum, changes: Changes
) -> tuple[Solution, dict[str, Any]] | ClimcalError:
    try:
        return _case(p, changes, near)
    except ClimcalError as error:
        return ClimcalError(str(error))


def _case(
    p: TransitionParameters, changes: Changes, near: Optimum
) -> tuple[Solution, dict[str, Any]]:
    varied = p.replace(changes, "In this case")
    truncated = varied.replace(TRUNCATED)
    varied = varied if varied.has_optimum else truncated
    optimum = _moved(varied, p, near) if varied != p else near
    solution = _checked(varied, optimum)
    status = "solved"
    if not varied.has_optimum:
        status = "no optimum"
    elif any(flag.subject == "horizon_years" for flag in solution.flags):
        status = "horizon too short"
    try:
        # Up to 25 iterations are usual. Without frictions this problem does not converge at all.
        cut = _moved(truncated, varied, optimum, most_iterations=60)
        short = headline_figures(yearly_columns(cut))
    except ConvergenceError:
        short = {}
    compared = {f"truncated_{name}": short.get(name, math.nan) for name in _COMPARED}
    events = dict.fromkeys(_EVENTS, math.nan)
    later = {"temperature_2125": optimum.x.temperature[100]}
    return solution, {"status": status, **events, **solution.headline, **later, **compared}


def _at_a_constant_rate(p: TransitionParameters, near: Optimum) -> pd.DataFrame:
    """The SCC as the authors compute it, with the discount rate of the balanced growth path."""
    long = _moved(p.replace({"horizon_years": max(p.horizon_years, 400)}), p, near)
    rate = p.net_discount_rate + p.productivity_growth
    rows = [(rate, n, *constant_rate_scc(long, rate, n)[[0, 25]]) for n in YEARS_SUMMED]
    return pd.DataFrame(rows, columns=["discount_rate", "years_summed", "scc_2025", "scc_2050"])


def _results(p: TransitionParameters, found: Plan) -> tuple[Columns, dict[str, float]]:
    """Return a plan's paths and figures. Under a policy, its prices and its cost come first."""
    paths = yearly_columns(found.path, found.prices)
    figures = headline_figures(paths) | {"welfare_loss_percent": found.welfare_loss_percent}
    if not p.policies:
        return paths, figures
    start = p.policy_start - FIRST_YEAR
    figures[f"carbon_price_{p.policy_start}"] = float(paths["carbon_price_usd_per_t"][start])
    if "cap_price_usd_per_t" in paths:
        figures[f"cap_price_{p.policy_start}"] = float(paths["cap_price_usd_per_t"][start])
    first = [*sorted(n for n in figures if n.startswith("carbon_price_")), "welfare_loss_percent"]
    figures["eventual_warming"] = limit(found.path)
    return paths, {name: figures[name] for name in first} | figures


def _on_the_policy(p: TransitionParameters, found: Plan) -> list[Flag]:
    if not p.policies:
        return []
    flags, warming = [], State(*found.path.states[-1]).temperature
    if found.steps.capped and not found.steps.capped.shadow_price:
        message = (
            f"The cap does not bind, since warming ends at {limit(found.path):.2f} °C without it."
        )
        flags.append(Flag("warming_cap", message))
    if warming > _WARMING_WITH_EVIDENCE and found.welfare_loss_percent:
        message = (
            f"Under this policy warming reaches {warming:.1f} °C by {FIRST_YEAR + p.horizon_years}."
            " So its welfare loss and its social cost of carbon rest on the horizon, and on "
            "damages far beyond the evidence."
        )
        flags.append(Flag(p.policies[-1], message))
    return flags


def _checked(p: TransitionParameters, best: Optimum) -> Solution:
    found, derived = plan(p, best), p.derived()
    paths, figures = _results(p, found)
    headline = figures | {name: float(derived[name].value) for name in _INITIAL}
    headline |= {"dirty_overlap": overlap(paths), "optimality_residual": found.path.residual}
    flags = _on_the_policy(p, found) + _missing_events(figures, paths)
    if not p.has_optimum:
        message = (
            f"{_no_optimum(p)} These figures are for {p.horizon_years} years and depend on that."
        )
        flags.insert(0, Flag("no_optimum", message))
        infeasible = dict.fromkeys((name for name in figures if name != "emissions_2025"), message)
        return Solution(headline, pd.DataFrame(paths), flags=tuple(flags), infeasible=infeasible)
    try:
        name, headline["horizon_effect"] = _horizon_effect(p, best, found.steps, figures)
    except ClimcalError:
        message = "The horizon's effect is unknown: twice as long was not solved."
        flags.append(Flag("horizon_years", message))
    else:
        if headline["horizon_effect"] > _MOST_HORIZON_EFFECT:
            remedy = "Raise the horizon" if p.terminal_value else "Turn the terminal value on"
            message = f"Twice the horizon moves {name} by {headline['horizon_effect']:.1%}."
            flags.append(Flag("horizon_years", f"{message} {remedy}."))
    return Solution(headline, pd.DataFrame(paths), flags=tuple(flags))


def _horizon_effect(
    p: TransitionParameters, best: Optimum, near: Steps, figures: dict[str, float]
) -> tuple[str, float]:
    """Return the figure that doubling the horizon moves most, and by what share."""
    longer = p.model_copy(update={"horizon_years": 2 * p.horizon_years})
    best = _moved(longer.without_policy(), p.without_policy(), best)
    _, check = _results(longer, plan(longer, best, near))
    # A figure that can be near zero is measured against the total of which it is a part.
    totals = {
        "emissions": figures["emissions_2025"],
        "learning_subsidy": figures["scc_2025"] + figures["learning_subsidy_2025"],
        "cap_price": figures[f"carbon_price_{p.policy_start}"],
    }
    effects = {
        name: abs(check[name] - value) / max(totals.get(name.rpartition("_")[0], abs(value)), 1)
        for name, value in figures.items()
        if name not in _EVENTS
    }
    return max(effects.items(), key=lambda item: item[1])


def _missing_events(figures: dict[str, float], paths: Columns) -> list[Flag]:
    return [
        Flag(name, f"{text} by {paths['year'][-1]}, so this figure is left out.")
        for name, text in _EVENTS.items()
        if name not in figures
    ]


def _no_optimum(p: TransitionParameters) -> str:
    return (
        f"The discount rate net of growth is {p.net_discount_rate:.2%}, so welfare is infinite and "
        "no infinite-horizon optimum exists."
    )


def _shown(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value).lower()
