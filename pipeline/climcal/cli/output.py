"""Printing results: tables for people, JSON for programs, warnings on standard error."""

import json
import math
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def print_json(content: Any) -> None:
    """Print strict JSON, in which a missing or infinite number is `null`."""
    print(json.dumps(_finite(content), indent=2, allow_nan=False))


def print_table(frame: "pd.DataFrame", title: str = "") -> None:
    """Print a table. Numbers are never cut or wrapped, however narrow the terminal."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, column in frame.items():
        side: Any = "right" if column.dtype.kind in "fiu" else "left"
        table.add_column(Text(str(name)), justify=side, max_width=72, overflow="fold")
    for row in frame.itertuples(index=False):
        table.add_row(*(Text(_cell(value)) for value in row))
    if title:
        print(title)
    Console(width=400).print(table)
    print()


def print_flags(flags: Iterable[object]) -> None:
    """Print warnings on standard error, which keeps JSON output clean."""
    for flag in flags:
        print(f"Warning: {flag}", file=sys.stderr)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.6g}"
    return "" if value is None else str(value)


def _finite(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_finite(value) for value in content]
    if hasattr(content, "item"):
        content = content.item()
    return None if isinstance(content, float) and not math.isfinite(content) else content
