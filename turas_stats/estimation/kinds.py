"""What the library knows of each statistic. Each is a weighted mean of one score a respondent."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from turas_stats._checks import choice, shares
from turas_stats._types import Bools, Floats, StatisticName

# The value, its SD, and the shares of promoters and detractors.
_Figures = tuple[Floats, Floats, Floats | float, Floats | float]
_NOBODY = 1e-12  # a class this small is left over from rounding
# Counts are thin below these: the observed variance alone then raises too many false alarms.
THIN_COUNT = 30
THIN_NPS_BASE = 100
_SLACK = 1e-9  # a count of exactly 30 can come out a rounding error short


@dataclass(frozen=True)
class StatisticKind:
    """One statistic's declaration. Other code asks it, and never compares names."""

    name: StatisticName
    noun: str
    scale: float  # the value is this many times the mean score
    limits: tuple[float, float]
    points: float | None  # points in one unit of the value; None where the units are the answers'
    scores: tuple[int, ...] | None  # the scores a respondent can have; None for any number
    test_methods: tuple[str, ...]  # the first is the default
    thin: Callable[[Floats, Floats], Bools]  # from the smaller n and the pooled value
    figures: Callable[[Floats, Floats, Floats], _Figures]  # from the scores' mean, variance and n

    @property
    def counted(self) -> bool:
        """Whether it counts yes and no, so that the methods for binomial counts apply."""
        return self.scores == (0, 1)

    @property
    def free_spread(self) -> bool:
        """Whether the SD is estimated apart from the value, which calls for t in place of z."""
        return self.scores is None


def _few_of_the_rarer_answer(n: Floats, share: Floats) -> Bools:
    return n * np.minimum(share, 1 - share) < THIN_COUNT - _SLACK


def _few_respondents(n: Floats, value: Floats) -> Bools:
    return n < THIN_NPS_BASE - _SLACK


def _never(n: Floats, value: Floats) -> Bools:
    return np.zeros(np.shape(n), dtype=bool)


def _share_figures(mean: Floats, variance: Floats, n: Floats) -> _Figures:
    share = shares("p", np.clip(mean, 0, 1))
    return share, np.sqrt(share * (1 - share)), np.nan, np.nan


def _mean_figures(mean: Floats, variance: Floats, n: Floats) -> _Figures:
    return mean, np.sqrt(variance * (n / np.where(n > 1, n - 1, np.nan))), np.nan, np.nan


def _nps_figures(mean: Floats, variance: Floats, n: Floats) -> _Figures:
    decided = variance + mean**2
    classes = np.stack([decided + mean, decided - mean]) / 2
    return nps_figures(*shares("classes", np.where(classes < _NOBODY, 0, np.minimum(classes, 1))))


def nps_figures(p: Floats, d: Floats) -> _Figures:
    """The variance p + d − (p − d)² keeps the covariance of the two shares."""
    return NPS.scale * (p - d), NPS.scale * np.sqrt(np.maximum(p + d - (p - d) ** 2, 0)), p, d


PROPORTION = StatisticKind(
    name="proportion",
    noun="a share",
    scale=1,
    limits=(0.0, 1.0),
    points=100,
    scores=(0, 1),
    test_methods=("auto", "unpooled", "pooled", "miettinen_nurminen", "fisher"),
    thin=_few_of_the_rarer_answer,
    figures=_share_figures,
)
MEAN = StatisticKind(
    name="mean",
    noun="a mean",
    scale=1,
    limits=(-np.inf, np.inf),
    points=None,
    scores=None,
    test_methods=("welch", "student", "wincross"),
    thin=_never,
    figures=_mean_figures,
)
NPS = StatisticKind(
    name="nps",
    noun="an NPS",
    scale=100,
    limits=(-100.0, 100.0),
    points=1,
    scores=(-1, 0, 1),
    test_methods=("pooled", "unpooled"),
    thin=_few_respondents,
    figures=_nps_figures,
)
STATISTIC_KINDS: dict[str, StatisticKind] = {kind.name: kind for kind in (PROPORTION, MEAN, NPS)}


def statistic_kind(name: str) -> StatisticKind:
    """The declaration of the statistic with this name. An unknown name is a ValueError.

    Parameters
    ----------
    name : {"proportion", "mean", "nps"}

    Returns
    -------
    StatisticKind
        Its scale, limits, scores and tests.

    Examples
    --------
    >>> statistic_kind("nps").limits
    (-100.0, 100.0)
    """
    return STATISTIC_KINDS[choice("statistic", name, STATISTIC_KINDS)]
