"""How every `climcal fit` command loads its FILE."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from climcal.cli.output import print_flags
from climcal.cli.reading_flags import Mark, reading_options
from climcal.errors import ClimcalError

if TYPE_CHECKING:
    import pandas as pd

File = Annotated[
    Path, typer.Argument(metavar="FILE", help="A CSV, workbook, Stata or Parquet table.")
]
Json = Annotated[bool, typer.Option("--json", help="Print a JSON list of rows.")]


def load_table(
    path: Path,
    *,
    numbers: Sequence[str],
    labels: Sequence[str] = (),
    sheet: str | None = None,
    decimal: Mark | None = None,
    encoding: str | None = None,
) -> "pd.DataFrame":
    """Read the named columns, as numbers or as text, and print the reader's warnings."""
    from climcal.sources.any_table import read_columns
    from climcal.sources.options import ReadOptions
    from climcal.validation import validate

    choices = reading_options(None, None, None, sheet, decimal, encoding, None)
    table, flags = read_columns(path, numbers, labels, validate(ReadOptions, choices, "Options"))
    print_flags(flags)
    return table


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before an estimator's error, since estimators know no files."""
    try:
        yield
    except ClimcalError as error:
        raise type(error)(f"{path}: {error}") from None
