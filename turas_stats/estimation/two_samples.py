"""Standard errors of the difference of two independent estimates."""

import numpy as np

from turas_stats._checks import quiet
from turas_stats._types import Bools, Floats
from turas_stats.estimation.summary import Summary, pool, side_by_side

_WINCROSS_FEWEST = 2


def unpooled_se(a: Summary, b: Summary) -> Floats:
    """The SE of a − b, each side with its own variance."""
    return np.hypot(a.se, b.se)


@quiet
def mean_difference_error(a: Summary, b: Summary, method: str) -> tuple[Floats, Floats, Bools]:
    """The SE and degrees of freedom that a test of two means and its interval share.

    The third array says where they are Student's. A side without variance makes Welch's test far
    too ready to find a difference, so `welch` gives way there. `wincross` never does, and it
    leaves a side of under two untested.
    """
    one_is_constant = (a.sd == 0) | (b.sd == 0)
    student = (method == "student") | ((method == "welch") & one_is_constant)
    se = np.where(student, pooled_sd(a, b) * np.sqrt(1 / a.n + 1 / b.n), unpooled_se(a, b))
    df = np.where(student, a.n + b.n - 2, welch_df(a, b))
    too_few = (method == "wincross") & (np.minimum(a.n, b.n) < _WINCROSS_FEWEST)
    return se, np.where(too_few, np.nan, df), student


def pooled_se(a: Summary, b: Summary) -> Floats:
    """The SE of a − b if both come from one population."""
    return pool(side_by_side(a, b)).sd * np.sqrt(1 / a.n + 1 / b.n)


@quiet
def pooled_sd(a: Summary, b: Summary) -> Floats:
    """The SD within the two samples, each counting by its degrees of freedom."""
    df_a, df_b = np.maximum(a.n - 1, 0), np.maximum(b.n - 1, 0)
    return np.sqrt((df_a * a.sd**2 + df_b * b.sd**2) / (df_a + df_b))


@quiet
def welch_df(a: Summary, b: Summary) -> Floats:
    """The Welch-Satterthwaite degrees of freedom of a − b.

    Parameters
    ----------
    a, b : Summary
        The two estimates, of one statistic.

    Returns
    -------
    float or array
        NaN where either effective n is 1 or less.

    References
    ----------
    Welch (1947).

    Examples
    --------
    >>> print(f"{welch_df(Summary.of_mean(7.4, 1.5, 120), Summary.of_mean(7.0, 1.9, 80)):.1f}")
    142.0
    """
    part = (a.se / unpooled_se(a, b)) ** 2
    df = 1 / (part**2 / (a.n - 1) + (1 - part) ** 2 / (b.n - 1))
    return np.where(np.minimum(a.n, b.n) > 1, df, np.nan)[()]
