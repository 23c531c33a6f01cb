import numpy as np
import pytest

from climcal.calibration.build import preset
from climcal.models.natural_capital.risk import solve_with_risk

REBUILT = preset("natural_capital", "reconstructed").to_parameters().replace({"elasticity": 1.7})
ROWS = ["scc", "price_energy", "price_oil", "price_renewable", "price_minerals", "price_cropland"]


@pytest.mark.parametrize(
    ("shock", "habits", "means", "deviations", "tolerance"),
    [
        ("tfp", False, "0.22 0.03 -0.04 -0.05 -0.11 -0.06", "3.32 1.86 2.19 2.55 2.62 2.45", 0.08),
        (
            "tfp",
            True,
            "42.5 3.85 -12.88 -15.18 -41.45 -20.26",
            "22.06 3.43 10.39 16.49 29.5 17.72",
            0.8,
        ),
        (
            "warming",
            False,
            "-0.45 -0.06 0.15 0.15 0.6 0.24",
            "1.28 0.35 0.56 0.15 0.55 0.22",
            0.025,
        ),
        (
            "warming",
            True,
            "-0.44 -0.06 0.15 0.15 0.58 0.24",
            "1.27 0.34 0.56 0.17 0.55 0.24",
            0.025,
        ),
    ],
)
def test_the_reconstruction_is_near_the_papers_tables(shock, habits, means, deviations, tolerance):
    found = solve_with_risk(REBUILT, "full", habits).premia(shock)
    printed = np.array([means.split(), deviations.split()], dtype=float).T
    assert np.array([found[name] for name in ROWS]) == pytest.approx(printed, abs=tolerance)


def test_dropping_the_covariances_gives_the_printed_premium():
    risky = solve_with_risk(REBUILT.replace({"discount_covariances": False}), "full", False)
    assert risky.premia("tfp")["scc"][0] == pytest.approx(0.22, abs=0.005)


def test_the_moments_are_dynares():
    """Figures from Dynare 5.3, on the exported file of a model with unusual options."""
    changes = {"discount_covariances": False, "elasticity": 1, "weight_forest": 0}
    policy = solve_with_risk(REBUILT.replace(changes), "full", True).policy
    assert policy.moments({"log_tfp": 0.01})["scc"] == pytest.approx((92.0254, 30.7225), abs=1e-4)
    assert policy.moments({"log_warming": 0.1})["scc"] == pytest.approx((79.0952, 0.9795), abs=1e-4)


def test_habits_of_no_strength_change_nothing():
    weak = REBUILT.replace({"habit_strength": 0})
    without, with_ = (solve_with_risk(weak, "energy_only", h).premia("tfp") for h in (False, True))
    assert with_["scc"] == pytest.approx(without["scc"], rel=1e-7)


def test_renewable_investment_lowers_the_scc_more_than_gas_moves_it():
    risky = solve_with_risk(REBUILT, "full", False)
    renewable, gas = (risky.responses(f"discovery_{name}", 5) for name in ("renewable", "gas"))
    assert renewable["scc"][0] < -3 * np.abs(gas["scc"]).max()
    assert gas["stock_gas"][0] == 0 < gas["stock_gas"][1]
