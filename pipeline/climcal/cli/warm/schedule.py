"""Which stages may start before DVC asks for them."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from climcal.study.layout import Study
from climcal.study.plan import Stage
from climcal.study.recipes import modules_of
from climcal.study.settings import read_settings
from climcal.study.staleness import Staleness

# These compute first and write last.
_KINDS = ("ingest", "fit", "estimate", "solve", "propagate")
_WHOLE_RUN = {"-k", "--keep-going", "-f", "--force", "-q", "--quiet", "--no-run-cache"}


class Schedule:
    """A study's stages in DVC's order, and how far this run has come."""

    def __init__(self, changed: Iterable[str]) -> None:
        """`changed` are the stages whose recipes have changed."""
        self._study = Staleness(Study(Path()))
        self.names = list(self._study.definitions)
        self._needs = {name: set(self._study.needs(name)) for name in self.names}
        self._due = set(changed)
        self._place = 0

    def coming(self) -> list[str]:
        """List the stages from the first that is due."""
        first = min((self.names.index(name) for name in self._due & {*self.names}), default=None)
        return [] if first is None else self.names[first:]

    def reach(self, name: str) -> list[str]:
        """Note that DVC asks for a stage, and return those that it has left behind."""
        if name in self.names:
            self._place = self.names.index(name)
            self._due |= {each for each in self.names if name in self._needs[each]}
        return self.names[: self._place]

    def ready(self) -> Iterator[str]:
        """Yield the later stages that are due, and whose inputs DVC has finished with."""
        behind = set(self.names[: self._place])
        for name in self.names[self._place + 1 :]:
            if name in self._due and self._needs[name] <= behind and _is_quiet(name):
                yield name

    def inputs(self, name: str) -> dict[Path, int]:
        """Return when each file that a stage reads last changed, to show later that none has."""
        places = [Path(each) for each in self._study.definitions[name]["deps"]]
        files = (file for place in places for file in (place, *place.rglob("*")))
        return {file: file.stat().st_ctime_ns for file in files if file.is_file()}


def may_work_ahead(dvc: int) -> bool:
    """Say whether the process `dvc` runs every stage, and the study may use every core."""
    words = Path(f"/proc/{dvc}/cmdline").read_text(errors="replace").rstrip("\0").split("\0")
    whole = "repro" in words and _WHOLE_RUN.issuperset(words[words.index("repro") + 1 :])
    compute, cores = read_settings(Study(Path())).compute, len(os.sched_getaffinity(0))
    return whole and not compute.scheduler and 1 < cores <= (compute.workers or cores)


def _is_quiet(name: str) -> bool:
    """A plug-in's code may write files of its own, so it always waits for its turn."""
    return Stage.named(name).kind in _KINDS and modules_of(name)[1]
