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


class Lockstep:
    """A recursion through time, for `width` problems at once. A last axis runs over the problems.

    The first output is next year's first input, and is not returned. The last input is the same in
    all years. The other inputs and outputs have a first axis of years.
    """

    def __init__(self, inputs: Sequence[Any], outputs: Sequence[Any], width: int) -> None:
        point = casadi.Function("point", inputs, list(map(casadi.densify, outputs)), {"cse": True})
        rows = [casadi.MX.sym("input", width, each.numel()) for each in inputs]
        self._year = casadi.Function("year", rows, _on_vectors(point, rows))
        self._width = width

    def __call__(self, carried: np.ndarray, *arguments: np.ndarray) -> list[np.ndarray]:
        buffer, run, sizes = _buffer(self._year, get_ident())
        *yearly, shared = arguments
        years = len(yearly[0]) if yearly else 1
        outputs = [np.empty((years, size // self._width, self._width)) for size in sizes[1:]]
        for year in range(years):
            given = carried, *(each[year] for each in yearly), shared
            inputs, carried = [np.ascontiguousarray(a, float) for a in given], np.empty(sizes[0])
            for i, array in enumerate(inputs):
                buffer.set_arg(i, array.data)
            for i, array in enumerate([carried, *(each[year] for each in outputs)]):
                buffer.set_res(i, array.data)
            run()
        return outputs


def _for_a_block(point: casadi.Function) -> casadi.Function:
    widths = [_BLOCK] * (point.n_in() - 1) + [1]
    inputs = [casadi.MX.sym("input", point.nnz_in(i), width) for i, width in enumerate(widths)]
    outputs = _on_vectors(point, [each.T for each in inputs])
    return casadi.Function("block", inputs, [each.T for each in outputs])


def _on_vectors(point: casadi.Function, inputs: Sequence[Any]) -> list[Any]:
    """Replay a function's scalar operations on vectors. Inputs and outputs have a row a point."""
    given, zeros = [casadi.horzsplit(each) for each in inputs], casadi.MX.zeros(inputs[0].size1())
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
            outputs[target[0]][target[1]] = work[source[0]] + zeros
        else:
            apply = casadi.MX.unary if len(source) == 1 else casadi.MX.binary
            work[target[0]] = apply(operation, *(work[each] for each in source))
    return [casadi.horzcat(*each) for each in outputs]
