"""Wall time and memory of whole runs, in a new study. The open data needs a mirror or a network.

Usage: python benchmarks/pipeline.py example|open
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from climcal.files import read_yaml, write_yaml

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
    try:
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    except psutil.NoSuchProcess:
        return 0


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
        settings = read_yaml(study / "params.yaml")
        for model in ("transition", "technical_change", "natural_capital"):
            times = []
            for workers in (1, 2):
                write_yaml(study / "params.yaml", settings | {"compute": {"workers": workers}})
                times.append(measure(f"climcal stage propagate_{model}", study)[0])
            one, two = times
            print(f"{model} draws: one worker {one:.1f} s, two {two:.1f} s; ratio {one / two:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
