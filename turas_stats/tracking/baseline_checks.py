"""One-sided checks of a wave against its baseline, and their power.

Everything is worked out for a drop; a rise is the drop of the mirror image.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from turas_stats._checks import choice, level, quiet, refuse
from turas_stats._roots import find_roots
from turas_stats._types import Bools, Floats
from turas_stats.distributions import lower_tail, upper_quantile
from turas_stats.estimation.kinds import STATISTIC_KINDS
from turas_stats.estimation.summary import Summary, same_kind
from turas_stats.estimation.two_samples import pooled_se, unpooled_se
from turas_stats.intervals.proportions import wilson_lower
from turas_stats.results import Result
from turas_stats.tracking.thresholds import DIRECTIONS, away_from_ends, is_whole, predictive_check

REGRESSION_METHODS = ("two_sample", "fixed_baseline", "wilson", "predictive")
_WITHOUT_COUNTS = {"wilson": "fixed_baseline", "predictive": "two_sample"}
EXACT_BASELINE_METHODS = ("fixed_baseline", "wilson")  # these leave out the baseline's own error
LOWEST = {name: kind.limits[0] for name, kind in STATISTIC_KINDS.items()}
_ROUNDING = 1e-12


@dataclass(frozen=True)
class RegressionCheck(Result):
    """`shortfall` is positive when failing; `z` has the sign of the change; p is one-sided.

    `threshold` is NaN where no verdict is possible, and `detectable_change` where no change
    within the scale would be found with the power asked for.
    """

    threshold: Floats
    shortfall: Floats
    z: Floats
    p_value: Floats
    failed: Bools
    detectable_change: Floats


@quiet
def regression_check(
    baseline: Summary,
    current: Summary,
    direction: str = "drop",
    alpha: float = 0.05,
    method: str = "two_sample",
    df: ArrayLike | None = None,
    power: float = 0.8,
) -> RegressionCheck:
    """Has `current` dropped (or risen) from `baseline` by more than sampling error explains?

    `two_sample` allows for both waves' error: the pooled SE for proportions and NPS, Welch's for
    means. `fixed_baseline` and `wilson` take the baseline as known. `predictive` uses the
    beta-binomial. For a mean or an NPS, `wilson` is `fixed_baseline` and `predictive` is
    `two_sample`. With `df`, t replaces z.

    Parameters
    ----------
    baseline, current : Summary
        The earlier estimate and the new one.
    direction : {"drop", "rise"}
        The change to watch for.
    alpha : float
        The one-sided chance that an unchanged wave fails.
    method : str
        One of `REGRESSION_METHODS`.
    df : float or array, optional
        The degrees of freedom, if t is to replace z.
    power : float
        The chance with which `detectable_change` would be caught.

    Returns
    -------
    RegressionCheck
        `threshold`, `failed`, `shortfall`, `z`, `p_value` and `detectable_change`.

    References
    ----------
    Wilson (1927); Gelman and others (2013).

    Examples
    --------
    >>> before, now = Summary.of_proportion(0.951, 1000), Summary.of_proportion(0.87, 100)
    >>> check = regression_check(before, now, method="fixed_baseline")
    >>> print(f"{check.threshold:.4f} {check.z:.2f} {check.failed}")
    0.9155 -3.75 True
    """
    same_kind(baseline, current)
    rule = Rule.of(baseline, method, alpha, df)
    before, now = facing(baseline, direction), facing(current, direction)
    margin, z, p_value = rule.apply(before, now)
    shortfall = before.value - margin - now.value
    shortfall = np.where(np.abs(shortfall) < _ROUNDING, 0, shortfall)
    sign = 1 if direction == "drop" else -1
    return RegressionCheck(
        threshold=baseline.value - sign * margin,
        shortfall=shortfall,
        z=sign * z,
        p_value=p_value,
        failed=shortfall > 0,
        detectable_change=rule.detectable_drop(before, now, margin, power),
    )


def facing(summary: Summary, direction: str) -> Summary:
    """The summary itself for a drop, and its mirror image for a rise."""
    if choice("direction", direction, DIRECTIONS) == "drop":
        return summary
    # The share who said yes turns into the share who said no; any other value changes its sign.
    value = 1 - summary.value if summary.kind.counted else -summary.value
    return replace(summary, value=value, promoters=summary.detractors, detractors=summary.promoters)


def moved_to(summary: Summary, value: Floats) -> Summary:
    """A mean keeps its SD. An NPS keeps its passives, while there are others left to move."""
    kind = summary.kind
    if kind.free_spread:
        return replace(summary, value=value)
    mean = value / kind.scale
    decided = np.maximum((summary.sd**2 + summary.value**2) / kind.scale**2, np.abs(mean))
    return Summary.of_moments(kind.name, mean, decided - mean**2, summary.n)


@dataclass(frozen=True)
class Rule:
    """How far below the baseline a wave may fall and still pass."""

    method: str
    alpha: float
    df: ArrayLike

    @classmethod
    def of(cls, kind: Summary, method: str, alpha: float, df: ArrayLike | None = None) -> "Rule":
        choice("method", method, REGRESSION_METHODS)
        refuse("alpha", alpha, level("alpha", alpha) > 0.5, "at most 0.5")
        if not kind.kind.counted:
            method = _WITHOUT_COUNTS.get(method, method)
        return cls(method, alpha, np.inf if df is None else df)

    @quiet
    def apply(self, before: Summary, now: Summary) -> tuple[Floats, Floats, Floats]:
        """The fall that is allowed, the z of the change, and its one-sided p-value."""
        critical = upper_quantile(self.alpha, self.df)
        if self.method == "predictive":
            # Counts have no t form, so both samples shrink instead (Korn and Graubard 1998).
            scale = np.where(critical == 0, 1, upper_quantile(self.alpha) / critical) ** 2
            sizes = (before.n * scale, now.n * scale)
            threshold, p = predictive_check(before.value, sizes[0], now.value, sizes[1], self.alpha)
            z = special.ndtri(np.clip(p, 1e-300, 1 - 1e-16))
            return np.maximum(before.value - threshold, 0), z, p
        centre = before.value
        if self.method == "two_sample":
            se = unpooled_se(before, now) if before.kind.free_spread else pooled_se(before, now)
        else:
            sd = before.sd
            if before.kind.counted:
                centre = away_from_ends(before.value, before.n, critical)
                sd = moved_to(before, centre).sd
            se = sd / np.sqrt(now.n)
        threshold = centre - critical * se
        if self.method == "wilson":
            threshold = wilson_lower(centre, now.n, critical)
            # This threshold is the share that lies z of its own SEs below the baseline.
            se = np.where(now.sd > 0, now.se, se)
        change = now.value - centre
        # Without variance an unchanged wave passes, but a changed one cannot be judged.
        judged = (se > 0) | (np.abs(change) < _ROUNDING)
        margin = np.where(judged, np.maximum(before.value - threshold, 0), np.nan)
        z = np.where(se > 0, change / se, np.nan)
        return margin, z, lower_tail(z, self.df)

    def spread(self, before: Summary, now: Summary) -> Floats:
        """The SD of the observed change, counting the baseline's error if the method does."""
        return now.se if self.method in EXACT_BASELINE_METHODS else unpooled_se(before, now)

    @quiet
    def power(self, before: Summary, now: Summary) -> Floats:
        """The chance of failing if both values are the true ones, by the normal approximation."""
        margin = self._as_continuous(self.apply(before, now)[0], now)
        return lower_tail((before.value - now.value - margin) / self.spread(before, now), self.df)

    def _as_continuous(self, margin: Floats, now: Summary) -> Floats:
        """A threshold that is a whole count acts like one half a count lower."""
        whole_count = (self.method == "predictive") & is_whole(now.n)
        return margin + np.where(whole_count, 0.5, 0) / now.n

    @quiet
    def detectable_drop(
        self, before: Summary, now: Summary, margin: Floats, power: float, moving: bool = True
    ) -> Floats:
        """The smallest true drop that fails the check with probability `power`.

        Unless `moving` is false, a two-sample margin follows the drop through the pooled SE.
        """
        surplus = upper_quantile(1 - level("power", power), self.df)
        margin = self._as_continuous(margin, now)
        if before.kind.free_spread:
            drop = margin + surplus * self.spread(before, now)
            return np.where(drop > 0, drop, np.nan)

        def excess(drop: Floats, fixed: Floats, z: Floats, extra: Floats, *both: Floats) -> Floats:
            a, b = Summary(before.statistic, *both[:5]), Summary(before.statistic, *both[5:])
            b = moved_to(b, a.value - drop)
            allowed = z * pooled_se(a, b) if moving and self.method == "two_sample" else fixed
            return drop - allowed - extra * self.spread(a, b)

        room = before.value - LOWEST[before.statistic]
        critical = upper_quantile(self.alpha, self.df)
        room, *cells = np.broadcast_arrays(
            room, margin, critical, surplus, *before.parts, *now.parts
        )
        # Without variance a drop of exactly 0 is a root too, so start just above it.
        drop = find_roots(excess, np.minimum(room, _ROUNDING), room, *cells)
        return np.where(drop > _ROUNDING, drop, np.nan)
