"""From one question's answers and weights to its Summary."""

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import finite, non_negative, refuse, same_length
from turas_stats._types import Bools, Floats, StatisticName
from turas_stats.estimation.kinds import statistic_kind
from turas_stats.estimation.moments import cell_moments
from turas_stats.estimation.summary import Summary


def answered(
    values: ArrayLike, weights: ArrayLike | None, suffix: str = "", name: str = "values"
) -> tuple[Floats, Floats, Bools]:
    """The answers and weights of those with an answer and a weight above 0, and who they are."""
    y = np.ravel(finite(name + suffix, values))
    w = np.ones_like(y) if weights is None else np.ravel(non_negative(f"weights{suffix}", weights))
    same_length(f"weights{suffix}", w, name + suffix, y)
    kept = ~np.isnan(y) & (w > 0)
    return y[kept], w[kept], kept


def summarise(
    values: ArrayLike, weights: ArrayLike | None = None, statistic: StatisticName = "mean"
) -> Summary:
    """The weighted estimate of the non-blank values, on Kish's effective n.

    A proportion's values are 1 or 0, and those of an NPS 1, 0 or -1.

    >>> print(f"{summarise([2, 4, 9, np.nan]).sd:.3f}")
    3.606
    """
    y, w, _ = answered(values, weights)
    check_scores(y, statistic)
    return cell_moments(y[None], w, np.ones((1, y.size), dtype=bool))[0, 0].summary(statistic)


def check_scores(y: Floats, statistic: StatisticName) -> None:
    if allowed := statistic_kind(statistic).scores:
        refuse("values", y, ~np.isin(y, allowed), f"among {allowed} for {statistic!r}")
