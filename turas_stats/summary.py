"""What every interval and test needs to know about a cell."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._types import Floats, Statistic


@dataclass(frozen=True)
class Summary:
    """Estimates of one kind, as arrays of one shape. An empty cell is NaN throughout.

    `value` is a share, a mean or an NPS in points; `n` is the effective n; `sd` is the spread of
    one respondent's score, in the units of `value`. The last two are shares, NaN unless an NPS.

    >>> float(Summary.of_nps(0.42, 0.20, 985).se.round(3))
    2.409
    """

    statistic: Statistic
    value: Floats
    n: Floats
    sd: Floats
    promoters: Floats
    detractors: Floats

    @classmethod
    def of_proportion(cls, p: ArrayLike, n: ArrayLike) -> Self:
        share = np.asarray(p, dtype=float)
        return cls("proportion", *_alike(share, n, np.sqrt(share * (1 - share)), np.nan, np.nan))

    @classmethod
    def of_mean(cls, mean: ArrayLike, sd: ArrayLike, n: ArrayLike) -> Self:
        return cls("mean", *_alike(mean, n, sd, np.nan, np.nan))

    @classmethod
    def of_nps(cls, promoters: ArrayLike, detractors: ArrayLike, n: ArrayLike) -> Self:
        """The variance p + d − (p − d)² keeps the covariance of the two shares."""
        p, d = _alike(promoters, detractors)
        sd = 100 * np.sqrt(np.maximum(p + d - (p - d) ** 2, 0))
        return cls("nps", *_alike(100 * (p - d), n, sd, p, d))

    @property
    def se(self) -> Floats:
        return self.sd / np.sqrt(self.n)

    def __getitem__(self, index: Any) -> Self:
        parts = (self.value, self.n, self.sd, self.promoters, self.detractors)
        return type(self)(self.statistic, *(part[index] for part in parts))


def _alike(*parts: ArrayLike) -> tuple[Floats, ...]:
    return np.broadcast_arrays(*(np.asarray(part, dtype=float) for part in parts))
