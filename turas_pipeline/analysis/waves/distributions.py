"""Changes of a statistic that is no average, which need each cell's whole distribution."""

from collections.abc import Sequence

import numpy as np

from turas_pipeline.analysis.cells.estimates import Measured, row_key
from turas_pipeline.analysis.cells.pairs import BannerPairs
from turas_pipeline.statistics import Statistic
from turas_pipeline.statistics.cells import Arrays, Distribution
from turas_stats._types import Floats

Distributions = dict[str, list[list[list[float]]]]  # by row key: each column's answers and weights


def stored_distributions(measured: Measured, rows: slice, layout: BannerPairs) -> Distributions:
    weights = measured.answers.weights

    def of_cell(row: int, column: int) -> list[list[float]]:
        scores = measured.scores[row]
        base = layout.banner.members[column] & ~np.isnan(scores) & ~measured.hidden[row, column]
        answers, places = np.unique(scores[base], return_inverse=True)
        shares = np.bincount(places, weights[base] / weights[base].sum())
        return [answers.tolist(), (shares * measured.summary.n[row, column]).tolist()]

    columns = range(len(layout.banner.labels))
    return {
        row_key(measured.rows[row]): [of_cell(row, column) for column in columns]
        for row in range(rows.start, rows.stop)
    }


def own_changes(
    statistic: Statistic,
    keys: np.ndarray,
    columns: Floats,
    waves: Sequence[Distributions],
    pooled: list[int],
) -> Arrays:
    """`columns` is cells × waves: where each cell stands in that wave's banner, if it is there."""

    def in_waves(cell: int, places: list[int]) -> list[Distribution]:
        asked = [wave for wave in places if not np.isnan(columns[cell, wave])]
        stored = (waves[wave][keys[cell]][int(columns[cell, wave])] for wave in asked)
        return [Distribution(np.array(own), np.array(weights)) for own, weights in stored if own]

    baseline_value, pull, p, smaller_n = np.full((4, len(keys)), np.nan)
    for cell in range(len(keys)):
        now, before = in_waves(cell, [-1]), in_waves(cell, pooled)
        if before:
            baseline = Distribution.pooled(before)
            baseline_value[cell] = statistic.value_of(baseline)
        if before and now:
            pull[cell], p[cell] = statistic.compare_waves(now[0], baseline)
            smaller_n[cell] = min(now[0].n, baseline.n)
    return {"baseline_value": baseline_value, "pull": pull, "p": p, "smaller_n": smaller_n}
