import numpy as np
import pandas as pd
import pytest

from climcal.errors import InputError
from climcal.estimators.technical_change.families import group_of
from climcal.estimators.technical_change.panel import build_panel

YEARS = np.arange(2015, 2101, 5)


def scenario(name="A", years=YEARS, **columns):
    """Emissions fall by 0.5 Gt a year from 50 Gt in 2020."""
    defaults = {
        "model": "REMIND 1",
        "scenario": name,
        "year": years,
        "emissions_gt": 50 - (np.asarray(years) - 2020) / 2,
        "gdp_tusd": 100.0,
        "policy_cost_tusd": 2.0,
        "price_usd_per_t": 20.0,
        "policy_category": "P2a",
        "ssp_family": "SSP2",
        "climate_impacts": "no",
    }
    return pd.DataFrame(defaults | columns)


@pytest.fixture
def build(spec_with, uncapped):
    def build(*scenarios, **rules):
        return build_panel(pd.concat(scenarios), spec_with(**uncapped | rules).rules)

    return build


def test_abatement_and_shares_match_a_calculation_by_hand(build):
    rows = build(scenario()).rows.set_index("year")
    assert list(rows.index) == list(YEARS[1:])
    # Abatement is 5 + t/2, so its integral is 5t + t²/4.
    columns = ["abatement_gt", "cumulative_abatement_gt", "speed", "mac_share", "net_output"]
    assert list(rows.loc[2060, columns]) == pytest.approx([25, 600, -0.5, 2e-4, 0.98])


def test_other_years_are_interpolated_and_never_extrapolated(build):
    sparse = build(scenario(years=[2010, 2023, 2040, 2087]), scenario("B")).rows
    own = sparse[sparse["scenario"] == "A"]
    assert list(own["year"]) == list(range(2020, 2086, 5))
    assert list(own["abatement_gt"]) == pytest.approx(list(5 + own["time"] / 2))


def test_a_placeholder_price_removes_its_row_and_leaves_a_gap(build):
    prices = np.where(YEARS == 2030, 0.0, 20.0)
    panel = build(scenario(price_usd_per_t=prices), zero_price_models=["remind"])
    rows = panel.rows.set_index("year")
    assert 2030 not in rows.index
    assert rows.loc[2035, "speed"] == 0
    assert "1 of 1 scenarios lack emissions" in str(panel.flags)


def test_gdp_is_filled_from_the_ssp_or_else_from_the_scenario_name(build):
    scenarios = [
        scenario("A", gdp_tusd=np.nan),
        scenario("B", gdp_tusd=200.0),
        scenario("C", gdp_tusd=np.nan, ssp_family=None),
        scenario("C", gdp_tusd=400.0, ssp_family=None, model="WITCH"),
        scenario("D", gdp_tusd=800.0, ssp_family=None),
    ]
    shares = build(*scenarios).rows.groupby("scenario")["mac_share"].mean()
    assert list(shares[["A", "C"]]) == pytest.approx([1e-4, 5e-5])
    assert "A" not in set(build(*scenarios, fill_gdp=False).rows["scenario"])


def test_costs_reported_as_gains_are_negated_and_only_costless_cases_are_filled(build):
    missing = {"policy_cost_tusd": np.nan, "policy_category": "P1a"}
    rows = build(
        scenario("gains", policy_cost_tusd=-2.0),
        scenario("free", **missing),
        scenario("impacts", **missing, climate_impacts="yes"),
        scenario("priced", **missing, price_usd_per_t=30.0),
        scenario("poles", **missing, model="POLES X"),
    ).rows
    output = rows.groupby("scenario")["net_output"].mean().dropna()
    assert output.to_dict() == pytest.approx({"gains": 0.98, "free": 1.0})


def test_the_cap_is_on_peak_cumulative_emissions(build):
    # These peak at 1,725 Gt and end at -200 Gt.
    overshoot = scenario("overshoot", emissions_gt=np.where(YEARS <= 2050, 55.0, -40.0))
    low = scenario("low", emissions_gt=10.0)
    assert set(build(overshoot, low, cumulative_cap_gt=1500).rows["scenario"]) == {"low"}


def test_an_empty_sample_shows_what_each_rule_removed(build):
    with pytest.raises(InputError, match="cumulative emissions reach the cap: 17"):
        build(scenario(emissions_gt=50.0))
    with pytest.raises(InputError, match="positive carbon price"):
        build(scenario(price_usd_per_t=0.0))


def test_an_unknown_family_is_its_own_group(spec_with):
    models = pd.Series(["merge-ETL 6", "EPPA6", "EPPA 7.1", "GEMINI-E3", "GEM-E3 V1", "E3ME 6"])
    groups = group_of(models, spec_with().rules.groups)
    assert list(groups) == ["C3IAM/MERGE/C-ROADS", "EPPA", "EPPA", "GEMINI", "GEM", "E3ME"]


def test_the_open_data_gives_the_papers_panel(open_table, spec_with):
    rows = build_panel(open_table("scenarios"), spec_with().rules).rows
    assert (len(rows), rows["scenario_id"].nunique(), rows["group"].nunique()) == (12393, 739, 11)


def test_scenarios_that_start_late_are_refused_with_the_year_to_set(build):
    late = scenario(years=YEARS[3:])
    with pytest.raises(InputError, match=r"set rules\.start_year to 2030"):
        build(late)
    panel = build(late, start_year=2030)
    assert panel.rows["cumulative_abatement_gt"].iloc[1] == 5 * 11.25
    assert "takes them for 2020" in panel.flags[0].message


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({}, None),
        ({"emissions_gt": 38.0}, "emits 38 Gt in 2020"),
        ({"years": np.arange(2020, 2066, 5)}, "end by 2065"),
        ({"years": YEARS[1::2]}, "interpolated in 47%"),
    ],
)
def test_other_gases_a_short_horizon_and_long_steps_are_flagged(build, changes, warning):
    flags = build(scenario(**changes), scenario("B", **changes), cumulative_cap_gt=None).flags
    assert [warning in flag.message for flag in flags] == ([True] if warning else [])
