"""Two-sided tests of two independent estimates, on their effective sample sizes."""

import numpy as np

from turas_stats._checks import choice, quiet
from turas_stats.distributions import wald_test
from turas_stats.estimation.kinds import STATISTIC_KINDS
from turas_stats.estimation.summary import Summary, pool, same_kind, side_by_side
from turas_stats.estimation.two_samples import mean_difference_error, pooled_se, unpooled_se
from turas_stats.intervals.score import unstratified
from turas_stats.results import TestResult
from turas_stats.testing.fisher import fisher_exact

# The first of each is the default.
TEST_METHODS = {name: kind.test_methods for name, kind in STATISTIC_KINDS.items()}


@quiet
def compare(a: Summary, b: Summary, method: str | None = None) -> TestResult:
    """Test a − b by one of `TEST_METHODS`. The p-value is NaN where there is no variance to test.

    `auto` is the unpooled z test, but pooled where the smaller sample expects fewer than 30 of
    the rarer answer or the unpooled SE is 0. Welch's (1947) test gives way to Student's where one
    side has no variance. `wincross` keeps Welch's even there, by WinCross's published formulas.

    Parameters
    ----------
    a, b : Summary
        The two estimates, of one statistic.
    method : str, optional
        One of the statistic's `TEST_METHODS`. The default is the first.

    Returns
    -------
    TestResult
        `statistic`, the two-sided `p_value`, `df` and the name of the `test`.

    References
    ----------
    Welch (1947); Miettinen and Nurminen (1985); Agresti (2013).

    Examples
    --------
    >>> result = compare(Summary.of_proportion(0.48, 450), Summary.of_proportion(0.42, 550))
    >>> print(f"{result.test}: z = {result.statistic:.3f}, p = {result.p_value:.4f}")
    Unpooled z: z = 1.900, p = 0.0575
    """
    methods = TEST_METHODS[same_kind(a, b)]
    method = methods[0] if method is None else choice("method", method, methods)
    difference = a.value - b.value
    if a.kind.free_spread:
        se, df, student = mean_difference_error(a, b, method)
        return wald_test(difference, se, df, np.where(student, "Student t", "Welch t"))
    if method == "fisher":
        return fisher_exact(a.value * a.n, a.n, b.value * b.n, b.n)
    if method == "miettinen_nurminen":
        se = unstratified(a.value, a.n, b.value, b.n, unbiased=True).se(np.zeros(()))
        return wald_test(difference, se, name="Miettinen-Nurminen z")
    se, pooled = unpooled_se(a, b), np.asarray(method == "pooled")
    if method == "auto":
        share = pool(side_by_side(a, b)).value
        pooled = a.kind.thin(np.minimum(a.n, b.n), share) | (se == 0)
    se = np.where(pooled, pooled_se(a, b), se)
    return wald_test(difference, se, name=np.where(pooled, "Pooled z", "Unpooled z"))
