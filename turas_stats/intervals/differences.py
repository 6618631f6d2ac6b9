"""Confidence intervals and effect sizes for the difference of two independent estimates."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import choice, quiet, share_of
from turas_stats._types import Floats
from turas_stats.distributions import critical_value, t_interval
from turas_stats.estimation.summary import Summary, same_kind
from turas_stats.estimation.two_samples import mean_difference_error, pooled_sd, unpooled_se
from turas_stats.intervals.proportions import wilson_lower
from turas_stats.intervals.score import unstratified
from turas_stats.results import Interval

_Limits = tuple[Floats, Floats]


@quiet
def proportion_difference_interval(
    x1: ArrayLike,
    n1: ArrayLike,
    x2: ArrayLike,
    n2: ArrayLike,
    conf_level: float = 0.95,
    method: str = "newcombe",
) -> Interval:
    """The interval for x1/n1 − x2/n2 by any of `DIFFERENCE_METHODS`, clipped to [−1, 1].

    Parameters
    ----------
    x1, n1, x2, n2 : float or array
        Each group's count of yes and its effective sample size.
    conf_level : float
        The level of the interval, such as 0.95.
    method : str
        One of `DIFFERENCE_METHODS`.

    Returns
    -------
    Interval
        `lower`, `upper`, and `half_width` before any clipping.

    References
    ----------
    Newcombe (1998); Beal (1987); Mee (1984); Miettinen and Nurminen (1985); Hauck and Anderson
    (1986).

    Examples
    --------
    >>> interval = proportion_difference_interval(56, 70, 48, 80)
    >>> print(f"{interval.lower:.4f} {interval.upper:.4f}")
    0.0524 0.3339
    """
    limits = _LIMITS[choice("method", method, DIFFERENCE_METHODS)]
    z = critical_value(conf_level)
    return Interval.clipped(*limits(*share_of(x1, n1, "1"), *share_of(x2, n2, "2"), z), -1, 1)


def difference_limits(
    a: Summary,
    b: Summary,
    conf_level: float = 0.95,
    method: str = "newcombe",
    test: str | None = None,
) -> Interval:
    """The interval for a − b: `method` for shares, t for means and the unpooled z for an NPS.

    Parameters
    ----------
    a, b : Summary
        The two estimates, of one statistic.
    conf_level : float
        The level of the interval, such as 0.95.
    method : str
        For shares, one of `DIFFERENCE_METHODS`.
    test : {"welch", "student", "wincross"}, optional
        For means, the test of `compare` that the interval is to agree with.

    Returns
    -------
    Interval
        `lower`, `upper`, and `half_width` before any clipping.

    References
    ----------
    Newcombe (1998); Welch (1947).

    Examples
    --------
    >>> a, b = Summary.of_mean(7.4, 1.5, 120), Summary.of_mean(7.0, 1.9, 80)
    >>> print(f"{difference_limits(a, b).half_width:.3f}")
    0.500
    """
    same_kind(a, b)
    if a.kind.counted:
        counts = (a.value * a.n, a.n, b.value * b.n, b.n)
        return proportion_difference_interval(*counts, conf_level, method)
    if not a.kind.free_spread:
        return t_interval(a.value - b.value, unpooled_se(a, b), np.inf, conf_level)
    tests = a.kind.test_methods
    se, df, _ = mean_difference_error(a, b, choice("test", test or tests[0], tests))
    return t_interval(a.value - b.value, se, df, conf_level)


@quiet
def effect_size(a: Summary, b: Summary) -> Floats:
    """Cohen's h for proportions; otherwise his d, on the pooled SD (NaN if that is 0).

    Parameters
    ----------
    a, b : Summary
        The two estimates, of one statistic.

    Returns
    -------
    float or array
        Positive where a is the higher.

    References
    ----------
    Cohen (1988).

    Examples
    --------
    >>> print(f"{effect_size(Summary.of_proportion(0.6, 50), Summary.of_proportion(0.4, 50)):.3f}")
    0.403
    """
    same_kind(a, b)
    if a.kind.counted:
        return 2 * (np.arcsin(np.sqrt(a.value)) - np.arcsin(np.sqrt(b.value)))
    sd = pooled_sd(a, b)
    return np.where(sd > 0, (a.value - b.value) / sd, np.nan)[()]


@quiet
def odds_ratio(a: Summary, b: Summary) -> Floats:
    """The odds of a over those of b. NaN for means and NPS, and at a share of 0 or 1.

    Parameters
    ----------
    a, b : Summary
        The two estimates, of one statistic.

    Returns
    -------
    float or array

    References
    ----------
    Agresti (2013).

    Examples
    --------
    >>> print(f"{odds_ratio(Summary.of_proportion(0.6, 50), Summary.of_proportion(0.4, 50)):.2f}")
    2.25
    """
    same_kind(a, b)
    defined = a.kind.counted & (a.sd > 0) & (b.sd > 0)
    return np.where(defined, a.value * (1 - b.value) / (b.value * (1 - a.value)), np.nan)[()]


def _wald(
    p1: Floats, n1: Floats, p2: Floats, n2: Floats, z: Floats, correct: bool = False
) -> _Limits:
    margin = z * np.sqrt(p1 * (1 - p1) / n1 + p2 * (1 - p2) / n2) + correct * (1 / n1 + 1 / n2) / 2
    return p1 - p2 - margin, p1 - p2 + margin


def _anderson_hauck(p1: Floats, n1: Floats, p2: Floats, n2: Floats, z: Floats) -> _Limits:
    lower, upper = _wald(p1, n1 - 1, p2, n2 - 1, z)
    smaller = np.minimum(n1, n2)
    # One respondent gives no estimate of the variance, so no difference can be ruled out.
    return (
        np.where(smaller <= 1, -1, lower - 0.5 / smaller),
        np.where(smaller <= 1, 1, upper + 0.5 / smaller),
    )


def _beal(p1: Floats, n1: Floats, p2: Floats, n2: Floats, z: Floats, prior: float) -> _Limits:
    centre, margin = beal_centre(p1, n1, p2, n2, z, prior)
    return centre - margin, centre + margin


def beal_centre(
    p1: Floats, n1: Floats, p2: Floats, n2: Floats, z: Floats, prior: float
) -> tuple[Floats, Floats]:
    """The centre and half-width of Haldane's interval (prior 0) or Jeffreys-Perks' (prior ½)."""
    psi = ((p1 * n1 + prior) / (n1 + 2 * prior) + (p2 * n2 + prior) / (n2 + 2 * prior)) / 2
    u, v, d = (1 / n1 + 1 / n2) / 4, (1 / n1 - 1 / n2) / 4, p1 - p2
    spread, tilt = 4 * psi * (1 - psi), v * (1 - 2 * psi)
    square = u * (spread - d**2) + 2 * tilt * d + z**2 * (u**2 * spread + tilt**2)
    centre, margin = d + z**2 * tilt, z * np.sqrt(np.maximum(square, 0))
    return centre / (1 + z**2 * u), margin / (1 + z**2 * u)


def _score(p1: Floats, n1: Floats, p2: Floats, n2: Floats, z: Floats, unbiased: bool) -> _Limits:
    return unstratified(p1, n1, p2, n2, unbiased).limits(z)


def _newcombe(
    p1: Floats, n1: Floats, p2: Floats, n2: Floats, z: Floats, correct: bool = False
) -> _Limits:
    def reach(p: Floats, n: Floats) -> Floats:
        return p - wilson_lower(p, n, z, correct)

    return (
        p1 - p2 - np.hypot(reach(p1, n1), reach(1 - p2, n2)),
        p1 - p2 + np.hypot(reach(1 - p1, n1), reach(p2, n2)),
    )


_LIMITS: dict[str, Callable[..., _Limits]] = {
    "wald": _wald,
    "wald_cc": partial(_wald, correct=True),
    "haldane": partial(_beal, prior=0.0),
    "jeffreys_perks": partial(_beal, prior=0.5),
    "mee": partial(_score, unbiased=False),
    "miettinen_nurminen": partial(_score, unbiased=True),
    "newcombe": _newcombe,
    "newcombe_cc": partial(_newcombe, correct=True),
    "anderson_hauck": _anderson_hauck,
}
DIFFERENCE_METHODS = tuple(_LIMITS)
