"""Sample size, power and thresholds for the next wave.

Sample sizes are interviews, which the design effect turns into an effective n. Each function
plans for the very check that `regression_check` makes with the same `method`.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import finite, level, positive, quiet, refuse, shares
from turas_stats._types import Bools, Floats
from turas_stats.distributions import critical_value
from turas_stats.estimation.summary import Summary
from turas_stats.results import Result
from turas_stats.tracking.baseline_checks import LOWEST, Rule, facing, moved_to
from turas_stats.tracking.thresholds import is_whole

LARGEST_SAMPLE = 2**23  # past about 8 million interviews a plan counts as out of reach


@dataclass(frozen=True)
class Baseline:
    """What is known, or assumed, of a measure. The planning functions read a number as a share.

    `n` is the interviews behind it. Without one, the baseline wave is still to come and will be
    as large as the wave after it. `deff` is the design effect of both waves.
    """

    per_respondent: Summary
    n: Floats | None
    deff: Floats

    @classmethod
    def proportion(cls, p: ArrayLike, n: ArrayLike | None = None, deff: ArrayLike = 1) -> Self:
        return cls.of(Summary.of_proportion(p, 1), n, deff)

    @classmethod
    def mean(
        cls, mean: ArrayLike, sd: ArrayLike, n: ArrayLike | None = None, deff: ArrayLike = 1
    ) -> Self:
        return cls.of(Summary.of_mean(mean, sd, 1), n, deff)

    @classmethod
    def nps(
        cls,
        promoters: ArrayLike,
        detractors: ArrayLike,
        n: ArrayLike | None = None,
        deff: ArrayLike = 1,
    ) -> Self:
        return cls.of(Summary.of_nps(promoters, detractors, 1), n, deff)

    @classmethod
    def of(cls, summary: Summary, n: ArrayLike | None = None, deff: ArrayLike = 1) -> Self:
        """From a summary's value and spread; its own n is not used."""
        return cls(summary, None if n is None else positive("n", n), positive("deff", deff))

    def waves(self, n: ArrayLike, direction: str = "drop") -> tuple[Summary, Summary]:
        """The baseline and an unchanged wave of n interviews, mirrored for a rise."""
        summary, size = facing(self.per_respondent, direction), positive("n", n)
        before = replace(summary, n=(size if self.n is None else self.n) / self.deff)
        return before, replace(summary, n=size / self.deff)

    def can_move(self, change: ArrayLike, direction: str) -> Bools:
        """Whether the scale has room for a change this large."""
        summary = facing(self.per_respondent, direction)
        return ~(summary.value - positive("change", change) < LOWEST[summary.statistic] - 1e-12)


@dataclass(frozen=True)
class Plan(Result):
    """A wave of `n` fails beyond `threshold`: with chance `alpha` if nothing changed, and with
    chance `power` after a true `change`. NaN marks what is out of reach."""

    n: Floats
    effective_n: Floats
    threshold: Floats
    alpha: Floats
    change: Floats
    power: float


def margin_of_error(baseline: Baseline | float, n: ArrayLike, conf_level: float = 0.95) -> Floats:
    """z × SD / √(n / DEFF); NaN for a measure without spread.

    Parameters
    ----------
    baseline : Baseline or float
        What is known of the measure. A number is read as a share.
    n : float or array
        The interviews in the next wave.
    conf_level : float
        The level of the interval, such as 0.95.

    Returns
    -------
    float or array
        In the measure's units.

    References
    ----------
    Kish (1965).

    Examples
    --------
    >>> print(f"{margin_of_error(0.5, 1000):.3f}")
    0.031
    """
    se = _known(baseline).waves(n)[1].se
    return critical_value(conf_level) * np.where(se > 0, se, np.nan)


def sample_size_for_margin(
    baseline: Baseline | float, margin: ArrayLike, conf_level: float = 0.95
) -> Floats:
    """The interviews for a margin of error: DEFF × (z × SD / margin)², rounded up.

    Parameters
    ----------
    baseline : Baseline or float
        What is known of the measure. A number is read as a share.
    margin : float or array
        The margin of error that is wanted, in the measure's units.
    conf_level : float
        The level of the interval, such as 0.95.

    Returns
    -------
    float or array
        A whole number of interviews.

    References
    ----------
    Kish (1965).

    Examples
    --------
    >>> sample_size_for_margin(0.95, [0.05, 0.02])
    array([ 73., 457.])
    """
    needed = (margin_of_error(baseline, 1, conf_level) / positive("margin", margin)) ** 2
    return np.ceil(needed * (1 - 1e-12))


def power_to_detect(
    baseline: Baseline | float,
    n: ArrayLike,
    change: ArrayLike,
    alpha: float = 0.05,
    method: str = "two_sample",
    direction: str = "drop",
) -> Floats:
    """The chance that a wave of n fails its check after a true drop (or rise) of `change`.

    Parameters
    ----------
    baseline : Baseline or float
        What is known of the measure. A number is read as a share.
    n : float or array
        The interviews in the next wave.
    change : float or array
        The size of the true change, above 0, in the measure's units.
    alpha : float
        The one-sided chance that an unchanged wave fails.
    method : str
        The check to plan for: one of `REGRESSION_METHODS`.
    direction : {"drop", "rise"}
        The change to watch for.

    Returns
    -------
    float or array
        From 0 to 1.

    References
    ----------
    Cohen (1988).

    Examples
    --------
    >>> print(f"{power_to_detect(0.95, 100, 0.05, method='fixed_baseline'):.2f}")
    0.68
    """
    known, size = _known(baseline), positive("change", change)
    refuse(
        "change", size, ~known.can_move(size, direction), f"a {direction} the scale has room for"
    )
    before, now = known.waves(n, direction)
    return Rule.of(before, method, alpha).power(before, moved_to(now, now.value - size))[()]


def sample_size_for_power(
    baseline: Baseline | float,
    change: ArrayLike,
    power: float = 0.8,
    alpha: float = 0.05,
    method: str = "two_sample",
    direction: str = "drop",
) -> Floats:
    """The fewest interviews with that power; NaN if none will do, as after too small a baseline.

    Parameters
    ----------
    baseline : Baseline or float
        What is known of the measure. A number is read as a share.
    change : float or array
        The size of the true change, above 0, in the measure's units.
    power : float
        The chance of catching a real change.
    alpha : float
        The one-sided chance that an unchanged wave fails.
    method : str
        The check to plan for: one of `REGRESSION_METHODS`.
    direction : {"drop", "rise"}
        The change to watch for.

    Returns
    -------
    float or array
        A whole number of interviews.

    References
    ----------
    Cohen (1988).

    Examples
    --------
    >>> [int(sample_size_for_power(0.95, 0.05, method=m)) for m in ("fixed_baseline", "two_sample")]
    [150, 343]
    """
    refuse("power", power, level("power", power) <= level("alpha", alpha), "above alpha")

    def enough(n: ArrayLike, by: str = method) -> Bools:
        return power_to_detect(baseline, n, change, alpha, by, direction) >= power

    # The predictive check costs time in proportion to n, and agrees with two_sample at such sizes.
    reachable = enough(LARGEST_SAMPLE, "two_sample" if method == "predictive" else method)
    high = np.where(reachable, 2.0, np.nan)
    while (short := (high < LARGEST_SAMPLE) & ~enough(high)).any():
        high = np.where(short, 2 * high, high)
    low = high / 2
    while np.any(high - low > 1):
        middle = np.ceil((low + high) / 2)
        works = enough(middle)
        low, high = np.where(works, low, middle), np.where(works, middle, high)
    return high[()]


def plan_sample_size_first(
    baseline: Baseline | float,
    n: ArrayLike,
    alpha: float = 0.05,
    method: str = "two_sample",
    direction: str = "drop",
    power: float = 0.8,
) -> Plan:
    """The budget is fixed: find the threshold, and the smallest change that would be detected.

    Parameters
    ----------
    baseline : Baseline or float
        What is known of the measure. A number is read as a share.
    n : float or array
        The interviews in the next wave.
    alpha : float
        The one-sided chance that an unchanged wave fails.
    method : str
        The check to plan for: one of `REGRESSION_METHODS`.
    direction : {"drop", "rise"}
        The change to watch for.
    power : float
        The chance of catching a real change.

    Returns
    -------
    Plan
        `n`, `effective_n`, `threshold`, `alpha`, `change` and `power`.

    References
    ----------
    "Planning" in docs/calculation_formulas.md.

    Examples
    --------
    >>> print(f"{plan_sample_size_first(0.951, 100, method='wilson').threshold:.4f}")
    0.9021
    """
    known = _known(baseline)
    before, now = known.waves(n, direction)
    rule = Rule.of(before, method, alpha)
    margin = rule.apply(before, now)[0]
    change = rule.detectable_drop(before, now, margin, power)
    if rule.method == "two_sample":
        # A pooled SE moves with the result, so solve for the result that only just fails.
        margin = rule.detectable_drop(before, now, margin, 0.5)
    threshold = known.per_respondent.value + (-margin if direction == "drop" else margin)
    return Plan(positive("n", n), now.n, threshold, np.asarray(alpha), change, power)


def plan_confidence_first(
    baseline: Baseline | float,
    change: ArrayLike,
    power: float = 0.8,
    alpha: float = 0.05,
    method: str = "two_sample",
    direction: str = "drop",
) -> Plan:
    """The change that matters and both error rates are fixed: find the sample and its threshold.

    Parameters
    ----------
    baseline : Baseline or float
        What is known of the measure. A number is read as a share.
    change : float or array
        The size of the true change, above 0, in the measure's units.
    power : float
        The chance of catching a real change.
    alpha : float
        The one-sided chance that an unchanged wave fails.
    method : str
        The check to plan for: one of `REGRESSION_METHODS`.
    direction : {"drop", "rise"}
        The change to watch for.

    Returns
    -------
    Plan
        `n`, `effective_n`, `threshold`, `alpha`, `change` and `power`.

    References
    ----------
    "Planning" in docs/calculation_formulas.md.

    Examples
    --------
    >>> print(f"{plan_confidence_first(Baseline.nps(0.5, 0.15, deff=1.3), change=5).n:.0f}")
    3499
    """
    n = sample_size_for_power(baseline, change, power, alpha, method, direction)
    plan = plan_sample_size_first(baseline, n, alpha, method, direction, power)
    return replace(plan, change=positive("change", change))


@quiet
def plan_threshold_first(
    baseline: Baseline | float,
    n: ArrayLike,
    threshold: ArrayLike,
    method: str = "two_sample",
    direction: str = "drop",
    power: float = 0.8,
) -> Plan:
    """The budget and the threshold are fixed: find how often an unchanged wave would fail.

    Parameters
    ----------
    baseline : Baseline or float
        What is known of the measure. A number is read as a share.
    n : float or array
        The interviews in the next wave.
    threshold : float or array
        The pass mark, in the measure's units.
    method : str
        The check to plan for: one of `REGRESSION_METHODS`.
    direction : {"drop", "rise"}
        The change to watch for.
    power : float
        The chance of catching a real change.

    Returns
    -------
    Plan
        `n`, `effective_n`, `threshold`, `alpha`, `change` and `power`.

    References
    ----------
    "Planning" in docs/calculation_formulas.md.

    Examples
    --------
    >>> print(f"{plan_threshold_first(0.951, 100, threshold=0.951).alpha:.2f}")
    0.50
    """
    known = _known(baseline)
    before, now = known.waves(n, direction)
    limit, (low, high) = finite("threshold", threshold), before.kind.limits
    refuse("threshold", limit, (limit < low) | (limit > high), f"between {low:g} and {high:g}")
    margin = (known.per_respondent.value - limit) * (1 if direction == "drop" else -1)
    rule, failing = Rule.of(before, method, 0.05), before.value - margin
    if rule.method == "predictive":
        # The threshold itself passes, so the best result that fails is a count below it.
        below = np.where(
            is_whole(now.n), np.ceil(failing * now.n - 1e-9) - 1, failing * now.n - 0.5
        )
        failing = np.maximum(below, 0) / now.n
    alpha = rule.apply(before, moved_to(now, failing))[2]
    change = rule.detectable_drop(before, now, margin, power, moving=False)
    return Plan(positive("n", n), now.n, limit, alpha, change, power)


def _known(baseline: Baseline | float) -> Baseline:
    if isinstance(baseline, Baseline):
        return baseline
    return Baseline.proportion(shares("baseline", baseline))
