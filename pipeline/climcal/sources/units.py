"""Converting between units as people write them. A unit with an unknown word is never guessed."""

import functools
import re
from typing import NamedTuple


class Conversion(NamedTuple):
    """A value in the target unit is `value * factor + offset`."""

    factor: float
    offset: float = 0.0


def _each(words: str, size: float) -> dict[str, float]:
    return dict.fromkeys(words.split(), size)


def _prefixed(unit: str, size: float, prefixes: str) -> dict[str, float]:
    return {prefix + unit: size * 1e3 ** ("kmgtpe".index(prefix) + 1) for prefix in prefixes}


SCALES = {
    **_each("thousand thousands th k 000 000s", 1e3),
    **_each("million millions mil mio mln mn m", 1e6),
    **_each("billion billions bil bln bn b", 1e9),
    **_each("trillion trillions trn tn", 1e12),
}
_UNITS = {
    "money": {**_each("usd dollar dollars", 1), "kusd": 1e3, "musd": 1e6, "busd": 1e9},
    "mass": {
        **_each("t ton tons tonne tonnes", 1),
        **_prefixed("t", 1, "kmg"),
        **_prefixed("tonnes", 1, "k"),
        **_prefixed("ton", 1, "kmg"),
        "g": 1e-6,
        "kg": 1e-3,
    },
    "energy": {
        **_prefixed("wh", 1, "kmgtp"),
        **_prefixed("j", 1 / 3600, "gtpe"),
        **_prefixed("toe", 11.63e6, "km"),
        "toe": 11.63e6,
    },
    "power": {**_prefixed("w", 1, "kmgt"), "mwe": 1e6},
    "area": {**_each("ha hectare hectares", 1), "km2": 100, "m2": 1e-4, "acres": 0.40468564224},
    "people": _each("person persons people capita cap head inhabitant inhabitants", 1),
    "length": {
        **_each("mm millimetres millimeters", 1),
        **_each("inch inches", 25.4),
        **_each("m metres meters", 1000),
        "cm": 10,
    },
}
_TO_CELSIUS = {
    **dict.fromkeys(["c", "degc", "celsius"], Conversion(1)),
    **dict.fromkeys(["k", "kelvin"], Conversion(1, -273.15)),
    **dict.fromkeys(["f", "degf", "fahrenheit"], Conversion(5 / 9, -160 / 9)),
}
_FILLER = re.compile(
    r"constant|chained|real|prices?|of|in|at|us|metric|deg|degrees?|co2e?(q|quiv)?|e|eq|equiv(alents?)?"
    r"|yr|year|annum|(19|20)\d\d"
)


@functools.cache
def conversion(unit: str, target: str) -> Conversion | None:
    """Return how to turn `unit` into `target`, or None if it is unknown or measures another thing.

    "Per year", the name of the gas and a price year are passed over; see `price_year`.
    """
    ours, theirs = _parts(target), _parts(unit)
    if ours == [["c"]]:
        return _TO_CELSIUS.get(" ".join(theirs[0])) if len(theirs) == 1 else None
    if len(ours) != len(theirs):
        return None
    factor = 1.0
    for position, (wanted, given) in enumerate(zip(ours, theirs, strict=True)):
        kind = next(kind for kind, units in _UNITS.items() if wanted[-1] in units)
        size, base = _size(given, kind), _size(wanted, kind)
        if size is None or base is None:
            return None
        factor *= base / size if position else size / base
    return Conversion(factor)


def price_year(unit: str) -> int | None:
    """Return the year in a unit such as "billion US$2010/yr"."""
    found = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", unit)
    return int(found[0]) if found else None


def _parts(unit: str) -> list[list[str]]:
    """Split a unit at each "per" into its words that carry a size."""
    text = unit.casefold().replace("₂", "2").replace("²", "2").replace("%", " percent ")
    text = re.sub(r"(u\.?s\.? ?)?\$|usd(?=\d)", " usd ", text).replace("co2", " co2")
    text = re.sub(r"^in\b(?= *(/|$))", "inches", re.sub(r"/ ?a$", "/yr", text))
    text = re.sub(r"\b1[, ]?000\b", "thousand", text)
    parts = [
        [word for word in re.findall(r"[^\W_]+", part) if not _FILLER.fullmatch(word)]
        for part in re.split(r"/|(?<![a-z])per(?![a-z])", text)
    ]
    return parts[:1] + [part for part in parts[1:] if part]


def _size(words: list[str], kind: str) -> float | None:
    units = [word for word in words if word in _UNITS[kind]]
    scales = [word for word in words if word not in units]
    if len(units) > 1 or len(scales) > 1 or any(word not in SCALES for word in scales):
        return None
    # "Millions" alone can count dollars or people, but a lone "m" could be anything.
    if not units and not (kind in ("money", "people") and scales and len(scales[0]) > 1):
        return None
    return (_UNITS[kind][units[0]] if units else 1) * (SCALES[scales[0]] if scales else 1)
