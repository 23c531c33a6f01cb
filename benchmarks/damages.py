"""A damage-panel bootstrap draw against refitting PanelOLS, and ten times the countries."""

import numpy as np
import pandas as pd
from linearmodels.panel import PanelOLS
from timing import best_time, compare

from climcal import fit_panel
from climcal.estimators.bootstrap import Resampling, bootstrap, resampler
from climcal.estimators.panel.design import build_design
from climcal.estimators.panel.equation import Equation
from climcal.estimators.panel.keyed import Panel
from climcal.estimators.panel.refit import EntityRefit
from climcal.sources.example.country_economy import WEALTH_YEARS, simulate

DRAWS, PEER_DRAWS = 200, 20
OUTCOME, WEATHER, LAGS = "produced_capital", ("temperature", "precipitation"), {"temperature": 2}


def time_draws(table: pd.DataFrame) -> None:
    """Time both on the same resamples. Ours includes its set-up; the peer's tables are ready."""
    panel = Panel(table, "country", "year", numbers=[OUTCOME, *WEATHER])
    equation = Equation(OUTCOME, WEATHER, LAGS, logs=(OUTCOME,))
    design = build_design(panel, equation, panel.account(OUTCOME))

    def ours() -> pd.DataFrame:
        refit = EntityRefit(design)
        taken = resampler(refit.entities, Resampling(DRAWS), stream="countries")
        return refit.many(np.array([taken(draw) for draw in range(DRAWS)]))

    def counts(times: np.ndarray) -> dict[str, float]:
        return {str(number): count for number, count in enumerate(times)}

    entities = EntityRefit(design).entities
    drawn = bootstrap(counts, entities, Resampling(PEER_DRAWS), stream="countries")
    data = pd.DataFrame(design.regressors, columns=design.contrasts.columns).assign(
        y=design.outcome
    )
    resamples = []
    for times in drawn.to_numpy(int):
        copies = np.repeat(np.arange(len(entities)), times)
        parts = [data[design.entity == each].reset_index(drop=True) for each in copies]
        resamples.append(pd.concat(parts, keys=range(len(parts))))

    def peer() -> list[pd.Series]:
        effects = {"entity_effects": True, "time_effects": True}
        return [PanelOLS(r["y"], r.drop(columns="y"), **effects).fit().params for r in resamples]

    (our_time, answers), (peer_time, expected) = best_time(ours), best_time(peer)
    fitted = answers[design.contrasts.columns].iloc[:PEER_DRAWS]
    np.testing.assert_allclose(fitted, expected, rtol=1e-8)
    compare("Damage-panel draw", our_time / DRAWS, "PanelOLS refit", peer_time / PEER_DRAWS)


def time_growth(table: pd.DataFrame) -> None:
    """Time a whole fit, with trends and wild bootstrap, on 10 and 100 copies of each country."""

    def seconds(copies: int) -> float:
        parts = [table.assign(country=table["country"] + str(copy)) for copy in range(copies)]
        data = pd.concat(parts)
        keys = {"entity": "country", "time": "year", "cluster": "region"}
        return best_time(
            lambda: fit_panel(
                data, y=OUTCOME, log=OUTCOME, x=WEATHER, lags=LAGS, trends=True, **keys
            )
        )[0]

    countries = table["country"].nunique()
    compare(f"Fit, {10 * countries} countries", seconds(10), "ten times as many", seconds(100))


if __name__ == "__main__":
    world = simulate(seed=0)
    sample = world[world["year"].isin(WEALTH_YEARS) & world["oil_consumption"].notna()]
    time_draws(sample)
    time_growth(sample)
