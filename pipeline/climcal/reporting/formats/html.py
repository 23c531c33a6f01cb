"""The report as one page that needs no other file."""

import base64
import re
from collections.abc import Mapping
from pathlib import Path

import jinja2

from climcal.reporting.document import Section
from climcal.reporting.formats.cells import grid


def to_html(report: Section, pictures: Mapping[str, bytes]) -> str:
    """Return the page. `pictures` holds each chart's PNG, by its item's name."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        grid=grid,
        kind=lambda block: type(block).__name__,
        anchor=lambda title: re.sub(r"\W+", "-", title.lower()),
        picture=lambda name: base64.b64encode(pictures[name]).decode(),
    )
    return environment.get_template("page.jinja").render(report=report)
