import json
import subprocess
import sys

import pytest

import climcal
from climcal.calibration.build import preset
from climcal.calibration.file import write_calibration
from climcal.cli.main import main


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["climcal", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def test_solve_prints_one_flat_object_and_needs_no_study(run):
    status, out, _ = run("solve", "carbon_tax", "--set", "horizon=50", "--json")
    assert status == 0
    assert json.loads(out) == climcal.solve("carbon_tax", horizon=50).headline
    assert json.loads(out)["initial_tax"] == pytest.approx(1.43 * 43.06, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve transiton", "Did you mean 'transition'"),
        ("solve carbon_tax --set horizon", "NAME=VALUE"),
        ("solve carbon_tax --set horizon=nan", "'horizon'"),
        ("solve carbon_tax --calibration estimated", "not in a study"),
        ("solve carbon_tax --calibration none.yaml", "neither a file nor"),
        ("diff a.yaml b.yaml", "a.yaml cannot be read"),
    ],
)
def test_bad_input_gets_one_paragraph_and_status_2(run, arguments, message):
    status, out, error = run(*arguments.split())
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert message in error


def test_diff_shows_what_moved_and_its_effect(run, tmp_path):
    write_calibration(tmp_path / "a.yaml", preset("carbon_tax"))
    text = (tmp_path / "a.yaml").read_text(encoding="utf-8")
    (tmp_path / "b.yaml").write_text(
        text.replace("value: 3.0e-05", "value: 6.0e-05"), encoding="utf-8"
    )
    change = json.loads(run("diff", "a.yaml", "b.yaml", "--json")[1])["carbon_tax"]
    assert [row["parameter"] for row in change["parameters"]] == ["damage"]
    tax = next(row for row in change["headline"] if row["figure"] == "initial_tax")
    assert tax["b"] / tax["a"] == pytest.approx(1.76, abs=0.01)


def test_help_loads_no_numerical_library():
    code = "import sys, climcal.cli.main; print(sorted({'numpy', 'pandas'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_every_public_name_loads():
    assert [getattr(climcal, name).__name__ for name in climcal.__all__] == climcal.__all__
