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

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    conf_level : float
        The level of the interval, such as 0.95.
    correct : bool
        Whether to apply the continuity correction.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    PropCI
        `estimate`, `conf_low`, `conf_high`, `conf_level`, `method`, and `n` successes among `N`.

    References
    ----------
    Brown, Cai and DasGupta (2001).

    Examples
    --------
    >>> print(f"{ci_prop_wald([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0323
    """
    return _interval(x, data, conf_level, "wald", "Wald", flag("correct", correct))


def ci_prop_wilson(
    x: Any, conf_level: float = 0.95, correct: bool = False, data: Any = None
) -> PropCI:
    """Wilson's (1927) score interval; `correct` adds the continuity correction.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    conf_level : float
        The level of the interval, such as 0.95.
    correct : bool
        Whether to apply the continuity correction.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    PropCI
        `estimate`, `conf_low`, `conf_high`, `conf_level`, `method`, and `n` successes among `N`.

    References
    ----------
    Wilson (1927).

    Examples
    --------
    >>> print(f"{ci_prop_wilson([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0598
    """
    return _interval(x, data, conf_level, "wilson", "Wilson", flag("correct", correct))


def ci_prop_agresti_coull(x: Any, conf_level: float = 0.95, data: Any = None) -> PropCI:
    """Agresti and Coull's (1998): the normal interval after adding z²/2 successes and failures.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    conf_level : float
        The level of the interval, such as 0.95.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    PropCI
        `estimate`, `conf_low`, `conf_high`, `conf_level`, `method`, and `n` successes among `N`.

    References
    ----------
    Agresti and Coull (1998).

    Examples
    --------
    >>> print(f"{ci_prop_agresti_coull([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0561
    """
    return _interval(x, data, conf_level, "agresti_coull", "Agresti-Coull")


def ci_prop_clopper_pearson(x: Any, conf_level: float = 0.95, data: Any = None) -> PropCI:
    """Clopper and Pearson's (1934) exact interval, which never covers less than its level.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    conf_level : float
        The level of the interval, such as 0.95.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    PropCI
        `estimate`, `conf_low`, `conf_high`, `conf_level`, `method`, and `n` successes among `N`.

    References
    ----------
    Clopper and Pearson (1934).

    Examples
    --------
    >>> print(f"{ci_prop_clopper_pearson([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0483
    """
    return _interval(x, data, conf_level, "clopper_pearson", "Clopper-Pearson")


def ci_prop_jeffreys(x: Any, conf_level: float = 0.95, data: Any = None) -> PropCI:
    """Quantiles of Beta(x + ½, n − x + ½), reaching 0 at x = 0 and 1 at x = n.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    conf_level : float
        The level of the interval, such as 0.95.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    PropCI
        `estimate`, `conf_low`, `conf_high`, `conf_level`, `method`, and `n` successes among `N`.

    References
    ----------
    Brown, Cai and DasGupta (2001).

    Examples
    --------
    >>> print(f"{ci_prop_jeffreys([1] * 6 + [0] * 41).conf_low:.4f}")
    0.0551
    """
    return _interval(x, data, conf_level, "jeffreys", "Jeffreys")


def ci_prop_mid_p(x: Any, conf_level: float = 0.95, data: Any = None) -> PropCI:
    """Lancaster's mid-p interval: exact, but counting half the observed count's probability.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    conf_level : float
        The level of the interval, such as 0.95.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    PropCI
        `estimate`, `conf_low`, `conf_high`, `conf_level`, `method`, and `n` successes among `N`.

    References
    ----------
    Lancaster (1961).

    Examples
    --------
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

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    strata : array, str or list of either
        Each respondent's stratum. Several variables are crossed.
    weights : array, optional
        One weight for each stratum. The default makes the interval shortest.
    conf_level : float
        The level of the interval, such as 0.95.
    max_iterations : int
        The most rounds spent on finding the weights, when none are given.
    correct : bool
        Whether to apply the continuity correction.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    StratifiedPropCI
        The fields of `ci_prop_wilson`, with the `strata` and their `weights`.

    References
    ----------
    Yan and Su (2010).

    Examples
    --------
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
