"""A permutation test of two means."""

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import generator, quiet, whole
from turas_stats._types import Floats
from turas_stats.estimation.moments import Moments
from turas_stats.estimation.respondents import answered
from turas_stats.estimation.summary import Summary
from turas_stats.estimation.two_samples import unpooled_se
from turas_stats.results import TestResult

_NAME = "Permutation"
_BLOCK_CELLS = 1_000_000
# A hypergeometric draw for one kind of respondent costs about as much as shuffling this many.
_SHUFFLES_PER_DRAW = 10


def permutation_test(
    values_a: ArrayLike,
    values_b: ArrayLike,
    weights_a: ArrayLike | None = None,
    weights_b: ArrayLike | None = None,
    iterations: int = 5000,
    seed: int = 0,
) -> TestResult:
    """Two-sided test of equal means, by dealing the respondents anew with their weights.

    The statistic is Welch's t, which keeps the test's level when the variances differ.
    The p-value counts the observed split too, so it is at least 1 / (iterations + 1).

    Parameters
    ----------
    values_a, values_b : array
        The answers in each sample. NaN is left out.
    weights_a, weights_b : array, optional
        One weight for each answer.
    iterations : int
        The number of deals.
    seed : int
        The seed of the deals.

    Returns
    -------
    TestResult
        `statistic`, the two-sided `p_value`, `df` and the name of the `test`.

    References
    ----------
    Phipson and Smyth (2010).

    Examples
    --------
    >>> bool(permutation_test([8, 9, 7, 9, 10, 8], [5, 6, 7, 4, 6, 5]).p_value < 0.01)
    True
    """
    whole("iterations", iterations, 1)
    y_a, w_a, _ = answered(values_a, weights_a, "_a")
    y_b, w_b, _ = answered(values_b, weights_b, "_b")
    if min(y_a.size, y_b.size) < 2 or np.ptp(y_a) + np.ptp(y_b) == 0:
        return TestResult.of(np.nan, np.nan, np.nan, _NAME)
    y = np.concatenate([y_a, y_b])
    y -= np.median(y)
    # Only relative weights count, so neither side's scale may follow its people into the other.
    w = np.concatenate([w_a / w_a.mean(), w_b / w_b.mean()])
    terms = np.column_stack([np.ones_like(w), w, w * w, w * y, w * y * y])
    total = terms.sum(axis=0)
    observed = _welch_t(terms[: y_a.size].sum(axis=0), total)

    # Respondents with one answer and weight are alike: only how many of them move matters.
    _, first, sizes = np.unique(y + 1j * w, return_index=True, return_counts=True)
    dealt = min(y_a.size, y_b.size)
    few_kinds = sizes.size * _SHUFFLES_PER_DRAW < dealt
    rng = generator(seed)
    block = max(1, _BLOCK_CELLS // sizes.size)
    extreme = 0
    for start in range(0, iterations, block):
        counts = rng.multivariate_hypergeometric(
            sizes, dealt, min(block, iterations - start), "marginals" if few_kinds else "count"
        )
        t = _welch_t(counts.astype(float) @ terms[first], total)
        extreme += int(np.sum(np.abs(t) >= np.abs(observed) * (1 - 1e-9) - 1e-12))
    return TestResult.of(observed, (extreme + 1) / (iterations + 1), np.nan, _NAME)


@quiet
def _welch_t(sums: Floats, total: Floats) -> Floats:
    a, b = _summary(*sums.T), _summary(*(total - sums).T)
    return (a.value - b.value) / unpooled_se(a, b)


def _summary(count: Floats, w: Floats, ww: Floats, wy: Floats, wyy: Floats) -> Summary:
    mean = wy / w
    return Moments(count, w, w**2 / ww, mean, np.maximum(wyy / w - mean**2, 0)).summary("mean")
