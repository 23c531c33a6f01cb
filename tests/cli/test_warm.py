"""A stage that runs in a copy of the waiting process behaves as one that starts afresh."""

import sys
import time
from pathlib import Path

import pytest

PLUGIN = """
import os, sys
import climcal

class Parameters(climcal.Parameters):
    slope: float = climcal.parameter(1.0, "Slope", unit="$/t", source="Made up")

def solve(p):
    copied = "cli.waiting" in str(sys.modules["__main__"].__spec__)
    print("parent", os.getppid(), "copy", copied)
    raise climcal.ConvergenceError(f"No optimum in {os.environ['DVC_STAGE']}.")

MODEL = climcal.Model(name="stuck", title="Stuck", parameters=Parameters, solve=solve)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a waiting process")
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
