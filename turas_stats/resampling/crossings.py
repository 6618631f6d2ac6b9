"""Banner columns crossed into disjoint cells, so that one product serves several columns."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from turas_stats._types import Bools, Ints

_SMALLEST_AVERAGE_CELL = 150  # below this, adding the cells up costs more than another pass
_CELLS_ALWAYS_ALLOWED = 32
_LONGEST_SEGMENT = 2048


@dataclass(frozen=True)
class Crossing:
    """One pass over the respondents, for some of the columns.

    `order` sorts the respondents so that each segment of it lies wholly in or out of every
    column; `incidence` (columns × segments) says which.
    """

    columns: slice
    order: Ints
    segments: list[slice]
    incidence: NDArray[np.float32]


def cross_columns(members: Bools) -> list[Crossing]:
    """Cover the columns, which may overlap, with as few passes as keep the cells large.

    >>> [crossing.columns for crossing in cross_columns(np.array([[1, 1, 1], [1, 0, 0]]) > 0)]
    [slice(0, 2, None)]
    """
    respondents = members.shape[1]
    most_cells = max(_CELLS_ALWAYS_ALLOWED, respondents // _SMALLEST_AVERAGE_CELL)
    crossings, first = [], 0
    cells = np.zeros(respondents, dtype=np.intp)
    for column, inside in enumerate(members):
        split = _split(cells, inside)
        if split.max() >= most_cells:
            crossings.append(_crossing(members, slice(first, column), cells))
            first, split = column, inside.astype(np.intp)
        cells = split
    return [*crossings, _crossing(members, slice(first, len(members)), cells)]


def _split(cells: Ints, inside: Bools) -> Ints:
    halves = 2 * cells + inside
    return (np.cumsum(np.bincount(halves) > 0) - 1)[halves]


def _crossing(members: Bools, columns: slice, cells: Ints) -> Crossing:
    wanted = np.flatnonzero(members[columns].any(axis=0))
    order = wanted[np.argsort(cells[wanted], kind="stable")]
    edges = [*np.flatnonzero(np.diff(cells[order], prepend=-1)).tolist(), len(order)]
    segments = [
        slice(start, min(start + _LONGEST_SEGMENT, stop))
        for first, stop in pairwise(edges)
        for start in range(first, stop, _LONGEST_SEGMENT)
    ]
    examples = order[[segment.start for segment in segments]]
    return Crossing(columns, order, segments, members[columns, examples].astype(np.float32))
