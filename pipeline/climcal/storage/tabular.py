"""CSV output in which text stays text, and reading it back exactly."""

import io
import re
from collections import UserDict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from climcal.core.provenance import EXAMPLE
from climcal.errors import InputError
from climcal.storage.files import write_text

MARK_COLUMN = "based_on"

# A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe precedes it.
_FORMULA = re.compile(r"'|[\t\r]|\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    """Write a table whole."""
    write_text(path, to_csv(frame))


def to_csv(frame: pd.DataFrame) -> str:
    """Print a table at full precision. Text that looks like a formula gets an apostrophe."""
    safe = frame.copy()
    for name in _columns_with(frame, _is_risky):
        safe[name] = frame[name].map(_protect)
    return safe.to_csv(index=False, header=list(map(_protect, frame)), lineterminator="\n")


def read_csv(path: Path, text: Iterable[str] = ()) -> pd.DataFrame:
    """Read what `write_csv` wrote. The `text` columns are not parsed as numbers."""
    with _reading(path):
        return _parse(path.read_bytes(), text)


def read_tables(folder: Path, text: Mapping[str, Iterable[str]]) -> Mapping[str, pd.DataFrame]:
    """Read a folder's tables, without their marks. `text` gives each one's text columns.

    Each is parsed only on first use, since most stages need few of a result's tables.
    """
    tables = _OnFirstUse()
    for name, columns in text.items():
        with _reading(path := folder / f"{name}.csv"):
            tables[name] = partial(_unmarked, path, path.read_bytes(), columns)
    return tables


class _OnFirstUse(UserDict[str, Any]):
    def __getitem__(self, name: str) -> Any:
        if isinstance(self.data[name], partial):
            self.data[name] = self.data[name]()
        return self.data[name]


def _unmarked(path: Path, content: bytes, text: Iterable[str]) -> pd.DataFrame:
    with _reading(path):
        table = _parse(content, text)
    return table.drop(columns=MARK_COLUMN) if MARK_COLUMN in table else table


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read ({error}). Run 'dvc repro' to make it.") from None


def _parse(content: bytes, text: Iterable[str]) -> pd.DataFrame:
    try:
        frame = pd.read_csv(
            io.BytesIO(content),
            dtype={_protect(name): "str" for name in text},
            keep_default_na=False,
            na_values=[""],
            skip_blank_lines=False,
        )
    except pd.errors.EmptyDataError:
        return pd.DataFrame()
    if not (b"'" in content and re.search(rb"(?m)(?:^|,)\"?'", content)):
        return frame
    for name in frame.select_dtypes("str"):
        frame[name] = frame[name].str.removeprefix("'")
    return frame.rename(columns=lambda name: name.removeprefix("'"))


def marked(frame: pd.DataFrame, data: str) -> pd.DataFrame:
    """Add a last column that says "example data" on every row, if that is what `data` is."""
    return frame.assign(**{MARK_COLUMN: EXAMPLE}) if data == EXAMPLE else frame


def text_columns(frame: pd.DataFrame) -> list[str]:
    """Return the names of the columns that hold any text."""
    return _columns_with(frame, lambda value: isinstance(value, str))


def _columns_with(frame: pd.DataFrame, test: Callable[[Any], bool]) -> list[str]:
    """List the columns that can hold text, and in which some value passes `test`."""
    return [
        name
        for name, kind in frame.dtypes.items()
        if kind.kind == "O" and any(map(test, frame[name].tolist()))
    ]


def _is_risky(value: Any) -> bool:
    return isinstance(value, str) and bool(_FORMULA.match(value)) and not _NUMBER.fullmatch(value)


def _protect(value: Any) -> Any:
    return f"'{value}" if _is_risky(value) else value
