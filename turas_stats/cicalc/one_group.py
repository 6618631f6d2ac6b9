"""One proportion's interval, from a vector of yes/no answers or the name of a column of `data`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import flag
from turas_stats._types import Floats
from turas_stats.cicalc.counts import crossed_strata, responses, tally
from turas_stats.intervals.proportions import proportion_interval
from turas_stats.intervals.stratified import stratified_wilson
from turas_stats.results import Scalars


@dataclass(frozen=True)
class PropCI(Scalars):
    """`n` successes among `N` respondents."""

    n: int
    N: int
    estimate: float
    conf_low: float
    conf_high: float
    conf_level: float
    method: str


@dataclass(frozen=True)
class StratifiedPropCI(PropCI):
    """`estimate` is the plain n / N; the limits belong to the strata averaged with `weights`."""

    weights: Floats
    strata: tuple[Any, ...]


def ci_prop_wald(
    x: Any, conf_level: float = 0.95, correct: bool = False, data: Any = None
) -> PropCI:
    """The normal interval, p ± z √(p(1 − p)/n); `correct` widens it by 1/2n.

    >>> print(f"{ci_prop_wald([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0323
    """
    return _interval(x, data, conf_level, "wald", "Wald", flag("correct", correct))


def ci_prop_wilson(
    x: Any, conf_level: float = 0.95, correct: bool = False, data: Any = None
) -> PropCI:
    """Wilson's (1927) score interval; `correct` adds the continuity correction.

    >>> print(f"{ci_prop_wilson([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0598
    """
    return _interval(x, data, conf_level, "wilson", "Wilson", flag("correct", correct))


def ci_prop_agresti_coull(x: Any, conf_level: float = 0.95, data: Any = None) -> PropCI:
    """Agresti and Coull's (1998): the normal interval after adding z²/2 successes and failures.

    >>> print(f"{ci_prop_agresti_coull([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0561
    """
    return _interval(x, data, conf_level, "agresti_coull", "Agresti-Coull")


def ci_prop_clopper_pearson(x: Any, conf_level: float = 0.95, data: Any = None) -> PropCI:
    """Clopper and Pearson's (1934) exact interval, which never covers less than its level.

    >>> print(f"{ci_prop_clopper_pearson([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0483
    """
    return _interval(x, data, conf_level, "clopper_pearson", "Clopper-Pearson")


def ci_prop_jeffreys(x: Any, conf_level: float = 0.95, data: Any = None) -> PropCI:
    """Quantiles of Beta(x + ½, n − x + ½), reaching 0 at x = 0 and 1 at x = n.

    >>> print(f"{ci_prop_jeffreys([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0551
    """
    return _interval(x, data, conf_level, "jeffreys", "Jeffreys")


def ci_prop_mid_p(x: Any, conf_level: float = 0.95, data: Any = None) -> PropCI:
    """Lancaster's mid-p interval: exact, but counting half the observed count's probability.

    >>> print(f"{ci_prop_mid_p([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0534
    """
    return _interval(x, data, conf_level, "mid_p", "Mid-P")


def ci_prop_wilson_strata(
    x: Any,
    strata: Any,
    weights: ArrayLike | None = None,
    conf_level: float = 0.95,
    max_iterations: int = 10,
    correct: bool = False,
    data: Any = None,
) -> StratifiedPropCI:
    """Yan and Su's (2010) stratified Wilson interval. `weights` follow the sorted strata.

    >>> answers, region = [1] * 9 + [0] + [1] * 7 + [0] * 3, ["N"] * 10 + ["S"] * 10
    >>> print(f"{ci_prop_wilson_strata(answers, region).conf_low:.4f}")
    0.6178
    """
    answers = responses(x, data)
    stratum, labels = crossed_strata(strata, answers, data)
    interval = stratified_wilson(
        *tally(answers, stratum), conf_level, weights, flag("correct", correct), max_iterations
    )
    if np.isnan(interval.lower):
        raise ValueError(f"weights must be numbers that add up to more than 0, got {weights!r}")
    limits = (interval.lower, interval.upper, conf_level)
    name = method_name("Stratified Wilson", correct)
    return StratifiedPropCI.of(*_counts(answers), *limits, name, interval.weights, labels)


def method_name(title: str, correct: bool | None = None) -> str:
    """`correct` is None for a method that has no corrected form."""
    name = f"{title} Confidence Interval"
    if correct is None:
        return name
    return f"{name} {'with' if correct else 'without'} continuity correction"


def _counts(answers: Floats) -> tuple[int, int, float]:
    return int(answers.sum()), answers.size, float(answers.mean())


def _interval(
    x: Any, data: Any, conf_level: float, method: str, title: str, correct: bool | None = None
) -> PropCI:
    yes, size, share = _counts(responses(x, data))
    interval = proportion_interval(yes, size, conf_level, f"{method}_cc" if correct else method)
    limits = (interval.lower, interval.upper, conf_level)
    return PropCI.of(yes, size, share, *limits, method_name(title, correct))
