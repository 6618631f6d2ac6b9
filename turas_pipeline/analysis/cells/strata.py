"""Proportions within the strata of a row's Adjust_For variable."""

import numpy as np

from turas_pipeline.survey.model import ScoredRow
from turas_stats._types import Bools, Floats
from turas_stats.estimation.moments import Moments, cell_moments


def stratum_moments(scored: ScoredRow, weights: Floats, members: Bools) -> Moments:
    """Moments as arrays of columns × strata."""
    assert scored.strata is not None
    order = np.argsort(scored.strata, kind="stable")
    strata = np.split(order, np.flatnonzero(np.diff(scored.strata[order])) + 1)
    parts = [
        cell_moments(scored.scores[None, who], weights[who], members[:, who]) for who in strata
    ]
    return Moments(
        *(np.vstack([getattr(part, name) for part in parts]).T for name in vars(parts[0]))
    )
