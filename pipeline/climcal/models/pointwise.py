"""Evaluating CasADi expressions on NumPy arrays, at many points at once."""

from collections.abc import Sequence
from functools import cache, lru_cache
from threading import get_ident
from typing import Any

import casadi
import numpy as np

_BLOCK = 100


def evaluate(function: casadi.Function, count: int, *arguments: Any) -> list[np.ndarray]:
    """Return each output's non-zeros in `count` rows, without CasADi's slow conversions."""
    buffer, run, sizes = _buffer(function, get_ident())
    inputs = [np.ascontiguousarray(each, dtype=float) for each in arguments]
    outputs = [np.empty(size) for size in sizes]
    for i, array in enumerate(inputs):
        buffer.set_arg(i, array.data)
    for i, array in enumerate(outputs):
        buffer.set_res(i, array.data)
    run()
    return [array.reshape(count, -1) for array in outputs]


@lru_cache(maxsize=64)
def _buffer(function: casadi.Function, thread: int) -> tuple[Any, Any, list[int]]:
    """A buffer holds the arguments of a call, so each thread needs its own."""
    buffer, run = function.buffer()
    return buffer, run, [function.nnz_out(i) for i in range(function.n_out())]


class Pointwise:
    """Expressions for arrays with one row a point. The last input is the same at all points.

    CasADi's own `map` interprets every operation anew at each point. Here an operation is applied
    to a block of points, which is several times faster.
    """

    def __init__(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> None:
        block = _for_a_block(casadi.Function("point", inputs, outputs, {"cse": True}))
        shared = [each is inputs[-1] for each in inputs], [False] * len(outputs)
        self._mapped = cache(lambda blocks: block.map(blocks, *shared))

    def __call__(self, *arguments: np.ndarray) -> list[np.ndarray]:
        count = len(arguments[0])
        blocks = -(-count // _BLOCK)
        rows = np.arange(blocks * _BLOCK)
        padded = [each.take(rows, axis=0, mode="clip") for each in arguments[:-1]]
        outputs = evaluate(self._mapped(blocks), len(rows), *padded, arguments[-1])
        return [each[:count] for each in outputs]


def _for_a_block(point: casadi.Function) -> casadi.Function:
    """Replay a function's scalar operations on vectors."""
    widths = [_BLOCK] * (point.n_in() - 1) + [1]
    inputs = [casadi.MX.sym("input", point.nnz_in(i), width) for i, width in enumerate(widths)]
    given = [casadi.horzsplit(each.T) for each in inputs]
    outputs: list[list[Any]] = [[None] * point.nnz_out(i) for i in range(point.n_out())]
    work: dict[int, Any] = {}
    for step in range(point.n_instructions()):
        operation = point.instruction_id(step)
        source, target = point.instruction_input(step), point.instruction_output(step)
        if operation == casadi.OP_INPUT:
            work[target[0]] = given[source[0]][source[1]]
        elif operation == casadi.OP_CONST:
            work[target[0]] = casadi.MX(point.instruction_constant(step))
        elif operation == casadi.OP_OUTPUT:
            outputs[target[0]][target[1]] = work[source[0]] + casadi.MX.zeros(_BLOCK)
        else:
            apply = casadi.MX.unary if len(source) == 1 else casadi.MX.binary
            work[target[0]] = apply(operation, *(work[each] for each in source))
    return casadi.Function("block", inputs, [casadi.horzcat(*each).T for each in outputs])
