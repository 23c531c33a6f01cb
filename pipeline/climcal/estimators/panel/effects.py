"""The projection that removes entity effects, entity trends and period effects."""

from typing import Any

import numpy as np
from scipy import sparse

_RANK_TOLERANCE = 1e-10


def indicators(codes: np.ndarray, values: np.ndarray | None = None) -> sparse.csr_array:
    """Return a matrix with one column a code, which holds each row's value (or one) there."""
    values = np.ones(len(codes)) if values is None else values
    return sparse.csr_array((values, codes, np.arange(len(codes) + 1)))


class Effects:
    """An orthonormal basis of the effects, kept in sparse factors.

    The projection is exact on unbalanced panels, and its cost grows linearly with the entities.
    Codes run from zero without gaps. `calendar` adds a linear trend for each entity.
    """

    def __init__(
        self, entity: np.ndarray, period: np.ndarray, calendar: np.ndarray | None = None
    ) -> None:
        shapes = [np.ones(len(entity))]
        if calendar is not None:
            shapes.append(calendar - (np.bincount(entity, calendar) / np.bincount(entity))[entity])
        units = [shape / np.sqrt(np.bincount(entity, shape**2))[entity] for shape in shapes]
        self._entities = sparse.hstack([indicators(entity, unit) for unit in units], format="csr")
        self._periods = indicators(period)
        self._overlap = self._entities.T @ self._periods

        rows = np.bincount(period)
        gram = np.diag(rows) - (self._overlap.T @ self._overlap).toarray()
        sizes, directions = np.linalg.eigh(gram)
        free = sizes > _RANK_TOLERANCE * rows.max()
        self._whiten = directions[:, free] / np.sqrt(sizes[free])
        self.count: int = self._entities.shape[1] + int(free.sum())
        """The number of effects that are not redundant."""

    def coordinates(self, columns: Any) -> tuple[Any, np.ndarray]:
        """Return dense or sparse columns in the basis: its entity part, then its period part."""
        on_entities = self._entities.T @ columns
        on_periods = self._periods.T @ columns - self._overlap.T @ on_entities
        return on_entities, self._whiten.T @ on_periods

    def within_entities(self, columns: np.ndarray) -> np.ndarray:
        """Remove each entity's own mean and trend, but not the period effects."""
        return columns - self._entities @ (self._entities.T @ columns)

    def absorb(self, columns: np.ndarray) -> np.ndarray:
        """Remove all the effects."""
        period_effects = self._whiten @ self.coordinates(columns)[1]
        return self.within_entities(columns - self._periods @ period_effects)
