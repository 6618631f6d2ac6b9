"""Did the answers change while the survey was in the field?"""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import finite, same_length
from turas_stats._types import Floats
from turas_stats.distributions import wald_test
from turas_stats.estimation.respondents import answered
from turas_stats.results import Result

_MIN_RESPONDENTS = 10
# Past this skewness, as with a rare answer, the autocorrelation is too far from normal to test.
_MAX_SKEWNESS = 0.5


@dataclass(frozen=True)
class Drift(Result):
    """Both p-values are two-sided, and NaN where the data allow no test."""

    trend_z: float
    trend_p: float
    autocorrelation: float
    autocorrelation_p: float


@dataclass(frozen=True)
class Autocorrelation(Result):
    estimate: float
    statistic: float
    p_value: float


def drift_tests(values: ArrayLike, weights: ArrayLike | None, order: ArrayLike) -> Drift:
    """Test the answers for a trend and for lag-1 autocorrelation over the order of interview.

    The trend is the Cochran-Armitage score on the order's mid-ranks, with a sandwich variance that
    allows for the weights. Interviews that tie in `order` are shuffled for the autocorrelation:
    their place in the file says nothing, and the file may be sorted by an answer.

    Parameters
    ----------
    values : array
        One answer for each respondent. NaN is left out.
    weights : array, optional
        One weight for each respondent. The default is equal weights.
    order : array
        When each interview took place, as a number.

    Returns
    -------
    Drift
        `trend_z`, `trend_p`, `autocorrelation` and `autocorrelation_p`.

    References
    ----------
    Cochran (1954); Armitage (1955).

    Examples
    --------
    >>> drift = drift_tests([0] * 30 + [0, 1] * 20 + [1] * 30, None, range(100))
    >>> print(f"{drift.trend_z:.1f}")
    7.3
    """
    y, w, kept = answered(values, weights)
    when = np.ravel(finite("order", order))
    same_length("order", when, "values", kept)
    dated = ~np.isnan(when[kept])
    y, w, when = y[dated], w[dated], when[kept][dated]
    if y.size < _MIN_RESPONDENTS or np.ptp(y) == 0 or np.ptp(when) == 0:
        return Drift(np.nan, np.nan, np.nan, np.nan)
    _, moment, ties = np.unique(when, return_inverse=True, return_counts=True)
    rank = (np.cumsum(ties) - ties / 2)[moment]
    terms = w * (y - np.average(y, weights=w)) * (rank - np.average(rank, weights=w))
    trend = wald_test(terms.sum(), np.linalg.norm(terms))
    # One fixed shuffle would favour the same answers in every question, so the data seed it.
    canonical = np.lexsort((y, moment))
    rng = np.random.default_rng(zlib.crc32(np.concatenate([y[canonical], ties]).tobytes()))
    shuffled = rng.permutation(canonical)
    serial = lag1_autocorrelation(y[shuffled[np.argsort(moment[shuffled], kind="stable")]])
    return Drift(float(trend.statistic), float(trend.p_value), serial.estimate, serial.p_value)


def lag1_autocorrelation(values: ArrayLike) -> Autocorrelation:
    """The correlation of each answer with the next, as R's `acf` gives it; blanks are skipped.

    The test uses its exact mean and variance over all orders of the same answers.

    Parameters
    ----------
    values : array
        The answers, in the order of interview.

    Returns
    -------
    Autocorrelation
        `estimate`, its z `statistic` and the two-sided `p_value`.

    References
    ----------
    "Drift within a wave" in docs/calculation_formulas.md.

    Examples
    --------
    >>> print(f"{lag1_autocorrelation([1, 1, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0]).estimate:.3f}")
    0.417
    """
    y, _, _ = answered(values, None)
    if y.size < 2 or np.ptp(y) == 0:
        return Autocorrelation(np.nan, np.nan, np.nan)
    u = y - y.mean()
    u /= np.linalg.norm(u)
    estimate = float(u[:-1] @ u[1:])
    skewness = np.sum(u**3) ** 2 * np.sqrt(u.size)
    if u.size < _MIN_RESPONDENTS or skewness > _MAX_SKEWNESS:
        return Autocorrelation(estimate, np.nan, np.nan)
    test = wald_test(estimate + 1 / u.size, np.sqrt(_permutation_variance(u)))
    return Autocorrelation(estimate, float(test.statistic), float(test.p_value))


def _permutation_variance(u: Floats) -> float:
    """Of Σ uᵢuᵢ₊₁ when Σu = 0 and Σu² = 1: identical, touching and separate pairs in turn."""
    n, fourth = u.size, float(np.sum(u**4))
    square = (1 - fourth) / n + (2 * (2 * fourth - 1) + (3 - 6 * fourth)) / (n * (n - 1))
    return square - 1 / n**2
