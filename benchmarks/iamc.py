"""Reading and filtering a large generated IAMC file, against pyam. Each runs in its own process.

Usage: python benchmarks/iamc.py [MEGABYTES]. At the default of 300, pyam needs about 17 GB.
"""

import multiprocessing
import resource
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from timing import best_time, compare

WANTED = {
    "Emissions|Kyoto Gases": ("Mt CO2-equiv/yr", 40_000),
    "GDP|MER": ("billion US$2010/yr", 150_000),
    "Policy Cost|GDP Loss": ("billion US$2010/yr", 3000),
    "Price|Carbon": ("US$2010/t CO2", 200),
}
OTHERS = {f"Final Energy|Sector {n // 20}|Carrier {n % 20}": ("EJ/yr", 50) for n in range(496)}
# As in the AR6 file: a column for every year, of which most are empty.
YEARS = range(1995, 2101)


def write(path: Path, megabytes: float) -> None:
    random = np.random.default_rng(0)
    cells = ",".join("%.15g" if year % 5 == 0 else "" for year in YEARS)
    with path.open("w") as file:
        file.write(f"Model,Scenario,Region,Variable,Unit,{','.join(map(str, YEARS))}\n")
        scenario = 0
        while file.tell() < 1e6 * megabytes:
            scenario += 1
            for variable, (unit, size) in (WANTED | OTHERS).items():
                values = cells % tuple(size * random.uniform(0.5, 1.5, cells.count("%")))
                file.write(f"Model {scenario % 40},S{scenario},World,{variable},{unit},{values}\n")


def with_climcal(path: Path) -> Callable[[], float]:
    from climcal.sources.ingest import read_role

    return lambda: read_role("scenarios", path).table["price_usd_per_t"].sum()


def with_pyam(path: Path) -> Callable[[], float]:
    import pyam

    def read() -> float:
        kept = pyam.IamDataFrame(path).filter(variable=list(WANTED), region="World")
        return kept.filter(variable="Price|Carbon").data["value"].sum()

    return read


def measure(prepare: Callable, path: Path) -> tuple[float, float, float]:
    """Return processor seconds without imports, the sum of all prices, and peak gigabytes."""
    seconds, total = best_time(prepare(path), repeats=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, total, peak / (1e9 if sys.platform == "darwin" else 1e6)


def main(megabytes: float) -> None:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scenarios.csv"
        write(path, megabytes)
        for name, prepare in ("climcal", with_climcal), ("pyam", with_pyam):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                results.append(pool.submit(measure, prepare, path).result())
            print(
                f"{name}: {results[-1][0]:.1f} s, peak memory {results[-1][2]:.2f} GB", flush=True
            )
    (ours, our_total, _), (theirs, their_total, _) = results
    np.testing.assert_allclose(our_total, their_total, rtol=1e-12)
    compare(f"Reading and filtering {megabytes:g} MB", ours, "pyam", theirs)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 300)
