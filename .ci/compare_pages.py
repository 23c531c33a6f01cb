"""Fail if a committed page differs from a newly generated one by more than rounding.

Usage: compare_pages.py GENERATED COMMITTED
"""

import itertools
import math
import re
import sys
from pathlib import Path

_NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[+-]?\d+)?)")
# Another processor can move the last of the four digits that the page shows.
_TOLERANCE = 1.5e-3
# It also moves the step at which ADAM stops, which shows in a share that tends to zero.
_ADAM_PRECISION = 2e-4


def agree(first: str, second: str) -> bool:
    """Say whether two lines have the same words, and numbers that differ only by rounding."""
    a, b = _NUMBER.split(first), _NUMBER.split(second)
    floor = _ADAM_PRECISION if ", ADAM, " in first and "standard error" not in first else 1e-9
    return a[::2] == b[::2] and all(
        math.isclose(float(x), float(y), rel_tol=_TOLERANCE, abs_tol=floor)
        for x, y in zip(a[1::2], b[1::2], strict=True)
    )


def main(generated: Path, committed: Path) -> None:
    pages = (path.read_text(encoding="utf-8").splitlines() for path in (generated, committed))
    for new, old in itertools.zip_longest(*pages, fillvalue=""):
        if not agree(new, old):
            sys.exit(
                f"{committed} is stale. Run 'make open' and copy reports/replication.md over it.\n"
                f"It has:   {old}\nExpected: {new}"
            )
    print(f"{committed.name} is current")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
