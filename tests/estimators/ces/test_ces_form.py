from decimal import Decimal, localcontext

import numpy as np
import pytest

from climcal.estimators.ces.form import aggregate
from climcal.estimators.ces.observations import observe
from climcal.estimators.ces.problem import Problem

LOGS = np.array([[-9.0, 0.5, 30.0], [2.0, 0.4, 25.0], [7.0, -1.0, 28.0]])
SHARES = np.array([0.25, 0.5, 0.25])


def exact(logs, rho):
    """The textbook formula and its slope in ρ, in 120 digits."""

    def at(rho):
        terms = (Decimal(s) * (-rho * Decimal(z)).exp() for s, z in zip(SHARES, logs, strict=True))
        return -sum(terms).ln() / rho

    with localcontext(prec=120):
        step = Decimal("1e-30")
        above, below = at(Decimal(rho) + step), at(Decimal(rho) - step)
        return float((above + below) / 2), float((above - below) / (2 * step))


@pytest.mark.parametrize("rho", [-1, -0.4, -1.1e-4, -9e-5, -1e-12, 0, 1e-8, 1.1e-4, 0.5, 10, 100])
def test_the_aggregate_keeps_its_digits_at_any_rho(rho):
    found = aggregate(LOGS, SHARES, rho)
    value, slope = np.transpose([exact(column, rho) for column in LOGS.T])
    np.testing.assert_allclose(found.value, value, atol=1e-10)
    np.testing.assert_allclose(found.by_rho, slope, rtol=1e-6)


def test_an_input_of_zero_drops_out_of_the_sum():
    found = aggregate(np.array([[-np.inf], [np.log(9)]]), np.array([0.5, 0.5]), -0.5)
    assert found.value[0] == pytest.approx(np.log((0.5 * 3) ** 2))
    assert found.by_rho[0] == pytest.approx(np.log(0.5) / 0.25)


@pytest.mark.parametrize("rho", [-0.7, 0.0, 2.0])
def test_derivatives_match_differences_along_the_simplex(economy, rho):
    table = economy(shares=(0.2, 0.3, 0.4, 0.1), countries=3)
    problem = Problem.of(observe(table, "y", list("abcd"), composites={"ab": ("a", "b")}), None)
    point = np.array([0.3, 0.9, rho, 0.5, 0.3, 0.2, 0.35])
    moves = np.eye(7)
    moves[3:6] -= np.roll(moves[3:6], 1, axis=0)
    differences = [
        (problem.linearise(point - 1e-5 * move)[0] - problem.linearise(point + 1e-5 * move)[0])
        / 2e-5
        for move in moves
    ]
    np.testing.assert_allclose(moves @ problem.linearise(point)[1], differences, atol=1e-7)
