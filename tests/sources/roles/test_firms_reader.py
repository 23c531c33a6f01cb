import pytest

from climcal.errors import InputError
from climcal.sources.example.writing import write_workbook
from climcal.sources.ingest import read_role


def results(unit="th USD Last avail. yr"):
    money = [f"{name}\n{unit}" for name in ("Total assets", "Land", "Net buildings", "Buildings")]
    names = ["Company name Latin alphabet", "Country ISO code", "NACE Rev. 2, core code (4 digits)"]
    return [
        [*names, *money, "ISIN number"],
        ["Dune", "NA", 610, 900, 50, 100, 250, "XX1"],
        ["Forge", "DE", "2410", 800, "n.a.", "n.a.", 70, "XX2"],
        ["Unlisted", "FR", "2410", 700, 1, 1, 2, ""],
        ["Unlisted too", "FR", "2410", 700, 1, 1, 2, "n.a."],
    ]


EMISSIONS = [
    ["ISIN number", "CO2 Equivalents Emission Total", "CO2 Equivalents Emission Direct"],
    ["XX2", 9, "NA"],
    ["XX1", 7000, 5000],
    ["", 3, 2],
]


def read(tmp_path, name="export.xlsx", **sheets):
    write_workbook(tmp_path / name, sheets)
    return read_role("firms", tmp_path)


def test_an_orbis_export_is_joined_on_the_isin_and_converted_to_dollars(tmp_path):
    reading = read(tmp_path, Anything=results(), Else=EMISSIONS)
    dune, forge = reading.table.to_dict("records")
    expected = {"sector": "06", "country": "NAM", "emissions_t": 5000, "net_buildings_usd": 1e5}
    assert {name: dune[name] for name in expected} == expected
    assert (forge["sector"], forge["gross_buildings_usd"]) == ("24", 7e4)
    assert reading.table["emissions_t"].count() == 1
    affected = reading.account.set_index("rule")["affected"]
    assert affected["dropped: no ISIN by which to find emissions"] == 2


def test_a_group_in_the_file_name_outranks_the_nace_code(tmp_path):
    table = read(tmp_path, "NACE_B5-10 Mining.xlsx", Results=results(), Emissions=EMISSIONS).table
    assert set(table["sector"]) == {"B5-10"}


def test_emissions_may_be_in_a_file_of_their_own_and_money_in_another_unit(tmp_path):
    (tmp_path / "scope1.csv").write_text("ISIN;Scope 1 (kt)\nxx1;5,5\n")
    dune = read(tmp_path, Results=results("m USD 2023")).table.iloc[0]
    assert (dune["emissions_t"], dune["net_buildings_usd"]) == (5500, 1e8)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Results": results()}, "has no emissions"),
        ({"Emissions": EMISSIONS}, "no table has the firms' assets"),
        ({"Results": results("th EUR Last avail. yr"), "Emissions": EMISSIONS}, "th EUR"),
        ({"Results": results(), "Emissions": [*EMISSIONS, ["XX1", 1, 6000]]}, "XX1 disagree"),
    ],
)
def test_an_export_that_cannot_be_used_says_why(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, **sheets)


def test_a_plain_table_needs_neither_country_nor_sector(tmp_path):
    (tmp_path / "firms.csv").write_text(
        "firm,emissions,gross assets,net assets\nA,1,4,3\nA,1,4,3\n"
    )
    (firm,) = read_role("firms", tmp_path).table.itertuples()
    assert (firm.sector, firm.gross_assets_usd, firm.net_assets_usd) == ("unknown", 4, 3)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (("610", "2410"), ["0610", "2410"]),
        (("510", "610"), ["0510", "0610"]),
        (("241", "511"), ["24.1", "51.1"]),
        (("C24", "n.a."), ["C24", "unknown"]),
    ],
)
def test_three_digits_are_a_class_that_lost_its_zero_or_a_group(tmp_path, written, read):
    header = "firm,sector,emissions_t,gross_assets_usd,net_assets_usd"
    (tmp_path / "firms.csv").write_text(header + "\nA,{},1,4,3\nB,{},1,4,3\n".format(*written))
    assert read_role("firms", tmp_path).table["sector"].tolist() == read
