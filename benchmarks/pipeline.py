"""Whole runs on the open data, against the commit BASELINE on the same machine.

    python benchmarks/pipeline.py [first] [edit] [draws] [anew] [many] [commands] [--repeats N]

first      A new study's first run, and the share of each variant in it
edit       From a one-line edit of the damage spec to the new report
draws      The stage that solves the transition model's 512 draws, and a variant with draws
anew       A first run in which each stage loads its libraries, as on Windows and macOS
many       10,240 draws against 512, on local workers and on Dask
commands   A run with nothing to do, 'climcal status' and 'climcal table'

With no name it runs them all. It needs Linux, git, and a mirror or a network. Both commits run in
this Python, by turns. A time is the median of the repeats, and memory is the peak of them all.
"""

import argparse
import functools
import itertools
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import psutil

from climcal.storage.files import read_json, read_yaml, sha256, write_yaml

BASELINE = "ce874f6"
CHECKOUT = Path(__file__).parents[1]
FEW, MANY = 512, 10_240
DRAWS = "climcal stage propagate_transition"
# Reading the memory of many processes takes time from a run that keeps every core busy.
_SECONDS_A_SAMPLE = 1.5
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
if "CLIMCAL_MIRROR" in os.environ:
    os.environ["CLIMCAL_MIRROR"] = str(Path(os.environ["CLIMCAL_MIRROR"]).resolve())


class Cost(NamedTuple):
    seconds: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s" + (f", {self.gigabytes:.2f} GB" if self.gigabytes else "")


class Side:
    """One commit's code, and the study that it last ran to the end."""

    def __init__(self, code: Path, folder: Path) -> None:
        self.code, self.folder, self.finished = code, folder, None
        self.starts: list[tuple[str, float]] = []
        self.began = 0.0
        self._numbers = itertools.count()
        folder.mkdir()
        # An installed package has its bytecode, so neither side is timed compiling.
        self.run(f"python -m compileall -q '{code}'", folder)

    def run(
        self, commands: str, study: Path, others: tuple[int, ...] = (), **variables: str
    ) -> Cost:
        """Time shell commands. Memory is that of all their processes, and of the `others`."""
        variables = os.environ | variables | {"PYTHONPATH": str(self.code)}
        with tempfile.TemporaryFile("w+") as log, ThreadPoolExecutor(1) as sampler:
            start, self.began = time.perf_counter(), time.time()
            process = subprocess.Popen(
                ["bash", "-ec", commands],
                cwd=study,
                env=variables,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                start_new_session=True,
            )
            done = threading.Event()
            peak = sampler.submit(_peak_memory, process.pid, others, done)
            try:
                self.starts = [
                    (line.split("'")[1], time.perf_counter() - start)
                    for line in process.stdout
                    if line.startswith(("Running stage '", "Stage '"))
                ]
                process.wait()
                seconds = time.perf_counter() - start
            finally:
                done.set()
            if process.returncode:
                log.seek(0)
                sys.exit(f"'{commands}' failed in {study}:\n{log.read()[-2000:]}")
        self.starts.append(("", seconds))
        return Cost(seconds, peak.result() / 1e9)

    def stage_seconds(self) -> dict[str, float]:
        """Return the time of each stage in the last run, with DVC's own work on it."""
        return {name: end - start for (name, start), (_, end) in itertools.pairwise(self.starts)}

    def own_work(self) -> str:
        """Say how much of the last run was the stages' own work. Most of the rest is DVC's."""
        timings = (self.study() / ".climcal/timings").glob("*.json")
        own = [read_json(each)["seconds"] for each in timings if each.stat().st_mtime > self.began]
        return (
            f"Of {self.starts[-1][1]:.1f} s, {len(own)} stages worked for {sum(own):.1f} s. "
            f"'calibrate', which does no work, took {self.stage_seconds()['calibrate']:.1f} s"
        )

    def new_study(self, options: str = "") -> Path:
        study = self.folder / f"study{next(self._numbers)}"
        study.mkdir()
        self.run(f"climcal init . {options} && climcal data use open", study)
        return study

    def first_run(self, **variables: str) -> Cost:
        self.finished = self.new_study()
        return self.run("dvc repro", self.finished, **variables)

    def study(self) -> Path:
        if self.finished is None:
            self.first_run()
        return self.finished


def _peak_memory(session: int, others: tuple[int, ...], done: threading.Event) -> int:
    def held(process: int) -> int:
        try:
            ours = process in others or os.getsid(process) == session
            # Pages that the processes share count once.
            return psutil.Process(process).memory_full_info().pss if ours else 0
        except (psutil.Error, OSError):
            return 0

    peak = 0
    while not done.wait(_SECONDS_A_SAMPLE):
        peak = max(peak, sum(map(held, psutil.pids())))
    return peak


def typical(costs: list[Cost]) -> Cost:
    seconds, gigabytes = zip(*costs, strict=True)
    return Cost(statistics.median(seconds), max(gigabytes))


def change(path: Path, **changes: object) -> None:
    write_yaml(path, read_yaml(path) | changes)


class Benchmarks:
    def __init__(self, folder: Path, repeats: int) -> None:
        archive = f"git -C '{CHECKOUT}' archive {BASELINE} pipeline | tar -x"
        subprocess.run(archive, shell=True, cwd=folder, check=True)
        self.old = Side(folder / "pipeline", folder / "baseline")
        self.new = Side(CHECKOUT / "pipeline", folder / "now")
        self.repeats = repeats

    def by_turns(self, what: str, work: Callable[[Side], Cost]) -> None:
        """The sides take turns to go first, so a drift in the machine's speed falls on both."""
        costs: dict[Side, list[Cost]] = {self.old: [], self.new: []}
        for turn in range(self.repeats):
            for side in (self.new, self.old) if turn % 2 else (self.old, self.new):
                costs[side].append(work(side))
            print(f"  baseline {costs[self.old][-1]}; now {costs[self.new][-1]}")
        old, new = map(typical, costs.values())
        print(f"{what}: baseline {old}; now {new}; ratio {new.seconds / old.seconds:.2f}")

    def first(self) -> None:
        runs = []

        def work(side: Side) -> Cost:
            cost = side.first_run()
            if side is self.new:
                runs.append(side.stage_seconds())
            return cost

        self.by_turns("First run", work)
        stages = {name: statistics.median(run[name] for run in runs) for name in runs[0]}
        print(f"  {self.new.own_work()}")
        _show_longest(stages)
        for name in (name for name in stages if name.startswith("variant_")):
            print(f"  {name}: {stages[name]:.2f} s, {stages[name] / sum(stages.values()):.1%}")

    def anew(self) -> None:
        self.by_turns("First run, CLIMCAL_WARM=0", lambda side: side.first_run(CLIMCAL_WARM="0"))
        print(f"  {self.new.own_work()}")

    def edit(self) -> None:
        # Each value is new to its study, or DVC would restore the results from its run cache.
        values = {side: itertools.count(20) for side in (self.old, self.new)}

        def work(side: Side) -> Cost:
            spec = side.study() / "estimation/damage_function.yaml"
            line = f"omitted_losses: 0.{next(values[side])}1"
            text, count = re.subn(r"omitted_losses: [\d.]+", line, spec.read_text("utf-8"), count=1)
            assert count, f"{spec} has no omitted_losses"
            spec.write_text(text, "utf-8")
            return side.run("dvc repro", side.study())

        self.by_turns("From an edit to the report", work)
        print(f"  {self.new.own_work()}")
        _show_longest(self.new.stage_seconds())

    def draws(self) -> None:
        self.by_turns(f"{FEW} draws", lambda side: side.run(DRAWS, side.study()))
        study = self.new.folder / "variants"
        shutil.copytree(self.new.study(), study)
        varied = {"overrides": {"transition": {"depreciation": 0.05}}}
        change(study / "params.yaml", variants={"with": varied, "without": varied | {"draws": 0}})
        self.new.run("climcal sync", study)
        for name in "variant_with", "variant_without":
            costs = [self.new.run(f"climcal stage {name}", study) for _ in range(self.repeats)]
            print(f"  A variant of the transition model {name[8:]} draws: {typical(costs)}")

    @functools.cached_property
    def calibrated(self) -> dict[int, Path]:
        """A study of the transition model for each number of draws, with its estimates made."""
        studies = {count: self.new.new_study("--model transition") for count in (FEW, MANY)}
        for count, study in studies.items():
            change(study / "params.yaml", draws=count)
            cost = self.new.run("dvc repro calibrate_transition", study)
            print(f"{count} draws, reading and estimating: {cost}")
        return studies

    def many(self) -> None:
        from distributed import LocalCluster

        def show(way: str, compute: dict, counts: list[int], others: tuple[int, ...] = ()) -> None:
            costs = []
            for count in counts:
                study, repeats = self.calibrated[count], self.repeats if count == FEW else 1
                change(study / "params.yaml", compute=compute)
                costs.append(typical([self.new.run(DRAWS, study, others) for _ in range(repeats)]))
                times = costs[-1].seconds / costs[0].seconds
                table = sha256(study / "reports/uncertainty/transition/draws.csv")[:8]
                print(f"{count} draws, {way}: {costs[-1]}; {times:.1f} times; checksum {table}")

        show("one worker", {"workers": 1}, [FEW])
        show("two workers", {"workers": 2}, [FEW, MANY])
        local = {"host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
            # The scheduler runs in this process.
            processes = os.getpid(), *(each.pid for each in cluster.workers.values())
            show("Dask", {"scheduler": cluster.scheduler_address}, [FEW, MANY], processes)

    def commands(self) -> None:
        for command in "dvc repro", "climcal status", "climcal table calibration transition":
            self.by_turns(command, lambda side, command=command: side.run(command, side.study()))


def _show_longest(stages: dict[str, float]) -> None:
    longest = sorted(stages, key=stages.get, reverse=True)[:20]
    print("  " + ", ".join(f"{name} {stages[name]:.1f}" for name in longest))


if __name__ == "__main__":
    every = ["first", "edit", "draws", "anew", "many", "commands"]
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*", default=every)
    parser.add_argument("--repeats", type=int, default=3)
    given = parser.parse_args()
    if unknown := set(given.names) - set(every):
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as scratch:
        benchmarks = Benchmarks(Path(scratch), given.repeats)
        for name in given.names:
            getattr(benchmarks, name)()
