"""Solve one model, with all of its paper's cases, on each of its calibrations."""

import importlib
from collections.abc import Callable, Mapping
from typing import Any

from climcal.calibration.build import calibration_names
from climcal.calibration.file import Calibration, read_calibration
from climcal.errors import ClimcalError
from climcal.files import replacing, write_text
from climcal.parallel import parallel_map
from climcal.results import Solution
from climcal.study.layout import Study
from climcal.study.settings import StudySettings
from climcal.study.store import save_solution


def run(
    study: Study,
    settings: StudySettings,
    model: str,
    export: Callable[[Any, str], Mapping[str, str]] | None = None,
) -> None:
    """`export` turns parameters and their kind of data into further files, by name."""
    calibrations = [
        read_calibration(study.calibration(model, name)) for name in calibration_names(model)
    ]
    solutions = parallel_map(_explore, calibrations, f"solving {model}")
    with replacing(study.solutions(model)) as draft:
        for calibration, solution in zip(calibrations, solutions, strict=True):
            folder = draft / calibration.calibration
            save_solution(folder, solution, calibration.provenance())
            files = export(calibration.to_parameters(), calibration.data) if export else {}
            for name, text in files.items():
                write_text(folder / name, text)


def _explore(calibration: Calibration) -> Solution:
    explore = importlib.import_module(f"climcal.models.{calibration.model}.run").explore
    try:
        solution: Solution = explore(calibration.to_parameters())
    except ClimcalError as error:
        where = f"{calibration.model}, on the {calibration.calibration} calibration"
        raise type(error)(f"{where}: {error}") from None
    return solution
