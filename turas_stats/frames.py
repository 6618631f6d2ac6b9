"""Weight diagnostics and adjusted p-values as data frames."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from turas_stats._checks import level, non_negative, numbers, refuse
from turas_stats.testing.multiplicity import adjust
from turas_stats.weighting.diagnostics import WeightDiagnostics, weight_diagnostics

HIGH_DEFF = 2.0
WIDE_WEIGHT_RATIO = 10.0
_FIGURES = (
    "actual_n", "sum_weights", "mean_weight", "min_weight", "max_weight", "weight_cv", "deff",
    "effective_n",
)  # fmt: skip


def calculate_effective_n(
    data: pd.DataFrame, weight_var: str | None = None, grouping_var: str | None = None
) -> pd.DataFrame:
    """Kish's (1965) effective n and design effect: one row, or one for each group.

    Respondents whose weight is 0 or blank, or whose group is blank, are left out.

    Parameters
    ----------
    data : DataFrame
        One row for each respondent.
    weight_var : str, optional
        The column of weights. The default is equal weights.
    grouping_var : str, optional
        The column that divides the respondents into groups.

    Returns
    -------
    DataFrame
        `group_value`, `actual_n`, the sum, mean, least, greatest and CV of the weights, `deff`,
        `effective_n` and a `warning`.

    References
    ----------
    Kish (1965).

    Examples
    --------
    >>> survey = pd.DataFrame({"weight": [1, 1, 1, 3]})
    >>> calculate_effective_n(survey, "weight")[["group_value", "actual_n", "effective_n"]]
      group_value  actual_n  effective_n
    0       Total         4          3.0
    """
    weights = np.ones(len(data))
    if weight_var is not None:
        weights = non_negative(f"weight_var {weight_var!r}", column("weight_var", weight_var, data))
    groups: Any = [("Total", weights)]
    if grouping_var is not None:
        labels = column("grouping_var", grouping_var, data).array
        groups = pd.Series(weights).groupby(labels, observed=True)
    found = ((label, weight_diagnostics(members)) for label, members in groups)
    rows = [(label, *(one[name] for name in _FIGURES), _warning(one)) for label, one in found]
    return pd.DataFrame(rows, columns=["group_value", *_FIGURES, "warning"])


def adjust_pvalues(p_values: ArrayLike, method: str = "holm", alpha: float = 0.05) -> pd.DataFrame:
    """One family's p-values beside their `bonferroni`, `holm` or `fdr` adjustment.

    Parameters
    ----------
    p_values : array
        NaN is a test that was not made.
    method : {"holm", "bonferroni", "fdr", "none"}
        `bh` is another name for `fdr`.
    alpha : float
        The significance level of the verdicts.

    Returns
    -------
    DataFrame
        `original_p`, `adjusted_p`, `method`, `significant_original` and `significant_adjusted`.

    References
    ----------
    Holm (1979); Benjamini and Hochberg (1995).

    Examples
    --------
    >>> adjust_pvalues([0.01, 0.04], "bonferroni")[["adjusted_p", "significant_adjusted"]]
       adjusted_p  significant_adjusted
    0        0.02                  True
    1        0.08                 False
    """
    level("alpha", alpha)
    original = np.ravel(numbers("p_values", p_values))
    refuse("p_values", original, (original < 0) | (original > 1), "between 0 and 1")
    name = str(method).lower()
    adjusted = adjust(original, "fdr" if name == "bh" else name)
    return pd.DataFrame(
        {
            "original_p": original,
            "adjusted_p": adjusted,
            "method": method,
            "significant_original": original < alpha,
            "significant_adjusted": adjusted < alpha,
        }
    )


def column(argument: str, name: str, data: Any) -> Any:
    if name not in data:
        raise ValueError(f"{argument} must name a column of data, got {name!r}")
    return data[name]


def _warning(weights: WeightDiagnostics) -> str:
    notes = {
        "Weighting more than halves the effective sample size.": weights.deff > HIGH_DEFF,
        "Extreme weight range: the largest is over 10 times the smallest.": (
            weights.max_weight > WIDE_WEIGHT_RATIO * weights.min_weight
        ),
        "No respondent has a weight above 0.": weights.actual_n == 0,
    }
    return " ".join(note for note, applies in notes.items() if applies)
