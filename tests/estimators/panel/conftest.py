import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def make_panel():
    """Makes a panel in which y is 0.5 heat + 0.25 last year's heat − 0.3 rain, with effects."""

    def make(seed=0, entities=21, periods=12, missing=0.1, regions=7):
        random = np.random.default_rng(seed)
        shape = (entities, periods + 1)
        effects = random.normal(size=(entities, 1)) + random.normal(size=periods + 1)
        heat, rain = effects + random.normal(size=shape), random.normal(size=shape)
        noise = random.normal(size=shape)
        for period in range(1, periods + 1):
            noise[:, period] += 0.6 * noise[:, period - 1]
        y = 0.5 * heat + 0.25 * np.roll(heat, 1, axis=1) - 0.3 * rain + 2 * effects + 0.5 * noise
        number = np.repeat(np.arange(entities), periods)
        table = pd.DataFrame(
            {
                "country": [f"c{each:03}" for each in number],
                "year": np.tile(2000 + np.arange(periods), entities),
                "region": [f"r{each % regions}" for each in number],
                "y": y[:, 1:].ravel(),
                "heat": heat[:, 1:].ravel(),
                "rain": rain[:, 1:].ravel(),
            }
        )
        return table[random.random(len(table)) >= missing].reset_index(drop=True)

    return make
