"""Refitting a design on resampled entities, from each entity's cross-products."""

import numpy as np
import pandas as pd

from climcal.estimators.panel.design import Design

_RANK_TOLERANCE = 1e-10
# Some shared effects are redundant in every draw. Each has a length of one, so this gives them a
# value and moves the slopes by no more than rounding does.
_RIDGE = 1e-12
_DRAWS_AT_ONCE = 128


class EntityRefit:
    """The parameters when each entity is drawn some number of times.

    An entity's own mean and trend do not depend on how often it is drawn, so they are removed
    once. A draw only sums small matrices and refits the shared effects and the slopes.
    """

    def __init__(self, design: Design) -> None:
        codes = np.unique(design.panel.entity_codes[design.rows])
        self.entities = design.panel.entities[codes].to_numpy()
        """The labels to which the counts refer."""
        self._shared = design.effects.shared.shape[1]
        scale = design.x.std(axis=0)
        self._names = list(design.contrasts.index)
        self._contrasts = design.contrasts.to_numpy() / scale

        columns = np.column_stack([design.effects.shared.toarray(), design.x / scale, design.y])
        by_entity = np.zeros((len(codes), design.period.max() + 1, columns.shape[1]))
        by_entity[design.entity, design.period] = design.effects.within_entities(columns)
        self._products = by_entity.transpose(0, 2, 1) @ by_entity
        self._least = _RANK_TOLERANCE * len(design.y)

    def many(self, counts: np.ndarray) -> pd.DataFrame:
        """Refit on each row of `counts`. One that does not identify the slopes is missing."""
        batches = np.split(counts, range(_DRAWS_AT_ONCE, len(counts), _DRAWS_AT_ONCE))
        return pd.DataFrame(np.vstack([self._refit(each) for each in batches]), columns=self._names)

    def _refit(self, counts: np.ndarray) -> np.ndarray:
        total, split = np.tensordot(counts, self._products, 1), self._shared
        across = total[:, :split, split:]
        effects = np.linalg.solve(total[:, :split, :split] + _RIDGE * np.eye(split), across)
        left = total[:, split:, split:] - across.transpose(0, 2, 1) @ effects
        known = np.linalg.eigvalsh(left[:, :-1, :-1])[:, 0] >= self._least
        slopes = np.full((len(counts), self._contrasts.shape[1]), np.nan)
        slopes[known] = np.linalg.solve(left[known, :-1, :-1], left[known, :-1, -1:])[..., 0]
        return slopes @ self._contrasts.T
