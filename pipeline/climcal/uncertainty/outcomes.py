"""Solving a model on rows of parameter values, and the status of each row."""

import functools
import math
import re
from collections.abc import Callable, Collection, Mapping
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from climcal.core.prices import WELFARE_LOSS
from climcal.core.results import Solution
from climcal.core.soundness import DRAWN_PATHS, UnsoundError, sound
from climcal.declarations.command import Command
from climcal.declarations.lazy import BATCH, Batched
from climcal.declarations.parameters import Parameters
from climcal.errors import ClimcalError, InfiniteWelfareError, InputError, UnmetPolicyError
from climcal.numerics.parallel import parallel_map

K = TypeVar("K")
Solver = Callable[[Any, Any], Solution]
_COSTS_OF_A_POLICY = re.compile(rf"(?:carbon|cap)_price_(\d{{4}})|{WELFARE_LOSS}")


class Outcome(NamedTuple):
    """What is kept of one solve. It is small, since there may be thousands."""

    status: Literal["solved", "infeasible", "failed"]
    message: str = ""
    headline: Mapping[str, float] = {}
    """The figures that are real numbers. A draw that failed may still have some."""
    infeasible: tuple[str, ...] = ()
    """The figures that come from no feasible plan."""
    paths: Mapping[str, np.ndarray] = {}
    infinite_welfare: bool = False
    unmet: bool = False
    """No plan meets the policy. Its only figures are the policy's costs, which are infinite."""


def solve_rows(
    solve_nearby: Solver,
    centre: Parameters,
    model: str,
    what: str,
    rows: pd.DataFrame,
    names: Collection[str] = (),
) -> list[Outcome]:
    """Solve the model with each row's values in place of those of `centre`.

    `what` names the rows in the progress bar, and `names` the figures that the model gives.
    """
    return solve_tables(solve_nearby, centre, model, what, {what: rows}, names)[what]


def solve_tables(
    solve_nearby: Solver,
    centre: Parameters,
    model: str,
    what: str,
    tables: Mapping[K, pd.DataFrame],
    names: Collection[str] = (),
) -> dict[K, list[Outcome]]:
    """Do as `solve_rows` does for several tables, and keep the workers busy between them."""
    records = {key: rows.to_dict("records") for key, rows in tables.items()}
    solve = functools.partial(_solve_together, solve_nearby, centre, model, names)
    if isinstance(solve_nearby, Command):
        # The program is started for as many rows as can be.
        outcomes = iter(solve([record for each in records.values() for record in each]))
        return {key: list(islice(outcomes, len(each))) for key, each in records.items()}
    # No batch holds two tables' rows, so that no table's last digits depend on another table.
    counts = {key: _batch_count(solve_nearby, len(each)) for key, each in records.items()}
    batches = [
        records[key][first::count] for key, count in counts.items() for first in range(count)
    ]
    solved, found = iter(parallel_map(solve, batches, f"{model}, {what}")), {}
    for key, count in counts.items():
        own = list(islice(solved, count))
        found[key] = [own[row % count][row // count] for row in range(len(records[key]))]
    return found


def _batch_count(solver: Solver, rows: int) -> int:
    """Return the number of batches to which rows are dealt in turn. A few are solved singly."""
    return math.ceil(rows / BATCH) if isinstance(solver, Batched) and rows >= BATCH // 2 else rows


def figures(outcomes: list[Outcome], *, with_infeasible: bool = False) -> pd.DataFrame:
    """Return the headline figures, one row an outcome. Those of no feasible plan are missing."""
    rows = [
        {**each.headline, **dict.fromkeys(() if with_infeasible else each.infeasible, np.nan)}
        for each in outcomes
    ]
    return pd.DataFrame(rows, dtype=float)


def fan_paths(solution: Solution) -> dict[str, np.ndarray]:
    """Return the years and the variables that fan charts show, or nothing if there are none."""
    variables = [name for name in DRAWN_PATHS if name in solution.paths]
    if solution.paths.empty or not variables:
        return {}
    return {name: solution.paths[name].to_numpy(copy=True) for name in ("year", *variables)}


def _solve_together(
    solver: Solver,
    centre: Parameters,
    model: str,
    names: Collection[str],
    records: list[dict[Any, float]],
) -> list[Outcome]:
    if isinstance(solver, Command | Batched):
        usable = (each for each in records if np.isfinite(list(each.values())).all())
        solver = solver.solve_ahead(centre, (_changes(centre, each) for each in usable))
    return [_solve(solver, centre, model, names, each) for each in records]


def _solve(
    solve_nearby: Solver,
    centre: Parameters,
    model: str,
    names: Collection[str],
    values: dict[Any, float],
) -> Outcome:
    if any(pd.isna(value) for value in values.values()):
        return Outcome("failed", "The estimator did not converge on this resample.")
    if endless := [name for name, value in values.items() if np.isinf(value)]:
        return Outcome("failed", f"In this draw, '{endless[0]}' is infinite.")
    changes = _changes(centre, values)
    try:
        solution = sound(solve_nearby(centre.replace(changes, "In this draw"), centre), model)
    except UnsoundError as error:
        return Outcome("failed", str(error), error.rest.headline, _infeasible(error.rest))
    except InfiniteWelfareError as error:
        return Outcome("infeasible", str(error), infinite_welfare=True)
    except UnmetPolicyError as error:
        return Outcome("infeasible", str(error), _costs(names, error.first_year), unmet=True)
    except ClimcalError as error:
        return Outcome("infeasible" if isinstance(error, InputError) else "failed", str(error))
    if marked := _infeasible(solution):
        message = " ".join(dict.fromkeys(solution.infeasible[name] for name in marked))
        return Outcome("infeasible", message, solution.headline, marked)
    message = " ".join(map(str, solution.flags))
    return Outcome("solved", message, solution.headline, paths=fan_paths(solution))


def _changes(centre: Parameters, values: dict[Any, float]) -> dict[str, float]:
    whole = {name for name, value in centre if type(value) is int}
    return {name: round(value) if name in whole else value for name, value in values.items()}


def _costs(names: Collection[str], first_year: int) -> dict[str, float]:
    """Rank a policy that cannot be met above every price and loss, from its first year on.

    These draws are the ones in which it is hardest, so dropping them would bias its cost down.
    """
    return {
        name: 0.0 if cost[1] and int(cost[1]) < first_year else math.inf
        for name in names
        if (cost := _COSTS_OF_A_POLICY.fullmatch(name))
    }


def _infeasible(solution: Solution) -> tuple[str, ...]:
    return tuple(name for name in solution.infeasible if name in solution.headline)
