"""A paper's printed figures, kept as data and set beside ours.

A part lists them in a `printed.csv` beside its `claims.py`, one row a figure:

- `id`, `quantity`: its name in the replication table, and what it measures.
- `printed`: the paper's digits, as text, since "0.90" says more than "0.9".
- `apart`: why the row is counted apart, if it is; see `Claim.apart`.
- `notes`: keys of the `notes.yaml` beside the file. Its key `missing` says what a figure needs,
  and `edition` is `Claim.edition`.
- `table`, `column`: where our figure is. With no table, `column` names one of the `figures`.
- Each column after those picks the table's row by the column of the same name, unless it is blank.
"""

import csv
import math
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, cast, get_args

import pandas as pd

from climcal.errors import InputError
from climcal.reporting.blocks import Apart, Claim
from climcal.storage.files import read_yaml

_COLUMNS = ("id", "quantity", "printed", "table", "column")
_NO_TABLE = pd.DataFrame()
_MISSING = "This run did not give the figure; see its warnings."


def rounds_to(value: float | None, printed: str) -> bool:
    """Say whether `value` rounds to the printed digits. An exact half may go either way."""
    if value is None or not math.isfinite(value):
        return False
    figure = Decimal(printed)
    half = Decimal("0.5").scaleb(int(figure.as_tuple().exponent))
    return abs(Decimal(f"{value:.12g}") - figure) <= half


def read_printed(path: Path) -> list[dict[str, str]]:
    """Return the rows of a file of printed figures, with every cell as text."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        reader = csv.DictReader(file, restval="")
        rows = list(reader)
    if absent := [name for name in _COLUMNS if name not in (reader.fieldnames or ())]:
        raise InputError(f"{path} lacks these columns: {', '.join(absent)}.")
    for line, row in enumerate(rows, 2):
        if None in row:
            raise InputError(f"{path}, line {line}: too many cells. Quote text that has a comma.")
        if row["printed"] and not math.isfinite(_number(row["printed"])):
            raise InputError(f"{path}, line {line}: '{row['printed']}' is not a number.")
        if row.get("apart", "") not in get_args(Apart):
            raise InputError(f"{path}, line {line}: 'apart' must be one of {get_args(Apart)}.")
    return rows


def compare(
    path: Path,
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, float] | None = None,
    notes: Mapping[str, str] | None = None,
) -> list[Claim]:
    """Set each figure in the file beside ours. `notes` adds those that depend on the run."""
    beside = path.with_name("notes.yaml")
    notes = {
        "missing": _MISSING,
        **(read_yaml(beside) if beside.is_file() else {}),
        **(notes or {}),
    }
    indexes: dict[tuple[str, ...], dict[tuple, int]] = {}
    claims = []
    for line, row in enumerate(read_printed(path), 2):
        keys = [key for key in list(row)[list(row).index("column") + 1 :] if row[key]]
        value = _number((figures or {}).get(row["column"]))
        if name := row["table"]:
            table = tables.get(name, _NO_TABLE)
            if (name, *keys) not in indexes:
                indexes[name, *keys] = _index(table, keys)
            place = indexes[name, *keys].get(tuple(_key(row[key]) for key in keys))
            is_there = place is not None and row["column"] in table
            value = _number(table[row["column"]].iloc[place]) if is_there else math.nan
        names = row.get("notes", "").split()
        if unknown := [name for name in names if name not in notes]:
            raise InputError(f"{path}, line {line}: {beside.name} has no note '{unknown[0]}'.")
        edition = notes["edition"] if "edition" in names else ""
        note = " ".join(notes[name] for name in names if notes[name] and name != "edition")
        claim = Claim(row["id"], row["quantity"], row["printed"], value, note, edition=edition)
        if not math.isfinite(value):
            note = "It is infinite in this run." if math.isinf(value) else notes["missing"]
            claim = replace(claim, computed=None, note=note, edition="")
        claims.append(replace(claim, apart=cast(Apart, row.get("apart", ""))))
    return claims


def _index(table: pd.DataFrame, keys: list[str]) -> dict[tuple, int]:
    """Return each row's position by its keys. Of several with the same keys, the first stands."""
    if not set(keys) <= set(table.columns):
        return {}
    columns = [list(map(_key, table[key].tolist())) for key in keys]
    return {tuple(each[n] for each in columns): n for n in reversed(range(len(table)))}


def _key(cell: object) -> float | str:
    """Let the text "2050" match the number 2050, and "True" the truth value."""
    number = _number(str(cell))
    return str(cell) if math.isnan(number) else number


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return math.nan
