"""The score statistic for a difference of proportions (Mee 1984; Miettinen and Nurminen 1985).

Strata lie along the last axis, with weights that add up to 1; a plain difference has one stratum.
"""

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._roots import find_roots
from turas_stats._types import Floats


def restricted_variance(p1: Floats, n1: Floats, p2: Floats, n2: Floats, delta: Floats) -> Floats:
    """Variance of p1 − p2 at the likeliest shares that differ by `delta`: a cubic's middle root."""
    first = n1 / (n1 + n2)
    pooled = first * p1 + (1 - first) * p2
    b = -(1 + pooled + delta * (1 + first)) / 3
    c = first * delta * (delta + 2 * p1) + delta + pooled
    d = -first * p1 * delta * (1 + delta)
    radius = np.sqrt(np.maximum(b**2 - c / 3, 0))
    cosine = np.where(radius > 0, (b**3 - b * c / 2 + d / 2) / radius**3, 0)
    root = 2 * radius * np.cos((np.pi + np.arccos(np.clip(cosine, -1, 1))) / 3) - b

    def slope(q1: Floats, q2: Floats) -> Floats:
        return first * _likelihood_slope(p1, q1) + (1 - first) * _likelihood_slope(p2, q2)

    # Near 0 and 1 the cubic loses digits, so the cases with an exact answer are taken apart.
    low, high = np.maximum(delta, 0), 1 + np.minimum(delta, 0)
    q1 = np.select(
        [delta == 0, slope(low, low - delta) <= 0, slope(high, 1 - low) >= 0],
        [pooled, low, high],
        np.clip(root, low, high),
    )
    q2 = np.clip(q1 - delta, 0, 1)
    return q1 * (1 - q1) / n1 + q2 * (1 - q2) / n2


def _likelihood_slope(p: Floats, q: Floats) -> Floats:
    return np.where(p > 0, p / q, 0) - np.where(p < 1, (1 - p) / (1 - q), 0)


class Score:
    """Two samples' strata. `unbiased` applies Miettinen and Nurminen's factor N / (N − 1)."""

    def __init__(
        self, p1: Floats, n1: Floats, p2: Floats, n2: Floats, weights: ArrayLike, unbiased: bool
    ) -> None:
        total = n1 + n2
        factor = np.where(total > 1, total / (total - 1), np.nan) if unbiased else 1.0
        self._strata = np.broadcast_arrays(p1, n1, p2, n2, np.square(weights) * factor)
        self.estimate: Floats = np.sum(np.multiply(weights, p1 - p2), axis=-1)

    def se(self, delta: Floats) -> Floats:
        return _se(delta, *self._strata)

    def limits(self, z: Floats) -> tuple[Floats, Floats]:
        """The differences at which the statistic is z and −z."""
        _, n1, _, n2, scale = self._strata
        # No share has a variance above 1/4, which bounds the search.
        reach = 1.01 * z * np.sqrt(np.sum(scale * (1 / n1 + 1 / n2), axis=-1) / 4)

        def excess(delta: Floats, estimate: Floats, *strata: Floats) -> Floats:
            # As an angle the statistic stays finite where the SE is 0.
            return np.arctan2(np.abs(estimate - delta), _se(delta, *strata)) - np.arctan(z)

        def limit(sign: int) -> Floats:
            estimate = np.clip(self.estimate, -1, 1)
            far = np.clip(estimate + sign * reach, -1, 1)
            return find_roots(excess, estimate, far, estimate, *self._strata)

        return limit(-1), limit(1)


def _se(delta: Floats, p1: Floats, n1: Floats, p2: Floats, n2: Floats, scale: Floats) -> Floats:
    variance = restricted_variance(p1, n1, p2, n2, np.expand_dims(delta, -1))
    return np.sqrt(np.sum(scale * variance, axis=-1))


def unstratified(p1: Floats, n1: Floats, p2: Floats, n2: Floats, unbiased: bool) -> Score:
    p1, n1, p2, n2 = (np.expand_dims(part, -1) for part in (p1, n1, p2, n2))
    return Score(p1, n1, p2, n2, 1.0, unbiased)
