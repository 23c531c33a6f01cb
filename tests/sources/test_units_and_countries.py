import pytest

from climcal.errors import InputError
from climcal.sources.countries import country_code
from climcal.sources.ingest import read_role
from climcal.sources.units import conversion


@pytest.mark.parametrize(
    ("unit", "target", "one_is"),
    [
        ("th USD", "USD", 1e3),
        ("billion US$2010/yr", "trillion USD", 1e-3),
        ("constant year 2018 USD", "USD", 1),
        ("mil. 2017US$", "USD", 1e6),
        ("thousands", "million people", 1e-3),
        ("Mt CO2-equiv/yr", "Gt", 1e-3),
        ("million tonnes / annum", "t", 1e6),
        ("US$2010/t CO2", "USD/t", 1),
        ("USD_2010/tCO2e", "USD/t", 1),
        ("kg per 2017 $", "t/kUSD", 1),
        ("t CO2/kUSD/yr", "t/kUSD", 1),
        ("EJ", "TWh", 1e18 / 3.6e15),
        ("Mtoe", "TWh", 11.63),
        ("m² per capita", "ha/person", 1e-4),
        ("in", "mm", 25.4),
        ("K", "°C", -272.15),
        ("°F", "°C", -31 / 1.8),
    ],
)
def test_units_convert(unit, target, one_is):
    assert sum(conversion(unit, target)) == pytest.approx(one_is)


@pytest.mark.parametrize(
    ("unit", "target"),
    [
        ("current US$", "USD"),
        ("th EUR", "USD"),
        ("constant 2015 US$ per capita", "USD"),
        ("m", "USD"),
        ("A$", "USD"),
        ("% of GDP", "USD"),
        ("Mt C/yr", "Gt"),
        ("USD/tC", "USD/t"),
        ("hectares", "ha/person"),
        ("mm/month", "mm"),
        ("", "USD"),
    ],
)
def test_other_quantities_do_not_convert(unit, target):
    assert conversion(unit, target) is None


def test_names_match_exactly():
    codes = {
        "NA": "NAM",
        "Congo": "COG",
        "Congo, Dem. Rep.": "COD",
        "TURKIYE": "TUR",
        "Bosnia & Herzegovina": "BIH",
        **dict.fromkeys(["XKX", "KSV", "XKS", "XKV", "OWID_KOS"], "XKX"),
        **dict.fromkeys(["Sub-Saharan Africa", "Asia excluding China", "Korea", "CH.E", ""]),
    }
    assert {name: country_code(name) for name in codes} == codes


def test_what_is_no_country_is_listed(tmp_path):
    rows = ["GEO,Georgia", "USA.11,Georgia", "US-GA,Georgia", "OWID_WRL,World", ",Chine"]
    (tmp_path / "a.csv").write_text("code,name,2010\n" + "".join(f"{row},9\n" for row in rows))
    reading = read_role("temperature", tmp_path)
    assert list(reading.table["country"]) == ["GEO"]
    assert reading.summary["subnational"] == ["US-GA", "USA.11"]
    assert reading.summary["aggregates"] == ["World"]
    assert reading.summary["unmatched"] == ["Chine"]


def test_a_code_from_another_scheme_is_not_trusted(tmp_path):
    (tmp_path / "a.csv").write_text("code,name,2010\nCH,China,9\n")
    with pytest.raises(InputError, match="'CH' means CHE, but the name 'China' means CHN"):
        read_role("temperature", tmp_path)
    table = read_role("temperature", tmp_path, {"countries": {"CH": "CHN"}}).table
    assert list(table["country"]) == ["CHN"]
