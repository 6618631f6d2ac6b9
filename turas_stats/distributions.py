"""Student's t and, at infinite degrees of freedom, the normal: limits and tests from an SE."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from turas_stats._checks import finite, level, non_negative, numbers, quiet
from turas_stats._types import Floats
from turas_stats.results import Interval, TestResult


def upper_quantile(tail: float, df: ArrayLike = np.inf) -> Floats:
    """The z or t that is exceeded with probability `tail`; NaN without degrees of freedom."""
    freedom = numbers("df", df)
    return -np.where(freedom == np.inf, special.ndtri(tail), special.stdtrit(freedom, tail))[()]


def lower_tail(statistic: ArrayLike, df: ArrayLike = np.inf) -> Floats:
    freedom = numbers("df", df)
    return np.where(freedom == np.inf, special.ndtr(statistic), special.stdtr(freedom, statistic))


def critical_value(conf_level: float, df: ArrayLike = np.inf) -> Floats:
    """The two-sided z, or t where `df` is finite.

    Parameters
    ----------
    conf_level : float
        The level of the interval, such as 0.95.
    df : float or array
        The degrees of freedom; infinite for z.

    Returns
    -------
    float or array
        The number of standard errors on each side of an estimate.

    References
    ----------
    "One mean" in docs/calculation_formulas.md.

    Examples
    --------
    >>> critical_value(0.95, [np.inf, 10]).round(3)
    array([1.96 , 2.228])
    """
    return upper_quantile((1 - level("conf_level", conf_level)) / 2, df)


@quiet
def t_interval(
    value: ArrayLike, se: ArrayLike, df: ArrayLike, conf_level: float = 0.95
) -> Interval:
    """value ± t × SE: a z interval where `df` is infinite, NaN where it is 0 or less.

    Parameters
    ----------
    value : float or array
        The estimate.
    se : float or array
        The standard error.
    df : float or array
        The degrees of freedom; infinite for z.
    conf_level : float
        The level of the interval, such as 0.95.

    Returns
    -------
    Interval
        `lower`, `upper`, and `half_width` before any clipping.

    References
    ----------
    "One mean" in docs/calculation_formulas.md.

    Examples
    --------
    >>> print(f"{t_interval(7.2, 0.1, 99).lower:.3f}")
    7.002
    """
    centre = finite("value", value)
    half_width = critical_value(conf_level, df) * non_negative("se", se) + 0 * centre
    return Interval(centre - half_width, centre + half_width, half_width)


@quiet
def wald_test(
    difference: ArrayLike, se: ArrayLike, df: ArrayLike = np.inf, name: ArrayLike | None = None
) -> TestResult:
    """Two-sided test of difference / SE against t or z. An SE of 0 leaves nothing to test.

    Parameters
    ----------
    difference : float or array
        The estimate whose true value may be 0.
    se : float or array
        The standard error.
    df : float or array
        The degrees of freedom; infinite for z.
    name : str or array, optional
        What the result calls the test.

    Returns
    -------
    TestResult
        `statistic`, the two-sided `p_value`, `df` and the name of the `test`.

    References
    ----------
    Agresti (2013).

    Examples
    --------
    >>> print(f"{wald_test(0.05, 0.02).p_value:.4f}")
    0.0124
    """
    error = non_negative("se", se)
    statistic = np.where(error > 0, finite("difference", difference) / error, np.nan)
    if name is None:
        name = np.where(np.isinf(numbers("df", df)), "Wald z", "Wald t")
    return TestResult.of(statistic, 2 * lower_tail(-np.abs(statistic), df), df, name)
