"""The wild cluster bootstrap and the bootstrap of entities, against refits and by simulation."""

import itertools

import numpy as np
import pandas as pd
import pytest

from climcal.errors import ConvergenceError
from climcal.estimators.panel.design import Equation, build_design
from climcal.estimators.panel.keyed import Panel
from climcal.estimators.panel.refit import EntityRefit
from climcal.estimators.panel.regression import fit_clustered
from climcal.estimators.panel.wild import WEBB_WEIGHTS, NullTest, wild_p_values


def design_of(table, trends=False):
    panel = Panel(table, "country", "year", numbers=["y", "heat", "rain"], labels=["region"])
    equation = Equation("y", ("heat", "rain"), {"heat": 1}, trends=trends)
    return build_design(panel, equation, panel.account("test"))


def refitted_statistics(design, clusters, contrast, weights):
    """The wild bootstrap by the book: dummies, a restricted fit, then one regression a draw."""
    dummies = [np.eye(codes.max() + 1)[codes] for codes in (design.entity, design.period)]
    dummies += [dummies[0] * design.period[:, None]] * design.trends
    free = np.linalg.svd(contrast[None])[2][1:].T
    restricted = np.column_stack([design.regressors @ free, *dummies])
    fitted = restricted @ np.linalg.pinv(restricted, 1e-10) @ design.outcome
    outcomes = fitted[:, None] + weights[clusters] * (design.outcome - fitted)[:, None]
    full = np.column_stack([design.regressors, *dummies])
    inverse = np.linalg.pinv(full, 1e-10)
    influence = contrast @ inverse[: len(contrast)]
    residuals = outcomes - full @ (inverse @ outcomes)
    scores = pd.DataFrame(influence[:, None] * residuals).groupby(clusters).sum()
    return influence @ outcomes / np.linalg.norm(scores, axis=0)


@pytest.mark.parametrize("trends", [False, True])
@pytest.mark.parametrize("cluster", ["region", "period", "entity"])
def test_wild_statistics_equal_those_of_full_refits(make_panel, cluster, trends):
    design = design_of(make_panel(entities=90), trends)
    clusters = design.entity % 7 if cluster == "region" else getattr(design, cluster)
    weights = np.random.default_rng(0).choice(WEBB_WEIGHTS, (clusters.max() + 1, 5))
    contrast = design.contrasts.loc["heat_cumulative"].to_numpy()
    np.testing.assert_allclose(
        NullTest(design, clusters, contrast).statistics(weights),
        refitted_statistics(design, clusters, contrast, weights),
        rtol=1e-7,
    )


def test_the_wild_p_value_approaches_that_of_every_pattern_of_weights(make_panel):
    design = design_of(make_panel(entities=8, periods=6))
    clusters, contrast = design.entity % 4, design.contrasts.loc["heat_lag1"].to_numpy()
    patterns = np.array([np.ones(4), *itertools.product(WEBB_WEIGHTS, repeat=4)]).T
    observed, *drawn = np.abs(refitted_statistics(design, clusters, contrast, patterns))
    exact = np.mean(np.array(drawn) >= observed - 1e-9)
    assert 0.02 < exact < 0.98
    assert wild_p_values(design, clusters, 100_000, seed=0)[1] == pytest.approx(exact, abs=0.005)


@pytest.mark.parametrize("trends", [False, True])
def test_a_draw_equals_a_fit_to_the_repeated_countries(make_panel, trends):
    table = make_panel()
    # Only c000 and c001 reach the last year, so a draw without them lacks a period.
    table = table[(table["year"] < 2011) | (table["country"] < "c002")]
    refit = EntityRefit(design_of(table, trends))
    counts = np.random.default_rng(0).integers(0, 4, len(refit.entities))
    counts[:2] = 0
    copies = [
        table[table["country"] == country].assign(country=f"{country} {copy}")
        for country, count in zip(refit.entities, counts, strict=True)
        for copy in range(count)
    ]
    direct = fit_clustered(design_of(pd.concat(copies), trends), "country").rows("", 0, 0)
    expected = dict(zip(direct["parameter"], direct["value"], strict=True))
    assert refit(counts.astype(float)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("countries", [0, 1])
def test_a_draw_of_too_few_countries_fails(make_panel, countries):
    refit = EntityRefit(design_of(make_panel()))
    with pytest.raises(ConvergenceError):
        refit(3.0 * (np.arange(len(refit.entities)) < countries))


def test_intervals_cover_the_truth_and_wild_tests_keep_their_size(make_panel):
    truth, samples = np.array([0.5, 0.25, -0.3, 0.75]), 80
    by_t, by_draws, rejected = [], [], []
    for seed in range(samples):
        table = make_panel(seed, entities=35, periods=8, missing=0)
        design = design_of(table)
        rows = fit_clustered(design, "region").rows("", 0, 0)
        by_t.append((rows["ci_low"] < truth) & (truth < rows["ci_high"]))

        refit = EntityRefit(design)
        resamples = np.random.default_rng(seed).multinomial(35, np.full(35, 1 / 35), 100)
        draws = [list(refit(counts).values()) for counts in resamples]
        low, high = np.quantile(draws, [0.025, 0.975], axis=0)
        by_draws.append((low < truth) & (truth < high))

        effect = table["heat"] * 0.5 + table["heat"].shift() * 0.25 - table["rain"] * 0.3
        null = design_of(table.assign(y=table["y"] - effect))
        rejected.append(wild_p_values(null, null.entity % 7, 399, seed) <= 0.05)
    # The Monte Carlo error of each share is about 0.02. Percentiles of few draws run short.
    assert 0.91 < np.mean(by_t) < 0.99
    assert 0.88 < np.mean(by_draws) < 0.99
    assert 0.01 < np.mean(rejected) < 0.09
