"""Where a test finds differences too easily."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from turas_pipeline.analysis.cells.estimates import Measured
from turas_pipeline.analysis.column_tests.comparisons import OVERLAP_Z
from turas_pipeline.analysis.column_tests.pairs import BannerPairs
from turas_pipeline.analysis.warnings import texts
from turas_pipeline.config.settings import Settings
from turas_pipeline.statistics.cells import Arrays, CellRule
from turas_pipeline.survey.model import Survey
from turas_stats import critical_value
from turas_stats._types import Bools
from turas_stats.estimation.summary import pool, side_by_side
from turas_stats.estimation.two_samples import pooled_se, unpooled_se

_FEW_CLUSTERS = 10
_HANDFUL = 5
_INDEPENDENT_Z = ["Pooled z", "Unpooled z", "Miettinen-Nurminen z"]
_ENOUGH_VARIANCE = 0.9  # of the pooled SE; nearer than this, the two tests differ only by chance


def doubtful_test_rules(
    measured: Measured, layout: BannerPairs, tests: Arrays, survey: Survey, settings: Settings
) -> Iterator[CellRule]:
    if measured.statistic.kind.counted:
        yield (
            texts.FEW_BEHIND_A_FINDING,
            _on_a_handful(measured, layout, tests, settings),
            np.nan,
            np.nan,
        )
    design = survey.design
    if design is None:
        if (tests["test"] == OVERLAP_Z).any():
            doubted = _doubted_columns(measured, layout, tests, settings)
            yield texts.DOUBTFUL_OVERLAP_TEST, doubted, np.nan, np.nan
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
        yield texts.FEW_CLUSTERS, few, reached, _FEW_CLUSTERS


def _doubted_columns(
    measured: Measured, layout: BannerPairs, tests: Arrays, settings: Settings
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
    return _smaller_columns(measured, layout, doubted)


def _on_a_handful(
    measured: Measured, layout: BannerPairs, tests: Arrays, settings: Settings
) -> Bools:
    """The smaller column of each z test's finding, if both the answers that it has and those that
    it would expect are too few for the normal approximation."""
    a, b = measured.summary[:, layout.other], measured.summary[:, layout.against]
    shares = np.array([pool(side_by_side(a, b)).value, np.where(a.n < b.n, a.value, b.value)])
    few = (np.minimum(a.n, b.n) * np.minimum(shares, 1 - shares) < _HANDFUL).all(axis=0)
    by_z = np.isin(tests["test"], _INDEPENDENT_Z)
    return _smaller_columns(
        measured, layout, few & by_z & (tests["p"] < settings.significance_level)
    )


def _smaller_columns(measured: Measured, layout: BannerPairs, pairs: Bools) -> Bools:
    """Rows × columns. Against Total it is the column, even if everyone else is fewer."""
    n = measured.summary.n
    first = (n[:, layout.other] < n[:, layout.against]) | (layout.base == 0)
    cells = np.zeros((len(pairs), len(layout.banner.labels)), dtype=bool)
    cells[np.nonzero(pairs)[0], np.where(first, layout.other, layout.against)[pairs]] = True
    return cells
