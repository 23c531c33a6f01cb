"""Markdown for text and tables."""

import re
from collections.abc import Iterable

from climcal.reporting.blocks import Symbol, Table, Text
from climcal.reporting.document import Section
from climcal.reporting.formats.cells import caption, typeset
from climcal.reporting.formats.latex import mathematics

# An underscore inside a word is already plain text, and is common in parameters' names.
_MARKUP = re.compile(r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])")


def escape(text: str) -> str:
    """Return Markdown that prints `text` on one line."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def table_to_markdown(table: Table, mark: str = "") -> str:
    """Return a table with its caption and note."""
    printed = typeset(table)
    lines = [
        f"**{escape(caption(table, mark))}**",
        "",
        _row(map(escape, printed.header)),
        _row("--:" if numeric else "---" for numeric in printed.numeric),
        *(_row(_cells(row, len(printed.header))) for row in printed.rows),
    ]
    return "\n".join([*lines, *(["", escape(printed.note)] if printed.note else [])]) + "\n"


def section_to_markdown(section: Section, level: int = 1) -> str:
    """Return a section's headings, text and tables."""
    parts = [f"{'#' * level} {escape(section.title)}\n"]
    for item in section.items:
        if isinstance(item.block, Table):
            parts.append(table_to_markdown(item.block, item.mark))
        elif isinstance(item.block, Text):
            parts.append(escape(item.block.text + (f" ({item.mark})" if item.mark else "")) + "\n")
    return "\n".join([*parts, *(section_to_markdown(each, level + 1) for each in section.sections)])


def _cells(row: list[str], count: int) -> list[str]:
    if len(row) < count:
        return [f"**{escape(row[0])}**", *[""] * (count - 1)]
    return [f"${mathematics(text)}$" if isinstance(text, Symbol) else escape(text) for text in row]


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
