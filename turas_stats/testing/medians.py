"""The test of two medians: that of an NPS, on who is above and who is below the common median."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import non_negative
from turas_stats._types import Bools, Floats
from turas_stats.estimation.design import SampleDesign
from turas_stats.estimation.kinds import NPS
from turas_stats.estimation.moments import cell_moments
from turas_stats.estimation.respondents import (
    answered,
    column_members,
    pair_positions,
    respondent_arrays,
)
from turas_stats.estimation.summary import Summary
from turas_stats.intervals.medians import SortedAnswers
from turas_stats.results import TestResult
from turas_stats.testing.related import related_columns
from turas_stats.testing.two_sample import compare

_NAME = "Median test"


@dataclass(frozen=True)
class MedianTest(TestResult):
    """`difference` is the first median minus the second, and has no interval.

    With tied answers the test can find a difference between columns whose medians are equal, so
    a finding also needs `agrees`: the medians differ in the direction that the test points.
    """

    difference: Floats
    agrees: Bools


def compare_medians(
    values: ArrayLike,
    weights: ArrayLike | None,
    members: ArrayLike,
    first: ArrayLike,
    second: ArrayLike,
    design: SampleDesign | None = None,
    cluster_correction: bool = True,
) -> MedianTest:
    """Test the medians of pairs of columns, on the score sign(answer − the pair's common median).

    Independent columns get the pooled z test. Columns that share respondents, and any two of a
    complex sample, get the test of `related_columns`.

    Parameters
    ----------
    values : array, rows × respondents
        NaN outside a row's base. One question's answers count as one row.
    weights : array or None
        One weight for each respondent.
    members : array of bool, columns × respondents
        Who is in each column.
    first, second : array of int
        The positions of the two columns of each pair.
    design, cluster_correction
        As for `related_columns`.

    Returns
    -------
    MedianTest
        `statistic`, `p_value`, `df`, `test`, `difference` and `agrees`, each as rows × pairs.

    References
    ----------
    Mood (1950), for the unweighted test.

    Examples
    --------
    >>> spend, young = np.arange(200) % 100 + 20 * (np.arange(200) < 100), np.arange(200) < 100
    >>> result = compare_medians(spend, None, [young, ~young], 0, 1)
    >>> print(f"{result.difference.item():.0f}, p = {result.p_value.item():.4f}")
    20, p = 0.0047
    """
    y, w = respondent_arrays("values", values, weights, design)
    inside = column_members(members, len(w))
    one, other = pair_positions(first, second, len(inside))
    own, common = np.empty((len(y), len(inside))), np.empty((len(y), len(one)))
    either = inside[one] | inside[other]
    for row, answers in enumerate(y):
        ordered = SortedAnswers(answers, w)
        own[row], common[row] = ordered.medians(inside), ordered.medians(either)

    statistic, p_value, df = found = np.empty((3, *common.shape))
    for pair, columns in enumerate(np.column_stack([one, other])):
        # A design needs everyone, since clusters without a member still count.
        who = slice(None) if design else np.flatnonzero(either[pair])
        signs, both = np.sign(y[:, who] - common[:, pair, None]), inside[columns][:, who]
        found[:, :, pair] = _sign_test(signs, w[who], both, design, cluster_correction)
    return _result(TestResult.of(statistic, p_value, df, _NAME), own[:, one] - own[:, other])


def compare_median_waves(
    values_a: ArrayLike,
    weights_a: ArrayLike | None,
    values_b: ArrayLike,
    weights_b: ArrayLike | None,
    n_a: float | None = None,
    n_b: float | None = None,
) -> MedianTest:
    """Test the medians of two separate samples, whose weights need not be on one scale.

    Each sample counts towards the common median by its effective n.

    Parameters
    ----------
    values_a, values_b : array
        The answers. NaN is left out.
    weights_a, weights_b : array or None
        One weight for each answer.
    n_a, n_b : float, optional
        The effective n, if it is not Kish's. With these, the values may be the distinct answers
        and the weights their totals.

    Returns
    -------
    MedianTest
        The first sample minus the second.

    References
    ----------
    Mood (1950), for the unweighted test.

    Examples
    --------
    >>> result = compare_median_waves(range(20, 120), None, range(100), None)
    >>> print(f"{result.difference:.0f}, p = {result.p_value:.4f}")
    20, p = 0.0047
    """
    (y_a, w_a), (y_b, w_b) = (
        _scaled(values_a, weights_a, n_a, "_a"),
        _scaled(values_b, weights_b, n_b, "_b"),
    )
    y, w = np.concatenate([y_a, y_b]), np.concatenate([w_a, w_b])
    in_a = np.arange(len(y)) < len(y_a)
    members = np.array([in_a, ~in_a, in_a | ~in_a])
    median_a, median_b, common = SortedAnswers(y, w).medians(members)
    cells = cell_moments(np.sign(y - common)[None], w, members)[0]
    sides = Summary.of_moments(NPS.name, cells.mean, cells.variance, cells.weight_sum)
    test = compare(sides[0], sides[1])
    return _result(TestResult.of(test.statistic, test.p_value, test.df, _NAME), median_a - median_b)


def _scaled(
    values: ArrayLike, weights: ArrayLike | None, n: float | None, side: str
) -> tuple[Floats, Floats]:
    """The answers, with weights that add up to the effective n."""
    y, w, _ = answered(values, weights, side)
    size = w.sum() ** 2 / (w @ w or 1) if n is None else non_negative(f"n{side}", n)
    return (y, w * size / w.sum()) if y.size and size > 0 else (y[:0], w[:0])


def _sign_test(
    signs: Floats, weights: Floats, both: Bools, design: SampleDesign | None, corrected: bool
) -> Floats:
    """The statistic, p-value and degrees of freedom of each row, for one pair of columns."""
    sides = related_columns(signs, weights, both, NPS.name, design, corrected)
    test = compare(sides.summary[:, 0], sides.summary[:, 1])
    found = np.array([test.statistic, test.p_value, test.df])
    if design or both.all(axis=0).any():
        related = sides.compare(0, 1)
        figures = np.array([related.statistic, related.p_value, related.df])[..., 0]
        found = np.where(related.shared[:, 0] | (design is not None), figures, found)
    return found


def _result(test: TestResult, difference: Floats) -> MedianTest:
    return MedianTest(**vars(test), difference=difference, agrees=difference * test.statistic > 0)
