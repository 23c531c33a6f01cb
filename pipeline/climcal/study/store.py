"""Saving and loading tables, estimates and solutions, each with the data that it rests on."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from climcal.builtin.registry import MODELS
from climcal.core.provenance import EXAMPLE, Provenance
from climcal.core.results import DRAW_COLUMNS, Estimates, Flag, Solution
from climcal.core.validation import check_format_version
from climcal.declarations.parts import CarbonPrice
from climcal.errors import ConvergenceError, InputError
from climcal.storage.files import read_json, replacing, write_json, write_text
from climcal.storage.tabular import marked, read_csv, read_tables, text_columns, write_csv

MANIFEST = "manifest.json"
_EXAMPLE_NOTICE = "The results in this folder rest on example data. Do not cite them.\n"


def save_table(path: Path, table: pd.DataFrame, provenance: Provenance) -> None:
    """Write a processed table as Parquet, with its provenance in the file's metadata."""
    arrow = pa.Table.from_pandas(table, preserve_index=False)
    about = json.dumps({"format_version": 1, **provenance.model_dump()})
    with replacing(path) as draft:
        pq.write_table(
            arrow.replace_schema_metadata({**arrow.schema.metadata, "climcal": about}), draft
        )


def as_stored(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table with the types that it would have once saved and loaded."""
    return pa.Table.from_pandas(table, preserve_index=False).to_pandas()


def load_table(path: Path) -> tuple[pd.DataFrame, Provenance]:
    """Read a processed table."""
    arrow = _read_parquet(path)
    return arrow.to_pandas(), _provenance(json.loads(arrow.schema.metadata[b"climcal"]), path)


def save_estimates(
    folder: Path, estimates: Estimates, provenance: Provenance, **about: Any
) -> None:
    """Write a topic's results, whole or not at all, with `about` in the manifest."""
    with replacing(folder) as draft:
        write_csv(draft / "estimates.csv", estimates.table)
        write_csv(draft / "account.csv", estimates.account)
        draws = estimates.draws[DRAW_COLUMNS].astype({"draw": int, "value": float})
        save_table(draft / "draws.parquet", draws, provenance)
        tables = {f"diagnostics/{name}": table for name, table in estimates.tables.items()}
        if estimates.labels:
            about["labels"] = {
                name: {"description": words, "unit": unit}
                for name, (words, unit) in estimates.labels.items()
            }
        _save(draft, tables, estimates.flags, provenance, about)


def load_estimates(folder: Path) -> tuple[Estimates, Provenance]:
    """Read a topic's results."""
    manifest, text, flags, provenance = _load(folder)
    text = {name.removeprefix("diagnostics/"): columns for name, columns in text.items()}
    labels = manifest.get("labels", {})
    estimates = Estimates(
        table=read_csv(folder / "estimates.csv", ["spec", "parameter"]),
        draws=load_table(folder / "draws.parquet")[0],
        tables=read_tables(folder / "diagnostics", text),
        account=read_csv(folder / "account.csv", ["sample", "rule"]),
        flags=flags,
        labels={name: (each["description"], each["unit"]) for name, each in labels.items()},
    )
    return estimates, provenance


def save_solution(folder: Path, solution: Solution, provenance: Provenance, **about: Any) -> None:
    """Write a model's results, whole or not at all, with `about` in the manifest."""
    headline = {name: float(value) for name, value in solution.headline.items()}
    for name, value in headline.items():
        if not math.isfinite(value):
            raise ConvergenceError(f"{folder.name}: the solution's '{name}' is {value}.")
    with replacing(folder) as draft:
        tables = {"paths": solution.paths, **solution.tables}
        figures = {"headline": headline, "infeasible": dict(solution.infeasible)}
        _save(draft, tables, solution.flags, provenance, {**about, **figures})


def load_solution(folder: Path) -> tuple[Solution, Provenance]:
    """Read a model's results."""
    manifest, text, flags, provenance = _load(folder)
    tables = dict(read_tables(folder, text))
    paths, infeasible = tables.pop("paths"), manifest.get("infeasible", {})
    return Solution(manifest["headline"], paths, tables, flags, infeasible), provenance


def price_note(price: CarbonPrice | None) -> dict[str, Any]:
    """Return what a solution's manifest says of its price, for commands that run no plug-in."""
    keys = ("headline", "year", "dollar_year")
    return {"price": {key: getattr(price, key) for key in keys}} if price else {}


def stored_price(model: str, folder: Path) -> CarbonPrice | None:
    """Return how to read the price of the solution in `folder`, if its model has one."""
    if model in MODELS:
        return MODELS[model].price
    note = read_json(folder / MANIFEST).get("price")
    return CarbonPrice(**note, meaning="") if note else None


def _save(
    folder: Path,
    tables: Mapping[str, pd.DataFrame],
    flags: Iterable[Flag],
    provenance: Provenance,
    about: Mapping[str, Any],
) -> None:
    if provenance.data == EXAMPLE:
        write_text(folder / "EXAMPLE_DATA.txt", _EXAMPLE_NOTICE)
    for name, table in tables.items():
        write_csv(folder / f"{name}.csv", marked(table, provenance.data))
    manifest = {
        "format_version": 1,
        **provenance.model_dump(),
        **about,
        "flags": [flag._asdict() for flag in flags],
        "tables": {name: {"text_columns": text_columns(table)} for name, table in tables.items()},
    }
    write_json(folder / MANIFEST, manifest)


def _load(folder: Path) -> tuple[Any, dict[str, list[str]], tuple[Flag, ...], Provenance]:
    """Return a result's manifest, each table's text columns, its flags, and its provenance."""
    manifest = read_json(folder / MANIFEST)
    provenance = _provenance(manifest, folder / MANIFEST)
    text = {name: about["text_columns"] for name, about in manifest["tables"].items()}
    return manifest, text, tuple(Flag(**flag) for flag in manifest["flags"]), provenance


def _provenance(about: Mapping[str, Any], path: Path) -> Provenance:
    check_format_version(about, str(path))
    return Provenance(data=about["data"], files=about["files"])


def _read_parquet(path: Path) -> pa.Table:
    try:
        with pq.ParquetFile(path) as file:
            return file.read()
    except (OSError, pa.ArrowInvalid):
        raise InputError(f"{path} is missing or damaged. Run 'dvc repro' to make it.") from None
