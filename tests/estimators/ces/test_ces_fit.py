import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from climcal.errors import InputError
from climcal.estimators.bootstrap import Resampling, summarise
from climcal.estimators.ces import search, sqp
from climcal.estimators.ces.fit import fit_ces
from climcal.estimators.ces.inference import Plan
from climcal.estimators.ces.observations import observe
from climcal.estimators.ces.point import fit_point
from climcal.estimators.ces.problem import Problem
from climcal.estimators.ces.spec import Estimator


def values(estimates, column="value"):
    return estimates.table.set_index("parameter")[column]


def warnings(estimates):
    return " ".join(flag.message for flag in estimates.flags)


@pytest.mark.parametrize("rho", [-0.9, -0.4, 0.0, 1e-6, 0.8, 4.0])
@pytest.mark.parametrize("shares", [(0.3, 0.7), (0.1, 0.2, 0.3, 0.25, 0.15)])
def test_exact_data_gives_back_its_parameters(economy, rho, shares):
    inputs = list("abcde"[: len(shares)])
    found = values(fit_ces(economy(rho, shares, noise=0), "y", inputs, draws=0))
    np.testing.assert_allclose(found, [rho, 1 / (1 + rho), *shares, 0.9, 2], atol=1e-7)


def test_a_composite_gives_back_its_exponent(economy):
    table = economy(shares=(0.3, 0.3, 0.4))
    table["y"] = 3 * (0.6 * (table.a**0.35 * table.b**0.65) ** 0.5 + 0.4 * table.c**0.5) ** 2
    fit = fit_ces(table, "y", list("abc"), composites={"ab": ("a", "b")}, returns=1, draws=0)
    expected = {
        "rho": -0.5,
        "elasticity": 2,
        "share_ab": 0.6,
        "share_c": 0.4,
        "exponent_a": 0.35,
        "scale": 3,
    }
    assert values(fit).to_dict() == pytest.approx(expected)


def test_a_share_on_its_bound_agrees_with_slsqp_and_is_flagged(economy):
    table = economy(shares=(0.4, 0.6, 0.0))
    table["y"] *= table["c"] ** -0.05
    inputs = table[list("abc")].to_numpy()

    def mse(p):
        return np.mean(
            (np.log(table.y / p[5]) + p[4] / p[0] * np.log(inputs ** -p[0] @ p[1:4])) ** 2
        )

    peer = minimize(
        mse,
        [-0.5, 0.3, 0.3, 0.4, 1, 1],
        method="SLSQP",
        bounds=[(-1, -0.01), *[(0, 1)] * 3, (0.1, 2), (0.1, 9)],
        constraints={"type": "eq", "fun": lambda p: p[1:4].sum() - 1},
        tol=1e-15,
    )
    fit = fit_ces(table, "y", list("abc"), draws=0)
    np.testing.assert_allclose(values(fit).drop("elasticity"), peer.x, atol=1e-5)
    assert values(fit)["share_c"] == 0
    assert "the weight of c" in warnings(fit)


def test_the_profile_is_lowest_at_the_estimate_and_right_at_cobb_douglas(economy):
    table = economy()
    fit = fit_ces(table, "y", ["a", "b"], draws=0)
    profile = fit.tables["profile"].set_index("rho")["mse"]
    logs = np.log(table[["a", "b", "y"]])
    squares = np.linalg.lstsq(logs[["a", "b"]].assign(one=1), logs["y"])[1]
    assert profile.idxmin() == values(fit)["rho"]
    assert profile[0.0] == pytest.approx(squares[0] / len(table))
    assert not fit.flags


@pytest.mark.parametrize(
    ("made", "expected"),
    [
        ({"rho": -1.5}, "lower bound of -1"),
        ({"rho": 60, "noise": 0.001}, "upper bound of 10"),
        ({"spread": 0.1, "noise": 0.2}, "objective is flat"),
        ({"countries": 6}, "only 6 clusters"),
    ],
)
def test_doubtful_fits_are_flagged(economy, made, expected):
    assert expected in warnings(
        fit_ces(economy(**made), "y", ["a", "b"], entity="country", draws=0)
    )


def test_zero_inputs_are_fitted_and_said_to_confine_rho(economy):
    table = economy()
    table.loc[::5, "a"] = 0
    table["y"] = (0.3 * table.a**0.4 + 0.7 * table.b**0.4) ** 2.5
    fit = fit_ces(table, "y", ["a", "b"], draws=0)
    assert values(fit)[["rho", "share_a"]].tolist() == pytest.approx([-0.4, 0.3])
    assert "(40) confine ρ below 0" in warnings(fit)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.floats(-12, 12), st.floats(-12, 12), st.randoms())
def test_units_and_order_change_neither_rho_nor_its_error(economy, power_a, power_y, random):
    table = economy(countries=8, years=4)
    other = table.assign(a=table.a * 10**power_a, y=table.y * 10**power_y)
    other = other.sample(frac=1, random_state=random.randrange(99))
    first, second = (
        fit_ces(each, "y", inputs, draws=3).row("ces", "rho")[["value", "std_error"]].tolist()
        for each, inputs in ((table, ["a", "b"]), (other, ["b", "a"]))
    )
    assert first == pytest.approx(second, abs=1e-4)


@pytest.mark.parametrize("choice", [{}, {"returns": "kmenta"}, {"method": "kmenta"}])
def test_a_weighted_refit_equals_a_fit_to_repeated_rows(economy, choice):
    table = economy(effects=0.1)
    counts = np.tile([2.0, 0, 1, 3, 0], len(table) // 5)
    whole, repeated = (
        fit_point("test", observe(each, "y", ["a", "b"], "country"), Estimator(**choice))
        for each in (table, table.loc[table.index.repeat(counts.astype(int))])
    )
    assert whole.refit(counts) == pytest.approx(repeated.values, abs=1e-4)
    assert whole.values != pytest.approx(repeated.values, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("unit", "samples", "least", "most"), [("entity", 60, 0.91, 0.99), ("row", 15, 0, 0.8)]
)
def test_country_intervals_cover_the_truth_where_row_intervals_do_not(
    economy, covers, unit, samples, least, most
):
    covered = []
    for seed in range(samples):
        table = economy(effects=0.15, noise=0.03, countries=40, seed=seed)
        data = observe(table, "y", ["a", "b"], "country")
        fit = fit_point("test", data, Estimator())
        draws = Plan(Resampling(39, seed), unit).resample(fit.refit, data, unit)
        result = summarise("main", fit.values, draws, len(data))
        covered += covers(result, {"rho": -0.4, "share_a": 0.3, "returns_to_scale": 0.9})
    assert least <= np.mean(covered) < most


def test_a_tiny_share_among_complements_is_found_in_few_steps(economy, monkeypatch):
    table = economy(rho=8.0, shares=(1e-14, 1 - 1e-14), noise=0.0, spread=2.0)
    problem = Problem.of(observe(table, "y", ["a", "b"]), None)
    monkeypatch.setattr(sqp, "_MAX_STEPS", 60)
    found = problem.parameters(sqp.minimise(problem, problem.start(0.5)).point)
    assert (found["rho"], np.log10(found["share_a"])) == pytest.approx((8, -14))


def test_a_draw_leaves_the_corner_at_which_rho_has_no_effect(economy):
    table = economy(rho=-1.0, shares=(0.002, 0.998), noise=0.3, seed=10)
    problem = Problem.of(observe(table, "y", ["a", "b"]), None)
    corner = problem.start(-1.0)
    corner[problem.shares] = 0.0, 1.0
    best = search.local_optima(problem)[0]
    assert sqp.minimise(problem, corner).mse > 1.01 * best.mse
    assert search.follow(problem, corner, 1e-9).mse == pytest.approx(best.mse)


def test_a_row_that_repeats_exactly_counts_once(economy):
    table = economy()
    once, twice = (
        fit_ces(each, "y", ["a", "b"], entity="country", time="year", draws=0)
        for each in (table, pd.concat([table, table.head(9)]))
    )
    pd.testing.assert_frame_equal(twice.table, once.table)
    assert "repeats another row exactly (9)" in warnings(twice)


def test_the_elasticitys_interval_is_rhos_turned_over(economy):
    fit = fit_ces(economy(-0.97, noise=0.2), "y", ["a", "b"], draws=40)
    low, high = values(fit, "ci_low"), values(fit, "ci_high")
    assert (low["rho"], high["elasticity"]) == (-1, np.inf)
    assert low["elasticity"] == pytest.approx(1 / (1 + high["rho"]))
    assert np.isfinite(fit.draws["value"]).all()


def test_dropped_rows_are_counted_by_cause(economy):
    table = economy()
    table.loc[:2, "a"], table.loc[3, "y"], table.loc[4, "country"] = np.nan, 0, None
    fit = fit_ces(table, "y", ["a", "b"], entity="country", draws=0)
    assert fit.account["affected"].tolist() == [0, 3, 1, 0, 1]
    assert "5 of 200 rows were dropped" in warnings(fit)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (
            lambda t: t.assign(a=t.a.mask(t.index == 7, -2)),
            {},
            r"'a' is negative \(-2\) in data row 7",
        ),
        (lambda t: t.assign(y=np.inf), {}, "'y' is infinite"),
        (lambda t: t.assign(a="x"), {}, "'a' must hold numbers"),
        (lambda t: t.assign(b=3 * t.a), {}, "'a' and 'b' are collinear"),
        (lambda t: t.assign(b=0), {}, "'b' is zero in every row"),
        (lambda t: t.assign(y=1), {}, "same in every row"),
        (lambda t: t.assign(y=np.nan), {}, "missing: 200"),
        (lambda t: t.head(4), {}, "too few to fit 4 parameters"),
        (lambda t: t.drop(columns="b"), {}, "no column 'b'"),
        (lambda t: t.assign(country="X"), {"entity": "country"}, "one cluster"),
        (
            lambda t: pd.concat([t, t.tail(1).assign(y=9.0)]),
            {"entity": "country", "time": "year"},
            "C24, year 2007",
        ),
        (lambda t: t, {"x": ["a"]}, "at least two inputs"),
        (lambda t: t, {"x": ["a", "a"]}, "named twice"),
        (lambda t: t, {"resample": "entity"}, "name the entity"),
        (lambda t: t, {"returns": True}, "a number is needed"),
        (lambda t: t, {"draws": True}, "draws must be a count"),
        (lambda t: t, {"seed": 1.5}, "seed must be a count"),
        (lambda t: t, {"trend": 2}, "trend must be True or False"),
        (lambda t: t, {"trend": True}, "name the time column"),
        (lambda t: t, {"trend": True, "time": "country"}, "Duplicate keys"),
        (lambda t: t[::8], {"trend": True, "time": "country"}, "whole numbers"),
        (lambda t: t[::8], {"trend": True, "time": "year", "entity": "country"}, "one period"),
        (lambda t: t, {"trend": True, "time": "year", "method": "adam"}, "adam fits no trend"),
        (lambda t: t, {"nests": ["a", "b"]}, "nests takes lists of inputs"),
        (lambda t: t, {"nests": [["a", "b"]]}, "a nest counts as one"),
        (lambda t: t, {"nests": [["a"]]}, "two inputs or more"),
        (lambda t: t, {"nests": [["a", "z"]]}, "'z', which is not an input"),
        (lambda t: t, {"nests": [["a", "b"]], "method": "adam"}, "adam fits no nests"),
        (lambda t: t, {"returns": -1}, "positive number"),
        (lambda t: t, {"method": "ols"}, "'sqp', 'adam' or 'kmenta'"),
        (lambda t: t, {"composites": {"x": ("a", "z")}}, "'z', which is not an input"),
        (
            lambda t: t.assign(c=t.year),
            {"x": list("abc"), "method": "kmenta"},
            "two plain inputs",
        ),
        (lambda t: t.assign(b=t.a**2), {"method": "kmenta"}, "regressors are collinear"),
        (
            lambda t: t.query("year == 2000"),
            {"method": "kmenta", "entity": "country"},
            "singletons: 25",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(economy, change, options, cause):
    with pytest.raises(InputError, match=cause):
        fit_ces(change(economy()), "y", **{"x": ["a", "b"], "draws": 0} | options)
