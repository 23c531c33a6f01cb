"""The restricted wild cluster bootstrap, for tests with few clusters."""

from collections.abc import Iterator, Sequence

import numpy as np

from climcal.errors import InputError
from climcal.estimators.panel.design import Design
from climcal.estimators.panel.effects import indicators
from climcal.numerics.seeding import generator

# Webb's six values give 6**7 patterns over seven clusters, where two signs would give 128.
WEBB_WEIGHTS = np.sqrt([1.5, 1.0, 0.5, 0.5, 1.0, 1.5]) * [-1, -1, -1, 1, 1, 1]
_WEIGHTS_AT_ONCE, _WEIGHTS_IN_CACHE = 1_000_000, 25_000
# Up to this size, dense products cost less than setting up sparse ones.
_DENSE_CELLS = 50_000
_MOST_TWO_WAY_CELLS = 30_000_000
# A draw that weights all clusters alike repeats the sample's statistic, up to rounding.
_TIE = 1 - 1e-9


def wild_p_values(
    design: Design, clusters: Sequence[np.ndarray], draws: int, seed: int
) -> np.ndarray:
    """Return the symmetric bootstrap-t p-value of each of the design's parameters against zero.

    A draw whose two-way variance is negative counts against rejection.
    """
    tests = [NullTest(design, clusters, weights) for weights in design.contrasts.to_numpy()]
    count = tests[0].count
    observed = np.abs([test.statistics(np.ones((count, 1))) for test in tests])
    exceeding = np.zeros(len(tests))
    for weights in _weights(count, draws, seed):
        drawn = np.abs([test.statistics(weights) for test in tests])
        exceeding += np.sum(~(drawn < _TIE * observed), axis=1)
    return np.where(np.isnan(observed[:, 0]), np.nan, (1 + exceeding) / (1 + draws))


class NullTest:
    """The t statistic of one contrast on outcomes rebuilt under its null.

    Both the estimate and each cluster's score are linear in the cluster weights, so a draw needs
    no regression. The effects are refitted in every draw, as they must be where periods cross
    clusters. Of two kinds of cluster, the one with fewer clusters takes the weights, and the
    statistic is clustered on both.
    """

    def __init__(
        self, design: Design, clusters: Sequence[np.ndarray], contrast: np.ndarray
    ) -> None:
        basis, triangle = np.linalg.qr(design.x)
        influence = basis @ np.linalg.solve(triangle.T, contrast)
        # Imposing the null returns the part of the fit along `influence` to the residual.
        residual = design.y - basis @ (basis.T @ design.y)
        residual += influence * (influence @ design.y) / (influence @ influence)
        weighted = min(clusters, key=np.max)
        self._shares = np.bincount(weighted, influence * residual)
        self.count = len(self._shares)
        """The number of clusters that take a weight."""

        self._quadratic: np.ndarray | None = None
        cells = len(residual) * self.count
        if len(clusters) > 1 and cells > _MOST_TWO_WAY_CELLS:
            raise InputError(
                f"The wild bootstrap with two-way clusters cannot hold {len(residual):,} rows by "
                f"{self.count:,} clusters. Set the wild draws to 0."
            )
        if len(clusters) == 1 and cells > _DENSE_CELLS:
            left, right = indicators(weighted, influence), indicators(weighted, residual)
            left_entities, left_shared = design.effects.coordinates(left)
            right_entities, right_shared = design.effects.coordinates(right)
            self._by_entities = left_entities.T @ right_entities
            self._left = np.vstack([left_shared, basis.T @ left]).T
            self._right = np.vstack([right_shared, basis.T @ right])
        else:
            refitted = design.effects.absorb(indicators(weighted, residual).toarray())
            refitted -= basis @ (basis.T @ refitted)
            self._quadratic = np.zeros((self.count, self.count))
            for sign, codes in _signed(clusters):
                scores = indicators(codes, influence).T @ refitted
                self._quadratic += sign * scores.T @ scores

    def statistics(self, weights: np.ndarray) -> np.ndarray:
        """Return t, without the small-sample factor, for each column of cluster weights."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._shares @ weights / np.sqrt(self._variances(weights))

    def _variances(self, weights: np.ndarray) -> np.ndarray:
        if self._quadratic is not None:
            return np.einsum("gd,gd->d", weights, self._quadratic @ weights)
        refitted = np.linalg.multi_dot([self._left, self._right, weights])
        scores = self._shares[:, None] * weights - self._by_entities @ weights - refitted
        return np.einsum("gd,gd->d", scores, scores)


def _signed(clusters: Sequence[np.ndarray]) -> list[tuple[int, np.ndarray]]:
    """List the clusterings whose variances add up: of two, both less their intersection."""
    if len(clusters) == 1:
        return [(1, clusters[0])]
    first, second = clusters
    both = np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]
    return [(1, first), (1, second), (-1, both)]


def _weights(clusters: int, draws: int, seed: int) -> Iterator[np.ndarray]:
    random = generator(seed, "wild cluster bootstrap")
    size = max(1, _WEIGHTS_AT_ONCE // clusters)
    for start in range(0, draws, size):
        picks = random.integers(len(WEBB_WEIGHTS), size=(clusters, min(size, draws - start)))
        for part in np.array_split(picks, 1 + picks.size // _WEIGHTS_IN_CACHE, axis=1):
            yield WEBB_WEIGHTS[part]
