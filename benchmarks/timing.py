"""What the benchmarks share: one way to time, and one way to print a comparison."""

import time
from collections.abc import Callable
from typing import TypeVar

from threadpoolctl import threadpool_limits

R = TypeVar("R")


def best_time(work: Callable[[], R], repeats: int = 3) -> tuple[float, R]:
    """Return the least processor time of `work` on one thread, in seconds, and its result."""
    times = []
    with threadpool_limits(1):
        for _ in range(repeats):
            start = time.process_time()
            result = work()
            times.append(time.process_time() - start)
    return min(times), result


def compare(what: str, ours: float, baseline: str, theirs: float) -> None:
    """Print our time beside a baseline's from the same run."""
    print(f"{what}: {ours:.4g} s; {baseline}: {theirs:.4g} s; ratio {theirs / ours:.1f}")
