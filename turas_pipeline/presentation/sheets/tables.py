"""The rows and notes of each table sheet that a wave has."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.errors import Notice
from turas_pipeline.presentation.methods import method_tests, notes
from turas_pipeline.presentation.methods.sampling import rim_facts
from turas_pipeline.presentation.names import brief, question_topics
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
        codes, keys = pd.factorize(frame["row_key"])
        by_key = np.array([digits.get(key, MEAN_DIGITS) for key in keys.tolist()], int)
        return frame.assign(digits=by_key[codes])

    if settings.calculate_eff_sample_size:
        yield weights_table(report)
    cells = _marked(with_digits(report.cells))
    for statistic, layout in layouts.DETAILS.items():
        sources = {"statistic", "digits", "warned", "is_total", *(c.source for c in layout.columns)}
        frame = cells.loc[cells["statistic"] == statistic, sorted(sources)]
        if len(frame) or STATISTICS[statistic].detail.always:
            yield SheetTable(layout, frame, tuple(notes.detail(report, statistic, len(frame))))
    if all_comparisons or settings.adjustment != "none":
        frame = _judged(report, with_digits(report.comparisons))
        yield SheetTable(layouts.COMPARISONS, frame, tuple(notes.comparisons(report)))
    if len(report.item_comparisons):
        frame = _judged(report, with_digits(report.item_comparisons))
        yield SheetTable(layouts.ITEM_COMPARISONS, frame, tuple(notes.item_comparisons(report)))
    if len(report.quotas):
        yield _quotas_table(report)
    if len(report.changes):
        said = (*method_tests.changes(report), *notes.of_any_figure(report))
        yield SheetTable(layouts.CHANGES, _marked(with_digits(report.changes)), said)
    if len(report.checks):
        said = (*method_tests.checks(report), *notes.of_any_figure(report))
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
    worded = {name: text for name, text in question_topics(report).items() if text != brief(name)}
    figures = frame[["value", "threshold"]].fillna(0).abs()
    frame = frame.assign(
        number=[f"W{number:03}" for number in range(1, len(notices) + 1)],
        description=[described.get(n.row_key) or worded.get(n.question_id, "") for n in notices],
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


def _quotas_table(report: WaveReport) -> SheetTable:
    rim = report.profile.rim
    if not rim:
        return SheetTable(layouts.QUOTAS, report.quotas, notes.QUOTAS)
    keys = ["variable", "category_label"]
    targets = pd.DataFrame(map(vars, rim.targets))[[*keys, "at_min", "at_max"]]
    frame = report.quotas.merge(targets.drop_duplicates(keys), on=keys, how="left")
    facts = (f"{name}: {text}." for name, text in rim_facts(report).items())
    return SheetTable(layouts.RIM_TARGETS, frame, (*facts, *notes.QUOTAS))


def _judged(report: WaveReport, pairs: pd.DataFrame) -> pd.DataFrame:
    alpha = pairs["significance_level"].to_numpy(float)
    before, after = pairs["p"].to_numpy(float), pairs["adjusted_p"].to_numpy(float)
    two_stars = np.where(alpha.round(10) > notes.TWO_STARS, notes.TWO_STARS, alpha / 10)

    def stars(p: np.ndarray) -> ExtensionArray:
        return _picked(["", "*", "**"], (p < alpha).astype(int) + (p < two_stars))

    why, causes = pd.factorize(pairs["untested"])
    readings = ["Significant", notes.LOST, "Not significant", notes.SAME_FIGURES]
    readings += (f"Not tested: {cause}" for cause in causes)
    agrees = pairs["agrees"].to_numpy(bool)
    outcomes = np.select(
        [np.isnan(before), (after < alpha) & ~agrees, after < alpha, before < alpha],
        [why + 4, 3, 0, 1],
        2,
    )
    return pairs.assign(
        number=np.arange(1, len(pairs) + 1),
        adjustment=_picked([ADJUSTMENTS[report.study.settings.adjustment]], np.zeros_like(why)),
        stars=stars(before),
        adjusted_stars=stars(after),
        reading=_picked(readings, outcomes),
        weak=_picked(["", "Y"], pairs["low_power"].to_numpy(int)),
    )


def _picked(texts: list[str], codes: np.ndarray) -> ExtensionArray:
    """A long column of a few texts, without a Python string for each row."""
    return pd.array(texts, dtype="str").take(codes)
