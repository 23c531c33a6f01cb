import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from climcal.errors import InputError
from climcal.storage.files import read_yaml, replacing, write_text, write_yaml
from climcal.storage.tabular import read_csv, read_tables, write_csv


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "result.txt"
    write_text(path, "old")
    with pytest.raises(OSError, match="No space"), replacing(path) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert [each.name for each in tmp_path.iterdir()] == ["result.txt"]
    assert path.read_text() == "old"


def test_a_draft_left_by_a_killed_run_does_not_leak_into_the_result(tmp_path):
    write_text(tmp_path / ".partial-results" / "half.csv", "1,")
    with replacing(tmp_path / "results") as draft:
        write_text(draft / "whole.csv", "1,2")
    assert [each.name for each in tmp_path.rglob("*.csv")] == ["whole.csv"]


def test_other_yaml_readers_get_the_numbers_that_were_written(tmp_path):
    path, numbers = tmp_path / "a.yaml", [3e-05, -1e-12, 1e22, 1.5e-07, 0.1, 2.0, float("inf")]
    write_yaml(path, numbers)
    assert yaml.safe_load(path.read_bytes()) == read_yaml(path) == numbers


def test_yaml_reads_an_exponent_as_a_number_and_evaluates_nothing(tmp_path):
    path = tmp_path / "spec.yaml"
    path.write_text("a: 1e-5")
    assert read_yaml(path) == {"a": 0.00001}
    path.write_text("a: 1\nb: !!python/name:math.pi")
    with pytest.raises(InputError, match=r"spec\.yaml, line 2"):
        read_yaml(path)


def test_a_formula_is_written_as_text_but_a_negative_number_is_not(tmp_path):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"=name": ["=1+1", "@A1", "-0.5", "-a"]}))
    assert (tmp_path / "t.csv").read_text().split() == ["'=name", "'=1+1", "'@A1", "-0.5", "'-a"]


@given(
    st.lists(st.text("=+-@'\", NA01é\n", min_size=1), min_size=1, max_size=5),
    st.floats(allow_nan=False),
)
def test_text_and_numbers_come_back_exactly(tmp_path_factory, names, value):
    path = tmp_path_factory.mktemp("csv") / "t.csv"
    write_csv(path, pd.DataFrame({"name": names, "value": value}))
    assert read_csv(path, ["name"]).to_dict("list") == {
        "name": names,
        "value": [value] * len(names),
    }


def test_stored_tables_are_those_at_the_time_of_opening(tmp_path):
    write_csv(tmp_path / "a.csv", pd.DataFrame({"code": ["007"], "based_on": ["example data"]}))
    (tmp_path / "b.csv").write_text("x\n1\n1,2,3\n")
    tables = read_tables(tmp_path, {"a": ["code"], "b": []})
    write_csv(tmp_path / "a.csv", pd.DataFrame({"code": ["008"]}))
    assert tables["a"].to_dict("list") == {"code": ["007"]}
    assert list(tables) == ["a", "b"] and "c" not in tables
    # Plug-ins may treat them as a dictionary.
    assert (read_tables(tmp_path, {"a": []}).copy() | {"c": None})["a"]["code"].tolist() == [8]
    with pytest.raises(InputError, match=r"b\.csv cannot be read"):
        tables["b"]
    with pytest.raises(InputError, match=r"c\.csv cannot be read"):
        read_tables(tmp_path, {"c": []})


def test_each_reading_of_a_yaml_file_is_a_copy_of_its_own(tmp_path):
    (path := tmp_path / "a.yaml").write_text("models: [one]")
    read_yaml(path)["models"].append("two")
    assert read_yaml(path) == {"models": ["one"]}
