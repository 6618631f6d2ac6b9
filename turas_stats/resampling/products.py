"""Every cell's estimate in every bootstrap replicate, as a ratio of two matrix products."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_stats._threads import Item, on_threads
from turas_stats._types import Bools, Floats
from turas_stats.estimation.moments import row_centres
from turas_stats.resampling.bases import distinct_bases
from turas_stats.resampling.crossings import Crossing, cross_columns
from turas_stats.resampling.replicates import Replicates

__all__ = ["Item", "Resampled", "Singles", "on_threads", "resample"]

Singles = NDArray[np.float32]

_SEGMENTS_AT_ONCE = 64


@dataclass(frozen=True)
class Resampled:
    """A replicate's estimate is centre + scale × `standardised`; NaN where its cell is empty."""

    standardised: Singles  # columns × rows × replicates
    centres: Floats  # for each row
    scales: Floats
    unraked: int = 0  # replicates that could not be raked again; they are NaN in every cell


def resample(
    scores: Floats,
    weights: Floats,
    members: Bools,
    replicates: Replicates,
    progress: Callable[[float], None] | None = None,
) -> Resampled:
    """Estimate each row of `scores` (NaN outside its base) in each row of `members`."""
    rows, centres, relative = len(scores), row_centres(scores), weights / weights.mean()
    scales = np.ones(rows)
    bases = distinct_bases(scores, relative, members, replicates)
    crossings = cross_columns(members)
    # Weighted scores above weighted bases. Centred and scaled, single precision is ample.
    height = rows + len(bases.whole)
    terms = [np.empty((height, len(each.order)), dtype=np.float32) for each in crossings]

    def put(row: int, values: Floats | Bools) -> None:
        weighted = (values * relative).astype(np.float32)
        for crossing, matrix in zip(crossings, terms, strict=True):
            matrix[row] = weighted.take(crossing.order)

    for row, values in enumerate(scores):
        centred = np.where(np.isnan(values), 0, values - centres[row])
        scales[row] = np.abs(centred).max() or 1
        put(row, centred / scales[row])
    for row, base in enumerate(bases.whole, start=rows):
        put(row, base)
    gaps = [bases.gaps_by_segment(crossing, relative) for crossing in crossings]
    estimates = np.empty((len(members), rows, replicates.iterations), dtype=np.float32)

    def fill(block: slice) -> int:
        multipliers, unraked = replicates.multipliers(block)
        for crossing, matrix, sparse in zip(crossings, terms, gaps, strict=True):
            sums = _column_sums(crossing, matrix, sparse, multipliers)
            for column, own in enumerate(sums, start=crossing.columns.start):
                with np.errstate(invalid="ignore"):
                    np.divide(own[:rows], bases.totals(own[rows:]), out=estimates[column, :, block])
        return unraked

    blocks, unraked = replicates.blocks, 0
    for done, count in enumerate(on_threads(fill, blocks), start=1):
        unraked += count
        if progress:
            progress(done / len(blocks))
    return Resampled(estimates, centres, scales, unraked)


def _column_sums(
    crossing: Crossing, terms: Singles, gaps: list[Any], multipliers: NDArray[Any]
) -> Singles:
    """Columns × terms × replicates: a product for each segment, added up into its columns.

    `gaps` holds a sparse matrix of further terms for each segment, or is empty.
    """
    dense = len(terms)
    shape = (dense + (gaps[0].shape[0] if gaps else 0), multipliers.shape[1])
    size = (len(crossing.incidence), shape[0] * shape[1])
    sums = np.empty(size, np.float32) if crossing.segments else np.zeros(size, np.float32)
    parts = np.empty((min(len(crossing.segments), _SEGMENTS_AT_ONCE), *shape), dtype=np.float32)
    for first in range(0, len(crossing.segments), _SEGMENTS_AT_ONCE):
        some = slice(first, first + _SEGMENTS_AT_ONCE)
        segments = crossing.segments[some]
        for at, (segment, part) in enumerate(zip(segments, parts, strict=False), start=first):
            drawn = multipliers.take(crossing.order[segment], axis=0).astype(np.float32, copy=False)
            np.matmul(terms[:, segment], drawn, out=part[:dense])
            if gaps:
                part[dense:] = gaps[at] @ drawn
        flat = parts[: len(segments)].reshape(len(segments), -1)
        if first:
            sums += crossing.incidence[:, some] @ flat
        else:
            np.matmul(crossing.incidence[:, some], flat, out=sums)
    return sums.reshape(-1, *shape)
