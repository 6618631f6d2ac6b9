"""Percentile and BCa intervals for many cells that share one set of replicates."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from turas_stats._threads import on_threads
from turas_stats._types import Bools, Floats, Ints
from turas_stats.estimation.design import SampleDesign
from turas_stats.resampling.products import Resampled, Singles, resample
from turas_stats.resampling.replicates import Replicates

_TIE = 2e-6  # single-precision rounding, on scores scaled to lie within ±1
_SHORT_TAILS = 8  # tails longer than this part of a row cost as much as sorting it whole


@dataclass(frozen=True)
class BootstrapCells:
    """Arrays of rows × columns. `fell_back` marks where BCa gave way to the percentiles.

    `unraked` counts the replicates that were left out because they could not be raked again.
    """

    lower: Floats
    upper: Floats
    se: Floats
    mean: Floats
    fell_back: Bools
    unraked: Ints = field(default_factory=lambda: np.zeros((1, 1), dtype=np.intp))

    @classmethod
    def blank(cls, shape: tuple[int, int]) -> "BootstrapCells":
        lower, upper, se, mean = np.full((4, *shape), np.nan)
        return cls(lower, upper, se, mean, np.zeros(shape, bool), np.zeros(shape, np.intp))


def bootstrap_cells(
    scores: Floats,
    weights: Floats,
    members: Bools,
    replicates: Replicates,
    conf_level: float = 0.95,
    method: str = "percentile",
    progress: Callable[[float], None] | None = None,
) -> BootstrapCells:
    """Bootstrap each row of `scores` (NaN outside its base) in each row of `members`.

    A replicate in which a cell is empty is left out for that cell.

    Parameters
    ----------
    scores : array of rows × respondents
        Each respondent's score, whose weighted mean is the estimate.
    weights : array of respondents
    members : boolean array of columns × respondents
        Columns may overlap.
    replicates : Replicates
        All cells share them.
    conf_level : float
    method : {"percentile", "bca"}
    progress : callable, optional
        It is given the share of the replicates that are done.

    Returns
    -------
    BootstrapCells
        `lower`, `upper`, `se` and `mean`, with `fell_back` and `unraked`, as rows × columns.

    References
    ----------
    Efron and Tibshirani (1993), An Introduction to the Bootstrap.

    Examples
    --------
    >>> scores, everyone = np.tile([0.0, 1], (1, 200)), np.ones((1, 400), dtype=bool)
    >>> cells = bootstrap_cells(scores, np.ones(400), everyone, Replicates(400, 5000, seed=1))
    >>> cells.lower.round(2).item(), cells.upper.round(2).item()
    (0.45, 0.55)
    """
    resampled = resample(scores, weights, members, replicates, progress)
    return summarise(resampled, scores, weights, members, replicates.design, conf_level, method)


def summarise(
    resampled: Resampled,
    scores: Floats,
    weights: Floats,
    members: Bools,
    design: SampleDesign | None,
    conf_level: float,
    method: str,
) -> BootstrapCells:
    """Limits from replicates already drawn, which it reorders in place."""
    if method not in ("percentile", "bca"):
        raise ValueError(f"method must be 'percentile' or 'bca', not {method!r}")
    centres, scales = resampled.centres, resampled.scales
    tails = np.array([[1 - conf_level], [1 + conf_level]]) / 2

    def one_column(column: int) -> Floats:
        ordered = resampled.standardised[column]
        _sort_tails(ordered, 0.5 if method == "bca" else tails[0, 0])
        counts, mean, se = _spread(ordered)
        levels, fell_back = np.broadcast_to(tails, (2, len(ordered))), np.zeros(len(ordered), bool)
        if method == "bca":
            estimate, acceleration = _jackknife(scores, weights, members[column], design)
            adjusted = _bca_levels(
                ordered, counts, (estimate - centres) / scales, acceleration, tails
            )
            fell_back[:] = np.isnan(adjusted).any(axis=0)
            levels = np.where(fell_back, levels, adjusted)
        lower, upper = centres + scales * _quantiles(ordered, counts, levels)
        return np.array([lower, upper, scales * se, centres + scales * mean, fell_back])

    lower, upper, se, mean, fell_back = np.stack(
        list(on_threads(one_column, range(len(members)))), axis=-1
    )
    # Rounding must not carry a limit past the answers that were given.
    least, most = (extreme.reduce(scores, axis=1)[:, None] for extreme in (np.fmin, np.fmax))
    lower, upper, mean = (_within(each, least, most) for each in (lower, upper, mean))
    return BootstrapCells(
        lower, upper, se, mean, fell_back > 0, np.full(se.shape, resampled.unraked)
    )


def _sort_tails(replicates: Singles, tail: float) -> None:
    """Sort this share of each row at both ends, which is all that percentiles read; NaN last."""
    count = replicates.shape[1]
    ends = int(tail * count) + 2
    if _SHORT_TAILS * ends > count:
        replicates.sort(axis=1)
        return
    replicates.partition(ends, axis=1)
    replicates[:, ends:].partition(count - 2 * ends, axis=1)
    replicates[:, :ends].sort(axis=1)
    replicates[:, -ends:].sort(axis=1)
    # Where some replicates are empty, the upper limit lies further in.
    gaps = np.isnan(replicates[:, -1])
    replicates[gaps] = np.sort(replicates[gaps], axis=1)


def _within(values: Floats, least: Floats, most: Floats) -> Floats:
    slack = _TIE * (most - least)
    return np.where(values < least + slack, least, np.where(values > most - slack, most, values))


def _spread(ordered: Singles) -> tuple[Ints, Floats, Floats]:
    """Each row's count, mean and standard deviation, without its NaNs."""
    counts = np.full(len(ordered), ordered.shape[1])
    gaps = np.isnan(ordered[:, -1])
    counts[gaps] -= np.isnan(ordered[gaps]).sum(axis=1)
    middle = ordered[np.arange(len(ordered)), np.maximum(counts - 1, 0) // 2]
    centred = ordered - middle[:, None]
    centred[gaps] = np.nan_to_num(centred[gaps])
    n = np.where(counts > 1, counts, np.nan)
    offset = centred.sum(axis=1) / n
    squares = np.vecdot(centred, centred) - n * offset**2
    return counts, middle + offset, np.sqrt(np.maximum(squares, 0) / (n - 1))


def _quantiles(ordered: Singles, counts: Ints, levels: Floats) -> Floats:
    """Linear interpolation between order statistics, the default of R and NumPy."""
    last = np.maximum(counts - 1, 0)
    position = levels * last
    below = position.astype(np.intp)
    rows = np.arange(len(ordered))
    low, high = ordered[rows, below], ordered[rows, np.minimum(below + 1, last)]
    return low + (position - below) * (high - low).astype(float)


def _bca_levels(
    ordered: Singles, counts: Ints, estimate: Floats, acceleration: Floats, tails: Floats
) -> Floats:
    """Efron's adjusted tail areas, NaN where they are undefined."""
    with np.errstate(invalid="ignore", divide="ignore"):
        # A tie counts half. The ramp keeps rounding from tipping a near tie to either side.
        distance = (estimate[:, None] - ordered) / (10 * _TIE)
        beyond_rounding = np.sign(distance) * np.clip(np.abs(distance) - 0.1, 0, 1)
        bias = special.ndtri(0.5 + np.nansum(beyond_rounding, axis=1) / (2 * counts))
        shifted = bias + special.ndtri(tails)
        stretch = 1 - acceleration * shifted
        return np.where(stretch > 0, special.ndtr(bias + shifted / stretch), np.nan)


def _jackknife(
    scores: Floats, weights: Floats, inside: Bools, design: SampleDesign | None
) -> tuple[Floats, Floats]:
    """Each row's estimate in one column, and the skewness of its jackknife over 6."""
    estimates, accelerations = np.full((2, len(scores)), np.nan)
    who = np.flatnonzero(inside)
    for row, values in enumerate(scores):
        base = who[~np.isnan(values[who])]
        if len(base) < 2:
            continue
        share = weights[base] / weights[base].sum()
        estimates[row] = share @ values[base]
        influence = np.zeros(len(values))
        influence[base] = share * (values[base] - estimates[row])
        if design:
            influence = design.residuals(influence)
        else:
            influence[base] /= 1 - share  # the change from leaving that respondent out
            influence -= influence.mean()
        if spread := influence @ influence:
            accelerations[row] = (influence * influence) @ influence / (6 * spread**1.5)
    return estimates, accelerations
