"""`climcal solve`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from climcal.cli.output import print_flags, print_json, print_table
from climcal.cli.reading_flags import pairs
from climcal.errors import InputError
from climcal.registry import MODELS


def solve(
    model: Annotated[str, typer.Argument(help=f"One of: {', '.join(MODELS)}.")],
    calibration: Annotated[
        str,
        typer.Option(
            metavar="PRESET|FILE",
            help="published, estimated (inside a study), reconstructed (natural_capital only), "
            "or a calibration file.",
        ),
    ] = "published",
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter. May be repeated."),
    ] = None,
    paths: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the paths to a new CSV file.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Solve a model and print its headline figures. Warnings go to standard error."""
    import pandas as pd

    from climcal.provenance import EXAMPLE
    from climcal.reporting.labels import label
    from climcal.solving import find_calibration, solve_calibration
    from climcal.tabular import marked, write_csv

    if paths and paths.exists():
        raise InputError(f"--paths: {paths} exists already. Delete it or name another file.")
    found = find_calibration(model, calibration)
    solution = solve_calibration(found, pairs("--set", changes))
    if paths:
        write_csv(paths, marked(solution.paths, found.data))
    if as_json:
        figures: dict[str, Any] = dict(solution.headline)
        if calibration == "reconstructed":
            # The replication table tells this preset's figures apart by a suffix.
            figures |= {f"{name}_reconstructed": value for name, value in figures.items()}
        print_json(figures | ({"data": EXAMPLE} if found.data == EXAMPLE else {}))
    else:
        title = f"{MODELS[model].title}, {found.calibration} calibration"
        title += f" ({found.data})" if found.data != "published" else ""
        title += f", with {', '.join(changes)}" if changes else ""
        rows = [(name, value, label(name)) for name, value in solution.headline.items()]
        print_table(pd.DataFrame(rows, columns=["figure", "value", "meaning"]), title)
    print_flags(solution.flags)
