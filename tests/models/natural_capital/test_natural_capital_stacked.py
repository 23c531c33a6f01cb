import casadi
import numpy as np
import pytest

from climcal.models.natural_capital.stacked import ROUGH, Problem, StackedSystem


@pytest.mark.parametrize(("tolerance", "error"), [(ROUGH, 5e-3), (1e-8, 1e-9)])
def test_a_rough_path_is_near_the_closed_form_and_a_full_one_is_on_it(tolerance, error):
    """The log of a stock fades, and its price is the present value of the stock's log."""
    now, ahead, data, p = (casadi.SX.sym("x", size) for size in (2, 2, 1, 2))
    fading, discount = casadi.vertsplit(p)
    yearly = casadi.vertcat(
        ahead[0] - now[0] ** fading, now[1] - casadi.log(now[0]) - data - discount * ahead[1]
    )
    terminal = ahead[1] - casadi.log(ahead[0]) / (1 - discount * fading) - data / (1 - discount)
    knots = (*range(0, 99, 7), 99, 100)
    problem = Problem(np.array([2.0]), np.ones((100, 1)), np.array([0.99, 0.9]), knots, tolerance)
    system = StackedSystem([now, ahead, data, p], yearly, terminal)
    path = system.solve(np.full((101, 2), 2.0), problem)
    logs = np.log(2) * 0.99 ** np.arange(101)
    np.testing.assert_allclose(path, np.c_[np.exp(logs), logs / (1 - 0.891) + 10], rtol=error)
