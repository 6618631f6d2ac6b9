"""Where a linearised variance is too small to trust; docs/calibration.md measures both cases."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from turas_pipeline.analysis import advice
from turas_pipeline.analysis.advice import Rule
from turas_pipeline.analysis.comparisons import OVERLAP_Z
from turas_pipeline.analysis.estimates import Measured
from turas_pipeline.analysis.intervals import Arrays
from turas_pipeline.analysis.layout import Layout
from turas_pipeline.config.settings import Settings
from turas_pipeline.survey.model import Survey
from turas_stats import critical_value
from turas_stats._types import Bools
from turas_stats.two_sample import pooled_se, unpooled_se

_FEW_CLUSTERS = 10
_ENOUGH_VARIANCE = 0.9  # of the pooled SE; nearer than this, the two tests differ only by chance


def linearisation_rules(
    measured: Measured, layout: Layout, tests: Arrays, survey: Survey, settings: Settings
) -> Iterator[Rule]:
    design = survey.design
    if design is None:
        if (tests["test"] == OVERLAP_Z).any():
            doubted = _doubted_columns(measured, layout, tests, settings)
            yield advice.DOUBTFUL_OVERLAP_TEST, doubted, np.nan, np.nan
    elif (clusters := len(design.cluster_strata)) < len(design.clusters):
        reached = np.array(
            [
                [
                    np.count_nonzero(np.bincount(design.clusters[base & inside]))
                    for inside in layout.banner.members
                ]
                for base in ~np.isnan(measured.scores)
            ]
        )
        # The degrees of freedom are the whole design's, which suits a column in most of it.
        few = (reached > 1) & (reached <= min(_FEW_CLUSTERS, clusters / 2))
        yield advice.FEW_CLUSTERS, few, reached, _FEW_CLUSTERS


def _doubted_columns(
    measured: Measured, layout: Layout, tests: Arrays, settings: Settings
) -> Bools:
    """The smaller column of each finding that would not stand on the pooled variance.

    A small column in which nobody gave a rare answer adds no variance to the test.
    """
    a, b = measured.summary[:, layout.other], measured.summary[:, layout.against]
    with np.errstate(invalid="ignore", divide="ignore"):
        shortfall = unpooled_se(a, b) / pooled_se(a, b)
        pooled_z = -special.ndtri(tests["p"] / 2) * shortfall
    doubted = (
        (tests["test"] == OVERLAP_Z)
        & (tests["p"] < settings.significance_level)
        & (shortfall < _ENOUGH_VARIANCE)
        & (pooled_z < critical_value(1 - settings.significance_level))
    )
    cells = np.zeros((len(doubted), len(layout.banner.labels)), dtype=bool)
    cells[np.nonzero(doubted)[0], np.where(a.n < b.n, layout.other, layout.against)[doubted]] = True
    return cells
