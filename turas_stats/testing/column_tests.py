"""One two-sided test of one pair of crosstab columns, with its verdict."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import (
    choice,
    finite,
    level,
    non_negative,
    numbers,
    refuse,
    same_length,
    share_of,
    shares,
)
from turas_stats._types import Bools, Floats, StatisticName
from turas_stats.estimation.design import SampleDesign
from turas_stats.estimation.respondents import answered, check_scores, summarise
from turas_stats.estimation.summary import Summary
from turas_stats.intervals.differences import difference_limits, effect_size
from turas_stats.results import Interval, Scalars, TestResult
from turas_stats.testing.permutation import permutation_test
from turas_stats.testing.related import RelatedEstimates, related_columns, related_items
from turas_stats.testing.two_sample import TEST_METHODS, compare

_USUAL_ALPHA = 0.05


@dataclass(frozen=True)
class ColumnTest(Scalars):
    """The first column minus the second, with its interval at level 1 − alpha.

    A pair below `min_n`, or without variance, has `tested` false and a p-value of NaN.
    """

    significant: bool
    higher: bool
    p_value: float
    tested: bool
    test: str
    statistic: float
    df: float
    difference: float
    lower: float
    upper: float
    effect_size: float


def sig_test_proportion(
    count1: float,
    n1: float,
    count2: float,
    n2: float,
    alpha: float = 0.05,
    method: str = "auto",
    min_n: float = 0,
    threshold: float | None = None,
) -> ColumnTest:
    """Test two independent shares. `unpooled` is the z test of WinCross's published formulas.

    Parameters
    ----------
    count1, n1, count2, n2 : float
        Each column's count of yes and its effective sample size.
    alpha : float
        The significance level. The interval is at 1 − alpha.
    method : str
        See `compare`.
    min_n : float
        The pair is not tested if either effective n is below this.
    threshold : float, optional
        Another name for `alpha`.

    Returns
    -------
    ColumnTest
        `significant`, `higher`, `p_value`, and the `difference` with its limits, among others.

    References
    ----------
    Agresti (2013); Miettinen and Nurminen (1985).

    Examples
    --------
    >>> result = sig_test_proportion(216, 450, 231, 550, alpha=0.10)
    >>> print(result.significant, f"{result.p_value:.4f}")
    True 0.0575
    """
    a = Summary.of_proportion(*share_of(count1, n1, "1", "count"))
    b = Summary.of_proportion(*share_of(count2, n2, "2", "count"))
    return _independent(a, b, method, _alpha(alpha, threshold), min_n)


def sig_test_mean_summary(
    mean1: float,
    sd1: float,
    n1: float,
    mean2: float,
    sd2: float,
    n2: float,
    alpha: float = 0.05,
    method: str = "welch",
    min_n: float = 0,
    threshold: float | None = None,
) -> ColumnTest:
    """Test two independent means, from their standard deviations and effective sample sizes.

    Parameters
    ----------
    mean1, sd1, n1, mean2, sd2, n2 : float
        Each column's mean, standard deviation and effective sample size.
    alpha : float
        The significance level. The interval is at 1 − alpha.
    method : {"welch", "student", "wincross"}
        `welch` gives way to `student` where one column has no variance, and `wincross` is Welch's
        test even there. The interval follows the test.
    min_n : float
        The pair is not tested if either effective n is below this.
    threshold : float, optional
        Another name for `alpha`.

    Returns
    -------
    ColumnTest
        `significant`, `higher`, `p_value`, and the `difference` with its limits, among others.

    References
    ----------
    Welch (1947).

    Examples
    --------
    >>> print(f"{sig_test_mean_summary(7.4, 1.5, 120, 7.0, 1.9, 80).p_value:.4f}")
    0.1157
    """
    a, b = _mean(mean1, sd1, n1, "1"), _mean(mean2, sd2, n2, "2")
    return _independent(a, b, method, _alpha(alpha, threshold), min_n)


def sig_test_mean(
    vals1: ArrayLike,
    vals2: ArrayLike,
    weights1: ArrayLike | None = None,
    weights2: ArrayLike | None = None,
    alpha: float = 0.05,
    method: str = "welch",
    min_n: float = 0,
    threshold: float | None = None,
) -> ColumnTest:
    """Test two independent means, from the answers themselves.

    Parameters
    ----------
    vals1, vals2 : array
        The answers in each column. NaN is left out.
    weights1, weights2 : array, optional
        One weight for each answer.
    alpha : float
        The significance level. The interval is at 1 − alpha.
    method : {"welch", "student", "wincross", "permutation"}
        As for `sig_test_mean_summary`. The permutation test has Welch's interval.
    min_n : float
        The pair is not tested if either effective n is below this.
    threshold : float, optional
        Another name for `alpha`.

    Returns
    -------
    ColumnTest
        `significant`, `higher`, `p_value`, and the `difference` with its limits, among others.

    References
    ----------
    Welch (1947).

    Examples
    --------
    >>> sig_test_mean([8, 9, 7, 9, 10, 8], [5, 6, 7, 4, 6, 5]).significant
    True
    """
    a, b = _answers(vals1, weights1, "1"), _answers(vals2, weights2, "2")
    if choice("method", method, (*TEST_METHODS["mean"], "permutation")) == "permutation":
        alpha = level("alpha", _alpha(alpha, threshold))
        test = permutation_test(vals1, vals2, weights1, weights2)
        return _verdict(a, b, test, difference_limits(a, b, 1 - alpha), alpha, min_n)
    return _independent(a, b, method, _alpha(alpha, threshold), min_n)


def sig_test_nps(
    promoters1: float,
    detractors1: float,
    n1: float,
    promoters2: float,
    detractors2: float,
    n2: float,
    alpha: float = 0.05,
    min_n: float = 0,
    threshold: float | None = None,
) -> ColumnTest:
    """Two NPS scores, from the shares of promoters and detractors, by the pooled z test.

    Parameters
    ----------
    promoters1, detractors1, n1, promoters2, detractors2, n2 : float
        Each column's two shares, from 0 to 1, and its effective sample size.
    alpha : float
        The significance level. The interval is at 1 − alpha.
    min_n : float
        The pair is not tested if either effective n is below this.
    threshold : float, optional
        Another name for `alpha`.

    Returns
    -------
    ColumnTest
        The difference and its limits are in points.

    References
    ----------
    Reichheld (2003), for the score; "Column tests" in docs/calculation_formulas.md.

    Examples
    --------
    >>> print(f"{sig_test_nps(0.50, 0.15, 400, 0.42, 0.20, 400).p_value:.4f}")
    0.0135
    """
    a, b = _nps(promoters1, detractors1, n1, "1"), _nps(promoters2, detractors2, n2, "2")
    return _independent(a, b, None, _alpha(alpha, threshold), min_n)


def sig_test_overlap(
    values: ArrayLike,
    in_a: ArrayLike,
    in_b: ArrayLike,
    weights: ArrayLike | None = None,
    statistic: StatisticName = "mean",
    alpha: float = 0.05,
    min_n: float = 0,
    threshold: float | None = None,
) -> ColumnTest:
    """Test two columns that share respondents, by the rule of `related_columns`.

    Parameters
    ----------
    values : array
        Each respondent's score, NaN outside the base.
    in_a, in_b : array of bool
        Who is in each column.
    weights : array, optional
        One weight for each respondent. The default is equal weights.
    statistic : {"mean", "proportion", "nps"}
        A share's scores are 1 or 0, and those of an NPS 1, 0 or -1.
    alpha : float
        The significance level. The interval is at 1 − alpha.
    min_n : float
        The pair is not tested if either effective n is below this.
    threshold : float, optional
        Another name for `alpha`.

    Returns
    -------
    ColumnTest
        `significant`, `higher`, `p_value`, and the `difference` with its limits, among others.

    References
    ----------
    "Related estimates" in docs/calculation_formulas.md.

    Examples
    --------
    >>> answers, person = np.tile([1, 1, 0, 1, 0, 0], 20), np.tile(np.arange(6), 20)
    >>> print(f"{sig_test_overlap(answers, person < 4, person > 0).difference:.2f}")
    0.35
    """
    y, w, kept = answered(values, weights)
    check_scores(y, statistic)
    members = np.array([_members("in_a", in_a, kept), _members("in_b", in_b, kept)])
    return _related(
        related_columns(y, w, members, statistic), "auto", _alpha(alpha, threshold), min_n
    )


def sig_test_related(
    values1: ArrayLike,
    values2: ArrayLike,
    weights: ArrayLike | None = None,
    statistic: StatisticName = "mean",
    alpha: float = 0.05,
    method: str = "auto",
    min_n: float = 0,
    design: SampleDesign | None = None,
    cluster_correction: bool = True,
    threshold: float | None = None,
) -> ColumnTest:
    """Test two items, or two answers, that the same respondents gave.

    Those who answered only one of the two count on that side.

    Parameters
    ----------
    values1, values2 : array
        Each respondent's two scores, NaN where they gave none. A share's scores are 1 or 0, and
        those of an NPS 1, 0 or -1.
    weights : array, optional
        One weight for each respondent.
    statistic : {"mean", "proportion", "nps"}
    alpha : float
        The significance level.
    method : {"auto", "observed", "pooled"}
        For complete unweighted pairs, `observed` is the paired t test and `pooled` is McNemar's.
        `auto` is `observed`, but where counts are thin it takes the more cautious of the two.
    min_n : float
        The pair is not tested if either effective n is below this.
    design, cluster_correction
        As for `related_columns`.
    threshold : float, optional
        Another name for `alpha`.

    Returns
    -------
    ColumnTest
        `significant`, `higher`, `p_value`, and the `difference` with its limits, among others.

    References
    ----------
    "Related estimates" in docs/calculation_formulas.md; McNemar (1947).

    Examples
    --------
    >>> ours, theirs = [5, 4, 4, 5, 3, 4, 5, np.nan], [4, 4, 3, 3, 3, 2, np.nan, 3]
    >>> print(f"{sig_test_related(ours, theirs).p_value:.3f}")
    0.014
    """
    first, second = np.ravel(finite("values1", values1)), np.ravel(finite("values2", values2))
    same_length("values2", second, "values1", first)
    sides = related_items([first, second], weights, statistic, design, cluster_correction)
    return _related(sides, method, _alpha(alpha, threshold), min_n)


def _mean(mean: float, sd: float, n: float, side: str) -> Summary:
    """Checked here, and in the next two, so that an error says which column is at fault."""
    checked = finite(f"mean{side}", mean), non_negative(f"sd{side}", sd)
    return Summary.of_mean(*checked, non_negative(f"n{side}", n))


def _nps(promoters: float, detractors: float, n: float, side: str) -> Summary:
    p, d = shares(f"promoters{side}", promoters), shares(f"detractors{side}", detractors)
    shares(f"promoters{side} + detractors{side}", p + d)
    return Summary.of_nps(p, d, non_negative(f"n{side}", n))


def _answers(values: ArrayLike, weights: ArrayLike | None, side: str) -> Summary:
    y, w, _ = answered(values, weights, side, "vals")
    return summarise(y, w)


def _members(name: str, flags: ArrayLike, kept: Bools) -> Bools:
    inside: Floats = np.ravel(numbers(name, flags))
    same_length(name, inside, "values", kept)
    refuse(name, inside, (inside != 0) & (inside != 1), "true or false for each respondent")
    return inside[kept] == 1


def _independent(
    a: Summary, b: Summary, method: str | None, alpha: float, min_n: float
) -> ColumnTest:
    test = compare(a, b, method)
    interval = difference_limits(a, b, 1 - level("alpha", alpha), test=method)
    return _verdict(a, b, test, interval, alpha, min_n)


def _related(sides: RelatedEstimates, method: str, alpha: float, min_n: float) -> ColumnTest:
    found = sides.compare(0, 1, 1 - level("alpha", alpha), method)
    one = {name: np.squeeze(value) for name, value in vars(found).items()}
    test = TestResult(one["statistic"], one["p_value"], one["df"], one["test"])
    interval = Interval(one["lower"], one["upper"], (one["upper"] - one["lower"]) / 2)
    both = Summary(sides.summary.statistic, *map(np.ravel, sides.summary.parts))
    return _verdict(both[0], both[1], test, interval, alpha, min_n)


def _alpha(alpha: float, threshold: float | None) -> float:
    """`threshold` is another name for `alpha`."""
    if threshold is None:
        return alpha
    if alpha not in (_USUAL_ALPHA, threshold):
        raise ValueError(
            f"threshold is another name for alpha: give one, got {threshold} and {alpha}"
        )
    return level("threshold", threshold)


def _verdict(
    a: Summary, b: Summary, test: TestResult, interval: Interval, alpha: float, min_n: float
) -> ColumnTest:
    p = np.where(np.minimum(a.n, b.n) < non_negative("min_n", min_n), np.nan, test.p_value)
    test = TestResult.of(test.statistic, p, test.df, test.test)
    return ColumnTest.of(
        significant=p < alpha,
        higher=a.value > b.value,
        tested=~np.isnan(p),
        difference=a.value - b.value,
        lower=interval.lower,
        upper=interval.upper,
        effect_size=effect_size(a, b),
        **vars(test),
    )
