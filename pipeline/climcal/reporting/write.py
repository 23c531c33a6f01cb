"""Writing a run's report in every format."""

from collections import Counter
from functools import partial
from pathlib import Path

from climcal.files import write_json, write_text
from climcal.parallel import parallel_map
from climcal.reporting.availability import availability_section
from climcal.reporting.blocks import Chart, Table
from climcal.reporting.document import Item, Section
from climcal.reporting.formats.html import to_html
from climcal.reporting.formats.latex import to_latex
from climcal.reporting.formats.markdown import section_to_markdown, table_to_markdown
from climcal.reporting.formats.workbook import write_tables
from climcal.reporting.iamc import iamc_table
from climcal.reporting.outline import outline
from climcal.reporting.overview import metrics
from climcal.reporting.replication import replication_section, replication_table
from climcal.reporting.run import Run
from climcal.reporting.style import save_chart
from climcal.tabular import marked, write_csv

_CALIBRATION = "calibration_"
_PLOTTED_MODELS = ("transition", "technical_change")
_PLOTTED = ["year", "carbon_price_usd_per_t", "emissions_gt", "temperature_c"]


def write_report(run: Run, folder: Path) -> None:
    """Write the page, its tables and figures, and the exports into `folder`."""
    replication = replication_table(run)
    comparison = replication_section(run, replication)
    write_document(outline(run, comparison), folder)
    write_csv(folder / "replication.csv", replication)
    write_text(folder / "replication.md", section_to_markdown(comparison))
    statement = availability_section(run, with_times=True)
    write_text(folder / "data-availability.md", section_to_markdown(statement))
    write_csv(folder / "iamc.csv", iamc_table(run))
    write_json(folder / "metrics.json", metrics(run))
    for model in _PLOTTED_MODELS:
        paths = run.solutions[model]["estimated"].paths.query("year <= 2100")[_PLOTTED]
        write_csv(folder / "plots" / f"{model}.csv", marked(paths, run.estimated_data(model)))


def write_document(report: Section, folder: Path) -> None:
    """Write `report` as one page, and each of its tables and figures as files of its own."""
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
