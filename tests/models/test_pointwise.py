import casadi
import numpy as np
import pytest

from climcal.models.pointwise import Pointwise


@pytest.mark.parametrize("count", [1, 100, 257])
def test_every_point_gets_the_value_that_it_would_get_alone(count):
    x, p = casadi.SX.sym("x", 2), casadi.SX.sym("p", 2)
    branch = casadi.if_else(x[0] > 1, casadi.log(x[0] - 1), casadi.fmax(x[1], p[1]))
    values = casadi.vertcat(x[0] ** p[0] / casadi.exp(x[1]), branch, p[0] * p[1], 3, x[1])
    outputs = [values, casadi.jacobian(values, x)]
    points, shared = np.random.default_rng(0).uniform(0.5, 2, (count, 2)), np.array([0.3, 1.1])
    found = Pointwise([x, p], outputs)(points, shared)
    alone = casadi.Function("alone", [x, p], outputs)
    for i, each in enumerate(found):
        expected = [alone(point, shared)[i].nonzeros() for point in points]
        np.testing.assert_allclose(each, expected, rtol=1e-14)
