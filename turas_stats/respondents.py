"""From one question's answers and weights to its Summary."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import choice, finite, non_negative, refuse, same_length
from turas_stats._types import Bools, Floats, Statistic
from turas_stats.moments import cell_moments
from turas_stats.summary import Summary

PROMOTER_CODES = (9, 10)
DETRACTOR_CODES = (0, 1, 2, 3, 4, 5, 6)


def answered(
    values: ArrayLike, weights: ArrayLike | None, suffix: str = ""
) -> tuple[Floats, Floats, Bools]:
    """The answers and weights of those with an answer and a weight above 0, and who they are."""
    y = np.ravel(finite(f"values{suffix}", values))
    w = np.ones_like(y) if weights is None else np.ravel(non_negative(f"weights{suffix}", weights))
    same_length(f"weights{suffix}", w, f"values{suffix}", y)
    kept = ~np.isnan(y) & (w > 0)
    return y[kept], w[kept], kept


def nps_scores(
    values: ArrayLike,
    promoter_codes: Iterable[float] = PROMOTER_CODES,
    detractor_codes: Iterable[float] = DETRACTOR_CODES,
) -> Floats:
    """1 for a promoter, −1 for a detractor, 0 for any other answer from 0 to 10, NaN for a blank.

    >>> nps_scores([10, 8, 3, np.nan])
    array([ 1.,  0., -1., nan])
    """
    y = finite("values", values)
    top = finite("promoter_codes", list(promoter_codes))
    bottom = finite("detractor_codes", list(detractor_codes))
    refuse("detractor_codes", bottom, np.isin(bottom, top), "apart from promoter_codes")
    stray = ~np.isnan(y) & ~np.isin(y, [*range(11), *top, *bottom])
    refuse("values", y, stray, "0 to 10 or a listed code (make other answers NaN)")
    return np.where(np.isnan(y), np.nan, 1.0 * np.isin(y, top) - np.isin(y, bottom))


def summarise(
    values: ArrayLike, weights: ArrayLike | None = None, statistic: Statistic = "mean"
) -> Summary:
    """The weighted estimate of the non-blank values, on Kish's effective n.

    A proportion's values are 1 or 0, and those of an NPS are `nps_scores`.

    >>> print(f"{summarise([2, 4, 9, np.nan]).sd:.3f}")
    3.606
    """
    y, w, _ = answered(values, weights)
    check_scores(y, statistic)
    return cell_moments(y[None], w, np.ones((1, y.size), dtype=bool))[0, 0].summary(statistic)


def check_scores(y: Floats, statistic: Statistic) -> None:
    if choice("statistic", statistic, ("proportion", "mean", "nps")) != "mean":
        allowed = (0, 1) if statistic == "proportion" else (-1, 0, 1)
        refuse("values", y, ~np.isin(y, allowed), f"among {allowed} for {statistic!r}")
