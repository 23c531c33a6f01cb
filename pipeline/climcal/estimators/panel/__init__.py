"""Two-way fixed-effects regressions and unit-root tests on any panel."""
