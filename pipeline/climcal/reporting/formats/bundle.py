"""Writing a document as one page, with each table and figure in files of its own."""

from collections import Counter
from functools import partial
from pathlib import Path

from climcal.files import write_text
from climcal.parallel import parallel_map
from climcal.reporting.blocks import Chart, Table
from climcal.reporting.document import Item, Section
from climcal.reporting.formats.html import to_html
from climcal.reporting.formats.latex import to_latex
from climcal.reporting.formats.markdown import table_to_markdown
from climcal.reporting.formats.workbook import write_tables
from climcal.reporting.style import save_chart
from climcal.tabular import marked, write_csv

_CALIBRATION = "calibration_"


def write_document(report: Section, folder: Path) -> None:
    """Write index.html, tables/, figures/ and the workbook of calibration tables."""
    items = list(report.walk())
    names = Counter((type(item.block), item.name) for item in items if item.name)
    if repeated := [name for (_, name), count in names.items() if count > 1]:
        raise ValueError(f"Blocks share a name: {repeated}")
    sheets = {}
    for item in items:
        if isinstance(table := item.block, Table):
            stem = folder / "tables" / item.name
            write_csv(Path(f"{stem}.csv"), marked(table.frame, item.data))
            write_text(Path(f"{stem}.tex"), to_latex(table, item.name, item.mark))
            if item.name.startswith(_CALIBRATION):
                write_text(Path(f"{stem}.md"), table_to_markdown(table, item.mark))
                sheets[item.name.removeprefix(_CALIBRATION)] = (table, item.mark)
    write_tables(folder / "calibration.xlsx", sheets)
    charts = [item for item in items if isinstance(item.block, Chart)]
    (folder / "figures").mkdir()
    pictures = parallel_map(partial(_draw, folder / "figures"), charts, "drawing figures")
    by_name = {item.name: picture for item, picture in zip(charts, pictures, strict=True)}
    write_text(folder / "index.html", to_html(report, by_name))


def _draw(folder: Path, item: Item) -> bytes:
    assert isinstance(item.block, Chart)
    picture = folder / f"{item.name}.png"
    save_chart(item.block, [picture, folder / f"{item.name}.pdf"], item.mark)
    return picture.read_bytes()
