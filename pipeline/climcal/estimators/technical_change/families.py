"""Recognising families of integrated assessment models by the start of their names."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd


def is_among(models: pd.Series, starts: Sequence[str]) -> "pd.Series[bool]":
    """Say of each model whether its name begins with one of `starts`, in any case."""
    folded = tuple(start.casefold() for start in starts)
    return models.isin([name for name in models.unique() if name.casefold().startswith(folded)])


def group_of(models: pd.Series, groups: Mapping[str, Sequence[str]]) -> pd.Series:
    """Return each model's group: the one with the longest matching start, or else its family."""
    owners = {start.casefold(): group for group, starts in groups.items() for start in starts}

    def group(name: str) -> str:
        matches = [start for start in owners if name.casefold().startswith(start)]
        return owners[max(matches, key=len)] if matches else _family(name)

    return models.map({name: group(name) for name in models.unique()})


def _family(name: str) -> str:
    """The first word, less a version number: EPPA6 and EPPA 7.1 are both EPPA."""
    word = re.search(r"[^\W_]+", name)
    return (word[0].rstrip("0123456789") or word[0]).upper() if word else name
