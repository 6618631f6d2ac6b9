"""Tests across several independent estimates, which lie along the last axis."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from turas_stats._checks import finite, quiet
from turas_stats._types import Floats
from turas_stats.distributions import wald_test
from turas_stats.estimation.summary import Summary, pool
from turas_stats.results import TestResult


@dataclass(frozen=True)
class OverallTest(TestResult):
    """`df` is the columns less one; `df_within` is an F test's second df, NaN for chi-square."""

    df_within: Floats


@quiet
def overall_test(summary: Summary) -> OverallTest:
    """Do the columns differ at all? Empty columns are ignored.

    Pearson's chi-square on the effective counts for proportions; otherwise Welch's (1951) ANOVA,
    which gives way to the ordinary one where a column has no variance.

    Parameters
    ----------
    summary : Summary
        The estimates, along the last axis.

    Returns
    -------
    OverallTest
        `statistic`, `p_value`, `df`, `df_within` and the name of the `test`.

    References
    ----------
    Agresti (2013); Welch (1951).

    Examples
    --------
    >>> result = overall_test(Summary.of_proportion([0.3, 0.4, 0.5], 100))
    >>> print(f"{result.test}: {result.statistic:.3f}, p = {result.p_value:.4f}")
    Chi-square: 8.333, p = 0.0155
    """
    usable = ~np.isnan(summary.se + summary.value)
    if not summary.kind.counted:
        usable &= summary.n > 1
    value, n, sd = (np.where(usable, v, np.nan) for v in (summary.value, summary.n, summary.sd))
    columns = usable.sum(axis=-1)
    df = np.where(columns > 1, columns - 1, np.nan)
    between = _weighted_squares(value, n)
    if summary.kind.counted:
        variance = pool(summary).sd ** 2
        statistic = np.where(variance > 0, between / variance, np.nan)
        test = TestResult.of(statistic, special.chdtrc(df, statistic), df, "Chi-square")
        return OverallTest(**vars(test), df_within=np.full(df.shape, np.nan))

    precision = n / sd**2
    part = precision / np.nansum(precision, axis=-1, keepdims=True)
    imbalance = np.nansum((1 - part) ** 2 / (n - 1), axis=-1) / (columns**2 - 1)
    welch = _weighted_squares(value, precision) / df / (1 + 2 * (columns - 2) * imbalance)
    plain_df = np.nansum(n - 1, axis=-1)
    within = np.nansum((n - 1) * sd**2, axis=-1) / plain_df
    plain = np.any(sd == 0, axis=-1)
    statistic = np.where(within > 0, np.where(plain, between / df / within, welch), np.nan)
    df_within = np.where(plain, plain_df, 1 / (3 * imbalance))
    p = special.fdtrc(df, df_within, statistic)
    test = TestResult.of(statistic, p, df, np.where(plain, "ANOVA", "Welch ANOVA"))
    return OverallTest(**vars(test), df_within=np.where(np.isnan(p), np.nan, df_within))


@quiet
def trend_test(summary: Summary, scores: ArrayLike | None = None) -> TestResult:
    """Is there a straight-line trend over `scores` (0, 1, 2, … unless given)?

    Cochran (1954) and Armitage's (1955) z for proportions, and the same statistic on the pooled
    SD for means and NPS. Its sign is the slope's. It needs three estimates that are not NaN.

    Parameters
    ----------
    summary : Summary
        The estimates, along the last axis.
    scores : array, optional
        The position of each estimate, such as its date.

    Returns
    -------
    TestResult
        `statistic`, the two-sided `p_value`, `df` and the name of the `test`.

    References
    ----------
    Cochran (1954); Armitage (1955).

    Examples
    --------
    >>> result = trend_test(Summary.of_proportion([0.50, 0.46, 0.41], 400))
    >>> print(f"z = {result.statistic:.3f}, p = {result.p_value:.4f}")
    z = -2.555, p = 0.0106
    """
    count = summary.value.shape[-1]
    position = np.arange(count, dtype=float) if scores is None else finite("scores", scores)
    if position.shape[-1:] != (count,) or np.isnan(position).any():
        raise ValueError(f"scores must be {count} numbers, one an estimate, got {scores!r}")
    n = np.where(np.isnan(summary.value), np.nan, summary.n)
    offset = _centred(position, n)
    se = pool(summary).sd * np.sqrt(_weighted_squares(position, n))
    enough = np.sum(~np.isnan(n), axis=-1) >= 3
    slope = np.where(enough, np.nansum(n * offset * _centred(summary.value, n), axis=-1), np.nan)
    name = "Cochran-Armitage" if summary.kind.counted else "Linear trend"
    return wald_test(slope, se, name=name)


def _centred(values: Floats, weights: Floats) -> Floats:
    total = np.nansum(weights, axis=-1, keepdims=True)
    return values - np.nansum(weights * values, axis=-1, keepdims=True) / total


def _weighted_squares(values: Floats, weights: Floats) -> Floats:
    return np.nansum(weights * _centred(values, weights) ** 2, axis=-1)
