import numpy as np
import pytest
from scipy import integrate, optimize

from climcal.errors import ConvergenceError, InputError
from climcal.estimators.stranding.curve import _DECAYS, _sums_on_grid, dirty_capital, fit_curve
from climcal.estimators.stranding.frictions import adjustment_cost, friction_ranges

WIDTHS = np.random.default_rng(0).exponential(0.05, 400)
MIDDLES = np.cumsum(WIDTHS) - WIDTHS / 2


@pytest.fixture
def curve(spec_with):
    return spec_with().curve


def test_the_published_curve_implies_the_published_dirty_capital():
    assert dirty_capital(6.120, 0.729, 0.767, 53.2) == pytest.approx(58.4, abs=0.05)


def test_a_negative_floor_has_a_capital_only_if_the_curve_gets_there_first():
    capital = dirty_capital(6, 0.1, -0.5, 30)
    assert integrate.quad(lambda x: 6 * np.exp(-0.1 * x) - 0.5, 0, capital)[0] == pytest.approx(30)
    assert dirty_capital(6, 0.1, -0.5, 53.2) == np.inf


@pytest.mark.parametrize("form", ["free", "anchored"])
def test_assets_on_a_curve_give_it_back(curve, form):
    floor = (53.2 - 5 / 0.6) / 58.4
    fit = fit_curve(5 * np.exp(-0.6 * MIDDLES) + floor, WIDTHS, 0, curve, form)
    assert fit == pytest.approx((5, 0.6, floor, 58.4, 1), rel=1e-5)


@pytest.mark.parametrize("form", ["free", "anchored"])
def test_the_fit_is_the_optimum_that_differential_evolution_finds(curve, form):
    flei = np.sort(np.random.default_rng(1).lognormal(0, 1.2, 400))[::-1]
    clipped = np.clip(flei, *np.percentile(flei, [2.5, 97.5]))

    def squares(point):
        psi1, psi2, psi3 = point[..., None]
        if form == "anchored":
            psi3 = (53.2 - psi1 / psi2 * (1 - np.exp(-psi2 * 58.4))) / 58.4
        gaps = clipped - psi1 * np.exp(-psi2 * MIDDLES) - psi3
        return (gaps**2 / (1 + np.exp(MIDDLES - 10))).sum(axis=-1)

    peer = optimize.differential_evolution(squares, [(0, 40), (0.01, 10), (0, 5)], rng=0, tol=1e-8)
    fit = fit_curve(flei, WIDTHS, 0.025, curve, form)
    assert fit[:2] == pytest.approx(peer.x[:2], rel=1e-3)
    assert squares(np.array(fit[:3])) <= peer.fun * (1 + 1e-9)


def test_squaring_gives_the_sums_that_exponentials_do():
    x, decays = np.geomspace(1e-5, 3, 500), np.exp(_DECAYS)
    weights, pull = np.random.default_rng(0).random((2, len(x)))
    shapes = np.exp(-np.outer(decays, x))
    expected = shapes @ weights, shapes @ pull, shapes**2 @ weights
    np.testing.assert_allclose(_sums_on_grid(x, decays, weights, pull), expected, rtol=1e-9)


def test_the_order_of_assets_that_tie_does_not_matter(curve):
    flei = np.repeat([9.0, 4.0, 2.0, 1.2], 100)
    small_first = np.sort(WIDTHS.reshape(4, 100)).ravel()
    first, second = (
        fit_curve(flei, each / 10, 0, curve, "anchored") for each in (WIDTHS, small_first)
    )
    assert first == pytest.approx(second, rel=1e-6)


@pytest.mark.parametrize(
    ("flei", "widths", "form", "error", "message"),
    [
        (0.5 * np.exp(-MIDDLES), WIDTHS, "anchored", InputError, "rises, where it must fall"),
        (90 * np.exp(-MIDDLES), WIDTHS, "anchored", InputError, "cannot meet curve.emissions_gt"),
        (np.full(400, 2.0), WIDTHS, "free", InputError, "no curve to fit"),
        (np.exp(-MIDDLES), 1000 * WIDTHS, "free", InputError, "Too few assets"),
        (500 - MIDDLES**2, WIDTHS, "free", ConvergenceError, "straight line"),
    ],
)
def test_a_curve_that_the_model_cannot_use_is_refused(curve, flei, widths, form, error, message):
    with pytest.raises(error, match=message):
        fit_curve(flei, widths, 0, curve, form)


def test_the_adjustment_cost_meets_both_of_its_conditions():
    chi = adjustment_cost(0.6, 0.11, 0.04)
    investment = (1 - 0.6) / (2 * chi)
    assert investment - chi * investment**2 - 0.04 == pytest.approx(0.11)


def test_the_frictions_have_the_papers_ranges(spec_with):
    ranges = friction_ranges(spec_with().frictions, 0.04).set_index("parameter")
    assert ranges.loc["chi", ["low", "high"]].tolist() == pytest.approx([0.8, 1.35], abs=0.011)
    assert ranges.loc["chi_s"].tolist() == pytest.approx([0.05 / 0.03, 5, 15])
