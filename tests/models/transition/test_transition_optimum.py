import casadi as ca
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from climcal.errors import ConvergenceError
from climcal.models.transition.decomposition import mac_decomposition
from climcal.models.transition.economy import Controls, Economy, State, initial_state
from climcal.models.transition.optimum import optimise, present_values
from climcal.models.transition.parameters import TransitionParameters
from climcal.models.transition.paths import yearly_columns
from climcal.models.transition.planner import CASADI
from climcal.models.transition.prices import carbon_prices, marginal_utility
from climcal.models.transition.run import _moved, solve

BASE = TransitionParameters()


@pytest.fixture(scope="module")
def base():
    return optimise(BASE)


def test_ipopt_finds_the_same_optimum():
    years = 150
    p = BASE.replace({"horizon_years": years, "terminal_value": False})
    economy, start = Economy.of(p), np.array(initial_state(p))
    x, u = ca.SX.sym("x", 6), ca.SX.sym("u", 4)
    state, controls = State(*ca.vertsplit(x)), Controls(*ca.vertsplit(u))
    utility = (economy.consumption(state, controls, CASADI) ** -0.35 - 1) / -0.35
    year = ca.Function(
        "year", [x, u], [ca.vertcat(*economy.step(state, controls, CASADI)), utility]
    )
    states, rates = ca.MX.sym("states", 6, years), ca.MX.sym("rates", 4, years)
    following, utilities = year.map(years)(ca.horzcat(start, states[:, :-1]), rates)
    problem = {
        "x": ca.veccat(states, rates),
        "f": -utilities @ economy.discount_factor ** np.arange(years),
        "g": ca.vec(states - following),
    }
    quiet = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-10}}
    ipopt = ca.nlpsol("ipopt", "ipopt", problem, {**quiet, "show_eval_warnings": False})
    guess = np.tile(start, (years, 1)) + np.outer(np.arange(1, years + 1), np.eye(6)[5])
    found = ipopt(x0=np.append(guess, np.full(4 * years, 0.03)), lbx=0, lbg=0, ubg=0)
    assert ipopt.stats()["success"]
    ours = optimise(p)
    assert ours.values[0] == pytest.approx(-float(found["f"]), abs=1e-5)
    theirs = found["x"].full().ravel()[6 * years :].reshape(years, 4)
    np.testing.assert_allclose(ours.controls[:75], theirs[:75], atol=1e-4)


def test_the_tax_and_the_subsidy_add_up_to_the_shadow_price(base):
    prices = carbon_prices(base)
    assert (prices.subsidy[:100] > 1).all()
    np.testing.assert_allclose(prices.scc + prices.subsidy, prices.total, rtol=1e-9)


@pytest.mark.parametrize("year", [0, 25])
def test_the_scc_is_the_welfare_lost_to_a_pulse_of_emissions(year):
    p = BASE.replace({"learning_elasticity": 0})
    optimum, pulse_gt = optimise(p), 1.0
    following = State(*optimum.states[year + 1])
    less, more = (
        optimise(p, following._replace(temperature=following.temperature + p.tcre * pulse)).values[
            0
        ]
        for pulse in (-pulse_gt, pulse_gt)
    )
    lost = optimum.economy.discount_factor * (less - more) / (2 * pulse_gt)
    trillions = lost / marginal_utility(optimum)[year] * optimum.economy.effective_labour(year)
    assert carbon_prices(optimum).scc[year] == pytest.approx(1000 * trillions, rel=1e-4)


def test_costates_and_gains_are_derivatives_of_the_optimum(base):
    x = base.states[3]
    for i in range(5):
        step = 1e-4 * x[i] * np.eye(6)[i]
        down, up = (optimise(BASE, State(*(x + sign * step)), base) for sign in (-1, 1))
        slope = (up.values[0] - down.values[0]) / (2 * step[i])
        assert base.costates[3, i] == pytest.approx(slope, rel=1e-3)
        response = (up.controls[0] - down.controls[0]) / (2 * step[i])
        np.testing.assert_allclose(base.gains[3, :, i], response, rtol=0.01, atol=1e-4)


def test_without_damages_or_technical_change_the_economy_stays_on_its_balanced_path():
    still = {"damage_coefficient": 0, "exogenous_rate": 0, "learning_elasticity": 0}
    paths = pd.DataFrame(yearly_columns(optimise(BASE.replace({**still, "rebalance": True}))))
    # The start is the steady state in continuous time, and the shifter needs no upkeep.
    growth = (1.02 * 1.0029) ** np.arange(len(paths))
    for stock in "final", "clean", "dirty":
        level = paths[f"{stock}_capital_tn_usd"]
        np.testing.assert_allclose(level / level[0], growth, rtol=0.005)
    np.testing.assert_allclose(paths["output_growth_percent"], 2.2958, atol=0.005)
    assert (paths["stranded_capital_tn_usd"] == 0).all()


def test_truncated_horizons_converge_to_the_terminal_values_answer(base):
    sccs = [
        carbon_prices(optimise(BASE.replace({"horizon_years": n, "terminal_value": False}))).scc[0]
        for n in (200, 400, 1000)
    ]
    gaps = carbon_prices(base).scc[0] - np.array(sccs)
    assert gaps[0] > 5
    assert 0.1 < gaps[1] < 1
    assert abs(gaps[2]) < 0.02


def test_two_hundred_years_give_the_authors_first_emissions():
    paths = pd.DataFrame(yearly_columns(optimise(BASE.replace({"terminal_value": False}))))
    np.testing.assert_allclose(paths["emissions_gt"][:3], [53.2, 42.2, 38.6], atol=0.05)


def test_equations_26_and_29_give_the_carbon_price(base):
    table = mac_decomposition(base)
    assert table.groupby("margin").size().to_dict().keys() == {"building", "stranding"}
    parts = table.filter(like="usd").drop(columns="mac_usd_per_t")
    np.testing.assert_allclose(parts.sum(axis="columns"), table["mac_usd_per_t"], rtol=1e-5)


@pytest.mark.slow
@given(
    adjustment_cost=st.floats(0, 3),
    stranding_cost=st.floats(0, 20),
    damage_coefficient=st.floats(0.005, 0.1),
    marginal_utility_elasticity=st.sampled_from([1, 1.35, 2.5]),
    tail_decay=st.floats(0.3, 5),
)
def test_warm_and_cold_starts_reach_one_optimum(base, **changes):
    p = BASE.replace(changes)
    cold, warm = optimise(p), optimise(p, near=base)
    np.testing.assert_allclose(warm.states[:76], cold.states[:76], rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("damages, learning", [(0.0013925, None), (0.0006, 0.35)])
def test_with_low_damages_a_solve_takes_the_better_of_two_local_optima(base, damages, learning):
    p = BASE.replace({"damage_coefficient": damages})
    p = p.replace({"learning_elasticity": learning}) if learning else p
    undamaged = p.replace({"damage_coefficient": 0})
    others = _moved(p, BASE, base), _moved(p, undamaged, optimise(undamaged))
    worse, best = sorted(others, key=lambda each: each.values[0])
    assert carbon_prices(worse).scc[0] != pytest.approx(carbon_prices(best).scc[0], rel=0.04)
    assert solve(p).headline["scc_2025"] == pytest.approx(carbon_prices(best).scc[0], rel=1e-5)


def test_a_solve_does_not_depend_on_earlier_ones(base):
    optimise(BASE.replace({"tcre": 0.001}))
    np.testing.assert_array_equal(optimise(BASE).controls, base.controls)


def test_running_out_of_iterations_is_an_error():
    with pytest.raises(ConvergenceError, match="after 3 iterations"):
        optimise(BASE, most_iterations=3)


def test_present_values_survive_a_discount_that_underflows():
    np.testing.assert_allclose(present_values(np.ones(2000), 0.5)[:-60], 2)
