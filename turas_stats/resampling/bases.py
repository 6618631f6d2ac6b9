"""The denominators of the bootstrap's ratios, which would otherwise be half its work.

Rows with the same base share one sum. A base that lacks only a few people is found as everyone
less those few, which is a sparse product.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_stats._types import Bools, Floats, Ints
from turas_stats.resampling.crossings import Crossing
from turas_stats.resampling.replicates import Replicates

_FEW_GAPS = 0.06  # past this share of the respondents, the dense product is faster
_WORTH_SPARSE = 20_000_000  # respondents × replicates that repay importing scipy.sparse
_NEVER_EMPTY = 30  # an effective n that no replicate loses


@dataclass(frozen=True)
class Bases:
    """If there are `gaps`, the last of the `whole` bases is everyone."""

    whole: list[Bools]  # who is in each base that is summed directly
    gaps: list[Ints]  # who is not in each of the other bases
    of_rows: Ints  # each row's base, counting through both lists

    def gaps_by_segment(self, crossing: Crossing, weights: Floats) -> list[Any]:
        """For each segment, the gaps' weights as a sparse matrix of bases × its respondents."""
        if not self.gaps:
            return []
        from scipy import sparse

        who, starts = np.concatenate(self.gaps), np.cumsum([0, *map(len, self.gaps)])
        shape = (len(self.gaps), len(weights))
        matrix = sparse.csr_array((weights[who].astype(np.float32), who, starts), shape).tocsc()
        return [matrix[:, crossing.order[segment]].tocsr() for segment in crossing.segments]

    def totals(self, sums: NDArray[np.float32]) -> NDArray[np.float32]:
        """Each row's base from one column's sums of both lists, which it overwrites."""
        whole = len(self.whole)
        np.subtract(sums[whole - 1], sums[whole:], out=sums[whole:])
        return sums[self.of_rows]


def distinct_bases(
    scores: Floats, weights: Floats, members: Bools, replicates: Replicates
) -> Bases:
    positions: dict[bytes, int] = {}
    distinct: list[Bools] = []
    of_rows = []
    for values in scores:
        base = ~np.isnan(values)
        of_rows.append(positions.setdefault(np.packbits(base).tobytes(), len(distinct)))
        if of_rows[-1] == len(distinct):
            distinct.append(base)
    by_gaps = _safe_to_subtract(distinct, weights, members, replicates)
    whole = [distinct[at] for at in np.flatnonzero(~by_gaps)]
    gaps = [np.flatnonzero(~distinct[at]) for at in np.flatnonzero(by_gaps)]
    if gaps:
        whole.append(np.ones(len(weights), dtype=bool))
    places = np.where(by_gaps, len(whole) + by_gaps.cumsum(), (~by_gaps).cumsum()) - 1
    return Bases(whole, gaps, places[of_rows])


def _safe_to_subtract(
    bases: list[Bools], weights: Floats, members: Bools, replicates: Replicates
) -> Bools:
    """A difference cannot tell an empty base from a rounding error, so none may come near that."""
    safe, design = np.zeros(len(bases), dtype=bool), replicates.design
    has_clusters = design is not None and len(design.cluster_strata) < len(weights)
    if has_clusters or replicates.respondents * replicates.iterations < _WORTH_SPARSE:
        return safe
    powers = np.column_stack([weights, weights**2])
    totals, squares = np.array([inside @ powers for inside in members]).T
    for at, base in enumerate(bases):
        if len(gaps := np.flatnonzero(~base)) <= _FEW_GAPS * len(base):
            kept = totals - members[:, gaps] @ weights[gaps]
            safe[at] = ((2 * kept >= totals) & (kept**2 >= _NEVER_EMPTY * squares)).all()
    return safe
