"""Weighted means and variances of many questions in many columns at once."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from turas_stats._types import Bools, Floats, StatisticName
from turas_stats.estimation.summary import Summary

_TILE_CELLS = 400_000  # keeps the working arrays in the processor's cache
_CANCELLATION = 1e-6  # a variance this far below its raw moment has lost digits


@dataclass(frozen=True)
class Moments:
    """Arrays of rows × columns, NaN where `count` is 0. `variance` is Σw(x − m)² / Σw."""

    count: Floats
    weight_sum: Floats
    effective_n: Floats
    mean: Floats
    variance: Floats

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(part[index] for part in vars(self).values()))

    def summary(self, statistic: StatisticName) -> Summary:
        """Scores are 1 or 0 for a proportion, and 1, 0 or -1 for an NPS."""
        return Summary.of_moments(statistic, self.mean, self.variance, self.effective_n)


def cell_moments(scores: Floats, weights: Floats, members: Bools) -> Moments:
    """Moments of each row of `scores` (NaN outside its base) in each row of `members`.

    The effective n is Kish's, (Σw)² / Σw².

    Parameters
    ----------
    scores : array, rows × respondents
    weights : array
        One weight above 0 for each respondent.
    members : array of bool, columns × respondents
        Who is in each column.

    Returns
    -------
    Moments
        `count`, `weight_sum`, `effective_n`, `mean` and `variance`, each as rows × columns.

    References
    ----------
    Kish (1965).

    Examples
    --------
    >>> cells = cell_moments(np.array([[1, 0, np.nan]]), np.array([3.0, 1, 9]), np.ones((1, 3)) > 0)
    >>> cells.mean.round(6).item(), cells.effective_n.round(6).item()
    (0.75, 1.6)
    """
    unit = weights.max(initial=0) or 1.0
    weights = weights / unit
    centres = row_centres(scores)
    sums = np.zeros((5, len(scores), len(members)))
    step = max(256, _TILE_CELLS // max(len(scores), len(members), 1))
    for start in range(0, len(weights), step):
        tile = slice(start, start + step)
        centred = scores[:, tile] - centres[:, None]
        missing = np.isnan(centred)
        centred[missing] = 0
        answered = (~missing).astype(float)
        inside = members[:, tile].T.astype(float)
        weighted = inside * weights[tile, None]
        sums[0] += answered @ inside
        sums[1] += answered @ weighted
        sums[2] += answered @ (weighted * weights[tile, None])
        sums[3] += centred @ weighted
        sums[4] += centred**2 @ weighted

    count = sums[0]
    weight_sum, squared_weights, first, second = np.where(count > 0, sums[1:], np.nan)
    offset, raw = first / weight_sum, second / weight_sum
    mean, variance = centres[:, None] + offset, raw - offset**2
    # Whether a cell has any spread at all decides its fallbacks, so rounding must not blur it.
    doubtful = variance <= _CANCELLATION * raw
    for column in np.flatnonzero(doubtful.any(axis=0)):
        rows, inside = np.flatnonzero(doubtful[:, column]), np.flatnonzero(members[column])
        mean[rows, column], variance[rows, column] = _two_pass(
            scores[np.ix_(rows, inside)], weights[inside]
        )
    kish = weight_sum**2 / squared_weights
    # Equal weights give the count itself, or a base of 30 could fall short of a minimum of 30.
    effective_n = np.where(np.abs(kish - count) <= 1e-10 * count, count, kish)
    return Moments(count, weight_sum * unit, effective_n, mean, variance)


def row_centres(scores: Floats) -> Floats:
    """Each row's plain mean, or 0: sums lose fewer digits on values centred near it."""
    answers = (row[~np.isnan(row)] for row in scores)
    return np.array([row.mean() if row.size else 0.0 for row in answers])


def _two_pass(scores: Floats, weights: Floats) -> tuple[Floats, Floats]:
    lowest = np.nanmin(scores, axis=1)
    above = scores - lowest[:, None]
    total = ~np.isnan(scores) @ weights
    offset = np.nansum(above * weights, axis=1) / total
    return lowest + offset, np.nansum((above - offset[:, None]) ** 2 * weights, axis=1) / total
