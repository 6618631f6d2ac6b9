"""When a cell or a row earns a warning."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.analysis.cells.estimates import Measured, row_key
from turas_pipeline.analysis.cells.intervals import cell_inputs
from turas_pipeline.analysis.column_tests.comparisons import NO_COMMON_STRATUM, OVERLAP_Z
from turas_pipeline.analysis.column_tests.pairs import BannerPairs
from turas_pipeline.analysis.warnings import texts
from turas_pipeline.analysis.warnings.of_tests import doubtful_test_rules
from turas_pipeline.config.settings import Settings
from turas_pipeline.errors import Notice
from turas_pipeline.statistics import Statistic
from turas_pipeline.statistics.cells import VERY_SMALL_BASE, Arrays, CellInputs, CellRule, Priors
from turas_pipeline.survey.model import Survey
from turas_stats import critical_value, drift_tests

HIGH_DEFF = 2.0
MUCH_MISSING = 0.05
_SE_DISAGREEMENT = 0.2
_HEAVY_SKEW = 2.0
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
    notices = [
        [*scored.notices, *_row_notices(measured, row, priors, tests, survey)]
        for row, scored in enumerate(measured.rows)
    ]
    for said, *parts in (
        *_cell_rules(measured, layout, given, cells, settings),
        *doubtful_test_rules(measured, layout, tests, survey, settings),
    ):
        applies, values, thresholds = (np.broadcast_to(part, shape) for part in parts)
        for row, column in np.argwhere(applies).tolist():
            flags[row, column] += f"; {said.flag}" if flags[row, column] else said.flag
            notices[row].append(
                said.notice(
                    banner_group=layout.banner.groups[column],
                    banner_column=layout.banner.labels[column],
                    value=figure(values[row, column]),
                    threshold=figure(thresholds[row, column]),
                )
            )
    return flags, [
        [replace(each, question_id=scored.row.question_id, row_key=row_key(scored)) for each in own]
        for scored, own in zip(measured.rows, notices, strict=True)
    ]


def figure(number: float) -> float | None:
    return float(number) if np.isfinite(number) else None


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

    left_blank = (
        ((given.run_moe | statistic.always_has_interval) & np.isnan(cells["lower"]))
        | (measured.typed("run_bootstrap", bool) & np.isnan(cells["boot_lower"]))
        | (given.run_credible & np.isnan(cells["cred_lower"]))
    )
    yield texts.NO_SPREAD, left_blank & ~empty, np.nan, np.nan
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
    measured: Measured, index: int, priors: Priors, tests: Arrays, survey: Survey
) -> Iterator[Notice]:
    scored, total = measured.rows[index], measured.moments[index, 0]
    row, missing = scored.row, scored.blank + scored.excluded
    if missing:
        asked = int(total.count) + missing
        said = texts.MUCH_MISSING if missing / asked > MUCH_MISSING else texts.LITTLE_MISSING
        counts = {"left this blank": scored.blank, "gave an excluded answer": scored.excluded}
        lost = " and ".join(f"{count} {did}" for did, count in counts.items() if count)
        yield said.notice(
            {"asked": asked, "lost": lost}, value=missing / asked, threshold=MUCH_MISSING
        )
    if weak := int(tests["low_power"][index].sum()):
        yield texts.LOW_POWER.notice({"count": weak, "tests": (~np.isnan(tests["p"][index])).sum()})
    if scored.strata is not None:
        for said, pairs in (
            (texts.OVERLAP_NOT_ADJUSTED, tests["test"][index] == OVERLAP_Z),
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
