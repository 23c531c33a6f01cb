"""Summaries of the scenarios' marginal costs, for figures and for other models to compare with."""

import numpy as np
import pandas as pd

from climcal.estimators.technical_change.fitting import Fitted

_BIN_GT = 5.0
_FITTED_BINS = 20
_QUARTILES = {"q25": 0.25, "median": 0.5, "q75": 0.75}


def mac_quartiles(panel: pd.DataFrame, baseline_emissions_gt: float) -> pd.DataFrame:
    """Return the quartiles of reported carbon prices, by year and by bin of abatement."""
    middle = (panel["abatement_gt"] // _BIN_GT + 0.5) * _BIN_GT
    prices = panel["price_usd_per_t"].groupby([panel["year"], middle])
    columns = {f"price_{name}_usd_per_t": prices.quantile(q) for name, q in _QUARTILES.items()}
    table = pd.DataFrame(columns).assign(rows=prices.size()).reset_index()
    table.insert(2, "abatement_share", table["abatement_gt"] / baseline_emissions_gt)
    return table


def fitted_against_observed(name: str, fitted: Fitted) -> dict[str, pd.DataFrame]:
    """Return both marginal costs as means by group and year, and their spread by fitted value."""
    rows = fitted.panel[["group", "year"]].assign(
        fitted=fitted.errors[0].fitted, observed=fitted.sample.mac_share
    )
    means = rows.groupby(["group", "year"]).agg(
        fitted=("fitted", "mean"), observed=("observed", "mean"), rows=("fitted", "size")
    )
    bins = rows.groupby(np.ceil(rows["fitted"].rank(pct=True) * _FITTED_BINS).to_numpy())
    quartiles = {f"observed_{key}": bins["observed"].quantile(q) for key, q in _QUARTILES.items()}
    spread = pd.DataFrame({"fitted": bins["fitted"].median(), **quartiles, "rows": bins.size()})
    return {
        "fitted_mac": means.reset_index().assign(spec=name),
        "fitted_mac_spread": spread.reset_index(drop=True).assign(spec=name),
    }
