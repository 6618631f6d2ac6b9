"""What every interval and test needs to know about a cell."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import bases, finite, non_negative, quiet, shares
from turas_stats._types import Floats, StatisticName
from turas_stats.estimation.kinds import StatisticKind, nps_figures, statistic_kind


@dataclass(frozen=True)
class Summary:
    """Estimates of one kind, as arrays of one shape. An empty cell is NaN throughout.

    `value` is a share, a mean or an NPS in points; `n` is the effective n; `sd` is the spread of
    one respondent's score, in the units of `value`. The last two are shares, NaN unless an NPS.

    >>> float(Summary.of_nps(0.42, 0.20, 985).se.round(3))
    2.409
    """

    statistic: StatisticName
    value: Floats
    n: Floats
    sd: Floats
    promoters: Floats
    detractors: Floats

    @classmethod
    def of_moments(
        cls, statistic: StatisticName, mean: Floats, variance: Floats, n: Floats
    ) -> Self:
        """From the scores' weighted mean and their variance about it, Σw(x − m)² / Σw."""
        mean, n = _filled(mean, n)
        value, *spread = statistic_kind(statistic).figures(mean, variance, n)
        return cls(statistic, *_alike(value, n, *spread))

    @classmethod
    def of_proportion(cls, p: ArrayLike, n: ArrayLike) -> Self:
        share = shares("p", p)
        return cls.of_moments("proportion", share, share * (1 - share), bases("n", n))

    @classmethod
    def of_mean(cls, mean: ArrayLike, sd: ArrayLike, n: ArrayLike) -> Self:
        mean, n = _filled(finite("mean", mean), n)
        sd = np.where(np.isnan(n), np.nan, non_negative("sd", sd))
        return cls("mean", *_alike(mean, n, sd, np.nan, np.nan))

    @classmethod
    def of_nps(cls, promoters: ArrayLike, detractors: ArrayLike, n: ArrayLike) -> Self:
        p, d = shares("promoters", promoters), shares("detractors", detractors)
        _, n = _filled(shares("promoters + detractors", p + d), n)
        value, *spread = nps_figures(*(np.where(np.isnan(n), np.nan, share) for share in (p, d)))
        return cls("nps", *_alike(value, n, *spread))

    @property
    def kind(self) -> StatisticKind:
        return statistic_kind(self.statistic)

    @property
    def se(self) -> Floats:
        return self.sd / np.sqrt(self.n)

    @property
    def parts(self) -> tuple[Floats, ...]:
        """The arrays, in the order that the constructor takes them."""
        return self.value, self.n, self.sd, self.promoters, self.detractors

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.statistic, *(part[index] for part in self.parts))


@quiet
def pool(summary: Summary) -> Summary:
    """Merge the samples along the last axis, each counting by its effective n; NaN is ignored.

    A mean's SD is that of the merged sample, so it includes the spread between the parts.

    Parameters
    ----------
    summary : Summary
        The estimates, along the last axis.

    Returns
    -------
    Summary
        One estimate, on the sum of the effective n.

    References
    ----------
    "Waves" in docs/calculation_formulas.md.

    Examples
    --------
    >>> merged = pool(Summary.of_proportion([0.2, 0.5, np.nan], [200, 100, np.nan]))
    >>> print(f"{merged.value:.2f} of {merged.n:.0f}")
    0.30 of 300
    """
    n = np.where(np.isnan(summary.value), np.nan, summary.n)
    kind, total = summary.kind, np.nansum(n, axis=-1)
    value = np.nansum(n * summary.value, axis=-1) / total
    freedom = np.maximum(n - 1, 0) if kind.free_spread else n
    within = np.nansum(freedom * summary.sd**2, axis=-1)
    between = np.nansum(n * (summary.value - value[..., None]) ** 2, axis=-1)
    variance = (within + between) / total / kind.scale**2
    return Summary.of_moments(kind.name, value / kind.scale, variance, total)


def side_by_side(a: Summary, b: Summary) -> Summary:
    """Two summaries of one kind, joined along a new last axis."""
    same_kind(a, b)
    pairs = map(_alike, a.parts, b.parts)
    return Summary(a.statistic, *(np.stack(pair, axis=-1) for pair in pairs))


def same_kind(a: Summary, b: Summary) -> StatisticName:
    if a.statistic != b.statistic:
        raise ValueError(f"both summaries must be of one kind, got {a.statistic} and {b.statistic}")
    return a.statistic


def _filled(value: Floats, n: ArrayLike) -> tuple[Floats, Floats]:
    """Both NaN where either marks an empty cell."""
    size = bases("n", n)
    empty = np.isnan(value + size)
    return np.where(empty, np.nan, value), np.where(empty, np.nan, size)


def _alike(*parts: ArrayLike) -> tuple[Floats, ...]:
    return np.broadcast_arrays(*(np.asarray(part, dtype=float) for part in parts))
