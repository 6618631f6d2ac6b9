"""The methods that one run used, in words."""

import platform
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version

from turas_pipeline import __version__
from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.methods import method_intervals, method_tests
from turas_pipeline.presentation.methods.method_tests import test_footer
from turas_pipeline.presentation.methods.notes import hidden_note
from turas_pipeline.presentation.methods.sampling import losses, rim_facts
from turas_pipeline.presentation.numbers import counted, show_level, show_number
from turas_pipeline.presentation.wording import (
    listed,
    sampling_caveat,
    some_of,
    subgroup,
    weighting,
)
from turas_pipeline.statistics import STATISTICS, Statistic

__all__ = ["Section", "methodology", "seed_text", "software_versions", "test_footer"]

_PACKAGES = ("numpy", "scipy", "pandas", "pandera", "dagster", "XlsxWriter")

# Each is listed when its word occurs in the methods.
_READING = {
    "Kish": "Kish, L. (1965). Survey Sampling. Wiley.",
    "Wilson": "Wilson, E. B. (1927). Probable inference, the law of succession, and statistical "
    "inference. Journal of the American Statistical Association 22, 209–212.",
    "replicates": "Efron, B. and Tibshirani, R. J. (1993). An Introduction to the Bootstrap. "
    "Chapman & Hall.",
    "posterior": "Gelman, A. and others (2013). Bayesian Data Analysis, third edition. CRC.",
    "Deville": "Deville, J.-C. and Särndal, C.-E. (1992). Calibration estimators in survey "
    "sampling. Journal of the American Statistical Association 87, 376–382.",
    "Woodruff": "Woodruff, R. S. (1952). Confidence intervals for medians and other position "
    "measures. Journal of the American Statistical Association 47, 635–646.",
    "Benjamini": "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate. "
    "Journal of the Royal Statistical Society B 57, 289–300.",
}


@dataclass(frozen=True)
class Section:
    title: str
    paragraphs: tuple[str, ...]


def methodology(report: WaveReport) -> list[Section]:
    """A section for each kind of method that the run used, and no others."""
    parts = {
        "Reading the intervals": _reading(report),
        "Bases and weights": _bases(report),
        "Rim weighting": _rim_weighting(report),
        "Derived variables": _derived(report),
        **{_title(each): method_intervals.estimates(report, each) for each in STATISTICS.values()},
        "Priors": method_intervals.priors(report),
        "Bootstrap": method_intervals.bootstrap(report),
        "Column tests": method_tests.column_tests(report),
        "Tests between items": method_tests.item_tests(report),
        "Related estimates": method_tests.related_estimates(report),
        "Multiple comparisons": method_tests.adjustment(report),
        "Changes between waves": method_tests.changes(report),
        "Regression checks": method_tests.checks(report),
        "How numbers are shown": _numbers(report),
        "Software and seed": _software(report),
    }
    sections = [Section(title, tuple(paragraphs)) for title, paragraphs in parts.items()]
    said = " ".join(paragraph for section in sections for paragraph in section.paragraphs)
    reading = tuple(source for word, source in _READING.items() if word in said)
    return [s for s in (*sections, Section("Further reading", reading)) if s.paragraphs]


def _title(statistic: Statistic) -> str:
    """An abbreviation is spelt out."""
    return statistic.long_noun if statistic.heading.isupper() else statistic.heading


def software_versions() -> dict[str, str]:
    return {
        "Turas Confidence": __version__,
        "Python": platform.python_version(),
        **{name: version(name) for name in _PACKAGES},
    }


def seed_text(report: WaveReport) -> str:
    source = "derived from the data" if report.profile.seed_derived else "set in the config"
    return f"{report.profile.seed} ({source})"


def _reading(report: WaveReport) -> Iterator[str]:
    settings = report.study.settings
    level = show_level(settings.confidence_level, settings.decimal_separator)
    target = (
        "the figure that this way of sampling gives in the long run"
        if settings.probability_sample is False
        else "the population's figure"
    )
    yield (
        f"Every interval is at the {level} level. If the survey were repeated many times, about "
        f"{level} of the confidence intervals would hold {target}."
    )
    if report.cells["cred_lower"].notna().any():
        yield (
            f"A credible interval holds that figure with a probability of {level}, given the data "
            "and the prior. Quote it when earlier evidence should count; otherwise quote the "
            "confidence interval."
        )
    if caveat := sampling_caveat(settings):
        yield caveat
    elif settings.probability_sample is None:
        yield (
            "The intervals assume a random sample. For a quota or panel sample they show only how "
            "stable a figure is."
        )
    yield (
        "Intervals measure sampling error alone, not the effects of non-response, coverage or "
        "question wording. Two figures can differ significantly though their intervals overlap."
    )


def _bases(report: WaveReport) -> Iterator[str]:
    settings, profile = report.study.settings, report.profile
    yield (
        "A figure's base is the respondents in its banner column and filter whose answer is not "
        "blank, declared missing or excluded. A base of nobody gives a blank."
    )
    yield (
        "A share's base keeps those who answered don't know or refused, unless its table says "
        "otherwise. A mean, a median or an NPS leaves them out."
    )
    yield from losses(report)
    if subgroup(report):
        yield (
            "The weights and the sample design are those of the whole study, and the subgroup is "
            "a domain within it."
        )
    if weighting(report):
        yield (
            f"The data are {weighting(report)}; a respondent without a weight "
            "above zero is left out. Kish's effective n = (Σw)² / Σw², and the design effect "
            "DEFF = n / effective n = 1 + CV², where CV is the weights' SD over their mean."
        )
    else:
        yield "The data are not weighted."
    if profile.design_df is not None:
        design = {
            "strata": settings.strata_variable,
            "clusters": settings.cluster_variable,
            "a finite population": settings.fpc_variable,
        }
        parts = [f"{part} ({name})" for part, name in design.items() if name]
        yield (
            f"Standard errors are Taylor-linearised, allowing for {listed(parts or ['the design'])}"
            ". Each figure's effective n is its simple-sample variance over its design variance. "
            f"The design has {show_number(profile.design_df)} degrees of freedom, and t replaces "
            "z. Differences use the design covariance."
        )
    if settings.cluster_variable and settings.cluster_correction:
        yield (
            "A column in few clusters has a less certain standard error than the design as a "
            "whole. Its interval is therefore widened by √(G/(G − 1)), less the design's own "
            "correction, and has at most G − 1 degrees of freedom, where G is its effective number "
            "of clusters. A column in fewer than two gets no interval and no test."
        )
    yield (
        "In the formulas, n is the effective n of the figure's own base, never rounded. A base "
        f"under {show_number(settings.small_base_warning, settings.decimal_separator)} is marked "
        "as small."
    )


def _rim_weighting(report: WaveReport) -> Iterator[str]:
    rim = report.profile.rim
    if not rim:
        return
    yield (
        "The weights were made by rim weighting, also called raking. Each respondent's start "
        "weight is multiplied by a factor exp(x′λ), where x marks the respondent's categories, "
        "and λ is fitted until every target is met. Any bounds on the factor hold during the "
        "fitting (Deville and Särndal). The weights keep the sum that they started with."
    )
    yield " ".join(f"{name}: {text}." for name, text in rim_facts(report).items())
    if rim.blanks:
        blanks = counted(rim.blanks, "respondent", report.study.settings.decimal_separator)
        yield f"A rim variable is blank for {blanks}. They keep their share of the start weight."
    if report.study.settings.variance_method == "design":
        yield (
            "The standard errors allow for the weighting: they rest on what is left of each answer "
            "after a regression on the rim categories. A variable that the sample was weighted to "
            "has no sampling error on Total, so it gets no interval there."
        )
    else:
        yield (
            "The intervals treat these weights like any others. That is cautious: where answers "
            "follow the rim variables, the true sampling error is smaller."
        )


def _derived(report: WaveReport) -> Iterator[str]:
    if names := list(dict.fromkeys(row.variable for row in report.study.derived)):
        yield (
            f"These variables were worked out from the answers: {some_of(names)}. A respondent "
            "takes the first of a variable's rules that fits, and is otherwise blank."
        )


def _numbers(report: WaveReport) -> Iterator[str]:
    if report.study.settings.decimal_separator == ",":
        yield (
            "The decimal separator is a comma. The workbook holds decimals as rounded text, so "
            "that they show a comma on any computer."
        )
    else:
        yield (
            "The decimal separator is a point. The workbook holds every number at full precision "
            "and rounds it only for display."
        )
    yield (
        "Percentages show one decimal, and means two or more. Halves round away from zero. A "
        "difference between percentages is in percentage points."
    )
    if hidden := hidden_note(report):
        yield hidden


def _software(report: WaveReport) -> Iterator[str]:
    versions = ", ".join(f"{name} {number}" for name, number in software_versions().items())
    yield f"{versions}, on {platform.system()}."
    yield f"Random seed: {seed_text(report)}. The same inputs and seed give the same results."
