"""`climcal diff`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from climcal.cli.output import print_flags, print_json, print_table
from climcal.errors import ClimcalError, InputError
from climcal.registry import MODELS
from climcal.study.layout import Study

if TYPE_CHECKING:
    from climcal.calibration.file import Calibration

_SIDE = typer.Argument(help="A calibration file, or a study that has been run.")


def diff(
    a: Annotated[Path, _SIDE],
    b: Annotated[Path, _SIDE],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show which parameters moved from A to B, and what that does to the headline figures."""
    import pandas as pd

    first, second = _calibrations(a), _calibrations(b)
    models = [model for model in first if model in second]
    if not models:
        raise InputError(f"{a} calibrates {', '.join(first)}, but {b} {', '.join(second)}.")
    changes = {model: _compare(first[model], second[model]) for model in models}
    if as_json:
        print_json(changes)
    for model, change in changes.items():
        title = f"{model} (a: {change['data']['a']}; b: {change['data']['b']})"
        if not as_json and not change["parameters"]:
            print(f"{title}: no parameter moved.\n")
        elif not as_json:
            print_table(pd.DataFrame(change["parameters"]), title)
            print_table(pd.DataFrame(change["headline"]))
        print_flags(f"{model}, {warning}" for warning in change["warnings"])


def _calibrations(path: Path) -> dict[str, "Calibration"]:
    from climcal.calibration.file import read_calibration

    files = [Study(path).calibration(model) for model in MODELS] if path.is_dir() else [path]
    if path.is_dir() and not all(file.is_file() for file in files):
        raise InputError(f"{path} is not a study with calibration files. Run 'dvc repro' in it.")
    return {each.model: each for each in map(read_calibration, files)}


def _compare(first: "Calibration", second: "Calibration") -> dict[str, Any]:
    from climcal.calibration.compare import moved_parameters
    from climcal.solving import solve_calibration

    moved = moved_parameters(first, second)
    figures: dict[str, dict[str, float]] = {"a": {}, "b": {}}
    warnings = []
    for side, calibration in {"a": first, "b": second}.items() if len(moved) else ():
        try:
            solution = solve_calibration(calibration, {})
        except ClimcalError as error:
            raise type(error)(f"{calibration.model}, on {side.upper()}: {error}") from None
        figures[side] = dict(solution.headline)
        warnings += [f"{side}: {flag}" for flag in solution.flags]
    headline = []
    for name in figures["a"] | figures["b"]:
        old, new = (figures[side].get(name, math.nan) for side in "ab")
        headline.append({"figure": name, "a": old, "b": new, "change": new - old})
    return {
        "data": {"a": first.data, "b": second.data},
        "parameters": moved.to_dict("records"),
        "headline": headline,
        "warnings": warnings,
    }
