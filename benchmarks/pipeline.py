"""Wall time and memory of whole runs, in a new study. The open data needs a mirror or a network.

Usage: python benchmarks/pipeline.py example|open
"""

import io
import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

import psutil

from climcal.files import read_yaml, write_yaml
from climcal.parallel import use_workers
from climcal.stages import propagate
from climcal.study.layout import Study
from climcal.study.settings import read_settings

_ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}
if "CLIMCAL_MIRROR" in os.environ:
    _ENVIRONMENT["CLIMCAL_MIRROR"] = str(Path(os.environ["CLIMCAL_MIRROR"]).resolve())


def measure(command: str, study: Path) -> tuple[float, float]:
    """Return a command's wall seconds, and the peak memory of all its processes in GB."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command.split(), cwd=study, env=_ENVIRONMENT, stdout=subprocess.DEVNULL)
    while True:
        try:
            if process.wait(0.25):
                sys.exit(f"'{command}' failed.")
            return time.perf_counter() - start, peak / 1e9
        except psutil.TimeoutExpired:
            peak = max(peak, _memory(process))


def _memory(process: psutil.Process) -> int:
    """Where the system tells, pages that the processes share count once."""
    try:
        used = [each.memory_full_info() for each in (process, *process.children(recursive=True))]
        return sum(getattr(each, "pss", each.rss) for each in used)
    except psutil.NoSuchProcess:
        return 0


def whole_stage(study: Path, model: str, workers: int) -> float:
    """Return the wall seconds of a model's draws, with imports and the start of the workers."""
    path = study / "params.yaml"
    write_yaml(path, read_yaml(path) | {"compute": {"workers": workers}})
    return measure(f"climcal stage propagate_{model}", study)[0]


def draws_alone(study: Path, model: str, workers: int) -> float:
    """Return the wall seconds of the same work, in processes that have done it once."""
    work = partial(propagate.run, Study(study), read_settings(Study(study)), model)
    with use_workers(workers), redirect_stdout(io.StringIO()):
        return min(timeit.repeat(work, number=1, repeat=2))


def main(source: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder)
        measure("climcal init .", study)
        measure(f"climcal data use {source}", study)
        seconds, memory = measure("dvc repro", study)
        print(f"cold run on {source} data: {seconds:.0f} s, {memory:.2f} GB")
        for path in sorted((study / ".climcal/timings").iterdir(), key=os.path.getmtime):
            print(f"  {path.stem}: {json.loads(path.read_text())['seconds']} s")
        for command in ("dvc repro", "climcal --help"):
            print(f"{command}, again: {min(measure(command, study)[0] for _ in range(3)):.2f} s")
        for model in ("transition", "technical_change", "natural_capital"):
            print(f"{model} draws, on one worker and on two")
            for what, run in (("whole stage", whole_stage), ("workers running", draws_alone)):
                one, two = (run(study, model, workers) for workers in (1, 2))
                print(f"  {what}: {one:.1f} s, {two:.1f} s; ratio {one / two:.2f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
