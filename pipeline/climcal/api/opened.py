"""A study's stored results, for a notebook or a command. Reading them runs no plug-in."""

import dataclasses
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from climcal.calibration.file import Calibration, view_calibration
from climcal.core.provenance import example_warning
from climcal.core.results import Estimates, Flag, Solution
from climcal.errors import ConvergenceError, InputError, choices, suggest
from climcal.storage.tabular import marked
from climcal.study.layout import Study
from climcal.study.settings import MAIN
from climcal.study.store import MANIFEST, load_estimates, load_solution
from climcal.study.variant_results import Record, read_record, variant_names
from climcal.workflow.staleness import Staleness


def open_study(path: str | Path = ".", variant: str | None = None) -> "OpenedStudy":
    """Open the study in a folder, or one of its variants, to read what `dvc repro` stored."""
    study = Study(Path(path).expanduser().resolve())
    if not study.exists():
        raise InputError(f"{path} is not a study: it has no dvc.yaml with a params.yaml.")
    return OpenedStudy(study, lambda message: warnings.warn(message, stacklevel=4), variant)


def open_calibration(path: Path) -> Calibration:
    """Read a calibration file, which may be out of date if it is one that a study wrote."""
    found = view_calibration(path)
    study = study_of(path, found)
    return study.calibration(found.model, found.calibration) if study else found


def study_of(path: Path, calibration: Calibration) -> "OpenedStudy | None":
    """Return the study that wrote a calibration file, if the file is still in its place."""
    place = path.resolve()
    for study in map(Study, place.parents):
        if study.calibration(calibration.model, calibration.calibration) == place:
            if study.exists():
                return OpenedStudy(study)
            name, owner = study.root.name, Study(study.root.parent.parent.parent)
            if owner.variant(name) == study and owner.exists() and name in variant_names(owner):
                return OpenedStudy(owner, variant=name)
    return None


@dataclasses.dataclass(frozen=True, repr=False)
class OpenedStudy:
    """Each result is read when it is asked for. One that is out of date carries a warning.

    Attributes:
        layout: Where the study's files lie.
        on_stale: Also receives that warning.
        variant: The variant whose results are read. What it does not reach is the main run's.
    """

    layout: Study
    on_stale: Callable[[str], None] = lambda message: None
    variant: str | None = None

    def __post_init__(self) -> None:
        if self.variant not in (None, MAIN, *(self.variants if self.variant else ())):
            raise InputError(
                f"The study in {self.layout.root.resolve()} has no variant '{self.variant}'. "
                f"{choices(str(self.variant), [MAIN, *self.variants])} After adding one to "
                "params.yaml, run 'climcal sync' and 'dvc repro'."
            )

    @property
    def variants(self) -> list[str]:
        """The study's variants."""
        return variant_names(self.layout)

    @property
    def topics(self) -> list[str]:
        """The topics that have estimates."""
        return _names(path.parent for path in self.layout.estimates("").glob(f"*/{MANIFEST}"))

    @property
    def models(self) -> list[str]:
        """The models that have an estimated calibration."""
        return _names(self.layout.calibration("*").parent.glob("*.yaml"))

    def estimates(self, topic: str) -> Estimates:
        """Return a topic's estimates, draws and diagnostics."""
        folder = self.holder("topic", topic).estimates(topic)
        self._require(folder / MANIFEST, f"estimates of '{topic}'", topic, self.topics)
        estimates, provenance = load_estimates(folder)
        notes = [*example_warning(provenance.data), *self._stale(folder)]
        flags = (*_flags(notes), *estimates.flags)
        return dataclasses.replace(estimates, tables=dict(estimates.tables), flags=flags)

    def calibration(self, model: str, calibration: str = "estimated") -> Calibration:
        """Return a model's parameters, each with its error, unit and source."""
        path = self.holder("model", model, calibration).calibration(model, calibration)
        self._require(path, f"{calibration} calibration of '{model}'", model, self.models)
        found = view_calibration(path)
        return found.model_copy(update={"warnings": (*self._stale(path), *found.warnings)})

    def solution(self, model: str, calibration: str = "estimated") -> Solution:
        """Return a model's solution on one of its calibrations, with all of its cases."""
        folder = self.holder("model", model, calibration).solutions(model) / calibration
        self._require(folder / MANIFEST, f"{calibration} solution of '{model}'", model, self.models)
        solution, provenance = load_solution(folder)
        notes = [*example_warning(provenance.data), *self._stale(folder)]
        flags = (*_flags([*notes, *self._inherited(model, calibration)]), *solution.flags)
        return dataclasses.replace(solution, flags=flags, model=model)

    def intervals(self, model: str) -> pd.DataFrame:
        """Return each figure's 95% interval, for each kind of draw. `attrs["flags"]` warns."""
        holder = self.holder("model", model)
        folder = self.draws_folder(model)
        self._require(folder / MANIFEST, f"intervals of '{model}'", model, self.models)
        draws, provenance = load_solution(folder)
        table = draws.tables.get("intervals", pd.DataFrame(columns=["kind", "figure"]))
        central = holder.solutions(model) / "estimated"
        if (central / MANIFEST).is_file() and (causes := load_solution(central)[0].infeasible):
            table = table.assign(infeasible=table["figure"].isin(list(causes)))
        table = marked(table, provenance.data)
        notes = [*example_warning(provenance.data), *self._stale(folder)]
        flags = (*_flags([*notes, *self._inherited(model, "estimated")]), *draws.flags)
        table.attrs["flags"] = [str(flag) for flag in flags]
        return table

    def holder(self, kind: str, name: str, calibration: str = "estimated") -> Study:
        """Return where a "topic" or a "model" has its results: in the variant, or the study."""
        if not (record := self._record) or calibration != "estimated":
            return self.layout
        if why := record.failed.get(f"{kind} {name}"):
            raise ConvergenceError(self._about(f"failed in its {kind} {name}. {why}"))
        own = name in (record.models if kind == "model" else record.topics)
        return self.layout.variant(str(self.variant)) if own else self.layout

    def draws_folder(self, model: str) -> Path:
        """Return the folder of a model's solved draws."""
        holder, record = self.holder("model", model), self._record
        if record and (why := record.failed.get(f"draws {model}")):
            raise ConvergenceError(self._about(f"failed in its draws. {why}"))
        if record and not record.draws and holder != self.layout:
            raise InputError(self._about("has no draws. Remove its 'draws: 0' in params.yaml."))
        return holder.uncertainty(model)

    def __repr__(self) -> str:
        title = f"Study at {self.layout.root}" + (
            f", variant {self.variant}" if self.variant else ""
        )
        lines = [title, f"models: {self.models}", f"topics: {self.topics}"]
        return "\n".join([*lines, f"variants: {self.variants}"] if self.variants else lines)

    @property
    def _record(self) -> Record | None:
        if self.variant in (None, MAIN):
            return None
        if record := read_record(self.layout, str(self.variant)):
            return record
        raise InputError(self._about("has no results. Run 'dvc repro'."))

    def _about(self, text: str) -> str:
        return f"The variant {self.variant} {text}"

    def _require(self, path: Path, what: str, name: str, known: list[str]) -> None:
        if not path.is_file():
            hint = f" {suggest(name, known)}" if known and name not in known else ""
            raise InputError(
                f"The study in {self.layout.root.resolve()} has no {what}.{hint} 'dvc repro' "
                "makes the results of the models that params.yaml names."
            )

    def _stale(self, path: Path) -> list[str]:
        paths = [path, self.layout.variant(str(self.variant)).root] if self._record else [path]
        if message := stale_warning(self.layout, paths):
            self.on_stale(message)
        return [message] if message else []

    def _inherited(self, model: str, calibration: str) -> tuple[str, ...]:
        path = self.holder("model", model, calibration).calibration(model, calibration)
        return view_calibration(path).warnings if path.is_file() else ()


def stale_warning(study: Study, paths: Iterable[Path]) -> str:
    """Say why one of these results is out of date, or return "" if all are current."""
    try:
        reason = next(filter(None, map(Staleness(study).of_file, paths)), "")
    except InputError as error:
        reason = f"the study's settings cannot be used ({str(error).rstrip('.')})"
    return f"This result is out of date, because {reason}. Run 'dvc repro'." if reason else ""


def _names(paths: Iterable[Path]) -> list[str]:
    return sorted(path.stem for path in paths if not path.name.startswith("."))


def _flags(notes: Iterable[str]) -> list[Flag]:
    return [Flag("", note) for note in notes]
