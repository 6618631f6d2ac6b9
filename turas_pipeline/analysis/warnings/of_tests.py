"""Where a test finds differences too easily."""

from collections.abc import Iterator

import numpy as np

from turas_pipeline.analysis.cells.estimates import Measured
from turas_pipeline.analysis.cells.pairs import BannerPairs
from turas_pipeline.analysis.warnings import texts
from turas_pipeline.config.settings import Settings
from turas_pipeline.statistics.cells import Arrays, CellRule
from turas_pipeline.survey.model import Survey
from turas_stats._types import Bools
from turas_stats.estimation.summary import pool, side_by_side

_HANDFUL = 5
_INDEPENDENT_Z = ["Pooled z", "Unpooled z", "Miettinen-Nurminen z"]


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


def _on_a_handful(
    measured: Measured, layout: BannerPairs, tests: Arrays, settings: Settings
) -> Bools:
    """The smaller column of each z test's finding, if both the answers that it has and those that
    it would expect are too few for the normal approximation."""
    a, b = measured.summary[:, layout.other], measured.summary[:, layout.against]
    shares = np.array([pool(side_by_side(a, b)).value, np.where(a.n < b.n, a.value, b.value)])
    few = (np.minimum(a.n, b.n) * np.minimum(shares, 1 - shares) < _HANDFUL).all(axis=0)
    by_z = np.isin(tests["test"], _INDEPENDENT_Z)
    return _smaller_columns(measured, layout, few & by_z & (tests["p"] < measured.alphas(settings)))


def _smaller_columns(measured: Measured, layout: BannerPairs, pairs: Bools) -> Bools:
    """Rows × columns. Against Total it is the column, even if everyone else is fewer."""
    n = measured.summary.n
    first = (n[:, layout.other] < n[:, layout.against]) | (layout.base == 0)
    cells = np.zeros((len(pairs), len(layout.banner.labels)), dtype=bool)
    cells[np.nonzero(pairs)[0], np.where(first, layout.other, layout.against)[pairs]] = True
    return cells
