"""The rows and notes of each table sheet that a wave has."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.errors import Notice
from turas_pipeline.presentation.methods import method_tests, notes
from turas_pipeline.presentation.numbers import MEAN_DIGITS, mean_digits
from turas_pipeline.presentation.sheets import layouts
from turas_pipeline.presentation.sheets.columns import SheetLayout
from turas_pipeline.presentation.wording import ADJUSTMENTS, timestamp
from turas_pipeline.statistics import STATISTICS


@dataclass(frozen=True)
class SheetTable:
    """Beside its columns' sources, `frame` may hold what styles a row.

    These are `statistic` and `digits`, `warned` (yellow) and `is_total` (bold).
    """

    layout: SheetLayout
    frame: pd.DataFrame
    notes: tuple[str, ...] = ()

    def named(self) -> pd.DataFrame:
        """The sheet's own columns, under their names."""
        columns = {column.name: self.frame[column.source] for column in self.layout.columns}
        return pd.DataFrame(columns).reset_index(drop=True)


def tables(report: WaveReport, all_comparisons: bool = False) -> Iterator[SheetTable]:
    """In the workbook's order. Comparisons are left out when not adjusted, unless asked for."""
    settings, digits = report.study.settings, mean_digits(report.cells)

    def with_digits(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(
            digits=[digits.get(key, MEAN_DIGITS) for key in frame["row_key"].tolist()]
        )

    if settings.calculate_eff_sample_size:
        yield weights_table(report)
    cells = _marked(with_digits(report.cells))
    for statistic, layout in layouts.DETAILS.items():
        frame = cells[cells["statistic"] == statistic]
        if len(frame) or STATISTICS[statistic].detail.always:
            yield SheetTable(layout, frame, tuple(notes.detail(report, statistic, len(frame))))
    if all_comparisons or settings.adjustment != "none":
        frame = _judged(report, with_digits(report.comparisons))
        yield SheetTable(layouts.COMPARISONS, frame, tuple(notes.comparisons(report)))
    if len(report.quotas):
        yield SheetTable(layouts.QUOTAS, report.quotas, notes.QUOTAS)
    if len(report.changes):
        said = (*method_tests.changes(report), notes.UNITS)
        yield SheetTable(layouts.CHANGES, _marked(with_digits(report.changes)), said)
    if len(report.checks):
        said = (*method_tests.checks(report), notes.UNITS)
        yield SheetTable(layouts.CHECKS, _marked(with_digits(report.checks)), said)
    yield warnings_table(report)


def weights_table(report: WaveReport) -> SheetTable:
    return SheetTable(layouts.STUDY_LEVEL, _marked(report.weights), tuple(notes.weights(report)))


def warnings_table(report: WaveReport) -> SheetTable:
    notices = report.notices
    frame = pd.DataFrame(
        {field.name: [getattr(n, field.name) for n in notices] for field in fields(Notice)}
    ).astype({"value": float, "threshold": float})
    described = dict(zip(report.rows["row_key"], report.rows["description"], strict=True))
    figures = frame[["value", "threshold"]].fillna(0).abs()
    frame = frame.assign(
        number=[f"W{number:03}" for number in range(1, len(notices) + 1)],
        description=[described.get(notice.row_key, "") for notice in notices],
        timestamp=timestamp(report),
        digits=np.select([(figures % 1 == 0).all(axis=1), figures["value"] >= 10], [0, 1], 3),
    )
    said = notes.SEVERITIES if notices else ("There are no warnings.",)
    return SheetTable(layouts.WARNINGS, frame, said)


def _marked(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(
        warned=frame["warning"] != "" if "warning" in frame else False,
        is_total=(frame["banner_group"] == "Total") & (frame["banner_column"] == "Total"),
    )


def _judged(report: WaveReport, pairs: pd.DataFrame) -> pd.DataFrame:
    settings = report.study.settings
    alpha = settings.significance_level
    before, after = pairs["p"].to_numpy(float), pairs["adjusted_p"].to_numpy(float)

    def stars(p: np.ndarray) -> np.ndarray:
        return np.select([p < notes.two_star_level(alpha), p < alpha], ["**", "*"], "")

    readings = np.select(
        [after < alpha, before < alpha], ["Significant", notes.LOST], "Not significant"
    )
    outcomes = zip(np.isnan(before), readings.tolist(), pairs["untested"].tolist(), strict=True)
    return pairs.assign(
        number=np.arange(1, len(pairs) + 1),
        adjustment=ADJUSTMENTS[settings.adjustment],
        stars=stars(before),
        adjusted_stars=stars(after),
        reading=[f"Not tested: {why}" if skipped else said for skipped, said, why in outcomes],
        weak=np.where(pairs["low_power"], "Y", ""),
    )
