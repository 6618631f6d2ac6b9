"""Fisher's exact test of two proportions."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from turas_stats._checks import refuse, share_of
from turas_stats._types import Floats
from turas_stats.results import TestResult


def fisher_exact(x1: ArrayLike, n1: ArrayLike, x2: ArrayLike, n2: ArrayLike) -> TestResult:
    """The chance, given the margins, of a table no likelier than this one. Counts must be whole.

    The statistic is x1 less its expectation. A table with no successes, or no failures, has no
    variance and is not tested.

    Parameters
    ----------
    x1, n1, x2, n2 : int or array of int
        Each group's count of yes and its size.

    Returns
    -------
    TestResult
        `statistic`, the two-sided `p_value`, `df` and the name of the `test`.

    References
    ----------
    Agresti (2013).

    Examples
    --------
    >>> print(f"{fisher_exact(9, 10, 3, 10).p_value:.5f}")
    0.01977
    """
    (p1, size1), (p2, size2) = share_of(x1, n1, "1"), share_of(x2, n2, "2")
    counts = np.broadcast_arrays(p1 * size1, size1, p2 * size2, size2)
    for name, count in zip(("x1", "n1", "x2", "n2"), counts, strict=True):
        fractional = np.abs(count - np.round(count)) > 1e-6
        refuse(name, count, fractional, "a whole number for Fisher's test, which takes no weights")
    yes1, size1, yes2, size2 = table = np.round(counts)
    yes, size = yes1 + yes2, size1 + size2
    testable = (yes > 0) & (yes < size)
    tables = np.moveaxis(table, 0, -1)[testable].astype(int)
    log_factorial = special.gammaln(np.arange(tables.max(initial=0) + 1) + 1)
    p = np.full(yes.shape, np.nan)
    p[testable] = [_p_value(log_factorial, *row) for row in tables.tolist()]
    return TestResult.of(yes1 - yes * size1 / size, p, np.nan, "Fisher exact")


def _p_value(log_factorial: Floats, x1: int, n1: int, x2: int, n2: int) -> float:
    yes = x1 + x2
    k = np.arange(max(0, yes - n2), min(n1, yes) + 1)
    log_mass = -log_factorial[[k, n1 - k, yes - k, n2 - yes + k]].sum(axis=0)
    mass = np.exp(log_mass - log_mass.max())
    # The slack, R's own, keeps tables that tie with this one but for rounding.
    return float(mass[log_mass <= log_mass[x1 - k[0]] + 1e-7].sum() / mass.sum())
