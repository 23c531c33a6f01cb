"""Newton's steps for many similar problems at once, as a study's draws need them.

The steps and the test of the optimum are those of `optimum.py`. Each operation is applied to a
vector of problems, which takes a fraction of the time that interpreting it for each one would.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from climcal.models.transition.optimum import ROUNDING, TOLERANCE, Optimum, Search
from climcal.models.transition.sweeps import joint_sweeps

FEWEST = 10
"""Fewer problems than this are quicker one by one."""
_MOST_ROUNDS = 15
_WIDTH = 64
"""The passes are built for each width, so the problems are padded to a multiple of this."""


class _Paths(NamedTuple):
    """Each array's last axis runs over the problems."""

    states: np.ndarray
    controls: np.ndarray
    rewards: np.ndarray
    """Each year's utility, and last the terminal value."""
    end: np.ndarray
    """The terminal value's slope and curvature."""


@np.errstate(all="ignore")  # A trial path may overflow. It is then rejected.
def climb_together(searches: Sequence[Search], starts: Sequence[Optimum]) -> list[Optimum]:
    """Move each of `starts` to the optimum of its search. All must have the same years.

    The work ends when few are left. Those have a `residual` above `TOLERANCE`, and can only serve
    as a start for `Search.solve`, which can also damp its steps.
    """
    count = len(searches)
    width = count + -count % _WIDTH
    forward, terminal, backward = joint_sweeps(width)

    def stacked(arrays: Sequence[np.ndarray]) -> np.ndarray:
        return np.stack([*arrays, *[arrays[0]] * (width - count)], axis=-1)

    first, coefficients, discounts = (
        stacked([getattr(each, name) for each in searches])
        for name in ("start", "coefficients", "discounts")
    )

    def simulate(reference: np.ndarray, planned: np.ndarray, gains: np.ndarray) -> _Paths:
        states, controls, rewards = forward(first, reference[:-1], planned, gains, coefficients)
        value, *end = (each[0] for each in terminal(states[-1], coefficients))
        rewards = np.vstack([rewards[:, 0], value])
        return _Paths(np.vstack([first[None], states]), controls, rewards, np.vstack(end))

    paths = simulate(
        stacked([each.states for each in starts]),
        stacked([each.controls for each in starts]),
        stacked([each.gains.reshape(len(each.gains), -1) for each in starts]),
    )
    n = len(first) - 1
    lengths, steps = np.ones(width), np.zeros(width, int)
    while True:
        years = paths.states[-2::-1], paths.controls[::-1]
        passed = backward(np.vstack([paths.end[:n], paths.end]), *years, coefficients)
        costates, step, gains, gain, errors = (each[::-1] for each in passed)
        welfare = (discounts * paths.rewards).sum(axis=0)
        # CasADi's minimum and maximum pass over what is not a number.
        finite = np.isfinite(welfare + costates[0].sum(axis=0))
        residuals = np.where(finite, errors.max(axis=(0, 1)), np.inf)
        moving = finite & (residuals >= TOLERANCE) & (np.arange(width) < count)
        if moving.sum() < FEWEST * width // _WIDTH or steps.max() == _MOST_ROUNDS:
            break
        steps += moving
        trial = simulate(paths.states, paths.controls + lengths * step, gains)
        expected = np.maximum((discounts[:-1] * gain[:, 0]).sum(axis=0), 0)
        noise = ROUNDING * (discounts * (1 + np.abs(paths.rewards))).sum(axis=0)
        rise = (discounts * trial.rewards).sum(axis=0) - welfare
        taken = moving & np.isfinite(rise) & (rise >= 0.01 * lengths * expected - noise)
        paths = _Paths(*(np.where(taken, *pair) for pair in zip(trial, paths, strict=True)))
        lengths = np.where(taken, 1, lengths / 2)
    costates = np.vstack([costates, paths.end[None, :n]])
    found = paths.states, paths.controls, paths.rewards, costates, gains
    return [
        search.optimum([each[..., i].copy() for each in found], float(residuals[i]), int(steps[i]))
        for i, search in enumerate(searches)
    ]
