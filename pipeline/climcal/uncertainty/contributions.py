"""What each source contributes: a figure's interval when only that source's parameters vary."""

from collections.abc import Callable, Collection, Mapping

import numpy as np
import pandas as pd

from climcal.numerics.quantiles import INTERVAL, quantiles
from climcal.uncertainty.outcomes import Outcome, figures
from climcal.uncertainty.summary import END_ERRORS, fitted_parts, headline_intervals

OWN = "own estimators"
"""The source that stands for all topics together, other than those that are set apart."""
_DRAWS_ALONE = 100
_LEAST_EXPLAINED = 0.9
_COLUMNS = ["ci_low", "median", "ci_high", "draws", "draws_made", "conditional"]


def rows_alone(
    draws: pd.DataFrame, topics: Mapping[str, str], apart: Collection[str]
) -> dict[str, pd.DataFrame]:
    """Return, by source, the rows that `contributions` needs solved besides the draws."""
    groups = _groups(draws, topics, apart)
    return {source: _to_solve(own) for source, own in groups.items() if len(groups) > 1}


def contributions(
    solve: Callable[[pd.DataFrame], list[Outcome]],
    centre: pd.Series,
    draws: pd.DataFrame,
    outcomes: list[Outcome],
    alone: Mapping[str, list[Outcome]],
    topics: Mapping[str, str],
    apart: Collection[str],
) -> pd.DataFrame:
    """Return each figure's interval for each source, with the `method` that gave it.

    `outcomes` are those of `draws`, and `alone` those of `rows_alone`. `centre` holds the central
    parameters. A topic in `apart` is solved alone. The other topics are solved together, as `OWN`:
    beside a wide source, their small part could not be told from noise. A regression then splits
    that part among them.
    """
    parts = []
    for source, own in _groups(draws, topics, apart).items():
        names = list(map(str, own))
        if alone:
            values, method = _alone(solve, own, alone[source])
        else:
            values, method = figures(outcomes), "solved"
        if len({topics[name] for name in names}) == 1:
            parts.append(_rows(topics[names[0]], values, method))
        else:
            parts += [_rows(OWN, values, method), *_split(values, own, centre, topics)]
    return pd.concat(parts, ignore_index=True)


def _groups(
    draws: pd.DataFrame, topics: Mapping[str, str], apart: Collection[str]
) -> dict[str, pd.DataFrame]:
    groups: dict[str, list[str]] = {}
    for name in draws:
        groups.setdefault(topics[name] if topics[name] in apart else OWN, []).append(name)
    sources = sorted(groups, key=lambda source: source == OWN)
    return {source: draws[groups[source]].reset_index(drop=True) for source in sources}


def _is_one_parameter(draws: pd.DataFrame) -> bool:
    return draws.shape[1] == 1 and bool(draws.notna().all(axis=None))


def _to_solve(draws: pd.DataFrame) -> pd.DataFrame:
    """One parameter needs only a few solves."""
    if not _is_one_parameter(draws):
        return draws[:_DRAWS_ALONE]
    # Each end of the interval lies between two draws. Solving those makes it exact. A draw
    # further out gives the end's Monte Carlo error.
    below = int(INTERVAL[0] * (len(draws) + 1))
    tail = np.array([below // 2, below, below + 1]) / (len(draws) + 1)
    nodes = quantiles(draws, np.sort([*tail, 0.25, 0.5, 0.75, *(1 - tail)]))
    return pd.DataFrame(nodes, columns=draws.columns)


def _alone(
    solve: Callable[[pd.DataFrame], list[Outcome]], draws: pd.DataFrame, outcomes: list[Outcome]
) -> tuple[pd.DataFrame, str]:
    """Return the figures when only these parameters vary, given the outcomes of `_to_solve`."""
    if _is_one_parameter(draws):
        if all(each.status == "solved" for each in outcomes):
            first, nodes = draws.iloc[:, 0], _to_solve(draws).iloc[:, 0]
            at_nodes = figures(outcomes).dropna(axis="columns")
            values = {name: np.interp(first, nodes, at_nodes[name]) for name in at_nodes}
            return pd.DataFrame(values), "interpolated"
        outcomes = solve(draws[:_DRAWS_ALONE])
    return figures(outcomes), "solved"


def _split(
    values: pd.DataFrame, draws: pd.DataFrame, centre: pd.Series, topics: Mapping[str, str]
) -> list[pd.DataFrame]:
    """Give each topic's part of a figure, where a regression explains nearly all of it."""
    by_topic: dict[str, dict[str, pd.Series]] = {}
    for name in map(str, values):
        fit = fitted_parts(values[name], draws, topics, centre)
        if fit and fit.explained >= _LEAST_EXPLAINED:
            for topic in fit.parts:
                part = fit.at_origin + fit.parts[topic].reindex(values.index)
                by_topic.setdefault(str(topic), {})[name] = part
    return [_rows(topic, pd.DataFrame(each), "regression") for topic, each in by_topic.items()]


def _rows(source: str, values: pd.DataFrame, method: str) -> pd.DataFrame:
    table = headline_intervals(values, values).rename_axis("figure").reset_index()
    columns = ["figure", "source", *_COLUMNS, "method", *END_ERRORS]
    return table.assign(source=source, method=method)[columns]
