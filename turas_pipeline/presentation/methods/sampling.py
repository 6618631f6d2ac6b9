"""Who was left out of the sample, and how the rest were weighted."""

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.numbers import COUNT, PERCENT, Look, counted, show_number
from turas_pipeline.presentation.wording import listed, people, rim_targets


def question_count(report: WaveReport) -> int:
    """A grid counts as one."""
    rows = report.rows
    return rows["grid"].where(rows["grid"] != "", rows["question_id"]).nunique()


def losses(report: WaveReport) -> list[str]:
    """A sentence for each cause that kept rows of the file out of the report."""
    separator, left, said = report.study.settings.decimal_separator, report.profile.received, []
    for removal in report.profile.removals:
        whom = people(removal.wording or removal.filter)
        count = f"{COUNT.text(removal.count, separator)} of {counted(left, 'row', separator)}"
        sentences = {
            "Study_Filter": f"The study keeps only {whom}, which removes {count}.",
            "weight": f"A blank or zero weight removes {count}.",
            "Report_Filter": f"This report covers {whom}, which leaves out {count}.",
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
    factors = {}
    if rim.start_variable:  # from equal weights, the factors are the weights
        factors["Range of the factors"] = span(rim.min_factor, rim.max_factor)
    return {
        "Weighted to": rim_targets(report),
        "Starting from": rim.start_variable or "equal weights",
        "Weighting efficiency": PERCENT.text(rim.efficiency, separator),
        "Range of the weights": span(rim.min_weight, rim.max_weight),
        **factors,
        "At a bound": listed(bounds) or "No bounds were set",
    }
