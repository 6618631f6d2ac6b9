"""The difference of two groups' proportions within strata.

`strata` is a vector or a column's name, or a list of either to cross several variables.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import choice, flag
from turas_stats._types import Floats
from turas_stats.cicalc.counts import crossed_strata, responses, tally, two_groups
from turas_stats.cicalc.two_groups import DiffCI, as_counts, with_delta_test
from turas_stats.intervals.stratified import stratified_difference

_NAMES = {
    "score": "Stratified Score Miettinen-Nurminen Confidence Interval",
    "summary score": "Stratified Summary Score Miettinen-Nurminen Confidence Interval",
    "mantel_haenszel": "Mantel-Haenszel Risk Difference Confidence Interval",
}


@dataclass(frozen=True)
class StratifiedDiffCI(DiffCI):
    """A stratum that lacks one of the groups has weight 0. The score method has no `variance`."""

    weights: Floats = field(kw_only=True)
    strata: tuple[Any, ...] = field(kw_only=True)
    variance: float | None = field(kw_only=True)


def ci_prop_diff_mn_strata(
    x: Any,
    by: Any,
    strata: Any,
    method: str = "score",
    conf_level: float = 0.95,
    delta: ArrayLike | None = None,
    data: Any = None,
    alternative: str = "smaller",
) -> StratifiedDiffCI:
    """Miettinen and Nurminen's (1985) `score` interval, or Agresti's (2013) `summary score`.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    strata : array, str or list of either
        Each respondent's stratum. Several variables are crossed.
    method : {"score", "summary score"}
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
    StratifiedDiffCI
        The fields of `ci_prop_diff_mn`, with the `strata`, their `weights` and the `variance`.

    References
    ----------
    Miettinen and Nurminen (1985); Agresti (2013).

    Examples
    --------
    >>> from turas_stats import expand
    >>> answers, arm = expand([9, 3, 7, 2], [10] * 4), np.repeat(["a", "b", "a", "b"], 10)
    >>> print(f"{ci_prop_diff_mn_strata(answers, arm, np.repeat([1, 2], 20)).conf_low:.4f}")
    0.2483
    """
    choice("method", method, ("score", "summary score"))
    return _stratified(x, by, strata, data, conf_level, method, delta, alternative)


def ci_prop_diff_mh_strata(
    x: Any,
    by: Any,
    strata: Any,
    conf_level: float = 0.95,
    sato_var: bool = True,
    data: Any = None,
) -> StratifiedDiffCI:
    """The Mantel-Haenszel common difference, with a two-sided test that it is 0.

    Parameters
    ----------
    x : array or str
        Yes or no for each respondent, as true and false or 1 and 0.
    by : array or str
        Each respondent's group. There must be exactly two.
    strata : array, str or list of either
        Each respondent's stratum. Several variables are crossed.
    conf_level : float
        The level of the interval, such as 0.95.
    sato_var : bool
        Whether the Mantel-Haenszel variance is Sato's or that of independent binomials.
    data : DataFrame or mapping, optional
        The table whose columns the other arguments may name.

    Returns
    -------
    StratifiedDiffCI
        The fields of `ci_prop_diff_mn`, with the `strata`, their `weights` and the `variance`.

    References
    ----------
    Sato (1989).

    Examples
    --------
    >>> from turas_stats import expand
    >>> answers, arm = expand([9, 3, 7, 2], [10] * 4), np.repeat(["a", "b", "a", "b"], 10)
    >>> print(f"{ci_prop_diff_mh_strata(answers, arm, np.repeat([1, 2], 20)).conf_low:.4f}")
    0.2954
    """
    sato_var = flag("sato_var", sato_var)
    return _stratified(x, by, strata, data, conf_level, "mantel_haenszel", 0, "two-sided", sato_var)


def _stratified(
    x: Any,
    by: Any,
    strata: Any,
    data: Any,
    conf_level: float,
    method: str,
    delta: ArrayLike | None,
    alternative: str,
    sato_var: bool = True,
) -> StratifiedDiffCI:
    answers = responses(x, data)
    group, groups = two_groups(by, answers, data)
    stratum, labels = crossed_strata(strata, answers, data)
    cells = tally(answers, group * len(labels) + stratum, 2 * len(labels))
    yes, size = np.reshape(cells, (2, 2, len(labels)))
    if not np.any(size[0] * size[1]):
        raise ValueError(f"strata must include one with both groups, got none in {labels[:10]}")
    null = 0 if delta is None else delta
    found = stratified_difference(
        yes[0], size[0], yes[1], size[1], conf_level, method, null, sato_var
    )
    result = StratifiedDiffCI.of(
        n=as_counts(yes.sum(axis=1)),
        N=as_counts(size.sum(axis=1)),
        groups=groups,
        estimate=found.estimate,
        conf_low=found.lower,
        conf_high=found.upper,
        conf_level=conf_level,
        method=_NAMES[method],
        weights=found.weights,
        strata=labels,
        variance=None if method == "score" else found.se**2,
    )
    return with_delta_test(result, delta, found.statistic, alternative)
