"""The notes under the table sheets."""

from collections.abc import Iterator

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.methods import method_tests
from turas_pipeline.presentation.numbers import PERCENT, show_level, show_number
from turas_pipeline.presentation.wording import ADJUSTMENTS, sampling_caveat
from turas_pipeline.statistics import statistic_named

LOST = "Sig. before, NS after"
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
    return 0.01 if round(alpha, 10) > 0.01 else alpha / 10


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
    if caveat := sampling_caveat(settings):
        yield caveat


def weights(report: WaveReport) -> Iterator[str]:
    separator = report.study.settings.decimal_separator

    def shown(number: float) -> str:
        return show_number(number, separator)

    if not report.profile.weight_variable:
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


def comparisons(report: WaveReport) -> Iterator[str]:
    settings, pairs = report.study.settings, report.comparisons
    alpha, separator = settings.significance_level, settings.decimal_separator
    tests = int(pairs["p"].notna().sum())
    yield f"Method: {ADJUSTMENTS[settings.adjustment]}."
    yield f"Number of tests: {tests}. Pairs not tested: {len(pairs) - tests}."
    if not tests:
        return
    for when, column in (("before", "p"), ("after", "adjusted_p")):
        count = int((pairs[column] < alpha).sum())
        yield f"Significant {when} adjustment: {count} ({PERCENT.text(count / tests, separator)})."
    yield (
        f"* marks p < {show_number(alpha, separator)}, and ** marks p < "
        f"{show_number(two_star_level(alpha), separator)}. “{LOST}” is a difference that could be "
        "chance, given the number of tests."
    )
    yield from method_tests.adjustment(report)
    yield "Against Total, a column is tested against everyone else in the base."
    yield UNITS
