"""Solving a model on each expert's answers, and the range of the prices that they imply."""

import numpy as np
import pandas as pd

from climcal.core.results import Flag
from climcal.uncertainty.outcomes import Outcome, figures

KIND = "experts"
INFINITE = "infinite welfare"
_QUANTILES = {"lowest": 0, "q10": 0.1, "q25": 0.25, "median": 0.5, "q75": 0.75, "q90": 0.9}
_MANY_LEFT_OUT = 0.025


def distinct(answers: pd.DataFrame) -> pd.DataFrame:
    """Return each different set of answers once."""
    return _counts(answers).index.to_frame(index=False)


def _counts(answers: pd.DataFrame) -> pd.Series:
    return answers.groupby(list(answers)).size()


def solved_answers(answers: pd.DataFrame, outcomes: list[Outcome]) -> pd.DataFrame:
    """Tabulate the outcomes of the `distinct` answers, with the number of `experts` behind each."""
    counts = _counts(answers)
    given = counts.index.to_frame(index=False)
    record = pd.DataFrame(
        {
            "experts": counts.to_numpy(),
            "status": [INFINITE if each.infinite_welfare else each.status for each in outcomes],
            "message": [each.message for each in outcomes],
        }
    )
    return record.join([figures(outcomes, with_infeasible=True), given.add_prefix("parameter_")])


def price_range(solved: pd.DataFrame, price: str) -> tuple[pd.DataFrame, list[Flag]]:
    """Rank the experts' prices, and count the experts who have no ordinary one.

    Infinite welfare ranks above every finite price. It comes from the most patient answers, so
    dropping them would bias the range down. For the same reason a price from no feasible plan keeps
    its rank. Answers for which the model gives no price at all are left out.
    """
    each = solved.loc[solved.index.repeat(solved["experts"])]
    prices = each.reindex(columns=[price])[price].mask(each["status"] == INFINITE, np.inf)
    ranked, lost = prices.dropna(), each[prices.isna()]
    row = {
        "figure": price,
        "experts": len(each),
        "infinite": int((each["status"] == INFINITE).sum()),
        "infeasible": int((each["status"][prices.notna()] == "infeasible").sum()),
        "left_out": len(lost),
        "conditional": len(lost) > _MANY_LEFT_OUT * len(each),
    }
    for name, share in _QUANTILES.items():
        row[name] = np.quantile(ranked, share, method="inverted_cdf") if len(ranked) else np.nan
    if not row["conditional"]:
        return pd.DataFrame([row]), []
    message = (
        f"The answers of {len(lost)} of {len(each)} experts give no price, so the range is "
        f"conditional on the others. The first: {lost['message'].iloc[0]}"
    )
    return pd.DataFrame([row]), [Flag(KIND, message)]
