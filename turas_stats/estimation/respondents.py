"""From one question's answers and weights to its Summary."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import finite, non_negative, numbers, refuse, same_length
from turas_stats._types import Bools, Floats, Ints, StatisticName
from turas_stats.estimation.design import SampleDesign
from turas_stats.estimation.kinds import statistic_kind
from turas_stats.estimation.moments import cell_moments
from turas_stats.estimation.summary import Summary

_UNSTABLE_BELOW = 30


def answered(
    values: ArrayLike, weights: ArrayLike | None, suffix: str = "", name: str = "values"
) -> tuple[Floats, Floats, Bools]:
    """The answers and weights of those with an answer and a weight above 0, and who they are."""
    y = np.ravel(finite(name + suffix, values))
    w = np.ones_like(y) if weights is None else np.ravel(non_negative(f"weights{suffix}", weights))
    same_length(f"weights{suffix}", w, name + suffix, y)
    kept = ~np.isnan(y) & (w > 0)
    return y[kept], w[kept], kept


def respondent_arrays(
    name: str, values: ArrayLike, weights: ArrayLike | None, design: SampleDesign | None = None
) -> tuple[Floats, Floats]:
    """Rows × respondents and their weights. Whoever has no weight is in no base."""
    y = np.atleast_2d(finite(name, values))
    count = y.shape[-1]
    w = np.ones(count) if weights is None else np.ravel(non_negative("weights", weights))
    for argument, size in (
        ("weights", w.size),
        ("design", len(design.strata) if design else count),
    ):
        if size != count:
            raise ValueError(f"{argument} must cover the {count} respondents of {name}, got {size}")
    weighted = w > 0
    return (y, w) if weighted.all() else (np.where(weighted, y, np.nan), np.where(weighted, w, 0))


def column_members(members: ArrayLike, respondents: int) -> Bools:
    """Columns × respondents."""
    inside = np.atleast_2d(members)
    if inside.ndim != 2 or inside.shape[1] != respondents:
        raise ValueError(f"members must be columns × {respondents} respondents, got {inside.shape}")
    if inside.dtype != bool:
        flags = numbers("members", inside)
        refuse("members", flags, (flags != 0) & (flags != 1), "true or false for each respondent")
    return inside.astype(bool, copy=False)


def pair_positions(first: ArrayLike, second: ArrayLike, sides: int) -> tuple[Ints, Ints]:
    """The two sides of each pair, as two arrays of one length."""
    both = np.array(np.broadcast_arrays(np.ravel(first), np.ravel(second)))
    refuse("first and second", both, ~np.isin(both, range(sides)), f"from 0 to {sides - 1}")
    return both[0].astype(np.intp), both[1].astype(np.intp)


def summarise(
    values: ArrayLike, weights: ArrayLike | None = None, statistic: StatisticName = "mean"
) -> Summary:
    """The weighted estimate of the non-blank values, on Kish's effective n.

    Parameters
    ----------
    values : array
        One answer for each respondent. NaN is left out.
    weights : array, optional
        One weight for each respondent. The default is equal weights.
    statistic : {"mean", "proportion", "nps"}
        A share's scores are 1 or 0, and those of an NPS 1, 0 or -1.

    Returns
    -------
    Summary
        `value`, the effective `n`, `sd` and `se`.

    References
    ----------
    Kish (1965).

    Examples
    --------
    >>> print(f"{summarise([2, 4, 9, np.nan]).sd:.3f}")
    3.606
    """
    y, w, _ = answered(values, weights)
    check_scores(y, statistic)
    return cell_moments(y[None], w, np.ones((1, y.size), dtype=bool))[0, 0].summary(statistic)


def noted_sample(
    values: ArrayLike, weights: ArrayLike | None, statistic: StatisticName = "mean"
) -> Summary:
    """`summarise`, warning the caller of a public function of blanks and of a small base."""
    y, w, kept = answered(values, weights)
    if not y.size:
        raise ValueError(f"values must hold an answer with a weight above 0, got 0 of {kept.size}")
    if dropped := kept.size - y.size:
        warnings.warn(f"Left out {dropped} with a missing value or no weight.", stacklevel=3)
    return noting_a_small_base(summarise(y, w, statistic))


def noting_a_small_base(data: Summary) -> Summary:
    if data.n < _UNSTABLE_BELOW:
        message = f"The effective n, {data.n:.4g}, is under {_UNSTABLE_BELOW}: treat with caution."
        warnings.warn(message, stacklevel=4)
    return data


def check_scores(y: Floats, statistic: StatisticName, name: str = "values") -> None:
    if allowed := statistic_kind(statistic).scores:
        odd = (y < allowed[0]) | (y > allowed[-1]) | (np.floor(y) < y)
        refuse(name, y, odd, f"among {allowed} for {statistic!r}")
