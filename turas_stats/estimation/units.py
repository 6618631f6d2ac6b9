"""How many independent units an estimate rests on: its clusters, or else its respondents."""

import numpy as np

from turas_stats._checks import quiet
from turas_stats._types import Bools, Floats
from turas_stats.estimation.design import SampleDesign, row_blocks
from turas_stats.estimation.moments import cell_moments

FEWEST_CLUSTERS = 2  # one cluster says nothing of how clusters differ
# Kish's SE is called too small when the linearised one is this many times it, and the excess is
# this many of its own standard errors. Both are strict, since a study has hundreds of rows.
_CLEAR_RATIO = 1.1
_CLEAR_Z = 3.0


@quiet
def effective_units(
    answered: Bools, weights: Floats, members: Bools, design: SampleDesign | None = None
) -> Floats:
    """G = 1 / Σh² as rows × columns, h being a unit's share of the cell's weight; NaN if empty.

    The units are the design's clusters. Without clusters, G is Kish's effective n.
    """
    inside = members * weights
    if not (design and design.clustered):
        base = answered.astype(float)
        return (base @ inside.T) ** 2 / (base @ (inside * inside).T)
    # Most rows share their base with others, so each distinct base is worked out once.
    keys = [row.tobytes() for row in np.packbits(answered, axis=1)]
    example = {key: row for row, key in enumerate(keys)}
    distinct = np.array(list(example.values()), dtype=np.intp)
    units = np.empty((len(answered), len(members)))
    for block in row_blocks(len(distinct), inside.size):
        totals = design.cluster_totals(answered[distinct[block], None] * inside)
        units[distinct[block]] = totals.sum(axis=-1) ** 2 / np.vecdot(totals, totals)
    return units[[example[key] for key in keys]]


@quiet
def kish_understatement(scores: Floats, weights: Floats) -> Floats:
    """Find the questions whose answers follow the weights so closely that Kish's SE is too small.

    Kish's effective n assumes that heavy respondents vary no more than light ones. The linearised
    SE assumes nothing of the kind.

    Parameters
    ----------
    scores : array, rows × respondents
        NaN outside each row's base.
    weights : array
        One weight for each respondent.

    Returns
    -------
    array
        For each row, the linearised SE over Kish's. It is NaN unless that ratio is above 1.1 and
        the excess is more than three of its own standard errors.

    References
    ----------
    Kish (1965).

    Examples
    --------
    >>> heavy = np.arange(1000) < 100
    >>> kish_understatement(1.0 * heavy[None], np.where(heavy, 3.0, 1.0)).round(2)
    array([1.29])
    """
    w = weights / (weights.max(initial=0) or 1)
    cells = cell_moments(scores, w, np.ones((1, len(w)), dtype=bool))[:, 0]
    powers = np.column_stack([w**2, w**3, w**4])
    ratio = np.empty(len(scores))
    for block in row_blocks(len(scores), len(w)):
        total, variance = cells.weight_sum[block], cells.variance[block]
        squares = (scores[block] - cells.mean[block, None]) ** 2 / variance[:, None]
        answered = np.isfinite(squares)
        squares[~answered] = 0
        w2, w3, w4 = (answered @ powers).T
        # The ratio of the variances, less 1, is Σ c × squares with c = w²/Σw² − w/Σw.
        excess = squares @ powers[:, 0] / w2 - 1
        leverage = w4 / w2**2 - 2 * w3 / (w2 * total) + w2 / total**2
        noise = np.sqrt(leverage * ((squares * squares) @ w / total - 1))
        ratio[block] = np.where(excess > _CLEAR_Z * noise, np.sqrt(1 + excess), np.nan)
    return np.where(ratio > _CLEAR_RATIO, ratio, np.nan)
