"""The three facts about a scenario that the panel's rules use, from `meta` sheets or columns."""

import pandas as pd

from climcal.sources.reader.intake import Intake
from climcal.sources.reader.log import PLACE, ROW
from climcal.sources.reader.numbers import MISSING

KEY = ["model", "scenario"]
FACTS = ["policy_category", "ssp_family", "climate_impacts"]
UNSTATED = "unstated"
"""The SSP of a scenario whose row in a metadata table leaves it blank."""

_TRUTH = {"true": "yes", "1": "yes", "y": "yes", "false": "no", "0": "no", "n": "no"}


def stated_facts(frame: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each fact that `frame` states about a scenario, in one spelling."""
    frame = frame[[*KEY, *FACTS, PLACE, ROW]].drop_duplicates([*KEY, *FACTS])
    facts = frame.assign(
        ssp_family=frame["ssp_family"].str.replace(
            r"(?i)^(?:ssp ?)?(\d)(?:[.,]0)?$", r"SSP\1", regex=True
        ),
        climate_impacts=frame["climate_impacts"].str.lower().replace(_TRUTH),
    ).melt([*KEY, PLACE, ROW], FACTS, "fact")
    return facts[~facts["value"].str.lower().isin(MISSING)]


def with_facts(
    table: pd.DataFrame, facts: pd.DataFrame, listed: pd.DataFrame, intake: Intake
) -> pd.DataFrame:
    """Add the `facts` as columns. `listed` holds the scenarios in a table that gives SSPs."""
    # Facts are not rows of the table, so their repeats stay out of its account.
    facts = Intake(intake.role, (), intake.options).unique(facts, [*KEY, "fact"])
    wide = facts.pivot(index=KEY, columns="fact", values="value").reindex(columns=FACTS)
    table = table.merge(wide.astype("str").reset_index(), how="left", on=KEY)
    is_listed = pd.MultiIndex.from_frame(table[KEY]).isin(pd.MultiIndex.from_frame(listed[KEY]))
    return table.assign(
        ssp_family=table["ssp_family"].mask(is_listed & table["ssp_family"].isna(), UNSTATED)
    )
