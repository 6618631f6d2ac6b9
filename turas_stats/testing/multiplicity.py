"""Allowing for many tests at once."""

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import choice, level, non_negative, numbers, refuse, same_length
from turas_stats._types import Floats, Ints

ADJUSTMENT_METHODS = ("none", "bonferroni", "holm", "fdr")


def adjust(p: ArrayLike, method: str = "holm", families: ArrayLike | None = None) -> Floats:
    """Adjusted p-values: Bonferroni, Holm (1979) or `fdr`, Benjamini and Hochberg (1995).

    Tests with the same label in `families` are adjusted together. NaN is a test that was not
    made: it stays NaN and does not count.

    Parameters
    ----------
    p : array
        The p-values.
    method : {"holm", "bonferroni", "fdr", "none"}
    families : array, optional
        A label for each test. The default is one family.

    Returns
    -------
    array
        The adjusted p-values, in the order given.

    References
    ----------
    Holm (1979); Benjamini and Hochberg (1995).

    Examples
    --------
    >>> adjust([0.01, 0.04, np.nan], "holm")
    array([0.02, 0.04,  nan])
    """
    choice("method", method, ADJUSTMENT_METHODS)
    adjusted = numbers("p", p).copy()
    refuse("p", adjusted, (adjusted < 0) | (adjusted > 1), "between 0 and 1")
    labels = np.zeros(adjusted.shape, dtype=int) if families is None else np.asarray(families)
    same_length("families", labels, "p", adjusted)
    if method == "none":
        return adjusted
    tested = ~np.isnan(adjusted)
    values = adjusted[tested]
    _, family, sizes = np.unique(labels[tested], return_inverse=True, return_counts=True)
    order = np.lexsort((values, family))
    ranked, family = values[order], family[order]
    size, rank = sizes[family], np.arange(order.size) - (np.cumsum(sizes) - sizes)[family]
    if method == "bonferroni":
        values[order] = ranked * size
    elif method == "holm":
        values[order] = _running_maximum(ranked * (size - rank), family)
    else:
        values[order] = -_running_maximum(-(ranked * size / (rank + 1))[::-1], -family[::-1])[::-1]
    adjusted[tested] = np.minimum(values, 1)
    return adjusted


def simes(p: ArrayLike) -> Floats:
    """One p-value for the claim that none of several differences is real.

    It is the smallest of m × p / rank. It keeps its level when the tests are positively related,
    and with one test it is that test's p-value.

    Parameters
    ----------
    p : array
        The tests lie along the last axis. NaN is a test that was not made.

    Returns
    -------
    array
        NaN where no test was made.

    References
    ----------
    Simes (1986).

    Examples
    --------
    >>> print(f"{simes([0.02, 0.03, 0.5, np.nan]):.3f}")
    0.045
    """
    ranked = np.sort(np.atleast_1d(numbers("p", p)), axis=-1)
    refuse("p", ranked, (ranked < 0) | (ranked > 1), "between 0 and 1")
    made = np.sum(~np.isnan(ranked), axis=-1, keepdims=True)
    scaled = ranked * made / np.arange(1, ranked.shape[-1] + 1)
    return np.fmin.reduce(scaled, axis=-1, initial=np.nan)


def family_wise_error_rate(tests: ArrayLike, alpha: float = 0.05) -> Floats:
    """The chance of at least one false alarm in so many independent tests: 1 − (1 − α)^m.

    Parameters
    ----------
    tests : int or array
        The number of tests.
    alpha : float
        The significance level of each.

    Returns
    -------
    float or array

    References
    ----------
    "Regression checks" in docs/calculation_formulas.md.

    Examples
    --------
    >>> family_wise_error_rate([5, 10, 20]).round(3)
    array([0.226, 0.401, 0.642])
    """
    return -np.expm1(non_negative("tests", tests) * np.log1p(-level("alpha", alpha)))


def _running_maximum(values: Floats, ascending_family: Ints) -> Floats:
    """Restarts in each family. Offsetting ranks rather than values keeps tiny p-values exact."""
    distinct, ranks = np.unique(values, return_inverse=True)
    offset = ascending_family * distinct.size
    return distinct[np.maximum.accumulate(ranks + offset) - offset]
