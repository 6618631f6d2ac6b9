"""The interval of the first group's proportion minus the second's.

`x` holds yes/no answers and `by` the two groups, as vectors or as names of columns of `data`.
"""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import choice, flag, quiet
from turas_stats._types import Floats
from turas_stats.cicalc.counts import responses, tally, two_groups
from turas_stats.cicalc.one_group import method_name
from turas_stats.distributions import critical_value, lower_tail, wald_test
from turas_stats.intervals.differences import beal_centre, proportion_difference_interval
from turas_stats.intervals.score import unstratified
from turas_stats.intervals.stratified import null_difference
from turas_stats.results import Scalars


@dataclass(frozen=True)
class DiffCI(Scalars):
    """`n` successes among `N` respondents in each of `groups`. A test's fields need a `delta`."""

    n: tuple[int, ...]
    N: tuple[int, ...]
    groups: tuple[Any, ...]
    estimate: float
    conf_low: float
    conf_high: float
    conf_level: float
    method: str
    delta: Any = None
    statistic: Any = None
    p_value: Any = None
    alternative: str | None = None


_Result = TypeVar("_Result", bound=DiffCI)


def ci_prop_diff_wald(
    x: Any, by: Any, conf_level: float = 0.95, correct: bool = False, data: Any = None
) -> DiffCI:
    """The normal interval on the unpooled SE; `correct` widens it by (1/n₁ + 1/n₂)/2.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    conf_level : float
        The level of the interval, such as 0.95.
    correct : bool
        Whether to apply the continuity correction.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    DiffCI
        The first group minus the second: `estimate`, `conf_low`, `conf_high`, `conf_level`,
        `method`, and the `n` successes among `N` in each of `groups`.

    References
    ----------
    Newcombe (1998).

    Examples
    --------
    >>> print(f"{ci_prop_diff_wald([1, 1, 1, 0, 1, 0, 0, 0], list('aaaabbbb')).conf_low:.4f}")
    -0.1001
    """
    return _interval(x, by, data, conf_level, "wald", "Wald", flag("correct", correct))


def ci_prop_diff_nc(
    x: Any, by: Any, conf_level: float = 0.95, correct: bool = False, data: Any = None
) -> DiffCI:
    """Newcombe's (1998) interval, built from the two groups' Wilson limits.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    conf_level : float
        The level of the interval, such as 0.95.
    correct : bool
        Whether to apply the continuity correction.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    DiffCI
        The first group minus the second: `estimate`, `conf_low`, `conf_high`, `conf_level`,
        `method`, and the `n` successes among `N` in each of `groups`.

    References
    ----------
    Newcombe (1998).

    Examples
    --------
    >>> print(f"{ci_prop_diff_nc([1, 1, 1, 0, 1, 0, 0, 0], list('aaaabbbb')).conf_low:.4f}")
    -0.1355
    """
    return _interval(x, by, data, conf_level, "newcombe", "Newcombe", flag("correct", correct))


def ci_prop_diff_ha(x: Any, by: Any, conf_level: float = 0.95, data: Any = None) -> DiffCI:
    """Hauck and Anderson's (1986) interval: variances on n − 1, widened by 1 / (2 min n).

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    conf_level : float
        The level of the interval, such as 0.95.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    DiffCI
        The first group minus the second: `estimate`, `conf_low`, `conf_high`, `conf_level`,
        `method`, and the `n` successes among `N` in each of `groups`.

    References
    ----------
    Hauck and Anderson (1986).

    Examples
    --------
    >>> print(f"{ci_prop_diff_ha([1, 1, 1, 0, 1, 0, 0, 0], list('aaaabbbb')).conf_low:.4f}")
    -0.3180
    """
    return _interval(x, by, data, conf_level, "anderson_hauck", "Anderson-Hauck")


def ci_prop_diff_haldane(x: Any, by: Any, conf_level: float = 0.95, data: Any = None) -> DiffCI:
    """Beal's (1987) Haldane interval. `estimate` is its centre, which is shrunk towards 0.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    conf_level : float
        The level of the interval, such as 0.95.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    DiffCI
        The first group minus the second: `estimate`, `conf_low`, `conf_high`, `conf_level`,
        `method`, and the `n` successes among `N` in each of `groups`.

    References
    ----------
    Beal (1987).

    Examples
    --------
    >>> print(f"{ci_prop_diff_haldane([1, 1, 1, 0, 1, 0, 0, 0], list('aaaabbbb')).conf_low:.4f}")
    -0.1814
    """
    return _centred(_interval(x, by, data, conf_level, "haldane", "Haldane"), prior=0.0)


def ci_prop_diff_jp(x: Any, by: Any, conf_level: float = 0.95, data: Any = None) -> DiffCI:
    """Beal's (1987) Jeffreys-Perks interval. `estimate` is its centre.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    conf_level : float
        The level of the interval, such as 0.95.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    DiffCI
        The first group minus the second: `estimate`, `conf_low`, `conf_high`, `conf_level`,
        `method`, and the `n` successes among `N` in each of `groups`.

    References
    ----------
    Beal (1987).

    Examples
    --------
    >>> print(f"{ci_prop_diff_jp([1, 1, 1, 0, 1, 0, 0, 0], list('aaaabbbb')).conf_low:.4f}")
    -0.1814
    """
    result = _interval(x, by, data, conf_level, "jeffreys_perks", "Jeffreys-Perks")
    return _centred(result, prior=0.5)


def ci_prop_diff_mee(
    x: Any,
    by: Any,
    conf_level: float = 0.95,
    delta: ArrayLike | None = None,
    data: Any = None,
    alternative: str = "smaller",
) -> DiffCI:
    """Mee's (1984) score interval, with a test of each `delta` as in `ci_prop_diff_mn`.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    conf_level : float
        The level of the interval, such as 0.95.
    delta : float or array, optional
        The differences to test, each between -1 and 1.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.
    alternative : {"smaller", "two-sided", "greater", "less"}
        The tail of the test. `smaller` is one-sided in whichever direction the data fell.

    Returns
    -------
    DiffCI
        The first group minus the second: `estimate`, `conf_low`, `conf_high`, `conf_level`,
        `method`, and the `n` successes among `N` in each of `groups`. A `delta` adds `statistic`
        and `p_value`.

    References
    ----------
    Mee (1984).

    Examples
    --------
    >>> print(f"{ci_prop_diff_mee([1, 1, 1, 0, 1, 0, 0, 0], list('aaaabbbb')).conf_low:.4f}")
    -0.1814
    """
    result = _interval(x, by, data, conf_level, "mee", "Mee")
    return _score_tested(result, delta, alternative, unbiased=False)


def ci_prop_diff_mn(
    x: Any,
    by: Any,
    conf_level: float = 0.95,
    delta: ArrayLike | None = None,
    data: Any = None,
    alternative: str = "smaller",
) -> DiffCI:
    """Miettinen and Nurminen's (1985) score interval, with a test of each `delta`.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    conf_level : float
        The level of the interval, such as 0.95.
    delta : float or array, optional
        The differences to test, each between -1 and 1.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.
    alternative : {"smaller", "two-sided", "greater", "less"}
        The tail of the test. `smaller` is one-sided in whichever direction the data fell.

    Returns
    -------
    DiffCI
        The first group minus the second: `estimate`, `conf_low`, `conf_high`, `conf_level`,
        `method`, and the `n` successes among `N` in each of `groups`. A `delta` adds `statistic`
        and `p_value`.

    References
    ----------
    Miettinen and Nurminen (1985).

    Examples
    --------
    >>> print(f"{ci_prop_diff_mn([1, 1, 1, 0, 1, 0, 0, 0], list('aaaabbbb')).conf_low:.4f}")
    -0.2223
    """
    result = _interval(x, by, data, conf_level, "miettinen_nurminen", "Miettinen-Nurminen")
    return _score_tested(result, delta, alternative, unbiased=True)


def with_delta_test(
    result: _Result, delta: ArrayLike | None, statistic: Floats, alternative: str
) -> _Result:
    """The result with a z test's fields filled in, if there was a `delta` to test."""
    smaller = lower_tail(-np.abs(statistic))
    tails = {
        "smaller": smaller,
        "two-sided": 2 * smaller,
        "greater": lower_tail(-statistic),
        "less": lower_tail(statistic),
    }
    side = choice("alternative", str(alternative).replace(".", "-").replace("_", "-"), tails)
    if delta is None:
        return result
    return replace(result, delta=delta, statistic=statistic, p_value=tails[side], alternative=side)


def as_counts(values: Floats) -> tuple[int, ...]:
    return tuple(int(value) for value in values)


def _interval(
    x: Any, by: Any, data: Any, level: float, method: str, title: str, correct: bool | None = None
) -> DiffCI:
    answers = responses(x, data)
    group, labels = two_groups(by, answers, data)
    (x1, x2), (n1, n2) = yes, size = tally(answers, group)
    interval = proportion_difference_interval(
        x1, n1, x2, n2, level, f"{method}_cc" if correct else method
    )
    figures = (x1 / n1 - x2 / n2, interval.lower, interval.upper, level)
    return DiffCI.of(as_counts(yes), as_counts(size), labels, *figures, method_name(title, correct))


def _samples(result: DiffCI) -> tuple[Floats, Floats, Floats, Floats]:
    (p1, p2), (n1, n2) = np.divide(result.n, result.N), np.array(result.N, dtype=float)
    return p1, n1, p2, n2


def _centred(result: DiffCI, prior: float) -> DiffCI:
    centre, _ = beal_centre(*_samples(result), critical_value(result.conf_level), prior)
    return replace(result, estimate=float(centre))


@quiet
def _score_tested(result: DiffCI, delta: ArrayLike | None, side: str, unbiased: bool) -> DiffCI:
    null = null_difference(0 if delta is None else delta)
    se = unstratified(*_samples(result), unbiased).se(null)
    return with_delta_test(result, delta, wald_test(result.estimate - null, se).statistic, side)
