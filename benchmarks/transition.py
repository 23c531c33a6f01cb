"""The transition solver against the paper's method, and warm starts against cold ones.

Run with `python benchmarks/transition.py`.
"""

from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, OptimizeResult, minimize
from timing import best_time, compare

from climcal.declarations.lazy import BATCH
from climcal.models.transition import MODEL, sweeps
from climcal.models.transition.economy import Economy, initial_state
from climcal.models.transition.optimum import Optimum, optimise
from climcal.models.transition.parameters import TransitionParameters
from climcal.models.transition.run import explore, solve_nearby
from climcal.uncertainty.outcomes import solve_rows

ESTIMATED = ("tail_intensity", "tail_decay", "exogenous_rate", "learning_elasticity")
DRIVERS = ("damage_coefficient", "tcre")
DRAWS = 20


def from_nothing(p: TransitionParameters) -> Optimum:
    """Build the problem and solve it, as the first call in a process does."""
    sweeps.sweeps.cache_clear()
    return optimise(p)


def quasi_newton(p: TransitionParameters, optimum: Optimum) -> OptimizeResult:
    """L-BFGS-B over the paths of investment rates, until it has our welfare to 1e-6 or stops.

    It gets our problem ready built, our first guess, and exact gradients from our own passes.
    """
    economy, years = Economy.of(p), p.horizon_years
    passes, start = sweeps.sweeps(), np.array(initial_state(p))
    coefficients = np.array([*economy, optimum.terminal_weight])
    discounts = economy.discount_factor ** np.arange(years + 1)
    no_feedback = np.zeros_like(optimum.gains)

    def loss(rates: np.ndarray) -> tuple[float, np.ndarray]:
        states, controls, rewards = passes.forward(
            years, start, optimum.states[:-1], rates, no_feedback, coefficients
        )
        value, (slope,), _ = passes.terminal(1, states[-1], coefficients)
        welfare = discounts @ np.append(rewards, value)
        if not np.isfinite(welfare):
            return 10.0, np.zeros_like(rates)
        backwards = np.vstack([start, states[:-1]])[::-1]
        slopes = passes.expand(backwards, controls[::-1], coefficients)[0]
        gradient = passes.adjoint(years, slope, slopes, ())[1][::-1]
        return -welfare, -(discounts[:-1, None] * gradient).ravel()

    def stop_when_level(intermediate_result: OptimizeResult) -> None:
        if -intermediate_result.fun > optimum.values[0] - 1e-6:
            raise StopIteration

    upper = [0.5 / p.adjustment_cost] * 3 + [economy.most_stranded()]
    return minimize(
        loss,
        passes.guess(years, start, coefficients)[1].ravel(),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(0, np.tile(upper, years)),
        callback=stop_when_level,
    )


def main() -> None:
    p = TransitionParameters()
    first, optimum = best_time(lambda: from_nothing(p), 5)
    cold, _ = best_time(lambda: optimise(p), 5)
    baseline, result = best_time(lambda: quasi_newton(p, optimum), 1)
    compare("Cold solve, with building the problem", first, "L-BFGS-B", baseline)
    print(
        f"  {optimum.iterations} iterations against {result.nit}; L-BFGS-B ends "
        f"{optimum.values[0] + result.fun:.1e} short in welfare ({result.message})"
    )
    random = np.random.default_rng(0)
    for spread in 0.01, 0.05:
        draws = [
            p.replace({name: getattr(p, name) * random.lognormal(0, spread) for name in ESTIMATED})
            for _ in range(DRAWS)
        ]
        warm, found = best_time(lambda draws=draws: [optimise(q, near=optimum) for q in draws])
        steps = np.mean([each.iterations for each in found])
        what = f"Warm solve, parameters off by {spread:.0%} ({steps:.1f} iterations)"
        compare(what, warm / DRAWS, "cold, with building", first)
        compare(what, warm / DRAWS, "cold, already built", cold)
    wide = pd.DataFrame({n: getattr(p, n) * random.lognormal(0, 0.3, BATCH) for n in DRIVERS})
    together, alone = (
        best_time(partial(solve_rows, solver, p, "transition", "draws", wide))[0] / BATCH
        for solver in (MODEL.solve_nearby, solve_nearby)
    )
    compare("A draw of damages and climate response, in a batch", together, "alone", alone)
    print(f"All cases on one calibration: {best_time(lambda: explore(p), 1)[0]:.1f} s")


if __name__ == "__main__":
    main()
