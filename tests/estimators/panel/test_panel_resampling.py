"""The wild cluster bootstrap and the bootstrap of entities, against refits and by simulation."""

import itertools

import numpy as np
import pandas as pd
import pytest

from climcal.estimators.panel.design import build_design
from climcal.estimators.panel.equation import Equation
from climcal.estimators.panel.keyed import Panel
from climcal.estimators.panel.refit import EntityRefit
from climcal.estimators.panel.regression import fit_clustered
from climcal.estimators.panel.wild import WEBB_WEIGHTS, NullTest, wild_p_values
from climcal.numerics.quantiles import INTERVAL, quantiles

EVERY_OPTION = {
    "trend_order": 2,
    "effects": (("region", "year"),),
    "interactions": (("heat", "rain"),),
    "weights": "size",
}
OPTIONS = [{}, {"trend_order": 1}, EVERY_OPTION]


def design_of(table, **options):
    equation = Equation("y", ("heat", "rain"), {"heat": 1}, **options)
    table = table.assign(size=1 + table["rain"] ** 2)
    panel = Panel(table, "country", "year", numbers=equation.numbers, labels=["region"])
    return build_design(panel, equation, panel.account("test"))


def refitted_statistics(design, clusters, contrast, signs, trend_order=0, effects=(), **_):
    """The wild bootstrap by the book: dummies, a restricted fit, then one regression a draw."""
    groups = [design.entity, design.period, *(design.panel.codes(e)[design.rows] for e in effects)]
    dummies = [np.eye(codes.max() + 1)[codes] for codes in groups]
    dummies += [dummies[0] * (design.period[:, None] / 10) ** (p + 1) for p in range(trend_order)]
    roots = np.sqrt(design.weights)[:, None]
    outcome, free = roots[:, 0] * design.outcome, np.linalg.svd(contrast[None])[2][1:].T
    restricted = roots * np.column_stack([design.regressors @ free, *dummies])
    fitted = restricted @ (np.linalg.pinv(restricted, 1e-10) @ outcome)
    outcomes = fitted[:, None] + signs[clusters[0]] * (outcome - fitted)[:, None]
    full = roots * np.column_stack([design.regressors, *dummies])
    inverse = np.linalg.pinv(full, 1e-10)
    influence = contrast @ inverse[: len(contrast)]
    scores = pd.DataFrame(influence[:, None] * (outcomes - full @ (inverse @ outcomes)))
    variance = sum((scores.groupby(codes).sum() ** 2).sum() for codes in clusters)
    if len(clusters) == 2:
        variance -= (scores.groupby(clusters).sum() ** 2).sum()
    return influence @ outcomes / np.sqrt(variance.to_numpy())


@pytest.mark.slow
@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("cluster", ["region", "period", "entity", "region period"])
def test_wild_statistics_equal_those_of_full_refits(make_panel, cluster, options):
    design = design_of(make_panel(entities=80), **options)
    codes = {"region": design.entity % 7, "period": design.period, "entity": design.entity}
    clusters = [codes[name] for name in cluster.split()]
    weights = np.random.default_rng(0).choice(WEBB_WEIGHTS, (clusters[0].max() + 1, 5))
    contrast = design.contrasts.loc["heat_cumulative"].to_numpy()
    np.testing.assert_allclose(
        NullTest(design, clusters, contrast).statistics(weights),
        refitted_statistics(design, clusters, contrast, weights, **options),
        rtol=1e-7,
    )


def test_the_wild_p_value_approaches_that_of_every_pattern_of_weights(make_panel):
    design = design_of(make_panel(entities=8, periods=6))
    clusters, contrast = [design.entity % 4], design.contrasts.loc["heat_lag1"].to_numpy()
    patterns = np.array([np.ones(4), *itertools.product(WEBB_WEIGHTS, repeat=4)]).T
    observed, *drawn = np.abs(refitted_statistics(design, clusters, contrast, patterns))
    exact = np.mean(np.array(drawn) >= observed - 1e-9)
    assert 0.02 < exact < 0.98
    assert wild_p_values(design, clusters, 100_000, seed=0)[1] == pytest.approx(exact, abs=0.005)


@pytest.mark.parametrize("options", OPTIONS)
def test_a_draw_equals_a_fit_to_the_repeated_countries(make_panel, options):
    table = make_panel(entities=35)
    # Only c000 and c001 reach the last year, so a draw without them lacks a period.
    table = table[(table["year"] < 2011) | (table["country"] < "c002")]
    refit = EntityRefit(design_of(table, **options))
    counts = np.random.default_rng(0).integers(0, 4, len(refit.entities))
    counts[:2] = 0
    copies = [
        table[table["country"] == country].assign(country=f"{country} {copy}")
        for country, count in zip(refit.entities, counts, strict=True)
        for copy in range(count)
    ]
    direct = fit_clustered(design_of(pd.concat(copies), **options), "country").rows("", 0, 0)
    expected = dict(zip(direct["parameter"], direct["value"], strict=True))
    if "interactions" in options:
        # A draw takes the slope at the whole sample's mean, as the point estimate does.
        del expected["heat_cumulative"]
    drawn = refit.many(counts[None]).iloc[0]
    assert {name: drawn[name] for name in expected} == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("countries", [0, 1])
def test_a_draw_of_too_few_countries_fails(make_panel, countries):
    refit = EntityRefit(design_of(make_panel()))
    drawn = np.arange(len(refit.entities)) < [[countries], [np.inf]]
    assert refit.many(3.0 * drawn).isna().all(axis="columns").tolist() == [True, False]


@pytest.mark.slow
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
        draws = refit.many(resamples).to_numpy()
        low, high = quantiles(draws, INTERVAL)
        by_draws.append((low < truth) & (truth < high))

        effect = table["heat"] * 0.5 + table["heat"].shift() * 0.25 - table["rain"] * 0.3
        null = design_of(table.assign(y=table["y"] - effect))
        rejected.append(wild_p_values(null, [null.entity % 7], 399, seed) <= 0.05)
    # The Monte Carlo error of each share is about 0.02.
    assert 0.91 < np.mean(by_t) < 0.99
    assert 0.91 < np.mean(by_draws) < 0.99
    assert 0.01 < np.mean(rejected) < 0.09
