"""Putting firms in sector groups, by NACE division or by name."""

import re
from collections.abc import Iterable

import pandas as pd

_SECTIONS = {
    letter: range(first, last + 1)
    for letter, first, last in zip(
        "ABCDEFGHIJKLMNOPQRSTU",
        (1, 5, 10, 35, 36, 41, 45, 49, 55, 58, 64, 68, 69, 77, 84, 85, 86, 90, 94, 97, 99),
        (3, 9, 33, 35, 39, 43, 47, 53, 56, 63, 66, 68, 75, 82, 84, 85, 88, 93, 96, 98, 99),
        strict=True,
    )
}
_LABEL = re.compile(
    r"(?:NACE[ _-]?)?(?:(?P<section>[A-U])[ .]?)?"
    r"(?:(?P<first>\d\d?)(?:\.\d\d?|[-–][A-U]?(?P<last>\d\d?))?|(?P<digits>\d{3,4})(?:\.0)?)"
    r"(?:[\s:.]+(?P<name>\D*))?",
    re.IGNORECASE,
)
_SECTION = re.compile(r"(?:NACE[ _-]?)?([A-U])(?:\s*[:–-]\s.*)?")


def sector_groups(sectors: pd.Series, groups: Iterable[str]) -> pd.Series:
    """Put each sector in the first group that has its name or spans its NACE divisions.

    Other sectors that differ only in case or punctuation share the first of their spellings.
    """
    parsed = {group: _parse(group) for group in groups}
    spellings: dict[str, str] = {}

    def group_of(sector: str) -> str:
        divisions, name = _parse(sector)
        for group, (spanned, label) in parsed.items():
            by_code = divisions and spanned
            if (divisions <= spanned) if by_code else (name and name == label):
                return group
        return spellings.setdefault(sector if divisions else name or sector, sector)

    return sectors.map({sector: group_of(sector) for sector in sorted(sectors.unique())})


def _parse(label: str) -> tuple[set[int], str]:
    """Return the NACE divisions and the name in such as "B5-10 Mining", "24.10" or "Steel"."""
    if alone := _SECTION.fullmatch(label):
        return set(_SECTIONS[alone[1]]), ""
    found = _LABEL.fullmatch(label)
    if not found:
        return set(), _words(label)
    section, digits = (found["section"] or "").upper(), found["digits"]
    # A spreadsheet drops the zero from the class 0610, but 201 after a letter is a group.
    first = int(found["first"] or (digits if section else digits.zfill(4))[:2])
    divisions = set(range(first, int(found["last"] or first) + 1))
    if section:
        # Table A2 calls mining B5-10, but section B ends at 9, and division 10 is food.
        divisions &= set(_SECTIONS[section])
    return divisions, _words((found["name"] or "") if divisions else label)


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name.casefold().replace("&", " and ")))
