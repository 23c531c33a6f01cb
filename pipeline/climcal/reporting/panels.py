"""A chart of several cases' paths, for the models that compare many."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

Case = tuple[str, str]


def draw_cases(
    paths: Mapping[Case, pd.DataFrame],
    titles: Mapping[str, str],
    years: tuple[int, int],
    rows: Mapping[str, Mapping[Case, str]],
    figure: Figure,
) -> None:
    """Draw a panel for each column in `titles`, in `rows` that each name and label their cases.

    A case that was not solved keeps its colour and its place in the legend.
    """
    grid = figure.subplots(len(rows), len(titles), squeeze=False, sharex=True, sharey="col")
    above: list[str] = []
    for axes, (name, cases) in zip(grid, rows.items(), strict=True):
        for axis, (column, title) in zip(axes, titles.items(), strict=True):
            for case, label in cases.items():
                axis.plot(paths[case].loc[: years[1], column] if case in paths else [], label=label)
            axis.set(title=title, xlim=years)
        axes[0].set_ylabel(name)
        if (labels := list(cases.values())) != above:
            axes[-1].legend(loc="upper left")
        above = labels
