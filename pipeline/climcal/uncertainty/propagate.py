"""Solving a model on every draw of its parameters."""

from collections.abc import Collection, Hashable, Mapping
from functools import partial

import numpy as np
import pandas as pd

from climcal.core.prices import policy_price
from climcal.core.results import Flag, Solution
from climcal.core.soundness import sound
from climcal.declarations.parameters import Parameters
from climcal.errors import ConvergenceError
from climcal.uncertainty import experts
from climcal.uncertainty.contributions import contributions, rows_alone
from climcal.uncertainty.outcomes import (
    Outcome,
    Solver,
    fan_paths,
    figures,
    solve_rows,
    solve_tables,
)
from climcal.uncertainty.summary import headline_intervals, intervals, variance_shares


def propagate(
    solve_nearby: Solver,
    centre: Parameters,
    estimated: pd.DataFrame,
    assumed: pd.DataFrame,
    *,
    topics: Mapping[str, str],
    max_failed_share: float,
    label: str = "model",
    apart: Collection[str] = (),
    answers: pd.DataFrame | None = None,
    price: str | None = None,
) -> Solution:
    """Solve the model at `centre` and on each draw, and summarise the draws.

    `estimated` and `assumed` hold the draws of the two kinds of parameter; `topics` names the
    estimator behind each estimated one. The kinds are run apart and, where there are both,
    together. The tables are `draws`, `intervals`, `fans`, `shares` and `contributions`, in which
    the topics in `apart` are solved alone. Each table has a `kind` column.

    Draws that cannot meet a policy are no failures. The table `unmet` counts them, if there are
    any, and they rank above every finite price and welfare loss.

    Experts' `answers` stay out of the draws. They give the table `experts`, and `expert_range` for
    the headline figure called `price`, or for the policy's price if there is a policy.
    """
    central = sound(solve_nearby(centre, centre), label)
    price = price and (policy_price(central.headline) or price)
    kinds = {"estimation": estimated, "assumptions": assumed}
    kinds = {kind: draws for kind, draws in kinds.items() if not draws.empty}
    if len(kinds) == 2:
        kinds["both"] = estimated.join(assumed)
    sources = {**topics, **{str(name): f"assumed {name}" for name in assumed}}
    alone = rows_alone(estimated, topics, apart) if "estimation" in kinds else {}
    # The slowest go first, so that the workers end together.
    tables: dict[Hashable, pd.DataFrame] = {}
    if answers is not None and not answers.empty:
        tables[experts.KIND] = experts.distinct(answers)
    tables.update(kinds.items())
    tables.update((("alone", source), rows) for source, rows in alone.items())
    problem, names = (solve_nearby, centre, label, "draws"), tuple(central.headline)
    solved = solve_tables(*problem, tables, names)
    found: dict[str, dict[str, pd.DataFrame]] = {}
    flags: list[Flag] = []
    for kind, draws in kinds.items():
        flags += _count_failures(solved[kind], max_failed_share, label, kind, price)
        found[kind] = _summarise(central, draws, solved[kind], sources)
        if kind == "estimation":
            origin = pd.Series({name: getattr(centre, str(name)) for name in draws})
            solve = partial(solve_rows, *problem, names=names)
            each = {source: solved["alone", source] for source in alone}
            parts = contributions(solve, origin, draws, solved[kind], each, topics, apart)
            found[kind]["contributions"] = parts
    if answers is not None and not answers.empty:
        own = {"experts": experts.solved_answers(answers, solved[experts.KIND])}
        found[experts.KIND] = own
        if price:
            own["expert_range"], doubts = experts.price_range(own["experts"], price)
            flags += doubts
    return Solution(
        central.headline, central.paths, _stacked(found), tuple(flags), central.infeasible
    )


def _stacked(found: Mapping[str, Mapping[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """Stack the kinds' tables of the same name."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for kind, tables in found.items():
        for name, table in tables.items():
            if len(table):
                parts.setdefault(name, []).append(table.assign(kind=kind)[["kind", *table]])
    return {name: pd.concat(each, ignore_index=True) for name, each in parts.items()}


def _count_failures(
    outcomes: list[Outcome], limit: float, label: str, kind: str, price: str | None
) -> list[Flag]:
    messages = []
    if lost := [each for each in outcomes if _is_lost(each, price)]:
        infeasible = sum(outcome.status == "infeasible" for outcome in lost)
        count = (
            f"{len(lost)} of {len(outcomes)} draws have no solution ({infeasible} infeasible, "
            f"{len(lost) - infeasible} failed). The first: {lost[0].message}"
        )
        if len(lost) > limit * len(outcomes):
            raise ConvergenceError(
                f"{label}, uncertainty from {kind}: {count} That is more than "
                f"uncertainty.max_failed_share ({limit:g}) in params.yaml allows. Narrow the "
                "assumed distributions, override the poorly estimated parameter, or raise it."
            )
        messages.append(f"{count} The intervals describe the other draws.")
    if unmet := sum(each.unmet for each in outcomes):
        messages.append(
            f"{unmet} of {len(outcomes)} draws ({unmet / len(outcomes):.1%}) cannot meet "
            "the policy. They rank above every finite price and welfare loss. The other figures' "
            "intervals and the fan charts leave them out."
        )
    if partly := [o for o in outcomes if o.status == "failed" and not _is_lost(o, price)]:
        messages.append(
            f"{len(partly)} of {len(outcomes)} draws failed in part. Each interval leaves out "
            f"those that lack its figure. The first: {partly[0].message}"
        )
    if marked := [each for each in outcomes if each.infeasible]:
        messages.append(
            f"{len(marked)} of {len(outcomes)} draws are infeasible: some of their figures come "
            "from no feasible plan. Those figures' intervals are given without and with them, and "
            f"the fan charts leave them out. The first: {marked[0].message}"
        )
    pathless = [each for each in outcomes if each.status == "solved" and not each.paths]
    if pathless and any(each.paths or each.message for each in outcomes if each.status == "solved"):
        messages.append(
            f"{len(pathless)} of {len(outcomes)} draws have headline figures but no paths, so the "
            "fan charts leave them out, as do the intervals of figures on those paths. The first: "
            f"{pathless[0].message}"
        )
    return [Flag(kind, message) for message in messages]


def _is_lost(outcome: Outcome, price: str | None) -> bool:
    """Say whether a draw has no figure at all, or failed to give the price."""
    if outcome.status == "failed" and price:
        return price not in outcome.headline
    return outcome.status != "solved" and not (outcome.headline or outcome.unmet)


def _summarise(
    central: Solution, draws: pd.DataFrame, outcomes: list[Outcome], sources: Mapping[str, str]
) -> dict[str, pd.DataFrame]:
    feasible = figures(outcomes).set_axis(draws.index)
    every = figures(outcomes, with_infeasible=True).set_axis(draws.index)
    record = pd.DataFrame([each[:2] for each in outcomes], draws.index, ["status", "message"])
    record = record.join(every).join(draws.add_prefix("parameter_"))
    record["infeasible_figures"] = [" ".join(each.infeasible) for each in outcomes]
    bounds = headline_intervals(feasible, every)
    bounds.insert(0, "central", pd.Series(central.headline).reindex(bounds.index))
    shares = [
        (name, source, share)
        for name in bounds.index
        for source, share in variance_shares(feasible[name], draws, sources).items()
    ]
    unmet = sum(each.unmet for each in outcomes)
    count = {"draws": unmet, "draws_made": len(outcomes), "share": unmet / len(outcomes)}
    return {
        "unmet": pd.DataFrame([count] if unmet else []),
        "draws": record.reset_index(),
        "intervals": bounds.rename_axis("figure").reset_index(),
        "shares": pd.DataFrame(shares, columns=["figure", "source", "share"]),
        "fans": _fans(fan_paths(central), [each.paths for each in outcomes if each.paths]),
    }


def _fans(central: Mapping[str, np.ndarray], drawn: list[Mapping[str, np.ndarray]]) -> pd.DataFrame:
    """Summarise each variable in each year. The draws' horizons may differ."""
    if len(drawn) < 2:
        return pd.DataFrame()
    years = np.unique(np.concatenate([each["year"] for each in [*drawn, central] if each]))
    fans = {}
    for name in dict.fromkeys(name for each in drawn for name in each if name != "year"):
        values = np.full((1 + len(drawn), len(years)), np.nan)
        for row, paths in zip(values, [central, *drawn], strict=True):
            if name in paths:
                row[np.searchsorted(years, paths["year"])] = paths[name]
        fan = intervals(pd.DataFrame(values[1:], columns=years))
        fan.insert(0, "central", pd.Series(values[0], years))
        fans[name] = fan
    return pd.concat(fans, names=["variable", "year"]).reset_index()
