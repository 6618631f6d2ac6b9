"""When a cell or a row earns a warning."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.analysis.cells.estimates import Measured, row_key
from turas_pipeline.analysis.cells.intervals import cell_inputs
from turas_pipeline.analysis.cells.pairs import BannerPairs
from turas_pipeline.analysis.column_tests.comparisons import NO_COMMON_STRATUM, related_pairs
from turas_pipeline.analysis.warnings import texts
from turas_pipeline.analysis.warnings.of_tests import doubtful_test_rules
from turas_pipeline.config.settings import Settings
from turas_pipeline.errors import Notice
from turas_pipeline.statistics import Statistic
from turas_pipeline.statistics.cells import VERY_SMALL_BASE, Arrays, CellInputs, CellRule, Priors
from turas_pipeline.survey.model import Survey
from turas_stats import critical_value, drift_tests, kish_understatement

HIGH_DEFF = 2.0
MUCH_MISSING = 0.05
_SE_DISAGREEMENT = 0.2
_HEAVY_SKEW = 2.0
_FEW_CLUSTERS = 10
_ONLY_FOR_AVERAGES = {
    "Run_Bootstrap": "bootstrap interval",
    "Run_Credible": "credible interval",
    "Regression_Check": "regression check",
}
_DRIFT_ALPHA = 0.01  # every row is tested twice, so 5% would raise many false alarms


def cell_warnings(
    measured: Measured,
    layout: BannerPairs,
    priors: Priors,
    cells: Arrays,
    tests: Arrays,
    survey: Survey,
    settings: Settings,
) -> tuple[NDArray[np.object_], list[list[Notice]]]:
    """Each cell's few words of warning, and each row's notices."""
    given = cell_inputs(measured, layout, priors, survey, settings)
    shape = cells["value"].shape
    flags = np.full(shape, "", dtype=object)
    places: list[dict[str, Any]] = [
        {"question_id": scored.question_id, "row_key": row_key(scored)} for scored in measured.rows
    ]
    notices = [
        [
            replace(notice, **places[row])
            for notice in (
                *scored.notices,
                *_row_notices(measured, layout, row, priors, tests, survey),
            )
        ]
        for row, scored in enumerate(measured.rows)
    ]
    # Which warnings a figure earns would tell something of it.
    on_show = ~measured.hidden[:, layout.columns]
    for row in np.flatnonzero(~on_show[:, 0]).tolist():
        notices[row].clear()
    for said, *parts in (
        *_cell_rules(measured, layout, given, cells, settings),
        *_design_rules(measured, layout, cells, survey),
        *doubtful_test_rules(measured, layout, tests, survey, settings),
    ):
        applies, values, thresholds = (np.broadcast_to(part, shape) for part in parts)
        for row, column in np.argwhere(applies & on_show).tolist():
            flags[row, column] += f"; {said.flag}" if flags[row, column] else said.flag
            notices[row].append(
                said.notice(
                    **places[row],
                    banner_group=layout.banner.groups[column],
                    banner_column=layout.banner.labels[column],
                    value=figure(values[row, column]),
                    threshold=figure(thresholds[row, column]),
                )
            )
    return flags, notices


def figure(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None


def _cell_rules(
    measured: Measured, layout: BannerPairs, given: CellInputs, cells: Arrays, settings: Settings
) -> Iterator[CellRule]:
    statistic, se, n = measured.statistic, cells["se"], given.supporting_n
    empty, is_total = cells["base_n"] == 0, cells["column"] == 0
    yield texts.NOBODY_ANSWERED, empty & is_total, 0, np.nan
    yield texts.EMPTY_COLUMN, empty & ~empty[:, :1], 0, np.nan
    very_small = min(VERY_SMALL_BASE, settings.small_base_warning)
    yield texts.VERY_SMALL_BASE, n < very_small, n, very_small
    yield texts.SMALL_BASE, cells["small_base"] & (n >= very_small), n, settings.small_base_warning
    yield texts.FELL_BACK_TO_KISH, measured.design_unusable[:, layout.columns], np.nan, np.nan
    yield from statistic.cell_warnings(given, cells)

    lacks_margin = (given.run_moe | statistic.always_has_interval) & np.isnan(cells["lower"])
    lacks_formula = lacks_margin | (given.run_credible & np.isnan(cells["cred_lower"]))
    lacks_bootstrap = measured.asks_for("run_bootstrap") & np.isnan(cells["boot_lower"])
    has_other = ~lacks_formula & ~(np.isnan(cells["lower"]) & np.isnan(cells["cred_lower"]))
    unwarned = ~empty & ~np.isnan(cells["cluster_stretch"])
    yield texts.NO_SPREAD, (lacks_formula | lacks_bootstrap) & ~has_other & unwarned, np.nan, np.nan
    yield texts.NO_BOOTSTRAP, lacks_bootstrap & has_other & unwarned, np.nan, np.nan
    percentile = cells["boot_method"] == "Percentile"
    yield (
        texts.FELL_BACK_TO_PERCENTILE,
        percentile & (settings.bootstrap_method == "bca"),
        np.nan,
        np.nan,
    )
    disagree = np.abs(cells["boot_se"] - se) > _SE_DISAGREEMENT * se
    yield texts.STANDARD_ERRORS_DISAGREE, disagree, cells["boot_se"], se
    yield from _prior_rules(statistic, given, cells)


def _design_rules(
    measured: Measured, layout: BannerPairs, cells: Arrays, survey: Survey
) -> Iterator[CellRule]:
    design = survey.design
    if design is None:
        if survey.weighted and measured.statistic.is_average:
            ratio = kish_understatement(measured.scores, survey.weights)[:, None]
            yield texts.KISH_TOO_SMALL, (cells["column"] == 0) & ~np.isnan(ratio), ratio, np.nan
        return
    clusters = measured.clusters[:, layout.columns]
    no_interval = np.isnan(cells["cluster_stretch"]) & (cells["base_n"] > 0)
    yield texts.FIXED_BY_WEIGHTING, cells["fixed"], np.nan, np.nan
    if design.clustered:
        in_all = len(design.cluster_strata)
        yield texts.ONE_CLUSTER, no_interval & ~cells["fixed"], clusters, 2
        # The design's degrees of freedom suit a column that lies in most of it.
        few = (clusters > 1) & (clusters <= min(_FEW_CLUSTERS, in_all / 2)) & (cells["column"] > 0)
        if measured.answers.cluster_correction:
            yield (
                texts.BOOTSTRAP_IN_FEW_CLUSTERS,
                few & (cells["boot_method"] != ""),
                clusters,
                _FEW_CLUSTERS,
            )
        else:
            yield texts.FEW_CLUSTERS, few, clusters, _FEW_CLUSTERS


def _prior_rules(statistic: Statistic, given: CellInputs, cells: Arrays) -> Iterator[CellRule]:
    data, priors = given.summary, given.priors
    worth, spread = statistic.prior_beside_data(data, priors)
    used = cells["prior_type"] == "Informed"
    # A baseline of like size outweighs the data half the time, as was meant.
    outweighs = worth > data.n * np.where(priors.from_baseline, 2, 1)
    yield texts.PRIOR_OUTWEIGHS, used & outweighs, worth, data.n
    apart = np.abs(data.value - priors.mean) > critical_value(given.level) * spread
    yield texts.PRIOR_CONFLICTS, used & apart, data.value, priors.mean


def _row_notices(
    measured: Measured,
    layout: BannerPairs,
    index: int,
    priors: Priors,
    tests: Arrays,
    survey: Survey,
) -> Iterator[Notice]:
    scored, total = measured.rows[index], measured.moments[index, 0]
    row, missing = scored.row, scored.blank + scored.excluded
    if missing:
        asked = int(total.count) + missing
        said = texts.MUCH_MISSING if missing / asked > MUCH_MISSING else texts.LITTLE_MISSING
        counts = {"left this blank": scored.blank, "gave an excluded answer": scored.excluded}
        lost = " and ".join(f"{count:,} {did}" for did, count in counts.items() if count)
        yield said.notice(
            {"asked": asked, "lost": lost}, value=missing / asked, threshold=MUCH_MISSING
        )
    if not measured.statistic.is_average:
        for cell, lacking in _ONLY_FOR_AVERAGES.items():
            if getattr(row, cell.lower()):
                words = {"noun": measured.statistic.noun, "missing": lacking, "cell": cell}
                yield texts.NOT_FOR_THIS_STATISTIC.notice(words)
        return
    if scored.strata is not None:
        for said, pairs in (
            (
                texts.OVERLAP_NOT_ADJUSTED,
                related_pairs(measured, layout)[index] & (tests["test"][index] != ""),
            ),
            (texts.NOTHING_TO_ADJUST, tests["untested"][index] == NO_COMMON_STRATUM),
        ):
            if pairs.any():
                yield said.notice({"count": pairs.sum(), "variable": row.adjust_for})
    if row.prior_source == "previous_wave" and not priors.from_baseline[index].any():
        yield texts.NO_BASELINE_PRIOR.notice()
    if not total.variance > 0:
        return
    if not row.run_bootstrap:
        if (deff := total.count / total.effective_n) > HIGH_DEFF:
            yield texts.HEAVILY_WEIGHTED.notice(value=float(deff), threshold=HIGH_DEFF)
        if measured.statistic.kind.free_spread:
            standard = (scored.scores - total.mean) / np.sqrt(total.variance)
            skew = np.nansum(survey.weights * standard * standard * standard) / total.weight_sum
            if abs(skew) > _HEAVY_SKEW:
                yield texts.SKEWED.notice(value=float(skew), threshold=_HEAVY_SKEW)
    if survey.order is not None:
        drift = drift_tests(scored.scores, survey.weights, survey.order)
        if drift.trend_p < _DRIFT_ALPHA:
            moved = {"moved": "rose" if drift.trend_z > 0 else "fell"}
            yield texts.FIELDWORK_TREND.notice(
                moved, value=float(drift.trend_p), threshold=_DRIFT_ALPHA
            )
        if drift.autocorrelation_p < _DRIFT_ALPHA:
            yield texts.AUTOCORRELATION.notice(value=float(drift.autocorrelation))
