"""The solver on models whose solutions are known in closed form."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from climcal.errors import ConvergenceError
from climcal.models.perturbation.model import Model
from climcal.models.perturbation.solver import BlanchardKahnError, perturb


def growth_equations(ahead, now, p):
    output, output_ahead = (y["z"].exp() * y["k"] ** p["alpha"] for y in (now, ahead))
    yield now["c"] + ahead["k"] - output
    yield 1 / now["c"] - p["beta"] * p["alpha"] * output_ahead / ahead["k"] / ahead["c"]
    yield ahead["z"] - p["rho"] * now["z"]


def tree_equations(ahead, now, p):
    yield now["y"] - p["beta"] * (p["theta"] * ahead["x"]).exp() * (1 + ahead["y"])
    yield ahead["x"] - p["mean"] - p["rho"] * (now["x"] - p["mean"])


GROWTH = Model(["k", "z"], ["c"], ["alpha", "beta", "rho"], growth_equations)
TREE = Model(["x"], ["y"], ["beta", "theta", "mean", "rho"], tree_equations)


def growth(alpha, beta, rho):
    """Log utility and full depreciation, where k' = αβ·exp(z)·k^α and c is the rest of output."""
    k = (alpha * beta) ** (1 / (1 - alpha))
    c = k**alpha - k
    p = {"alpha": alpha, "beta": beta, "rho": rho}
    return k, c, perturb(GROWTH, {"k": k, "z": 0, "c": c}, p)


@given(st.floats(0.1, 0.9), st.floats(0.8, 0.995), st.floats(-0.9, 0.99))
def test_the_growth_model_has_the_known_rule_and_no_risk_term(alpha, beta, rho):
    *_, policy = growth(alpha, beta, rho)
    curvature = [[alpha * (alpha - 1), alpha], [alpha, 1]]
    assert policy.linear == pytest.approx(np.array([[alpha, 1], [0, rho], [alpha, 1]]), abs=1e-8)
    expected = np.array([curvature, np.zeros((2, 2)), curvature])
    assert policy.quadratic == pytest.approx(expected, abs=1e-7)
    assert policy.risk[:, 1] == pytest.approx(0, abs=1e-7)
    assert policy.largest_root == pytest.approx(max(alpha, abs(rho)), abs=1e-6)


def test_the_growth_models_moments_are_those_of_a_lognormal():
    alpha, rho, sigma = 0.36, 0.9, 0.02
    _, c, policy = growth(alpha, 0.96, rho)
    # Log consumption is an AR(2) with the roots α and ρ.
    variance = sigma**2 * (1 + alpha * rho) / ((1 - alpha**2) * (1 - rho**2) * (1 - alpha * rho))
    found = policy.moments({"z": sigma})["c"]
    assert found == pytest.approx((c * (1 + variance / 2), c * variance**0.5), rel=1e-10)


def test_the_growth_models_response_is_the_exact_one_to_second_order():
    alpha, rho, size = 0.36, 0.9, 0.05
    _, c, policy = growth(alpha, 0.96, rho)
    periods = np.arange(1, 21)
    log_change = size * (rho**periods - alpha**periods) / (rho - alpha)
    expected = c * (log_change + log_change**2 / 2)
    assert policy.response({"z": size}, 20)["c"] == pytest.approx(expected, rel=1e-9)


@given(st.floats(-5, 0.5), st.floats(-0.5, 0.9))
def test_the_price_of_a_tree_has_burnsides_risk_term(theta, rho):
    beta, mean, sigma = 0.95, 0.0179, 0.0348
    # The price-dividend ratio is Σ β^i·exp(θ·mean·i + b_i·(x − mean) + c_i·σ²).
    i = np.arange(1, 5000)
    weights = (beta * np.exp(theta * mean)) ** i
    b = theta * rho * (1 - rho**i) / (1 - rho)
    c = np.cumsum((theta * (1 - rho**i) / (1 - rho)) ** 2) / 2
    p = {"beta": beta, "theta": theta, "mean": mean, "rho": rho}
    found = perturb(TREE, {"x": mean, "y": weights.sum()}, p).moments({"x": sigma})["y"]
    variance = sigma**2 / (1 - rho**2)
    assert found.mean == pytest.approx(weights @ (1 + b**2 * variance / 2 + c * sigma**2), rel=1e-9)
    assert found.deviation == pytest.approx(abs(weights @ b) * variance**0.5, rel=1e-7, abs=1e-9)


def test_complex_roots_and_two_shocks_give_the_mean_of_a_discounted_square():
    turn = 0.9 * np.array([[np.cos(1), -np.sin(1)], [np.sin(1), np.cos(1)]])

    def equations(ahead, now, _):
        for name, (first, second) in zip("ab", turn.tolist(), strict=True):
            yield ahead[name] - first * now["a"] - second * now["b"]
        yield now["v"] - now["a"] ** 2 - 0.8 * ahead["v"]

    policy = perturb(Model("ab", "v", [], equations), dict.fromkeys("abv", 0), {})
    powers = [np.linalg.matrix_power(turn, lag)[0] for lag in range(400)]
    variance = sum(row**2 @ [0.1**2, 0.3**2] for row in powers)
    assert policy.moments({"a": 0.1, "b": 0.3})["v"].mean == pytest.approx(variance / 0.2)


@pytest.mark.parametrize(
    ("backward", "forward", "condition"),
    [
        (1.5, 2.0, "0 roots lie inside the unit circle for 1 states.*no stable solution"),
        (0.5, 0.5, "many stable solutions"),
        (1.0, 2.0, "on the unit circle"),
        (1.5, 0.5, "rank condition"),
    ],
)
def test_each_blanchard_kahn_failure_is_named(backward, forward, condition):
    def equations(ahead, now, _):
        return ahead["x"] - backward * now["x"], ahead["y"] - forward * now["y"]

    with pytest.raises(BlanchardKahnError, match=condition):
        perturb(Model("x", "y", [], equations), {"x": 0, "y": 0}, {})


def test_a_repeated_equation_is_refused():
    model = Model("x", "y", [], lambda ahead, now, _: [ahead["x"] - now["x"] / 2] * 2)
    with pytest.raises(BlanchardKahnError, match="do not determine"):
        perturb(model, {"x": 0, "y": 0}, {})


def test_a_wrong_steady_state_is_refused():
    with pytest.raises(ConvergenceError, match="no steady state"):
        perturb(GROWTH, {"k": 1, "z": 0, "c": 1}, {"alpha": 0.3, "beta": 0.9, "rho": 0.5})
