import shutil
import subprocess
from functools import partial

import openpyxl
import pandas as pd
import pytest
from matplotlib.image import imread

from climcal.core.provenance import EXAMPLE, OPEN
from climcal.reporting.blocks import Chart, Table, Text
from climcal.reporting.document import Item, Page, Section
from climcal.reporting.formats.bundle import write_document
from climcal.reporting.formats.cells import number
from climcal.reporting.formats.figures import write_figures
from climcal.reporting.formats.latex import escape
from climcal.reporting.links import HOME
from climcal.reporting.style import save_chart

DRAWN = []
NAMES = ["<script>alert(1)</script>", "=1+1", "A & B 5% _x_ $y$ #1", r"[a] \b{c}|", "{=A1}"]
NAMES += ["Côte d’Ivoire ρ² CO₂ −1 °C 東京"]


def draw(figure):
    figure.subplots().barh(NAMES[:-1], range(5))


def write(folder, data):
    frame = pd.DataFrame({NAMES[1]: NAMES, "Value": [-1.5, 2, 3, 4, 5, None]})
    wide = pd.DataFrame({"Name": NAMES * 9, "Note": " ".join(NAMES), "SHA": "ab" * 32})
    items = [
        Item(Text(NAMES[0]), "", data),
        Item(Table("t", NAMES[0], frame, NAMES[2]), "calibration_toy", data),
        Item(Table("t", "Wide", wide), "wide", data),
        Item(Chart("c", f'"{NAMES[0]}', draw), "bars", data),
    ]
    body = Section(NAMES[0], sections=[Section(NAMES[0], items)])
    write_document([Page(HOME, body)], folder, folder / "cache")
    return folder


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return write(tmp_path_factory.mktemp("report"), EXAMPLE)


def test_text_stays_text_on_the_page(written):
    page = (written / "index.html").read_text(encoding="utf-8")
    assert "<script>alert" not in page
    assert '>&lt;script&gt;alert(1)&lt;/script&gt;</td><td class="n">-1.5</td>' in page
    assert 'alt="&#34;&lt;script' in page


def test_text_stays_text_in_csv_markdown_and_the_workbook(written):
    assert "\n'=1+1,2.0," in (written / "tables/calibration_toy.csv").read_text(encoding="utf-8")
    markdown = (written / "tables/calibration_toy.md").read_text(encoding="utf-8")
    assert r"| \<script\>alert(1)\</script\> | -1.5 |" in markdown
    assert r"| A \& B 5% \_x\_ \$y\$ #1 | 3 |" in markdown
    sheet = openpyxl.load_workbook(written / "calibration.xlsx")["toy"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][3:]] == [(n, "s") for n in NAMES]
    assert sheet["B4"].value == -1.5


def test_a_pages_workbook_holds_its_tables_as_they_are_shown(written):
    book = openpyxl.load_workbook(written / "tables/index.xlsx")
    assert book.sheetnames == ["1 scriptalert1script", "2 Wide"]
    assert [cell.value for cell in book["2 Wide"]["A"][3:9]] == NAMES
    assert "XLSX, sheet 2" in (written / "index.html").read_text(encoding="utf-8")
    assert not (written / "tables/wide.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_latex_escapes_markup_and_spells_out_other_characters():
    assert escape("<a> & 5%_") == r"\textless{}a\textgreater{} \& 5\%\_"
    assert escape("é ρ₂ 東") == r"\'{e} \ensuremath{\rho}\textsubscript{2} (U+6771)"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(written):
    (written / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{array,booktabs,longtable}\begin{document}"
        r"\input{tables/calibration_toy}\input{tables/wide}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=written, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("name", ["index.html", "tables/wide.csv", "tables/wide.tex"])
def test_example_data_is_marked_and_real_data_is_not(written, tmp_path, name):
    assert EXAMPLE in (written / name).read_text(encoding="utf-8")
    assert EXAMPLE not in (write(tmp_path, OPEN) / name).read_text(encoding="utf-8")


def test_a_folder_with_example_data_names_the_files_that_rest_on_it(written, tmp_path):
    for folder, names in ("tables", ["calibration_toy", "wide"]), ("figures", ["bars"]):
        assert (written / folder / "EXAMPLE_DATA.txt").read_text().splitlines()[2:] == names
    assert not list(write(tmp_path, OPEN).rglob("EXAMPLE_DATA.txt"))


def test_the_same_report_has_the_same_bytes(written, tmp_path):
    for path in write(tmp_path, EXAMPLE).rglob("*.*"):
        assert path.read_bytes() == (written / path.relative_to(tmp_path)).read_bytes(), path.name


def line(values, figure):
    DRAWN.append(values["y"].tolist())
    figure.subplots().plot(values["y"])


@pytest.mark.slow
def test_a_figure_is_drawn_again_only_when_its_data_or_mark_changes(tmp_path):
    DRAWN.clear()
    for turn, (top, data) in enumerate([(1, OPEN), (1, OPEN), (2, OPEN), (2, EXAMPLE)]):
        chart = Chart("c", "A line", partial(line, pd.DataFrame({"y": [0, top]})))
        write_figures([Item(chart, "c", data)], tmp_path / str(turn), tmp_path / "cache")
    assert DRAWN == [[0, 1], [0, 2], [0, 2]]
    assert (tmp_path / "1/c.png").read_bytes() == (tmp_path / "0/c.png").read_bytes()
    assert len(list((tmp_path / "cache").iterdir())) == 1


def test_a_figure_drawn_by_a_closure_is_never_reused(tmp_path):
    for top in (1, 2):
        chart = Chart("c", "A line", lambda figure, top=top: figure.subplots().plot([0, top]))
        write_figures([Item(chart, "c", OPEN)], tmp_path / str(top), tmp_path / "cache")
    assert (tmp_path / "1/c.png").read_bytes() != (tmp_path / "2/c.png").read_bytes()


@pytest.mark.parametrize(
    ("value", "text"),
    [(2036.0, "2036"), (52178.58, "52179"), (-0.02714, "-0.02714"), (2.653e-5, "2.653e-5")],
)
def test_numbers_keep_four_digits(value, text):
    assert number(value) == text


@pytest.mark.parametrize("obstacle", ["factor", "twin", "legend"])
def test_a_title_clears_what_stands_above_its_panel(tmp_path, obstacle):
    found = []

    def draw(figure):
        axes = figure.subplots()
        axes.plot([0, 1e9 if obstacle == "factor" else 1])
        found.append(axes.set_title("Output", loc="left", pad=30 if obstacle == "legend" else 6))
        if obstacle == "legend":
            found.append(axes.legend(["A line"], loc="lower left", bbox_to_anchor=(0, 1)))
        else:
            found.append(axes.yaxis.offsetText if obstacle == "factor" else axes.twiny().xaxis)

    save_chart(Chart("c", "A line", draw), [tmp_path / "c.png"])
    title, other = (each.get_tightbbox() for each in found)
    assert title.y0 >= other.y1 - 1


@pytest.mark.parametrize("projection", ["polar", "3d"])
def test_a_plug_in_may_draw_other_kinds_of_panel(tmp_path, projection):
    def draw(figure):
        figure.add_subplot(projection=projection, title="Output").plot([1, 2], [1, 2])

    save_chart(Chart("c", "A line", draw), [tmp_path / "c.png"])
    assert imread(tmp_path / "c.png").min() < 0.5


@pytest.mark.parametrize("top, label", [(1000, "100"), (6, "4")])
def test_a_logarithmic_axis_has_plain_numbers(tmp_path, top, label):
    lines = []
    chart = Chart("c", "A line", lambda figure: lines.extend(figure.subplots().semilogy([1, top])))
    save_chart(chart, [tmp_path / "c.pdf"])
    labels = [each.get_text() for each in lines[0].axes.get_yticklabels(which="both")]
    assert label in labels and "$" not in "".join(labels)


def test_a_long_label_is_not_cut_off_at_the_edge(tmp_path):
    def draw(figure):
        figure.subplots().set_yticks([0.5], ["Technical change (2020), " * 3], weight="bold")

    save_chart(Chart("c", "A label", draw), [tmp_path / "c.png"])
    assert imread(tmp_path / "c.png")[:, :3].min() == 1
