"""Confidence intervals for one proportion. Counts may be fractional, as effective counts are."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from turas_stats._checks import choice, level, quiet, share_of
from turas_stats._roots import find_roots
from turas_stats._types import Floats
from turas_stats.distributions import upper_quantile
from turas_stats.results import Interval


@quiet
def proportion_interval(
    x: ArrayLike, n: ArrayLike, conf_level: float = 0.95, method: str = "wilson"
) -> Interval:
    """The interval for x successes in n, by any of `PROPORTION_METHODS`, clipped to [0, 1].

    A name that ends in `_cc` adds a continuity correction.

    Parameters
    ----------
    x : float or array
        The count who said yes. On weighted data it is the share times the effective n.
    n : float or array
        The effective sample size.
    conf_level : float
        The level of the interval, such as 0.95.
    method : str
        One of `PROPORTION_METHODS`.

    Returns
    -------
    Interval
        `lower`, `upper`, and `half_width` before any clipping.

    References
    ----------
    Wilson (1927); Clopper and Pearson (1934); Lancaster (1961); Agresti and Coull (1998); Brown,
    Cai and DasGupta (2001).

    Examples
    --------
    >>> interval = proportion_interval(81, 263)
    >>> print(f"{interval.lower:.4f} {interval.upper:.4f}")
    0.2553 0.3662
    """
    lower_limit = _LOWER_LIMITS[choice("method", method, PROPORTION_METHODS)]
    tail = (1 - level("conf_level", conf_level)) / 2
    p, size = share_of(x, n)
    # Every method treats successes and failures alike, so one limit mirrors the other.
    return Interval.clipped(lower_limit(p, size, tail), 1 - lower_limit(1 - p, size, tail), 0, 1)


def wilson_lower(p: Floats, n: Floats, z: Floats, correct: bool = False) -> Floats:
    """The share that `p` exceeds by z of that share's own standard errors."""
    if correct:
        p = np.maximum(p - 0.5 / n, 0)
    spread = z * np.sqrt(p * (1 - p) / n + z**2 / (4 * n**2))
    return np.where(p == 0, 0.0, (p + z**2 / (2 * n) - spread) / (1 + z**2 / n))


def _wald(p: Floats, n: Floats, tail: float, correct: bool = False) -> Floats:
    return p - upper_quantile(tail) * np.sqrt(p * (1 - p) / n) - correct * 0.5 / n


def _wilson(p: Floats, n: Floats, tail: float, correct: bool = False) -> Floats:
    return wilson_lower(p, n, upper_quantile(tail), correct)


def _agresti_coull(p: Floats, n: Floats, tail: float) -> Floats:
    added = upper_quantile(tail) ** 2
    return _wald((p * n + added / 2) / (n + added), n + added, tail)


def _clopper_pearson(p: Floats, n: Floats, tail: float) -> Floats:
    return np.where(p == 0, 0.0, special.betaincinv(p * n, (1 - p) * n + 1, tail))


def _jeffreys(p: Floats, n: Floats, tail: float) -> Floats:
    lower = special.betaincinv(p * n + 0.5, (1 - p) * n + 0.5, tail)
    # The limit is 0 at x = 0, and a sliver of a weighted count must not lift it above p.
    return np.where(p * n < 0.5, np.minimum(lower, p), lower)


def _mid_p(p: Floats, n: Floats, tail: float) -> Floats:
    """Solve P(X > x) + P(X = x) / 2 = tail; incomplete betas carry it to fractional counts."""

    def excess(share: Floats, yes: Floats, no: Floats) -> Floats:
        beyond = np.where(no > 0, special.betainc(yes + 1, no, share), 0)
        return (special.betainc(yes, no + 1, share) + beyond) / 2 - tail

    # P(X ≥ x) is between one and two times the tail at the root; the slack absorbs rounding.
    low = np.maximum(_clopper_pearson(p, n, tail) - 1e-9, 0)
    high = np.minimum(_clopper_pearson(p, n, 2 * tail) + 1e-9, 1)
    return np.where(p == 0, 0.0, find_roots(excess, low, high, p * n, (1 - p) * n))


_LOWER_LIMITS: dict[str, Callable[[Floats, Floats, float], Floats]] = {
    "wald": _wald,
    "wald_cc": partial(_wald, correct=True),
    "wilson": _wilson,
    "wilson_cc": partial(_wilson, correct=True),
    "agresti_coull": _agresti_coull,
    "clopper_pearson": _clopper_pearson,
    "jeffreys": _jeffreys,
    "mid_p": _mid_p,
}
PROPORTION_METHODS = tuple(_LOWER_LIMITS)
