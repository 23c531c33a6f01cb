"""How the time and memory of reading grow with ten times the firms, plants, scenarios or countries.

Run `python benchmarks/scaling.py` on Linux or macOS. Each reading has a fresh process. Memory is
the growth of its peak, over what the libraries take for a tiny file of the same kind.
"""

import multiprocessing
import resource
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pycountry
from timing import best_time

from climcal.sources.ingest import read_role, schema_of

RANDOM = np.random.default_rng(0)


def firms(count: int) -> pd.DataFrame:
    gross = RANDOM.lognormal(20, 1, count)
    return pd.DataFrame(
        {
            "firm": [f"Firm {number}" for number in range(count)],
            "sector": RANDOM.choice(["Chemicals", "Metals", "Mining"], count),
            "emissions_t": RANDOM.lognormal(12, 1, count),
            "gross_assets_usd": gross,
            "net_assets_usd": gross * RANDOM.uniform(size=count),
        }
    )


def plants(count: int) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "plant": [f"Plant {number}" for number in range(count)],
            "country": RANDOM.choice([each.name for each in pycountry.countries], count),
            "fuel": RANDOM.choice(["coal", "gas"], count),
            "capacity_mw": RANDOM.uniform(20, 1000, count).round(1),
            "start_year": RANDOM.integers(1970, 2025, count),
        }
    )


def scenarios(count: int) -> pd.DataFrame:
    variables = {
        "Emissions|Kyoto Gases": "Mt CO2-equiv/yr",
        "GDP|MER": "billion US$2010/yr",
        "Price|Carbon": "US$2010/t CO2",
        **{f"Primary Energy|Source {number}": "EJ/yr" for number in range(7)},
    }
    rows = pd.DataFrame(
        [
            (f"Model {number % 20}", f"Scenario {number}", "World", variable, unit)
            for number in range(count)
            for variable, unit in variables.items()
        ],
        columns=["Model", "Scenario", "Region", "Variable", "Unit"],
    )
    years = range(2015, 2101, 5)
    values = RANDOM.uniform(1e4, 9e4, (len(rows), len(years))).round(2)
    return rows.join(pd.DataFrame(values, columns=years))


def energy(count: int) -> pd.DataFrame:
    codes = [each.alpha_3 for each in pycountry.countries][:count]
    index = pd.MultiIndex.from_product([codes, range(1600, 2400)], names=["country", "year"])
    names = [each.name for each in schema_of("energy").fields[2:]]
    values = RANDOM.uniform(0, 2000, (len(index), len(names))).round(4)
    return pd.DataFrame(values, index, names).reset_index()


CASES: dict[str, tuple[Callable[[int], pd.DataFrame], int, str]] = {
    "firms": (firms, 30_000, "firms"),
    "plants": (plants, 30_000, "plants"),
    "scenarios": (scenarios, 1_500, "scenarios"),
    "energy": (energy, 24, "countries"),
}


def write(role: str, count: int, path: Path) -> None:
    CASES[role][0](count).to_csv(path, index=False)


def peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def measure(role: str, tiny: Path, path: Path) -> tuple[float, float]:
    read_role(role, tiny)
    before = peak_mb()
    seconds, _ = best_time(lambda: len(read_role(role, path).table), repeats=2)
    return seconds, peak_mb() - before


def main() -> None:
    context = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as fresh,
    ):
        for role, (_, count, noun) in CASES.items():
            paths = {size: Path(folder, f"{size}.csv") for size in (2, count, 10 * count)}
            for size, path in paths.items():
                fresh.submit(write, role, size, path).result()
            (time, memory), (more_time, more_memory) = (
                fresh.submit(measure, role, paths[2], paths[size]).result()
                for size in (count, 10 * count)
            )
            print(
                f"{count:,} to {10 * count:,} {noun}: "
                f"{time:.2f} to {more_time:.2f} s, ratio {more_time / time:.1f}; "
                f"{memory:.0f} to {more_memory:.0f} MB, ratio {more_memory / memory:.1f}"
            )


if __name__ == "__main__":
    main()
