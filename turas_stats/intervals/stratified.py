"""A proportion, or a difference of two, adjusted for strata.

Strata lie along the last axis. One that is empty, on either side, is left out.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import choice, non_negative, numbers, quiet, refuse, share_of, whole
from turas_stats._types import Bools, Floats
from turas_stats.distributions import critical_value, wald_test
from turas_stats.estimation.summary import Summary
from turas_stats.estimation.two_samples import unpooled_se
from turas_stats.intervals.proportions import wilson_lower
from turas_stats.intervals.score import Score, unstratified
from turas_stats.results import Interval, Result

STRATIFIED_METHODS = ("score", "summary score", "mantel_haenszel")
_WEIGHT_TOLERANCE = 0.001


@dataclass(frozen=True)
class StratifiedProportion(Result):
    """`estimate` is the strata's shares averaged with `weights`."""

    estimate: Floats
    lower: Floats
    upper: Floats
    weights: Floats


@dataclass(frozen=True)
class StratifiedDifference(Result):
    """`statistic`, its two-sided `p_value` and its `se` belong to the test of `delta`."""

    estimate: Floats
    lower: Floats
    upper: Floats
    statistic: Floats
    p_value: Floats
    se: Floats
    weights: Floats


@quiet
def stratified_wilson(
    x: ArrayLike,
    n: ArrayLike,
    conf_level: float = 0.95,
    weights: ArrayLike | None = None,
    correct: bool = False,
    max_iterations: int = 10,
) -> StratifiedProportion:
    """Yan and Su's (2010) interval: the strata's Wilson limits at a reduced z, averaged.

    Give the strata's population shares as `weights` to estimate the population's proportion.
    Without them the weights are those that make the interval shortest.

    Parameters
    ----------
    x, n : array
        Each stratum's count of yes and effective sample size, along the last axis.
    conf_level : float
        The level of the interval, such as 0.95.
    weights : array, optional
        One weight for each stratum. The default makes the interval shortest.
    correct : bool
        Whether to apply the continuity correction.
    max_iterations : int
        The most rounds spent on finding the weights, when none are given.

    Returns
    -------
    StratifiedProportion
        `estimate`, `lower`, `upper` and the `weights` that were used.

    References
    ----------
    Yan and Su (2010).

    Examples
    --------
    >>> interval = stratified_wilson([9, 7], [10, 10], weights=[0.5, 0.5])
    >>> print(f"{interval.lower:.4f} {interval.upper:.4f}")
    0.5850 0.9148
    """
    whole("max_iterations", max_iterations, 1)
    z = critical_value(conf_level)
    p, size = np.atleast_1d(*share_of(x, n))
    given = np.ones(p.shape[-1]) if weights is None else non_negative("weights", weights)
    if given.shape[-1:] != p.shape[-1:]:
        raise ValueError(f"weights must be {p.shape[-1]} numbers, one a stratum, got {weights!r}")
    used = ~np.isnan(p)
    p, size, w = np.where(used, p, 0), np.where(used, size, 1), _normalised(given, used)
    variance = p * (1 - p) / size
    # With every stratum at 0% or 100% the reduction is 0/0: take its limit at equal shares.
    relative = np.where(np.sum(w * variance, -1, keepdims=True) > 0, variance, 1 / size)

    def reduced_z(w: Floats) -> Floats:
        spread = w * np.sqrt(relative)
        return z * np.linalg.norm(spread, axis=-1, keepdims=True) / spread.sum(-1, keepdims=True)

    stratum_z = reduced_z(w)
    moving = np.ones_like(stratum_z, dtype=bool)
    for _ in range(max_iterations if weights is None else 0):
        shrink = reduced_z(w) ** 2 / size
        better = _normalised((1 + shrink) ** 2 / (variance + shrink / (4 * size)), used)
        step = np.abs(better - w).sum(axis=-1, keepdims=True)
        w = np.where(moving, better, w)
        moving &= step >= _WEIGHT_TOLERANCE
    estimate, lower, short_of_one = (
        np.clip(np.sum(w * part, axis=-1), 0, 1)
        for part in (p, *(wilson_lower(share, size, stratum_z, correct) for share in (p, 1 - p)))
    )
    return StratifiedProportion(estimate, lower, 1 - short_of_one, w)


@quiet
def stratified_difference(
    x1: ArrayLike,
    n1: ArrayLike,
    x2: ArrayLike,
    n2: ArrayLike,
    conf_level: float = 0.95,
    method: str = "score",
    delta: ArrayLike = 0.0,
    sato_var: bool = True,
) -> StratifiedDifference:
    """The common difference of two proportions within strata, and a test that it is `delta`.

    `score` is Miettinen and Nurminen's (1985), with weights n1 n2 / (n1 + n2). `summary score`
    averages the midpoints of the strata's score intervals by precision (Agresti 2013).
    `mantel_haenszel` has the weights of `score` and Sato's (1989) variance, or without
    `sato_var` that of independent binomials.

    Parameters
    ----------
    x1, n1, x2, n2 : array
        Each group's count of yes and effective sample size, with strata along the last axis.
    conf_level : float
        The level of the interval, such as 0.95.
    method : {"score", "summary score", "mantel_haenszel"}
    delta : float or array
        The difference to test.
    sato_var : bool
        Whether the Mantel-Haenszel variance is Sato's or that of independent binomials.

    Returns
    -------
    StratifiedDifference
        `estimate`, `lower`, `upper`, `statistic`, `p_value`, `se` and the strata's `weights`.

    References
    ----------
    Miettinen and Nurminen (1985); Sato (1989); Agresti (2013).

    Examples
    --------
    >>> result = stratified_difference([9, 7], [10, 10], [3, 2], [10, 10])
    >>> print(f"{result.estimate:.2f}: {result.lower:.4f} {result.upper:.4f}")
    0.55: 0.2483 0.7559
    """
    choice("method", method, STRATIFIED_METHODS)
    z, null = critical_value(conf_level), null_difference(delta)
    p1, size1, p2, size2 = np.atleast_1d(*share_of(x1, n1, "1"), *share_of(x2, n2, "2"))
    used = ~np.isnan(p1 + p2)
    p1, p2 = np.where(used, p1, 0), np.where(used, p2, 0)
    size1, size2 = np.where(used, size1, 1), np.where(used, size2, 1)
    if method == "summary score":
        low, high = unstratified(p1, size1, p2, size2, unbiased=True).limits(z)
        precision = (2 * z / (high - low)) ** 2
        weights = _normalised(precision, used)
        estimate = np.sum(weights * (low + high) / 2, axis=-1)
        se = np.sqrt(np.sum(weights**2 / precision, axis=-1))
    else:
        weights = _normalised(size1 * size2 / (size1 + size2), used)
        score = Score(p1, size1, p2, size2, weights, unbiased=True)
        estimate = score.estimate
        if method == "score":
            se = score.se(null)
        elif sato_var:
            se = _sato_se(p1, size1, p2, size2, used, estimate)
        else:
            each = unpooled_se(Summary.of_proportion(p1, size1), Summary.of_proportion(p2, size2))
            se = np.linalg.norm(weights * each, axis=-1)
    low, high = score.limits(z) if method == "score" else (estimate - z * se, estimate + z * se)
    interval, test = Interval.clipped(low, high, -1, 1), wald_test(estimate - null, se)
    return StratifiedDifference(
        estimate, interval.lower, interval.upper, test.statistic, test.p_value, se, weights
    )


def null_difference(delta: ArrayLike) -> Floats:
    null = numbers("delta", delta)
    refuse("delta", null, ~(np.abs(null) < 1), "above -1 and below 1")
    return null


def _sato_se(p1: Floats, n1: Floats, p2: Floats, n2: Floats, used: Bools, d: Floats) -> Floats:
    weight = used * n1 * n2 / (n1 + n2)
    tilt = np.sum(weight * (n1 * p2 - n2 * p1 + (n2 - n1) / 2) / (n1 + n2), axis=-1)
    discord = np.sum(weight * (p1 * (1 - p2) + p2 * (1 - p1)) / 2, axis=-1)
    # Where the two sums cancel, what is left is rounding and not variance.
    total = d * tilt + discord
    return np.sqrt(np.where(total < 1e-12 * discord, 0, total)) / weight.sum(axis=-1)


def _normalised(weights: Floats, used: Bools) -> Floats:
    kept = np.where(used, weights, 0)
    return kept / kept.sum(axis=-1, keepdims=True)
