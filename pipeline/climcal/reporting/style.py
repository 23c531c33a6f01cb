"""The one figure style, and the rendering of a chart to files."""

import io
import textwrap
from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib.style
import pypdfium2
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, LogFormatterMathtext

from climcal.errors import WithheldError
from climcal.reporting.blocks import Chart

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
LINE_STYLES = ("-", "--", "-.", ":")
GREY = "#767676"
WIDTH_INCHES = 8.0
_DOTS_AN_INCH = 130

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=LINE_STYLES * 2),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "figure.constrained_layout.w_pad": 0.06,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "font.size": 9,
    "image.cmap": "cividis",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.6,
    "pdf.fonttype": 42,
    # The PDF writer reads this one too, and otherwise embeds the font again for each 256 codes.
    "ps.fonttype": 42,
    # Hinted text is narrower than a PDF's, which the layout would then cut off.
    "text.hinting": "no_hinting",
    # Dollar signs in units and in users' names are text, not mathematics.
    "text.parse_math": False,
}
_UNDATED = {"CreationDate": None, "Producer": None, "Creator": None}
_POINTS_AN_INCH = 72


def styled() -> AbstractContextManager[None]:
    """Give the figures that are drawn inside this block the style."""
    return matplotlib.style.context(["default", _STYLE])


def save_chart(chart: Chart, paths: Iterable[Path], mark: str = "") -> None:
    """Draw `chart` once and save it to each PNG or PDF path, with `mark` written above it."""
    with styled():
        size = (WIDTH_INCHES, chart.height_inches)
        figure = Figure(figsize=size, dpi=_DOTS_AN_INCH, layout="constrained")
        try:
            chart.draw(figure)
        except WithheldError as error:
            figure.clear()
            note = textwrap.fill(f"This figure is left out. {error}", 80)
            axes = figure.subplots()
            axes.text(0.5, 0.5, note, ha="center", va="center")
            axes.set_axis_off()
        _plain_powers(figure)
        _spare_measuring(figure)
        engine: Any = figure.get_layout_engine()
        if mark:
            band = 0.25 / chart.height_inches
            engine.set(rect=(0, 0, 1, 1 - band))
            figure.text(0.99, 1 - band / 2, mark, ha="right", va="center", color=COLOURS[1])
        # Left to itself, savefig would draw once to lay out and once to save.
        engine.execute(figure)
        figure.set_layout_engine(None)
        pdf = io.BytesIO()
        figure.savefig(pdf, format="pdf", metadata=_UNDATED)
    for path in paths:
        _WRITERS[path.suffix](path, pdf.getvalue())


def _plain_powers(figure: Figure) -> None:
    """A logarithmic axis writes its labels as mathematics, which the style would print raw."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
            axis.set_major_formatter("{x:g}")
        if isinstance(axis.get_minor_formatter(), LogFormatterMathtext):
            axis.set_minor_formatter(LogFormatter())


def _spare_measuring(figure: Figure) -> None:
    """Fix in place what need not move.

    To place a title, an axis label or a frame, Matplotlib measures the ticks again each time.
    """
    has_top = any(
        axes.child_axes or axes.xaxis.get_major_ticks(1)[0].label2.get_visible()
        for axes in figure.axes
    )
    for axes in figure.axes:
        axes.spines[:].set_in_layout(False)
        for axis in axes.xaxis, axes.yaxis:
            if not axis.get_label_text():
                axis.set_label_coords(0.5, 0.5)
        if not (has_top or axes.get_title() or _has_multiplier(axes)):
            # This holds the titles at the left and the right too.
            dots = axes.titleOffsetTrans.get_matrix()[1, 2]  # type: ignore[attr-defined]
            axes.set_title("", loc="center", y=1.0, pad=dots * _POINTS_AN_INCH / figure.dpi)


def _has_multiplier(axes: Axes) -> bool:
    """Say whether a factor such as 1e6 stands above the vertical axis."""
    formatter = axes.yaxis.get_major_formatter()
    formatter.set_locs(list(axes.get_yticks()))
    return bool(formatter.get_offset())


def _write_png(path: Path, pdf: bytes) -> None:
    """Rendering the PDF is several times quicker than drawing the figure again."""
    with pypdfium2.PdfDocument(pdf) as document:
        picture = document[0].render(scale=_DOTS_AN_INCH / _POINTS_AN_INCH).to_pil()
        picture.save(path, dpi=(_DOTS_AN_INCH, _DOTS_AN_INCH), compress_level=3)


_WRITERS: dict[str, Any] = {".pdf": Path.write_bytes, ".png": _write_png}
