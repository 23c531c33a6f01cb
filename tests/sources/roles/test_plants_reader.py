import numpy as np
import pytest

from climcal.errors import InputError
from climcal.sources.ingest import read_role

GAS = "Wiki URL,Country,Plant name,Unit name,Fuel,Capacity (MW),Status,Start year"
PLAIN = "plant,country,fuel,capacity_mw,start_year"


@pytest.fixture
def read(tmp_path):
    def write_and_read(*lines, name="units.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return read_role("plants", tmp_path)

    return write_and_read


def test_the_first_fuel_decides_in_every_vocabulary(read):
    fuels = {
        "NG/D": "gas",
        "LNG": "gas",
        "D/NG": "oil",
        "fossil gas: natural gas, fossil liquids: diesel": "gas",
        "fossil gas: LNG [100%]": "gas",
        "fossil liquids: heavy fuel oil": "oil",
        "Lignite": "coal",
        "WSTH-NG": None,
        "fossil gas: waste heat from natural gas": None,
        "industrial by-product: blast furnace gas": None,
    }
    rows = [f',Peru,"{name}",1,"{name}",50,operating,2000' for name in fuels]
    reading = read(GAS, *rows)
    found = reading.table.set_index("plant")["fuel"].to_dict()
    assert found == {name: fuel for name, fuel in fuels.items() if fuel}
    assert "WSTH-NG" in reading.summary["other_fuels"]


@pytest.mark.parametrize(
    ("text", "year"),
    [
        ("1971-1974", 1972.5),
        ("2001, 2003", 2002),
        ("1996.5", 1996.5),
        ("1996,25", 1996.25),
        ("2,010", 2010),
        ("2010-07-01", 2010),
        ("not found", np.nan),
    ],
)
def test_start_years_as_they_are_written(read, text, year):
    table = read(PLAIN, f'A,Peru,gas,50,"{text}"').table
    assert table["start_year"].item() == pytest.approx(year, nan_ok=True)


def test_other_text_for_a_year_is_an_error_only_in_an_operating_unit(read):
    assert read(GAS, ",Peru,A,1,NG,50,announced,soon").table["start_year"].isna().all()
    with pytest.raises(InputError, match=r"row 2, column H \('Start year'\): 'soon' is not a year"):
        read(GAS, ",Peru,A,1,NG,50,Operating,soon")


def test_a_coal_tracker_has_no_fuel_column_and_gives_megatonnes(read):
    header = "Tracker ID,Country/Area,Plant,Coal type,Capacity (GW),Status,Year,"
    unit = read(
        header + "Annual CO2 (million tonnes / annum)", "G1,Kosovo,A,lignite,0.3,operating,1999,1.5"
    ).table.iloc[0]
    assert unit[["fuel", "country", "capacity_mw", "emissions_t"]].tolist() == [
        "coal",
        "XKX",
        300,
        1.5e6,
    ]


def test_an_unknown_status_is_flagged_and_its_spelling_does_not_count(read):
    statuses = ["Operating.", "in service", "shelved - inferred 2 y", "en marche"]
    reading = read(GAS, *(f",Peru,A,{n},NG,50,{each},2000" for n, each in enumerate(statuses)))
    assert (reading.table["status"] == "operating").tolist() == [True, True, False, False]
    assert reading.flags[0].message.endswith("count as not operating: en marche.")


def test_the_year_of_a_report_is_not_taken_for_the_start_year(read):
    with pytest.raises(InputError, match="lacks these columns: start_year"):
        read("plant,country,fuel,capacity_mw,year", "A,Peru,gas,50,2020")


def test_emissions_in_an_unstated_unit_are_refused(read):
    with pytest.raises(InputError, match="emissions_t=Mt"):
        read(PLAIN + ",emissions", "A,Peru,coal,300,1999,1.5")


def test_units_share_a_site_by_address_or_by_name_within_a_country(read):
    rows = [
        "https://www.gem.wiki/A,Peru,A,1",
        "https://www.gem.wiki/A,Peru,A II,2",
        ",Peru,B,1",
        ",Peru,B,2",
        ",Chile,B,1",
    ]
    table = read(GAS, *(f"{row},NG,50,operating,2000" for row in rows)).table
    assert sorted(table.groupby("site_id").size()) == [1, 2, 2]


def test_units_that_cannot_be_told_apart_must_agree(read):
    with pytest.raises(InputError, match="disagree: capacity_mw"):
        read(PLAIN, "A,Peru,gas,50,2000", "A,Peru,gas,60,2000")


def test_two_sources_for_one_fleet_are_flagged(read):
    assert not read(GAS, ",Peru,Alpha power station,1,NG,50,operating,2000").flags
    (flag,) = read(PLAIN, "Alpha,PER,gas,50,2000", name="more.csv").flags
    assert "counted twice" in flag.message


def test_the_map_export_agrees_with_the_workbook_and_wri_is_read(mirror, open_table):
    def gas_gw(table):
        return table.query("fuel == 'gas' and status == 'operating'")["capacity_mw"].sum() / 1000

    export = read_role("plants", list(mirror.glob("gem/*map*.csv")))
    assert gas_gw(export.table) == pytest.approx(gas_gw(open_table("plants")), rel=0.03)
    wri = read_role("plants", mirror / "wri")
    assert wri.summary["fuels"] == {"coal": 2172, "gas": 3068, "oil": 2925}
    assert wri.table["site_id"].is_unique
    assert wri.table["emissions_t"].isna().all()
    assert export.summary["unmatched"] == wri.summary["unmatched"] == []


def test_the_integrated_tracker_is_read_by_type_and_fuel(read):
    header = "Type,Country/area,Plant / Project name,Capacity (MW),Status,Start year,"
    rows = [("coal", "A", ""), ("oil/gas", "B", "fossil gas: LNG"), ("wind", "C", "")]
    reading = read(
        header + "Fuel (combustion only),GEM.Wiki URL",
        *("{},Peru,{},50,operating,2000,{},".format(*row) for row in rows),
    )
    assert reading.table.set_index("plant")["fuel"].to_dict() == {"A": "coal", "B": "gas"}


def test_a_template_with_its_status_left_empty_has_operating_units(read):
    reading = read(f"{PLAIN},status", "A,Peru,coal,50,2000,", "B,Peru,Solar PV,50,2000,")
    assert reading.table["status"].tolist() == ["operating"]
    assert not reading.flags


def test_capacity_lost_to_a_misspelt_fuel_or_unnamed_twins_is_flagged(read):
    reading = read(PLAIN, "A,Peru,coal,50,2000", "A,Peru,coal,50,2000", "B,Peru,caol,50,2000")
    fuel, twins = (flag.message for flag in reading.flags)
    assert "left out: caol" in fuel
    assert "were merged: 1" in twins
