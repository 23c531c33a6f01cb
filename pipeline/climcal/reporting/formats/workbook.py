"""Tables as the sheets of one workbook, at full precision."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter
from pandas.api.types import is_scalar

from climcal.reporting.blocks import Table
from climcal.reporting.formats.cells import caption

LONGEST_NAME = 31
"""Excel's limit for the name of a sheet."""
_WIDEST_COLUMN = 70


def write_tables(path: Path, sheets: Mapping[str, tuple[Table, str]]) -> None:
    """Write each table, with its mark, on the sheet of that name. No text becomes a formula."""
    with _workbook(path) as book:
        bold, plain = book.add_format({"bold": True}), book.add_format()
        for name, (table, mark) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_string(0, 0, caption(table, mark), bold)
            sheet.write_string(1, 0, table.note, plain)
            _fill(book, sheet, table.frame, 2)


def write_frame(path: Path, name: str, frame: pd.DataFrame) -> None:
    """Write one sheet for a program to read, with the header in its first row."""
    with _workbook(path) as book:
        _fill(book, book.add_worksheet(name), frame, 0)


def _workbook(path: Path) -> xlsxwriter.Workbook:
    book = xlsxwriter.Workbook(
        path, {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    )
    book.set_properties({"created": datetime(2000, 1, 1, tzinfo=UTC)})
    return book


def _fill(book: xlsxwriter.Workbook, sheet: Any, frame: pd.DataFrame, header_row: int) -> None:
    bold, top = book.add_format({"bold": True}), book.add_format({"valign": "top"})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for number, (title, column) in enumerate(frame.items()):
        sheet.write_string(header_row, number, str(title), bold)
        values = column.tolist()
        for row, value in enumerate(values, start=header_row + 1):
            if isinstance(value, float | Real | np.bool_) and math.isfinite(value):
                sheet.write(row, number, bool(value) if isinstance(value, np.bool_) else value)
            elif isinstance(value, str) or not (is_scalar(value) and pd.isna(value)):
                sheet.write_string(row, number, str(value))
        longest = max(map(len, [str(title), *(each for each in values if isinstance(each, str))]))
        width = min(max(longest, 10) + 2, _WIDEST_COLUMN)
        sheet.set_column(number, number, width, wrapped if longest > width else top)
    sheet.freeze_panes(header_row + 1, 1)
