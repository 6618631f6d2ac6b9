"""Two-sided tests of two independent estimates, on their effective sample sizes."""

import numpy as np

from turas_stats._checks import choice, quiet
from turas_stats._types import Floats
from turas_stats.distributions import wald_test
from turas_stats.estimation.summary import Summary, pool, same_kind, side_by_side
from turas_stats.intervals.score import unstratified
from turas_stats.results import TestResult
from turas_stats.testing.fisher import fisher_exact

# The first of each is the default.
TEST_METHODS = {
    "proportion": ("auto", "unpooled", "pooled", "miettinen_nurminen", "fisher"),
    "mean": ("welch", "student"),
    "nps": ("pooled", "unpooled"),
}
# Below this expected count of the rarer answer, the unpooled test raises too many false alarms.
_UNPOOLED_MIN_COUNT = 30


@quiet
def compare(a: Summary, b: Summary, method: str | None = None) -> TestResult:
    """Test a − b by one of `TEST_METHODS`. The p-value is NaN where there is no variance to test.

    `auto` is the unpooled z test, but pooled where the smaller sample expects fewer than 30 of
    the rarer answer or the unpooled SE is 0. Welch's (1947) test gives way to Student's where one
    side has no variance.

    >>> result = compare(Summary.of_proportion(0.48, 450), Summary.of_proportion(0.42, 550))
    >>> print(f"{result.test}: z = {result.statistic:.3f}, p = {result.p_value:.4f}")
    Unpooled z: z = 1.900, p = 0.0575
    """
    methods = TEST_METHODS[same_kind(a, b)]
    method = methods[0] if method is None else choice("method", method, methods)
    difference = a.value - b.value
    if a.statistic == "mean":
        student = (method == "student") | (a.sd == 0) | (b.sd == 0)
        se = np.where(student, pooled_sd(a, b) * np.sqrt(1 / a.n + 1 / b.n), unpooled_se(a, b))
        df = np.where(student, a.n + b.n - 2, welch_df(a, b))
        return wald_test(difference, se, df, np.where(student, "Student t", "Welch t"))
    if method == "fisher":
        return fisher_exact(a.value * a.n, a.n, b.value * b.n, b.n)
    if method == "miettinen_nurminen":
        se = unstratified(a.value, a.n, b.value, b.n, unbiased=True).se(np.zeros(()))
        return wald_test(difference, se, name="Miettinen-Nurminen z")
    se, pooled = unpooled_se(a, b), np.asarray(method == "pooled")
    if method == "auto":
        share = pool(side_by_side(a, b)).value
        rarer_count = np.minimum(a.n, b.n) * np.minimum(share, 1 - share)
        # A count of exactly 30 can come out a rounding error short.
        pooled = (rarer_count < _UNPOOLED_MIN_COUNT - 1e-9) | (se == 0)
    se = np.where(pooled, pooled_se(a, b), se)
    return wald_test(difference, se, name=np.where(pooled, "Pooled z", "Unpooled z"))


def unpooled_se(a: Summary, b: Summary) -> Floats:
    """The SE of a − b, each side with its own variance."""
    return np.hypot(a.se, b.se)


def pooled_se(a: Summary, b: Summary) -> Floats:
    """The SE of a − b if both come from one population."""
    return pool(side_by_side(a, b)).sd * np.sqrt(1 / a.n + 1 / b.n)


@quiet
def pooled_sd(a: Summary, b: Summary) -> Floats:
    """The SD within the two samples, each counting by its degrees of freedom."""
    df_a, df_b = np.maximum(a.n - 1, 0), np.maximum(b.n - 1, 0)
    return np.sqrt((df_a * a.sd**2 + df_b * b.sd**2) / (df_a + df_b))


@quiet
def welch_df(a: Summary, b: Summary) -> Floats:
    """The Welch-Satterthwaite degrees of freedom of a − b.

    >>> print(f"{welch_df(Summary.of_mean(7.4, 1.5, 120), Summary.of_mean(7.0, 1.9, 80)):.1f}")
    142.0
    """
    part = (a.se / unpooled_se(a, b)) ** 2
    df = 1 / (part**2 / (a.n - 1) + (1 - part) ** 2 / (b.n - 1))
    return np.where(np.minimum(a.n, b.n) > 1, df, np.nan)[()]
