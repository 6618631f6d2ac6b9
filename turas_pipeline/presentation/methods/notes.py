"""The notes under the table sheets."""

from collections.abc import Iterator

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.config.settings import Settings
from turas_pipeline.presentation.methods import method_tests
from turas_pipeline.presentation.numbers import COUNT, PERCENT, show_level, show_number
from turas_pipeline.presentation.wording import ADJUSTMENTS, sampling_caveat, weighting
from turas_pipeline.statistics import statistic_named

TWO_STARS = 0.01  # or a tenth of the level, where that is as strict itself
LOST = "Sig. before, NS after"
# Medians are tested on the answers around them, which can differ while the medians do not.
SAME_FIGURES = "Answers differ, figures do not"
UNITS = (
    "Each row is in its own units: a percentage, a mean or NPS points. A difference between "
    "percentages is in percentage points."
)
QUOTAS = (
    "GREEN: less than 2 percentage points from the target. AMBER: 2 or more. RED: 5 or more.",
    "Meeting the targets does not show that the sample is typical in other ways.",
)
SEVERITIES = (
    "Critical: results are missing or may be invalid.",
    "High: results may be unreliable.",
    "Medium: read the results with care.",
    "Low: for information.",
)


def two_star_level(alpha: float) -> float:
    return TWO_STARS if round(alpha, 10) > TWO_STARS else alpha / 10


def detail(report: WaveReport, statistic: str, rows: int) -> Iterator[str]:
    if not rows:
        yield f"This analysis has no {statistic_named(statistic).plural}."
        return
    settings = report.study.settings
    level = show_level(settings.confidence_level, settings.decimal_separator)
    yield (
        f"Intervals are at the {level} level, on the effective n. A yellow row has a warning. A "
        "blank was not asked for or cannot be computed."
    )
    yield from statistic_named(statistic).detail.notes
    yield method_tests.test_footer(report)
    yield from filter(None, (hidden_note(report), sampling_caveat(settings)))


def weights(report: WaveReport) -> Iterator[str]:
    separator = report.study.settings.decimal_separator

    def shown(number: float) -> str:
        return show_number(number, separator)

    if not weighting(report):
        yield "The data are not weighted, so every weight is 1."
    yield (
        "Effective_n is the size of an unweighted random sample that would be as precise. DEFF, "
        "the design effect, is Actual_n over Effective_n."
    )
    yield (
        f"A DEFF of 1 means that weighting costs no precision. Up to {shown(1.2)} the cost is "
        "modest, and up to 2 moderate. Above 2, more than half of the sample is lost."
    )
    yield (
        f"Weight_CV shows how much the weights vary: under {shown(0.2)} little, above {shown(0.3)} "
        "enough to review them. Top5_Share is the part of all weight that the heaviest 5% of "
        "respondents hold."
    )
    if report.profile.design_df is not None:
        yield (
            "This sheet covers the weights alone. The effective n on the other sheets also allows "
            "for the strata and clusters."
        )
    yield f"The decimal separator is a {'comma' if separator == ',' else 'point'}."


def hidden_note(report: WaveReport) -> str:
    settings = report.study.settings
    if not report.cells["hidden"].any():
        return ""
    return (
        "To protect respondents, a figure is hidden where it rests on fewer than "
        f"{COUNT.text(settings.hide_below, settings.decimal_separator)} of them, or where it would "
        "let a hidden one be worked out."
    )


def of_any_figure(report: WaveReport) -> list[str]:
    """For a sheet that mixes the statistics."""
    return list(filter(None, (UNITS, hidden_note(report))))


def comparisons(report: WaveReport) -> Iterator[str]:
    yield from _tally(report.comparisons, report.study.settings)
    if report.comparisons["p"].notna().any():
        yield from method_tests.adjustment(report)
        yield "Against Total, a column is tested against everyone else in the base."
        yield from of_any_figure(report)


def item_comparisons(report: WaveReport) -> Iterator[str]:
    yield from _tally(report.item_comparisons, report.study.settings)
    yield from method_tests.item_tests(report)
    yield from of_any_figure(report)


def _tally(pairs: pd.DataFrame, settings: Settings) -> Iterator[str]:
    alpha, separator = settings.significance_level, settings.decimal_separator
    tests = int(pairs["p"].notna().sum())
    made, skipped = COUNT.texts([tests, len(pairs) - tests], separator)
    yield f"Method: {ADJUSTMENTS[settings.adjustment]}."
    yield f"Number of tests: {made}. Pairs not tested: {skipped}."
    if not tests:
        return
    for when, column in (("before", "p"), ("after", "adjusted_p")):
        count = int((pairs["agrees"] & (pairs[column] < pairs["significance_level"])).sum())
        share = PERCENT.text(count / tests, separator)
        yield f"Significant {when} adjustment: {COUNT.text(count, separator)} ({share})."
    yield (
        f"* marks p < {show_number(alpha, separator)}, and ** marks p < "
        f"{show_number(two_star_level(alpha), separator)}. “{LOST}” is a difference that could be "
        "chance, given the number of tests."
    )
    if (pairs["significance_level"] != alpha).any():
        yield "A row with a Significance_Level of its own is judged at that level."
