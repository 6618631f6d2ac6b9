"""From one question's answers and weights to its Summary."""

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import finite, non_negative, quiet, same_length
from turas_stats._types import Bools, Floats
from turas_stats.summary import Summary


def answered(
    values: ArrayLike, weights: ArrayLike | None, suffix: str = ""
) -> tuple[Floats, Floats, Bools]:
    """The answers and weights of those with an answer and a weight above 0, and who they are."""
    y = np.ravel(finite(f"values{suffix}", values))
    w = np.ones_like(y) if weights is None else np.ravel(non_negative(f"weights{suffix}", weights))
    same_length(f"weights{suffix}", w, f"values{suffix}", y)
    kept = ~np.isnan(y) & (w > 0)
    return y[kept], w[kept], kept


@quiet
def mean_from_sums(w: Floats, ww: Floats, wy: Floats, wyy: Floats) -> Summary:
    """Mean, SD and Kish's effective n from Σw, Σw², Σwy and Σwy². Centre y first."""
    n, mean = w**2 / ww, wy / w
    spread = wyy / w - mean**2
    spread = np.where(spread > 1e-12 * mean**2, spread, 0)
    return Summary.of_mean(mean, np.sqrt(np.where(n > 1 + 1e-12, spread * n / (n - 1), np.nan)), n)


def summarise_mean(values: ArrayLike, weights: ArrayLike | None = None) -> Summary:
    """The weighted mean and SD of the non-blank values, on the effective n.

    >>> print(f"{summarise_mean([2, 4, 9, np.nan]).sd:.3f}")
    3.606
    """
    y, w, _ = answered(values, weights)
    origin = np.median(y) if y.size else 0.0
    centred = mean_from_sums(*sum_terms(y - origin, w).sum(axis=0))
    return Summary.of_mean(centred.value + origin, centred.sd, centred.n)


def sum_terms(y: Floats, w: Floats) -> Floats:
    """Each respondent's part in the four sums of `mean_from_sums`."""
    return np.column_stack([w, w * w, w * y, w * y * y])
