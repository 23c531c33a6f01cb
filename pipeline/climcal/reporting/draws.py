"""Looking up a figure in a model's solved draws."""

import pandas as pd

from climcal.core.results import Solution


def interval_row(draws: Solution, figure: str, kind: str = "estimation") -> pd.Series | None:
    """Return a headline figure's row of the table of intervals, if it has one."""
    rows = intervals_of(draws, kind)
    figures = list(rows.get("figure", ()))
    return rows.iloc[figures.index(figure)] if figure in figures else None


def intervals_of(draws: Solution, kind: str) -> pd.DataFrame:
    """Return the table of intervals from one kind of uncertainty."""
    if "intervals" not in draws.tables:
        return pd.DataFrame()
    table = draws.tables["intervals"]
    table = table[table["kind"] == kind]
    if "draws_made" in table:
        return table
    # Results stored by version 0.1 lack these columns.
    made = int((draws.tables["draws"]["kind"] == kind).sum())
    return table.assign(draws_made=made, conditional=False, draws_with_infeasible=table["draws"])


def feasible_draws(draws: Solution, figure: str) -> pd.Series:
    """Return a figure for each draw of the estimates. It is missing where no plan is feasible."""
    table = draws.tables.get("draws", pd.DataFrame())
    table = table.reindex(columns=["kind", "draw", "infeasible_figures", figure])
    table = table[table["kind"] == "estimation"].set_index("draw")
    feasible = table["infeasible_figures"].map(lambda names: figure not in str(names).split())
    return table[figure].where(feasible.astype(bool))
