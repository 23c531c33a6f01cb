"""The technical-change model's stored paths, and the labels of its cases."""

import pandas as pd

from climcal.core.results import Solution

YEARS_SHOWN = (2020, 2100)
CASES = {"none": "No change", "exogenous": "Exogenous", "learning": "Learning", "mixed": "Mixed"}
VARIANTS = {
    "main": "Main",
    "low_discount": "Time preference of 0",
    "high_discount": "Time preference of 2%",
    "slow": "Slow change",
    "fast": "Fast change",
    "low_eta": "Elasticity of marginal utility of 1",
    "high_eta": "Elasticity of marginal utility of 2",
    "no_inertia": "No inertia",
    "estimated_inertia": "Inertia as estimated (2θ)",
    "ceiling": "Under the ceiling",
    "exogenous_replica": "Exogenous replica",
    "static_replica": "Static replica",
}
MAC, TAX, SUBSIDY = "mac_usd_per_t", "carbon_price_usd_per_t", "learning_benefit_usd_per_t"
EMISSIONS, WARMING = "emissions_gt", "temperature_c"
CELLS = {
    **{f"emissions_{year}": f"Emissions {year} (Gt)" for year in (2030, 2050, 2100)},
    **{f"temperature_{year}": f"Warming {year} (°C)" for year in (2030, 2050, 2100)},
    **{f"mac_{year}": f"Marginal cost {year} ($/t)" for year in (2020, 2050)},
}


class Paths:
    """The stored yearly paths. A figure from a case that failed is not a number."""

    def __init__(self, solution: Solution) -> None:
        self.by_key = {
            (str(variant), str(case)): path
            for name in ("variant_paths", "illustrative_paths")
            if (table := solution.tables.get(name)) is not None
            for (variant, case), path in table.set_index("year").groupby(["variant", "case"])
        }

    def column(self, variant: str, case: str, name: str) -> pd.Series:
        """One path over the years that are shown."""
        path = self.by_key.get((variant, case))
        return pd.Series(dtype=float) if path is None else path.loc[: YEARS_SHOWN[1], name]

    def incentive(self, name: str) -> pd.DataFrame:
        """A path with `learning`, beside that of its exogenous `replica`."""
        variants = {"learning": "main", "replica": "exogenous_replica"}
        return pd.DataFrame({key: self.column(v, "learning", name) for key, v in variants.items()})

    def static_gap(self, name: str) -> float:
        """The static replica's largest gap from the exogenous optimum, in % of that one's peak."""
        exact = self.column("main", "exogenous", name)
        gap = (self.column("static_replica", "exogenous", name) - exact).abs().max()
        return float(100 * gap / exact.abs().max())
