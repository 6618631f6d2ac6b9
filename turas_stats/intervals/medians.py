"""Weighted medians and Woodruff's limits, for many questions in many columns at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import quiet
from turas_stats._types import Bools, Floats
from turas_stats.distributions import critical_value
from turas_stats.estimation.design import SampleDesign, row_blocks
from turas_stats.estimation.moments import cell_moments
from turas_stats.estimation.respondents import column_members, respondent_arrays
from turas_stats.estimation.sides import ItemSides
from turas_stats.results import Result

_SLACK = 1e-11  # a running total of weights can miss exactly half by rounding


@dataclass(frozen=True)
class Medians(Result):
    """Arrays of rows × columns. `effective_n` and `df` are those behind the limits."""

    value: Floats
    lower: Floats
    upper: Floats
    effective_n: Floats
    df: Floats


class SortedAnswers:
    """One question's answers in rising order, from which any column's quantiles can be read."""

    def __init__(self, values: Floats, weights: Floats) -> None:
        self._order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        self._values = np.append(values[self._order], np.nan)  # what lies past the last answer
        self._weights = weights[self._order]

    @quiet
    def reaching(self, members: Bools, shares: Floats) -> Floats:
        """The smallest answer at which a column's weights reach each of its `shares`.

        `shares` is columns × any number. The answer is NaN for a share outside 0 to 1.
        """
        found = np.full(shares.shape, np.nan)
        for block in row_blocks(len(members) if len(self._order) else 0, len(self._order)):
            running = np.cumsum(members[block].take(self._order, axis=1) * self._weights, axis=1)
            wanted = shares[block] * running[:, -1:]
            places = [np.searchsorted(*each) for each in zip(running, wanted, strict=True)]
            found[block] = np.where(wanted > 0, self._values[places], np.nan)
        return found

    def medians(self, members: Bools) -> Floats:
        """At exactly half of the weight, the mean of that answer and the next."""
        around_half = np.broadcast_to([0.5 - _SLACK, 0.5 + _SLACK], (len(members), 2))
        return self.reaching(members, around_half).mean(axis=1)


@quiet
def weighted_medians(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    members: ArrayLike | None = None,
    conf_level: float = 0.95,
    design: SampleDesign | None = None,
    cluster_correction: bool = True,
) -> Medians:
    """The median of each question in each column, with Woodruff's limits.

    The limits are the smallest answers at which the weights reach ½ ± t × ½/√n, with n the
    effective n. They are NaN where that leaves 0 to 1. Tied answers can make both equal the median.

    Parameters
    ----------
    values : array, rows × respondents
        NaN outside a row's base. One question's answers count as one row.
    weights : array, optional
        One weight for each respondent.
    members : array of bool, columns × respondents, optional
        Who is in each column. The default is one column of everyone.
    conf_level : float
        The level of the limits.
    design : SampleDesign, optional
        With one, n and its degrees of freedom are those of the share at or below the median.
    cluster_correction : bool
        As for `related_columns`.

    Returns
    -------
    Medians
        `value`, `lower`, `upper`, `effective_n` and `df`, each as rows × columns.

    References
    ----------
    Woodruff (1952).

    Examples
    --------
    >>> found = weighted_medians(np.arange(1, 101))
    >>> found.value.item(), found.lower.item(), found.upper.item()
    (50.5, 41.0, 60.0)
    """
    y, w = respondent_arrays("values", values, weights, design)
    inside = column_members(np.ones(len(w), dtype=bool) if members is None else members, len(w))
    n = cell_moments(y, w, inside).effective_n
    df, stretch = n - 1, np.ones(n.shape)
    value, lower, upper = np.empty((3, *n.shape))
    for row, answers in enumerate(y):
        ordered = SortedAnswers(answers, w)
        value[row] = ordered.medians(inside)
        if design:
            low_half = np.where(inside & ~np.isnan(answers), answers <= value[row, :, None], np.nan)
            shares = ItemSides(low_half, w, "proportion", design, cluster_correction)
            n[row], df[row] = shares.design_summary.n, shares.cell_df
            stretch[row] = shares.cell_stretch
        reach = critical_value(conf_level, df[row]) * stretch[row] * 0.5 / np.sqrt(n[row])
        lower[row], upper[row] = ordered.reaching(inside, 0.5 + np.outer(reach, [-1, 1])).T
    return Medians(value, lower, upper, n, df)
