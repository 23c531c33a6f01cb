"""The restricted wild cluster bootstrap, for tests with few clusters."""

from collections.abc import Iterator

import numpy as np

from climcal.estimators.panel.design import Design
from climcal.estimators.panel.effects import indicators
from climcal.seeding import generator

# Webb's six values give 6**7 patterns over seven clusters, where two signs would give 128.
WEBB_WEIGHTS = np.sqrt([1.5, 1.0, 0.5, 0.5, 1.0, 1.5]) * [-1, -1, -1, 1, 1, 1]
_WEIGHTS_AT_ONCE = 1_000_000
# Up to this size, dense products cost less than setting up sparse ones.
_DENSE_CELLS = 50_000
# A draw that weights all clusters alike repeats the sample's statistic, up to rounding.
_TIE = 1 - 1e-9


def wild_p_values(design: Design, clusters: np.ndarray, draws: int, seed: int) -> np.ndarray:
    """Return the symmetric bootstrap-t p-value of each of the design's parameters against zero."""
    tests = [NullTest(design, clusters, weights) for weights in design.contrasts.to_numpy()]
    count = int(clusters.max()) + 1
    observed = np.abs([test.statistics(np.ones((count, 1))) for test in tests])
    exceeding = np.zeros(len(tests))
    for weights in _weights(count, draws, seed):
        drawn = np.abs([test.statistics(weights) for test in tests])
        exceeding += np.sum(~(drawn < _TIE * observed), axis=1)
    return (1 + exceeding) / (1 + draws)


class NullTest:
    """The t statistic of one contrast on outcomes rebuilt under its null.

    Both the estimate and each cluster's score are linear in the cluster weights, so a draw needs
    no regression. The effects are refitted in every draw, as they must be where periods cross
    clusters.
    """

    def __init__(self, design: Design, clusters: np.ndarray, contrast: np.ndarray) -> None:
        basis, triangle = np.linalg.qr(design.x)
        influence = basis @ np.linalg.solve(triangle.T, contrast)
        # Imposing the null returns the part of the fit along `influence` to the residual.
        residual = design.y - basis @ (basis.T @ design.y)
        residual += influence * (influence @ design.y) / (influence @ influence)
        self._shares = np.bincount(clusters, influence * residual)

        left, right = indicators(clusters, influence), indicators(clusters, residual)
        if left.shape[0] * left.shape[1] <= _DENSE_CELLS:
            left, right = left.toarray(), right.toarray()
        left_entities, left_periods = design.effects.coordinates(left)
        right_entities, right_periods = design.effects.coordinates(right)
        self._by_entities = left_entities.T @ right_entities
        self._left = np.vstack([left_periods, basis.T @ left]).T
        self._right = np.vstack([right_periods, basis.T @ right])

    def statistics(self, weights: np.ndarray) -> np.ndarray:
        """Return t, without the small-sample factor, for each column of cluster weights."""
        refitted = self._by_entities @ weights + np.linalg.multi_dot(
            [self._left, self._right, weights]
        )
        scores = self._shares[:, None] * weights - refitted
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._shares @ weights / np.linalg.norm(scores, axis=0)


def _weights(clusters: int, draws: int, seed: int) -> Iterator[np.ndarray]:
    random = generator(seed, "wild cluster bootstrap")
    size = max(1, _WEIGHTS_AT_ONCE // clusters)
    for start in range(0, draws, size):
        yield random.choice(WEBB_WEIGHTS, (clusters, min(size, draws - start)))
