"""Writing a report's pages, with each table and figure in files of its own."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from climcal.numerics.parallel import parallel_map
from climcal.reporting.blocks import Chart, Table
from climcal.reporting.document import CALIBRATION, Item, Page
from climcal.reporting.formats.figures import write_figures
from climcal.reporting.formats.html import write_site
from climcal.reporting.formats.latex import to_latex
from climcal.reporting.formats.markdown import table_to_markdown
from climcal.reporting.formats.workbook import LONGEST_NAME, write_tables
from climcal.storage.files import write_text
from climcal.storage.tabular import marked, write_csv

_NOTICE = "These files rest on example data. Do not cite them.\n"


def write_document(pages: Sequence[Page], folder: Path, figure_cache: Path) -> None:
    """Write index.html, pages/, tables/, figures/ and the workbook of calibration tables."""
    # Several pages may show one block, or a part of it that has no name and so no file.
    shown = (item for page in pages for item in page.body.walk() if item.name)
    items = list({(id(item.block), item.name): item for item in shown}.values())
    names = Counter((type(item.block), item.name) for item in items)
    if repeated := [name for (_, name), count in names.items() if count > 1]:
        raise ValueError(f"Blocks share a name: {repeated}")
    tables = [item for item in items if isinstance(item.block, Table)]
    parallel_map(partial(_write_table, folder / "tables"), tables, "writing tables")
    books = {folder / page.workbook: dict(map(_sheet, enumerate(page.tables, 1))) for page in pages}
    books = {path: sheets for path, sheets in books.items() if sheets}
    books[folder / "calibration.xlsx"] = {
        item.name.removeprefix(CALIBRATION): (_for_programs(item), item.mark)
        for item in tables
        if "md" in item.suffixes
    }
    parallel_map(_write_book, books.items(), "writing workbooks")
    charts = [item for item in items if isinstance(item.block, Chart)]
    write_figures(charts, folder / "figures", figure_cache)
    for kind, name in (Table, "tables"), (Chart, "figures"):
        if examples := [item.name for item in items if isinstance(item.block, kind) and item.mark]:
            write_text(folder / name / "EXAMPLE_DATA.txt", "\n".join([_NOTICE, *examples, ""]))
    write_site(pages, folder)


def _write_table(folder: Path, item: Item) -> None:
    table = item.block
    assert isinstance(table, Table)
    write_csv(folder / f"{item.name}.csv", marked(_for_programs(item).frame, item.data))
    write_text(folder / f"{item.name}.tex", to_latex(table, item.name, item.mark))
    if "md" in item.suffixes:
        write_text(folder / f"{item.name}.md", table_to_markdown(table, item.mark))


def _for_programs(item: Item) -> Table:
    table = item.block
    assert isinstance(table, Table)
    return table if table.csv is None else replace(table, frame=table.csv)


def _write_book(book: tuple[Path, dict[str, tuple[Table, str]]]) -> None:
    write_tables(*book)


def _sheet(numbered: tuple[int, Item]) -> tuple[str, tuple[Table, str]]:
    """Name a sheet by its number, which the page gives, and the start of its caption."""
    number, item = numbered
    assert isinstance(item.block, Table)
    words = re.sub(r"[^\w ,.-]", "", item.block.caption)
    return f"{number} {words}"[:LONGEST_NAME].strip(), (item.block, item.mark)
