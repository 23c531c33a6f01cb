"""The passes through time of differential dynamic programming, compiled once by CasADi.

The last state is time, which no choice moves; derivatives are taken in the others.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from climcal.models.pointwise import Lockstep, Pointwise, evaluate
from climcal.models.transition.planner import Problem, investors_problem, limit_of, planner_problem

_ACTIVE_SET_ROUNDS = 2
_LEAST_CURVATURE = 1e-7
_Year = tuple[list[Any], list[Any]]
"""The inputs and the outputs of one year of a pass."""


class Sweep:
    """Runs a one-year function over some years. Arrays have one row a year.

    The first argument is carried from year to year, and the last is the same in all years.
    """

    def __init__(self, inputs: list[Any], outputs: list[Any]) -> None:
        year = ca.Function("year", inputs, [ca.densify(each) for each in outputs], {"cse": True})
        self._over = functools.cache(lambda years: year.mapaccum(years) if years > 1 else year)

    def __call__(self, years: int, *arguments: Any) -> list[np.ndarray]:
        shared = np.array([arguments[-1]]).repeat(years, axis=0)
        return evaluate(self._over(years), years, *arguments[:-1], shared)


class Expansion(NamedTuple):
    """A year's reward and discounted next states, to second order in its states and controls."""

    slopes: Any
    bends: Any
    """One column for the reward and one for each next state, each holding a Hessian."""
    limits: Any
    """The lowest and the highest step in each control, and the problem's `scale`."""


class Sweeps:
    """The passes. They hold no state between calls. What is `given` precedes the coefficients."""

    def __init__(self, problem: Problem) -> None:
        x, known = problem.state, [*problem.given, problem.coefficients]
        self.terminal = Sweep(*_at_the_end(problem.terminal, x, known))
        self.limit = Sweep(*_at_the_end(limit_of(problem), x, [problem.coefficients]))
        self.guess = Sweep([x, *known], _advance(problem, problem.guess))
        self.forward = Sweep(*_forward(problem))
        # No year's expansion depends on another's, so they are found all at once.
        expansion = _expansion(problem)
        self.expand = Pointwise([x, problem.controls, *known], expansion)
        year = Expansion(*(ca.MX.sym("part", each.sparsity()) for each in expansion))
        self.adjoint, self.backward = _adjoint(year), _backward(year)


@functools.cache
def joint_sweeps(width: int) -> list[Lockstep]:
    """Return the forward pass, the end and the backward pass of `width` planners' problems."""
    problem = planner_problem()
    end = _at_the_end(problem.terminal, problem.state, [problem.coefficients])
    # Of what these two passes carry on, all is wanted in every year.
    whole = [(inputs, [outputs[0], *outputs]) for inputs, outputs in (_forward(problem), end)]
    return [Lockstep(*each, width) for each in (*whole, _whole_backward(problem))]


@functools.cache
def sweeps() -> Sweeps:
    """Return the passes of the planner's problem."""
    return Sweeps(planner_problem())


@functools.cache
def investors_sweeps() -> Sweeps:
    """Return the passes of the investors' problem."""
    return Sweeps(investors_problem())


def _at_the_end(value: Any, x: Any, known: list[Any]) -> _Year:
    """Give a function of the last state, with its slope and curvature."""
    curvature, slope = ca.hessian(value, x[:-1])
    return [x, *known], [value, slope, ca.vec(curvature)]


def _advance(problem: Problem, rule: Any) -> list[Any]:
    chosen = ca.fmin(ca.fmax(rule, 0), problem.upper)
    following, reward = ca.substitute(
        [problem.next_state, problem.reward], [problem.controls], [chosen]
    )
    return [following, chosen, reward]


def _forward(problem: Problem) -> _Year:
    """Apply planned controls, corrected by feedback on the distance from a reference path."""
    x, u = problem.state, problem.controls
    reference, planned = ca.SX.sym("reference", x.numel()), ca.SX.sym("planned", u.numel())
    gains = ca.SX.sym("gains", x.numel() - 1, u.numel())
    rule = planned + gains.T @ problem.deviation(x, reference)
    inputs = [x, reference, planned, ca.vec(gains), *problem.given, problem.coefficients]
    return inputs, _advance(problem, rule)


def _expansion(problem: Problem) -> Expansion:
    slopes, bends = [], []
    for term in problem.reward, *ca.vertsplit(problem.discount * problem.next_state[:-1]):
        hessian, slope = _second_order(problem, term)
        slopes.append(slope)
        bends.append(ca.sparsify(ca.vec(ca.tril(hessian))))
    return Expansion(ca.densify(ca.horzcat(*slopes)), ca.horzcat(*bends), _limits(problem))


def _second_order(problem: Problem, term: Any) -> tuple[Any, Any]:
    """Return a term's Hessian, of which the lower triangle counts, and its slope."""
    x = problem.state[:-1]
    slope = ca.gradient(term, ca.vertcat(x, problem.controls))
    # This takes fewer operations than `ca.hessian` does.
    hessian = ca.jacobian(slope, ca.vertcat(x, problem.controls))
    # The problem is nearly concave in amounts invested, but not in rates. Their Hessians differ
    # by this term, which vanishes at the optimum, so dropping it keeps Newton's speed.
    for control, stock in enumerate(problem.bases, start=x.numel()):
        hessian[control, stock] -= slope[control] / x[stock]
    return hessian, slope


def _limits(problem: Problem) -> Any:
    return ca.horzcat(-problem.controls, problem.upper - problem.controls, problem.scale)


def _adjoint(year: Expansion) -> Sweep:
    """Carry the costates back a year, and give the slope of welfare in each control."""
    n = year.slopes.size2() - 1
    costate = ca.MX.sym("costate", n)
    slope = year.slopes @ ca.vertcat(1, costate)
    return Sweep([costate, year.slopes, ca.MX(0, 1)], [slope[:n], slope[n:]])


def _backward(year: Expansion) -> Sweep:
    """Carry a quadratic model of the value back a year, with the step that maximises it."""
    n, size = year.slopes.size2() - 1, year.slopes.size1()
    value, discount, damping = ca.MX.sym("value", n + n * n), *map(ca.MX.sym, "bd")
    weights, curvature = ca.vertcat(1, value[:n]), ca.reshape(value[n:], n, n)
    slope, motion = year.slopes @ weights, year.slopes[:, 1:]
    hessian = motion @ (curvature / discount) @ motion.T
    hessian += ca.reshape(year.bends @ weights, size, size)
    inputs = [value, *year, ca.vertcat(discount, damping)]
    return Sweep(inputs, _newton_step(slope, hessian, year.limits, damping))


def _whole_backward(problem: Problem) -> _Year:
    """Expand a year, and do the work of `_adjoint` and `_backward`. The costates are carried first.

    They are also the second output. The last is the error in the year's first-order conditions.
    """
    both, n = ca.vertcat(problem.state[:-1], problem.controls), problem.state.numel() - 1
    costate, value = ca.SX.sym("costate", n), ca.SX.sym("value", n + n * n)
    following, limits = problem.discount * problem.next_state[:-1], _limits(problem)
    motion, curvature = ca.jacobian(following, both), _symmetric(ca.reshape(value[n:], n, n))
    hessian, slope = _second_order(problem, problem.reward + ca.dot(value[:n], following))
    hessian += motion.T @ (curvature / problem.discount @ motion)
    earlier, *choice = _newton_step(slope, hessian, limits, damping=0)
    true_slope = ca.gradient(problem.reward + ca.dot(costate, following), both)
    errors = ca.fmin(ca.fmax(true_slope[n:] / problem.scale, limits[:, 0]), limits[:, 1])
    inputs = [ca.vertcat(costate, value), problem.state, problem.controls, problem.coefficients]
    costate = true_slope[:n]
    return inputs, [ca.vertcat(costate, earlier), costate, *choice, ca.norm_inf(errors)]


def _newton_step(slope: Any, hessian: Any, limits: Any, damping: Any) -> list[Any]:
    """Return the model of this year's value, the step, its feedback, and the gain expected."""
    n = slope.numel() - limits.size1()
    q_x, q_u, q_xx, q_ux = slope[:n], slope[n:], hessian[:n, :n], hessian[n:, :n]
    step, inverse = _bounded_step(limits.size1())(hessian[n:, n:], q_u, limits, damping)
    gains = q_ux.T @ inverse
    earlier = ca.vertcat(q_x + q_ux.T @ step, ca.vec(_symmetric(q_xx + gains @ q_ux)))
    return [earlier, step, ca.vec(gains), ca.dot(q_u, step) / 2]


def _symmetric(matrix: Any) -> Any:
    places = np.arange(matrix.numel()).reshape(matrix.shape)
    return matrix.nz[np.minimum(places, places.T).ravel()].reshape(matrix.shape)


def _bounded_step(size: int) -> ca.Function:
    """Maximise a quadratic in a box by active sets. Give the step and its slope in the gradient."""
    hessian, slope = ca.SX.sym("hessian", size, size), ca.SX.sym("slope", size)
    limits, damping = ca.SX.sym("limits", size, 3), ca.SX.sym("damping")
    lower, upper, scale = ca.horzsplit(limits)
    concavity = ca.diag(damping * scale) - _symmetric(hessian)
    step = ca.SX.zeros(size)
    for _ in range(_ACTIVE_SET_ROUNDS):
        pull = slope - concavity @ step
        held = ca.logic_or((step <= lower) * (pull <= 0), (step >= upper) * (pull >= 0))
        solve = _factorise(concavity, 1 - held, _LEAST_CURVATURE * scale)
        step = held * step + solve(slope - concavity @ (held * step))
        step = ca.fmin(ca.fmax(step, lower), upper)
    inverse = _symmetric(ca.densify(solve(ca.SX.eye(size))))
    return ca.Function("step", [hessian, slope, limits, damping], [step, inverse], {"cse": True})


def _factorise(matrix: Any, free: Any, floor: Any) -> Callable[[Any], Any]:
    """Solve for the `free` unknowns by L·D·Lᵀ. Pivots are made positive, so steps go uphill."""
    size = matrix.size1()
    factor, inverses, columns = ca.SX.eye(size), ca.SX.zeros(size), ca.horzsplit(matrix)
    for j in range(size):
        columns[j] -= sum(columns[k] * factor[j, k] for k in range(j))
        inverses[j] = free[j] / ca.fmax(ca.fabs(columns[j][j]), floor[j])
        for i in range(j + 1, size):
            factor[i, j] = columns[j][i] * inverses[j]
    return lambda right: ca.solve(factor.T, ca.diag(inverses) @ ca.solve(factor, right))
