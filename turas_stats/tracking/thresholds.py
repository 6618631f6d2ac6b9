"""One-sided bounds, and the thresholds a later sample's share is held to."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from turas_stats._checks import bases, choice, level, positive, quiet, shares
from turas_stats._types import Bools, Floats
from turas_stats.distributions import upper_quantile
from turas_stats.intervals.proportions import wilson_lower

DIRECTIONS = ("drop", "rise")
_JEFFREYS = 0.5


@quiet
def one_sided_bound(
    p: ArrayLike,
    n: ArrayLike,
    conf_level: float = 0.95,
    method: str = "wilson",
    side: str = "lower",
) -> Floats:
    """The one-sided `wilson` or `normal` confidence bound of a share.

    Parameters
    ----------
    p : float or array
        The share, from 0 to 1.
    n : float or array
        The effective sample size.
    conf_level : float
        The one-sided level.
    method : {"wilson", "normal"}
    side : {"lower", "upper"}

    Returns
    -------
    float or array
        A share from 0 to 1.

    References
    ----------
    Wilson (1927).

    Examples
    --------
    >>> one_sided_bound([0.951, 1.0], 100).round(4)
    array([0.9021, 0.9737])
    """
    share, size = shares("p", p), bases("n", n)
    if choice("side", side, ("lower", "upper")) == "upper":
        return 1 - one_sided_bound(1 - share, size, conf_level, method)
    z = upper_quantile(1 - level("conf_level", conf_level))
    if choice("method", method, ("wilson", "normal")) == "wilson":
        return (wilson_lower(share, size, z) + 0 * size)[()]
    return np.clip(share - z * np.sqrt(share * (1 - share) / size), 0, 1)


def effective_baseline(p: ArrayLike, n: ArrayLike, conf_level: float = 0.95) -> Floats:
    """The share itself, or its one-sided Wilson bound where 0% or 100% leaves no variance.

    Parameters
    ----------
    p : float or array
        The share, from 0 to 1.
    n : float or array
        The effective sample size.
    conf_level : float
        The one-sided level.

    Returns
    -------
    float or array
        A share above 0 and below 1.

    References
    ----------
    Wilson (1927).

    Examples
    --------
    >>> effective_baseline([0.951, 1.0], 1000).round(4)
    array([0.951 , 0.9973])
    """
    share = shares("p", p)
    return away_from_ends(share, bases("n", n), upper_quantile(1 - level("conf_level", conf_level)))


def away_from_ends(p: Floats, n: Floats, z: Floats) -> Floats:
    perfect = wilson_lower(np.ones(()), n, z)
    return np.where(p == 1, perfect, np.where(p == 0, 1 - perfect, p))[()]


def rule_of_three(n: ArrayLike) -> Floats:
    """1 − 3/n: about the 95% lower bound after n successes in n (Hanley and Lippman-Hand 1983).

    Parameters
    ----------
    n : float or array
        The sample size.

    Returns
    -------
    float or array
        A share from 0 to 1.

    References
    ----------
    Hanley and Lippman-Hand (1983).

    Examples
    --------
    >>> rule_of_three([100, 1000])
    array([0.97 , 0.997])
    """
    return np.maximum(1 - 3 / positive("n", n), 0)


def normal_approximation_holds(p: ArrayLike, n: ArrayLike, least: float = 10) -> Bools:
    """Whether both n p and n (1 − p) reach `least`: 10 for an interval, 5 for a test.

    Parameters
    ----------
    p : float or array
        The share, from 0 to 1.
    n : float or array
        The effective sample size.
    least : float
        The fewest respondents that each answer must have.

    Returns
    -------
    bool or array of bool

    References
    ----------
    Brown, Cai and DasGupta (2001), on how far such rules can be trusted.

    Examples
    --------
    >>> normal_approximation_holds(0.95, [100, 200])
    array([False,  True])
    """
    share = shares("p", p)
    return np.minimum(share, 1 - share) * bases("n", n) >= least - 1e-9


def is_whole(count: Floats | float) -> Bools:
    return np.abs(count - np.round(count)) <= 1e-6


def predictive_check(
    p0: Floats, n0: Floats, p: Floats, n: Floats, alpha: float
) -> tuple[Floats, Floats]:
    """The lowest share that passes, and the chance of `p` or less, under the beta-binomial.

    That is the posterior predictive of a sample of n, after Jeffreys' prior has met the baseline.
    """
    cells = np.stack(np.broadcast_arrays(p0, n0, p, n), axis=-1)
    filled = ~np.isnan(cells).any(axis=-1)
    outcome = np.full((*filled.shape, 2), np.nan)
    outcome[filled] = np.reshape([_predictive(alpha, *cell) for cell in cells[filled]], (-1, 2))
    return outcome[..., 0], outcome[..., 1]


def _predictive(alpha: float, p0: float, n0: float, p: float, n: float) -> tuple[float, float]:
    trials = max(1, round(n))
    a, b = _JEFFREYS + p0 * n0, _JEFFREYS + (1 - p0) * n0
    k = np.arange(trials)
    log_ratio = np.log((trials - k) * (a + k) / ((k + 1) * (b + trials - k - 1)))
    chances = special.softmax(np.concatenate([[0], np.cumsum(log_ratio)]))
    cumulative = np.cumsum(chances)
    passing = float(np.searchsorted(cumulative, alpha, side="right"))
    if not is_whole(n):
        # A weighted share falls between counts, and stands for the nearest.
        passing = max(passing - 0.5, 0)
    seen = int(p * trials + 0.5)
    # Near 1 a running total is mostly rounding error, so the other tail is summed there.
    tail = cumulative[seen] if cumulative[seen] < 0.5 else 1 - chances[seen + 1 :].sum()
    return passing / trials, tail
