"""`climcal table`."""

import dataclasses
import fnmatch
from collections.abc import Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from climcal.cli.model_flags import PriceYear, VariantName
from climcal.cli.output import print_flags
from climcal.errors import InputError, suggest
from climcal.study.layout import Study

if TYPE_CHECKING:
    from climcal.reporting.blocks import Table


class Format(StrEnum):
    latex = "latex"
    markdown = "markdown"
    csv = "csv"


_Format = Annotated[Format, typer.Option("--format")]


def calibration(
    model: Annotated[str, typer.Argument(help="One of the study's models.")],
    form: _Format = Format.latex,
    name: Annotated[
        str, typer.Option("--calibration", metavar="NAME", help="estimated, or a preset.")
    ] = "estimated",
    variant: VariantName = None,
) -> None:
    """Print a model's parameters with symbols, standard errors, units and sources."""
    from climcal.api.opened import OpenedStudy
    from climcal.calibration.file import view_calibration
    from climcal.core.provenance import example_warning
    from climcal.reporting.calibration import calibration_table

    study = Study.find()
    if variant and name != "estimated":
        raise InputError(f"A variant changes only the estimated calibration, and not '{name}'.")
    found = OpenedStudy(study, variant=variant).calibration(model, name)
    # Only the CSV sets the presets beside the estimates.
    beside = form == Format.csv and name == "estimated"
    presets = sorted(study.calibration(model).parent.glob(f"*/{model}.yaml")) if beside else []
    presets.sort(key=lambda path: path.parent.name != "published")
    others = {path.parent.name: view_calibration(path) for path in presets}
    example = example_warning(found.data)
    _print([calibration_table(model, {**others, name: found}, name)], form, bool(example))
    print_flags([*example, *found.warnings])


def estimates(
    topic: Annotated[str, typer.Argument(help="One of the study's topics.")],
    form: _Format = Format.latex,
    patterns: Annotated[
        list[str] | None,
        typer.Option(
            "--spec",
            metavar="NAME",
            help="A column; * stands for any text. May be repeated. By default, every spec if "
            "they fit one table, and otherwise the main ones.",
        ),
    ] = None,
    variant: VariantName = None,
) -> None:
    """Print a topic's specs side by side, with standard errors and N."""
    from climcal.api.opened import OpenedStudy
    from climcal.core.provenance import EXAMPLE_WARNING
    from climcal.reporting.estimates import SPECS_ACROSS, estimates_tables

    found = OpenedStudy(Study.find(), variant=variant).estimates(topic)
    known = list(found.table["spec"].unique())
    specs = known if len(known) <= SPECS_ACROSS else list(found.main()["spec"].unique())
    if patterns:
        specs = list(dict.fromkeys(spec for each in patterns for spec in _matches(each, known)))
    flags = [flag for flag in found.flags if flag.subject in ("", *specs)]
    others = tuple(flag for flag in flags if flag.message != EXAMPLE_WARNING)
    tables = estimates_tables(topic, dataclasses.replace(found, flags=others), specs)
    _print(tables, form, len(others) < len(flags))
    print_flags(flags)


def variants(form: _Format = Format.latex, price_year: PriceYear = None) -> None:
    """Print the robustness table: each model's price under each variant, with its interval.

    If a variant sets a policy, its prices by year and its welfare loss follow.
    """
    from climcal.api.opened import stale_warning
    from climcal.core.provenance import example_warning
    from climcal.reporting import policies, robustness
    from climcal.study.settings import read_settings
    from climcal.study.store import MANIFEST
    from climcal.study.variant_results import load_variants
    from climcal.workflow.alignment import models_out_of_line

    study = Study.find()
    models = [name.removeprefix("solve_") for name in study.stages() if name.startswith("solve_")]
    solved = {model: study.solutions(model) / "estimated" for model in models}
    solved = {model: path for model, path in solved.items() if (path / MANIFEST).is_file()}
    if not solved:
        raise InputError("This study has no solved model. Run 'dvc repro'.")
    found = load_variants(study, solved, price_year=price_year)
    tables = [robustness.robustness_table(found), *policies.policy_tables(found)]
    years = {model: each.dollar_year for model, each in found[0].results.items()}
    if form == Format.csv:
        rows = policies.all_rows(found)
        rows["dollar_year"] = rows["model"].map(years).astype("Int64")
        tables = [dataclasses.replace(tables[0], frame=rows)]
    example = example_warning(robustness.data_behind(found))
    _print(tables, form, bool(example))
    places = [*solved.values(), *map(study.uncertainty, solved)]
    places += [study.variant(each.name).root for each in found[1:]]
    notes = [*example, stale_warning(study, places)]
    if price_year and (left := [m for m in robustness.shown_models(found) if not years[m]]):
        notes.append(f"Not converted, since no dollar year is stated: {', '.join(left)}.")
    for each in found[1:]:
        notes += [f"{each.name} failed. {why}" for why in dict.fromkeys(each.failed.values())]
        notes += [f"{each.name}: {text}" for text in robustness.warnings_on(found[0], each)]
    absent = read_settings(study).variants.keys() - {each.name for each in found}
    # A variant that came with the study is absent on purpose if it reaches no model.
    if absent and (fault := models_out_of_line(study)):
        notes.append(f"A sync is due: {fault}. Run 'climcal sync'.")
    print_flags(filter(None, notes))


def _matches(pattern: str, known: list[str]) -> list[str]:
    if found := [spec for spec in known if spec == pattern or fnmatch.fnmatchcase(spec, pattern)]:
        return found
    raise InputError(f"--spec: there is no spec '{pattern}'. {suggest(pattern, known)}")


def _print(tables: Sequence["Table"], form: Format, example: bool) -> None:
    import pandas as pd

    from climcal.core.provenance import EXAMPLE
    from climcal.reporting.formats.latex import to_latex
    from climcal.reporting.formats.markdown import table_to_markdown
    from climcal.storage.tabular import marked, to_csv

    mark = EXAMPLE if example else ""
    if form == Format.csv:
        parts = [to_csv(marked(pd.concat(table.frame for table in tables), mark))]
    elif form == Format.markdown:
        parts = [table_to_markdown(table, mark) for table in tables]
    else:
        parts = [to_latex(table, table.name, mark) for table in tables]
    print("\n".join(parts), end="")
