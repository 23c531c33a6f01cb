from dataclasses import replace
from itertools import pairwise

import casadi
import numpy as np
import pytest
from scipy.integrate import solve_bvp
from scipy.interpolate import CubicHermiteSpline

from climcal.errors import ConvergenceError, InputError
from climcal.models.optimal_control.economy import damages, log_population
from climcal.models.technical_change import MODEL, collocation, run
from climcal.models.technical_change.cost_benefit import cost_benefit, first_guess
from climcal.models.technical_change.economy import (
    cumulative_abatement,
    learning_slope,
    technology,
)
from climcal.models.technical_change.parameters import TechnicalChangeParameters
from climcal.models.technical_change.replicas import exogenous_replica, static_replica
from climcal.models.technical_change.report import section as report
from climcal.models.technical_change.report.claims import claims as paper_claims
from climcal.models.technical_change.report.statements import statements
from climcal.models.technical_change.transcription import cost_effective, even_grid, transcribe
from climcal.reporting.blocks import Chart, Claim
from climcal.reporting.style import save_chart

PUBLISHED = TechnicalChangeParameters()


def optimum(p, case):
    return cost_benefit(p, technology(p, case))


def figures_of(solution):
    return [each for each in paper_claims({"published": solution}) if isinstance(each, Claim)]


@pytest.fixture(scope="module")
def explored():
    return run.explore(PUBLISHED)


@pytest.mark.slow
@pytest.mark.parametrize("inertia", [0, 1])
@pytest.mark.parametrize("case", ["none", "exogenous", "learning", "mixed"])
def test_the_boundary_value_solution_is_the_direct_maximum(case, inertia):
    p = PUBLISHED.replace({"inertia_multiple": inertia})
    direct, _ = transcribe(p, technology(p, case), even_grid(p.horizon_years, 0.5))
    shown = (direct.time > 5) & (direct.time < 100)
    collocated = optimum(p, case).at(direct.time[shown])
    assert direct.abatement[shown] == pytest.approx(collocated.abatement, abs=0.1)
    assert direct.temperature[shown] == pytest.approx(collocated.temperature, abs=2e-3)
    assert direct.carbon_price[shown] == pytest.approx(collocated.carbon_price, rel=5e-3)
    assert direct.learning_benefit[shown] == pytest.approx(collocated.learning_benefit, abs=3e-6)


def test_the_scc_is_the_discounted_sum_of_marginal_damages():
    p = PUBLISHED.replace({"time_preference": 0.03})
    path = optimum(p, "learning").at(np.linspace(0, p.horizon_years, 5000))
    curvature = p.marginal_utility_elasticity - 1
    weight = np.exp(
        log_population(p, path.time) - p.net_discount_rate * path.time + curvature * path.loss
    )
    damage = p.damage_coefficient * p.climate_response * path.temperature
    total = np.trapezoid(weight * damage, path.time) / weight[0]
    assert path.carbon_price[0] == pytest.approx(total, rel=1e-4)


@pytest.mark.slow
def test_table_4_is_reproduced(explored):
    cells = [c for c in figures_of(explored) if "Table 4:" in c.quantity]
    assert len(cells) == 120
    for cell in cells:
        looser = "standard error" in cell.note or "same row" in cell.note
        assert abs(cell.computed - float(cell.published)) < (0.15 if looser else 0.025), cell.id
    assert not explored.flags


@pytest.mark.slow
def test_the_five_results_are_checked_on_our_solutions(explored):
    found = {each.id.split("result_")[1]: each for each in statements(explored)}
    assert {name[0] for name in found} == set("12345")
    assert [name for name, each in found.items() if not each.holds] == ["2_short_run_tax"]
    assert all(("Illustrative" in each.evidence) == (n[0] in "24") for n, each in found.items())
    assert not any(name.startswith("illustrative") for name in explored.headline)
    without = replace(explored, tables={"variant_paths": explored.tables["variant_paths"]})
    assert sum(each.holds is None for each in statements(without)) == 6


@pytest.mark.parametrize("ceiling", [1.5, 2.0])
def test_under_a_ceiling_the_price_follows_hotellings_rule_and_stays_smooth(ceiling):
    p = PUBLISHED.replace({"temperature_ceiling": ceiling, "marginal_utility_elasticity": 1})
    policy, _ = transcribe(p, technology(p, "exogenous"), even_grid(180), ceiling=ceiling)
    present = policy.carbon_price * np.exp(log_population(p, policy.time) - 0.008 * policy.time)
    free = policy.temperature < ceiling - 0.01
    assert present[free] == pytest.approx(present[0], rel=1e-5)
    paths = cost_effective(p, technology(p, "learning")).set_index("year")
    assert paths["temperature_c"].max() == pytest.approx(ceiling, abs=1e-6)
    assert np.abs(np.diff(np.log(paths.loc[2130:, "mac_usd_per_t"]), 2)).max() < 1e-3


@pytest.mark.slow
def test_the_exogenous_replica_has_the_same_costs_and_less_abatement(explored):
    learning = optimum(PUBLISHED, "learning")
    path = learning.at(np.linspace(0, 80, 17))
    slopes = learning_slope(PUBLISHED, cumulative_abatement(PUBLISHED, path.temperature, path.time))
    replica = exogenous_replica(learning)
    copied = [2 * float(replica.cost(PUBLISHED, 1.0, None, time)) for time in path.time]
    assert copied == pytest.approx(slopes, rel=1e-3)
    claims = {claim.id: claim.computed for claim in figures_of(explored)}
    assert claims["technical_change.incentive_emissions_2050"] == pytest.approx(10, abs=0.5)
    assert claims["technical_change.incentive_temperature_2100"] == pytest.approx(0.13, abs=0.005)


def test_the_static_replica_is_exact_with_log_utility_and_a_rising_curve():
    """Appendix E.2 proves this. Slow change keeps the curve rising."""
    changes = {"marginal_utility_elasticity": 1, "time_preference": 0.03, "exogenous_rate": 0.003}
    p = PUBLISHED.replace(changes | {"initial_abatement": 8})
    exact, time = optimum(p, "exogenous"), np.linspace(5, 80, 16)
    copy = cost_benefit(p, static_replica(exact)[0], exact.policy)
    assert copy.at(time).abatement == pytest.approx(exact.at(time).abatement, rel=1e-3)


def test_the_planner_gains_by_leaving_the_path_that_the_static_replica_copies():
    """So the gap from appendix E.2 at the paper's calibration is no failure of the solver."""
    p, exact = PUBLISHED, optimum(PUBLISHED, "exogenous")
    replica, curvature = static_replica(exact)[0], PUBLISHED.marginal_utility_elasticity - 1
    time = np.arange(0.05, p.horizon_years, 0.1)
    weight = np.exp(log_population(p, time) - p.net_discount_rate * time)

    def disutility(policy):
        cost = replica.cost(p, casadi.DM(policy.abatement), 0, 0).full().ravel()
        loss = cost + replica.inertia * policy.speed**2 / 2 + damages(p, policy.temperature)
        return weight @ np.expm1(curvature * loss)

    left = cost_benefit(p, replica, transcribe(p, replica, even_grid(p.horizon_years))[0])
    assert disutility(left.at(time)) < disutility(exact.at(time))


def test_a_draw_agrees_with_a_solve_from_cold():
    p = PUBLISHED.replace({"learning_elasticity": 0.28, "exogenous_rate": 0.02})
    nearby, cold = run.solve_nearby(p, PUBLISHED).headline, run.solve(p).headline
    assert nearby == pytest.approx({name: cold[name] for name in nearby}, rel=1e-5)
    assert MODEL.price.headline in nearby


def test_the_spline_agrees_with_scipy():
    time, (states, changes) = np.array([0, 1, 3.5, 4]), np.random.default_rng(0).random((2, 4, 3))
    ours, peer = (
        collocation.Spline(time, states, changes),
        CubicHermiteSpline(time, states, changes),
    )
    for at in np.linspace(-1, 5, 25), 0, 4:
        assert ours(at) == pytest.approx(peer(at))
    assert ours.within(1, 0.2)[1] == pytest.approx(peer(1.5, 1))


def test_the_collocation_agrees_with_scipy():
    ours, (time, guess) = optimum(PUBLISHED, "mixed"), first_guess(PUBLISHED)
    problem = ours.conditions
    peer = solve_bvp(
        lambda time, states: problem.change(time, states.T).T,
        lambda first, last: np.append(problem.start(first)[0], problem.end(last)[0]),
        time,
        guess.T,
        tol=1e-6,
    )
    assert peer.success
    assert ours.states(time) == pytest.approx(peer.sol(time).T, abs=1e-5)


@pytest.mark.parametrize("response", [2e-5, 1e-4, 2e-4, 3e-4, 2e-3])
def test_a_draw_far_from_the_central_climate_response_is_solved(response):
    p = PUBLISHED.replace({"climate_response": response})
    cold = optimum(p, "learning").columns()["carbon_price_usd_per_t"][0]
    assert run.solve_nearby(p, PUBLISHED).headline["scc_2020"] == pytest.approx(cold, rel=1e-5)


def test_a_draw_does_not_depend_on_those_before_it():
    one, other = (PUBLISHED.replace({"damage_coefficient": each}) for each in (0.005, 0.04))
    first = run.solve_nearby(one, PUBLISHED)
    run._optimum.cache_clear()
    run.solve_nearby(other, PUBLISHED)
    assert run.solve_nearby(one, PUBLISHED).paths.equals(first.paths)


@pytest.mark.parametrize("case", ["none", "exogenous", "learning", "mixed"])
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("damage_coefficient", [0.004, 0.0154, 0.04, 0.08]),
        ("time_preference", [0.04, 0.02, 0.008, 0.0]),
        ("marginal_utility_elasticity", [2.5, 1.3, 1.0]),
    ],
)
def test_more_damages_or_patience_raise_the_price_and_lower_warming(case, name, values):
    centre = PUBLISHED.replace({"case": case})
    paths = [run.solve_nearby(centre.replace({name: each}), centre).paths for each in values]
    for before, after in pairwise(each[each["year"].between(2021, 2100)] for each in paths):
        assert (after["temperature_c"] < before["temperature_c"]).all()
        assert (after["scc_usd_per_t"] > before["scc_usd_per_t"])[after["year"] <= 2050].all()


@pytest.mark.slow
def test_a_path_that_rests_on_removals_is_flagged():
    p = PUBLISHED.replace({"damage_coefficient": 5 * PUBLISHED.damage_coefficient})
    for solution in run.solve(p), run.solve_nearby(p, PUBLISHED):
        assert solution.headline["temperature_2100_learning"] < p.initial_temperature
        assert "rests on removing" in dict(solution.flags)["main, learning"]
        assert not solution.infeasible


def test_a_path_that_removes_more_than_was_ever_emitted_is_infeasible():
    p = PUBLISHED.replace({"initial_temperature": 0.01, "initial_abatement": 100})
    solution = run.solve_nearby(p, PUBLISHED)
    assert solution.paths["temperature_c"].min() < 0
    assert "more carbon than was ever emitted" in solution.infeasible["scc_2020"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"temperature_ceiling": 1.1}, "temperature_ceiling .* already reached"),
        ({"time_preference": -0.006}, "welfare is infinite.*time_preference"),
        ({"learning_slope": -1e-4}, "learning_slope"),
    ],
)
def test_bad_parameters_are_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        PUBLISHED.replace(changes)


def test_a_ceiling_that_is_never_reached_has_no_price():
    solution = run.solve(PUBLISHED.replace({"temperature_ceiling": 9}))
    assert solution.headline["hotelling_2020"] == 0
    assert "Hotelling price is zero" in solution.flags[0].message


@pytest.mark.slow
def test_figures_that_the_grid_or_the_horizon_sets_are_flagged(explored):
    """At 200 years the price in 2020 is right, but that in 2050 without change is 7% off."""
    solution = run.solve(PUBLISHED.replace({"temperature_ceiling": 1.21, "horizon_years": 200}))
    assert [flag.subject for flag in solution.flags] == ["horizon_years", "temperature_ceiling"]
    assert not explored.flags


def test_a_failed_solve_is_an_error(monkeypatch):
    # So little inertia makes the first weeks too steep for a mesh of this size.
    monkeypatch.setattr(collocation, "_MOST_NODES", 300)
    with pytest.raises(ConvergenceError, match="was not solved"):
        run.solve(PUBLISHED.replace({"inertia_multiple": 1e-7}))


@pytest.mark.slow
def test_a_failed_case_is_marked_and_the_report_goes_on(tmp_path, monkeypatch):
    every = run._variants
    monkeypatch.setattr(run, "_variants", lambda p: {"main": {}, "fast": every(p)["fast"]})
    # The fast case takes the learning elasticity past one.
    solution = run.explore(PUBLISHED.replace({"learning_elasticity_shift": 0.9}))
    variants = solution.tables["variants"]
    assert set(variants.loc[variants["status"] == "failed", "variant"]) == {"fast"}
    assert "learning_elasticity" in dict(solution.flags)["fast, learning"]
    for block in report.blocks(solution, {}):
        if isinstance(block, Chart):
            save_chart(block, [tmp_path / f"{block.name}.png"])


@pytest.mark.slow
def test_a_draw_under_the_ceiling_has_its_paths_and_still_the_scc(monkeypatch):
    centre = TechnicalChangeParameters(objective="cost_effectiveness")
    draw = run.solve_nearby(centre.replace({"climate_response": 0.0007}), centre)
    free = run.solve_nearby(TechnicalChangeParameters(climate_response=0.0007), centre)
    assert draw.headline["scc_2020"] == free.headline["scc_2020"]
    assert draw.paths["carbon_price_usd_per_t"][0] == draw.headline["hotelling_2020"]
    assert draw.paths["temperature_c"].max() < 1.751 < free.paths["temperature_c"].max()

    def fails(*_):
        raise ConvergenceError("It diverged.")

    monkeypatch.setattr(run, "cost_effective", fails)
    partly = run.solve_nearby(centre, centre)
    assert "scc_2020" in partly.headline and "hotelling_2020" not in partly.headline
    assert partly.paths.empty and "It diverged." in partly.flags[0].message
