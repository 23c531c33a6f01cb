"""`climcal init`, and the command behind each stage in dvc.yaml."""

import shlex
from pathlib import Path
from typing import Annotated

import typer


def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Make a study in DIR. An existing file is never overwritten."""
    from climcal.study.create import create_study, under_git

    for name in create_study(folder):
        print(f"Kept the existing {folder / name}, which differs from a new study's.")
    print(f"The study is ready. To run it: cd {shlex.quote(str(folder))} && dvc repro")
    if not under_git(folder):
        print(
            "It is set up to run without git. For 'dvc exp' and 'dvc metrics diff', run "
            "'git init' there and delete .dvc/config.local."
        )


def stage(name: str) -> None:
    """Run one stage of the pipeline. DVC calls this."""
    from climcal.stages.runner import run_stage
    from climcal.study.layout import Study

    run_stage(Study.find(), name)
