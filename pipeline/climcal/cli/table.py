"""How every `climcal fit` command loads its FILE."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from climcal.cli.output import print_flags
from climcal.errors import ClimcalError, InputError

if TYPE_CHECKING:
    import pandas as pd

File = Annotated[
    Path, typer.Argument(metavar="FILE", help="A CSV, workbook, Stata or Parquet table.")
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Decimal = Annotated[
    str | None, typer.Option(metavar="point|comma", help="The decimal mark, if it is ambiguous.")
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The encoding of a text file.")]
Json = Annotated[bool, typer.Option("--json", help="Print a JSON list of rows.")]

_MARKS = {None: None, "point": ".", ".": ".", "comma": ",", ",": ","}


def load_table(
    path: Path,
    *,
    numbers: Sequence[str],
    labels: Sequence[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> "pd.DataFrame":
    """Read the named columns, as numbers or as text, and print the reader's warnings."""
    from climcal.sources.any_table import read_columns
    from climcal.sources.options import ReadOptions
    from climcal.validation import validate

    if decimal not in _MARKS:
        raise InputError(f"--decimal takes point or comma, but got '{decimal}'.")
    choices = {"sheet": sheet, "decimal": _MARKS[decimal], "encoding": encoding}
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
