"""A stage that runs in a copy of the server, or starts early, behaves as one that starts afresh."""

import os
import shutil
import sys
import time
from pathlib import Path

import pytest

from climcal.cli.warm.schedule import Schedule

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a server")

PLUGIN = """
import os, sys
import climcal

class Parameters(climcal.Parameters):
    slope: float = climcal.parameter(1.0, "Slope", unit="$/t", source="Made up")

def solve(p):
    copied = "cli.warm.server" in str(sys.modules["__main__"].__spec__)
    print("parent", os.getppid(), "copy", copied)
    raise climcal.ConvergenceError(f"No optimum in {os.environ['DVC_STAGE']}.")

MODEL = climcal.Model(name="stuck", title="Stuck", parameters=Parameters, solve=solve)
"""


def test_a_copy_gives_the_same_output_and_status_and_nothing_outlives_the_run(tmp_path, run):
    (tmp_path / "stuck.py").write_text(PLUGIN)
    run("climcal init . --plugin stuck.py --model stuck", tmp_path)
    params = tmp_path / "params.yaml"
    params.write_text(params.read_text().replace("workers: null", "workers: 1"))
    warm, cold = (run("dvc repro", tmp_path, fails=True, CLIMCAL_WARM=each) for each in "10")
    assert "copy True" in warm and "copy False" in cold
    for output in (warm, cold):
        assert "No optimum in solve_stuck." in output and "exited with 3" in output
    waiting = Path("/proc", warm.partition("parent ")[2].split()[0], "cwd")
    deadline = time.monotonic() + 60
    while waiting.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not waiting.exists()


# Plays DVC's part up to the last request. `meanwhile` runs once the early stage has computed.
# The server reads this command line as DVC's, so that ends in "repro".
EARLY = """
import json, os, socket, subprocess, sys
from climcal.cli.warm.server import Server

os.sched_getaffinity = lambda _: {0, 1}
meanwhile, last = sys.argv[1:3]
server = Server(socket.socket(), os.getpid(), ["ingest_national_accounts"])
server._start_early()
server._early["ingest_national_accounts"][0].line.recv(1)
print("written early:", os.listdir("processed") != ["README.md"], flush=True)
subprocess.run(meanwhile, shell=True, check=True)
ours, theirs = socket.socketpair()
socket.send_fds(ours, [b"."], [0, 1, 2])
request = {"name": last, "folder": ".", "variables": {**os.environ}}
ours.sendall(json.dumps(request).encode() + b"\\n")
server._answer(theirs)
ours.recv(1)
print("status", ours.recv(1)[0], "still early:", list(server._early))
"""
TABLE = "processed/national_accounts.parquet"


@pytest.fixture(scope="module")
def first_prepared(tmp_path_factory, run):
    folder = tmp_path_factory.mktemp("prepared")
    run("climcal init . --model carbon_tax && climcal stage prepare", folder)
    (folder / "early.py").write_text(EARLY)
    return folder


@pytest.fixture
def prepared(first_prepared, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    monkeypatch.chdir(shutil.copytree(first_prepared, tmp_path / "study"))
    return Path.cwd()


@pytest.mark.slow
def test_an_early_stage_writes_nothing_before_its_turn_and_then_the_usual_bytes(prepared, run):
    # With the raw files gone, only the stage that has read them already can succeed.
    said = run("python early.py 'mv raw away' ingest_national_accounts repro", prepared)
    assert "written early: False" in said and "status 0" in said
    early = Path(TABLE).read_bytes()
    run(f"rm {TABLE} && mv away raw && climcal stage ingest_national_accounts", prepared)
    assert Path(TABLE).read_bytes() == early


@pytest.mark.slow
def test_an_early_stage_starts_again_if_its_input_has_changed(prepared, run):
    change = "mv raw away && echo >> .climcal/fingerprints/ingest_national_accounts"
    assert "status 2" in run(f"python early.py '{change}' ingest_national_accounts repro", prepared)
    assert not Path(TABLE).exists()


@pytest.mark.slow
def test_an_early_stage_keeps_its_error_for_its_turn(prepared, run):
    next(Path("raw/example/national_accounts").iterdir()).write_text("")
    said = run("python early.py true ingest_national_accounts repro", prepared)
    assert said.index("written early: False") < said.index("Error: ") < said.index("status 2")
    assert Path(".climcal/failures/ingest_national_accounts").is_file()


@pytest.mark.slow
def test_an_early_stage_that_dvc_passes_over_is_dropped(prepared, run):
    said = run("python early.py true calibrate_carbon_tax repro", prepared)
    assert "still early: []" in said and not Path(TABLE).exists()


def test_a_stage_is_ready_once_dvc_has_moved_on_from_those_that_write_its_inputs(prepared):
    schedule, ready = Schedule(["dvc", "repro"], ["ingest_national_accounts"]), {}
    for name in schedule.coming():
        schedule.reach(name)
        ready[name] = list(schedule.ready())
    assert {name: each for name, each in ready.items() if each} == {
        "ingest": ["estimate_carbon_intensity"],
        "calibrate": ["solve_carbon_tax", "propagate_carbon_tax"],
        "solve_carbon_tax": ["propagate_carbon_tax"],
    }


@pytest.mark.parametrize(
    ("command", "workers", "expected"),
    [
        ("repro", "null", True),
        ("repro --keep-going", "2", True),
        ("repro calibrate_carbon_tax", "null", True),
        ("repro ingest_carbon_intensity", "null", False),
        ("repro --single-item calibrate_carbon_tax", "null", False),
        ("repro", "1", False),
        ("exp run", "null", False),
    ],
)
def test_only_what_dvc_will_ask_for_starts_early_and_only_with_every_core(
    prepared, command, workers, expected
):
    params = prepared / "params.yaml"
    params.write_text(params.read_text().replace("workers: null", f"workers: {workers}"))
    schedule = Schedule(["dvc", *command.split()], ["ingest_national_accounts"])
    assert list(schedule.ready()) == ["ingest_national_accounts"] * expected
