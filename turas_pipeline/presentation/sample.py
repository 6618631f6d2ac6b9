"""What the reports say of the sample as a whole."""

from functools import cached_property
from typing import Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.methods import notes
from turas_pipeline.presentation.numbers import (
    COUNT,
    PERCENT,
    Look,
    counted,
    show_level,
    show_number,
)
from turas_pipeline.presentation.results.sources import records
from turas_pipeline.presentation.wording import listed, weighting


class ShownSample:
    """`weights` has a record for each banner column, and `quotas` one for each target."""

    quota_notes = notes.QUOTAS

    def __init__(self, report: WaveReport) -> None:
        self._report, self._settings = report, report.study.settings
        self.respondents = report.profile.respondents
        self.size = COUNT.text(self.respondents, self._settings.decimal_separator)
        self.losses, self.rim_facts = losses(report), rim_facts(report)
        self.weight_edges = report.profile.weight_edges
        self.weight_counts = report.profile.weight_counts

    @cached_property
    def tiles(self) -> dict[str, str]:
        report, separator = self._report, self._settings.decimal_separator
        shown = {"Respondents": self.size}
        # Under a complex design the weights alone would overstate the precision.
        if weighting(report) and report.profile.design_df is None:
            total = report.weights.iloc[0]
            shown["Effective sample"] = COUNT.text(total["effective_n"], separator)
            shown["Design effect"] = Look(2).text(total["deff"], separator)
        shown["Questions"] = COUNT.text(question_count(report), separator)
        if len(report.waves) > 1:
            shown["Waves"] = str(len(report.waves))
        shown["Confidence level"] = show_level(self._settings.confidence_level, separator)
        return shown

    @cached_property
    def weights(self) -> list[Any]:
        return records(self._report.weights) if self._settings.calculate_eff_sample_size else []

    @cached_property
    def quotas(self) -> list[Any]:
        return records(self._report.quotas)


def question_count(report: WaveReport) -> int:
    """A grid counts as one."""
    rows = report.rows
    return rows["grid"].where(rows["grid"] != "", rows["question_id"]).nunique()


def losses(report: WaveReport) -> list[str]:
    """A sentence for each cause that kept rows of the file out of the report."""
    separator, left, said = report.study.settings.decimal_separator, report.profile.received, []
    for removal in report.profile.removals:
        whom = removal.wording or removal.filter
        count = f"{COUNT.text(removal.count, separator)} of {counted(left, 'row', separator)}"
        sentences = {
            "Study_Filter": f"The study keeps only {whom}, which removes {count}.",
            "weight": f"A blank or zero weight removes {count}.",
            "Report_Filter": f"This report is about {whom}, which leaves out {count}.",
        }
        if removal.count or removal.filter:
            said.append(sentences[removal.cause])
        left -= removal.count
    return said


def rim_facts(report: WaveReport) -> dict[str, str]:
    """What rim weighting did, and at what cost; empty without it."""
    rim, separator = report.profile.rim, report.study.settings.decimal_separator
    if not rim:
        return {}

    def span(low: float, high: float) -> str:
        return " to ".join(Look(3).texts([low, high], separator))

    bounds = [
        f"{counted(count, 'respondent', separator)} at the {end} bound of "
        + show_number(bound, separator)
        for end, bound, count in (
            ("lower", rim.lower_bound, rim.at_min),
            ("upper", rim.upper_bound, rim.at_max),
        )
        if bound is not None
    ]
    return {
        "Weighted to": listed(rim.variables),
        "Starting from": rim.start_variable or "equal weights",
        "Weighting efficiency": PERCENT.text(rim.efficiency, separator),
        "Range of the weights": span(rim.min_weight, rim.max_weight),
        "Range of the factors": span(rim.min_factor, rim.max_factor),
        "At a bound": listed(bounds) or "No bounds were set",
    }
