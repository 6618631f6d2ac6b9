"""Words for the tests that a run made: between columns, and between waves."""

from collections.abc import Iterator

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.config.settings import Settings
from turas_pipeline.presentation.numbers import PERCENT, counted, show_level, show_number
from turas_pipeline.presentation.wording import ADJUSTMENTS, listed
from turas_pipeline.statistics import STATISTICS
from turas_stats import family_wise_error_rate

_FAMILIES = {
    "row": "the tests of each row",
    "banner_group": "the tests of each row within a banner group",
    "study": "all tests of the study",
}
_ADJUSTMENTS = {
    "bonferroni": "Bonferroni's method multiplies each p-value by the number of tests m. It limits "
    "the chance of any false alarm among them.",
    "holm": "Holm's method multiplies the smallest of m p-values by m, the next by m − 1 and so "
    "on, keeping their order. It limits the chance of any false alarm among them.",
    "fdr": "The Benjamini-Hochberg method multiplies the i-th smallest of m p-values by m/i, "
    "keeping their order. It limits the expected share of false alarms among the significant "
    "results.",
}
_THRESHOLDS = {
    "two_sample": "the baseline moved by a one-sided z times the standard error of the change, "
    "which allows for sampling error in both waves",
    "fixed_baseline": "the baseline moved by a one-sided z times this wave's standard error",
    "wilson": "the one-sided Wilson bound around the baseline, at this wave's effective n",
    "predictive": "a quantile of this wave's predicted result given the baseline (beta-binomial "
    "for a proportion)",
}


def _ran(report: WaveReport) -> pd.DataFrame:
    pairs = report.comparisons
    return pairs.loc[pairs["p"].notna(), ["statistic", "test", "base"]]


def _follows(table: pd.DataFrame, setting: str) -> bool:
    """Whether this setting picks the test of any of the table's statistics."""
    return any(STATISTICS[name].test_setting == setting for name in table["statistic"].unique())


def _level(settings: Settings, alpha: float) -> str:
    return show_level(1 - alpha, settings.decimal_separator)


def _test_names(ran: pd.DataFrame) -> str:
    used = ran[["statistic", "test"]].drop_duplicates()
    names = {s.heading: used.loc[used["statistic"] == key, "test"] for key, s in STATISTICS.items()}
    return " ".join(f"{kind}: {', '.join(tests)}." for kind, tests in names.items() if len(tests))


def levels_text(settings: Settings) -> str:
    """The level of the tests, and what the case of a letter means when there are two."""
    first, second = settings.significance_level, settings.second_significance_level
    if second is None or second == first:
        return f"at the {_level(settings, first)} level"
    strict, loose = sorted((first, second))
    return (
        f"at the {_level(settings, strict)} level (capital letters) and the "
        f"{_level(settings, loose)} level (small letters)"
    )


def adjustment_text(settings: Settings) -> str:
    if settings.adjustment == "none":
        return "No adjustment for multiple comparisons."
    name, family = ADJUSTMENTS[settings.adjustment], _FAMILIES[settings.adjustment_family]
    return f"{name} adjustment over {family}."


def test_footer(report: WaveReport) -> str:
    """The tests, their levels and the adjustment, to stand under a table."""
    settings, ran = report.study.settings, _ran(report)
    if ran.empty:
        return "No columns were tested."
    minimum = show_number(settings.min_base, settings.decimal_separator)
    return (
        f"Two-sided tests on effective bases, {levels_text(settings)}. {_test_names(ran)} "
        + adjustment_text(settings)
        + f" An effective base under {minimum} is not tested." * (settings.min_base > 0)
    )


test_footer.__test__ = False  # type: ignore[attr-defined]  # pytest would collect it by its name


def column_tests(report: WaveReport) -> Iterator[str]:
    settings, ran = report.study.settings, _ran(report)
    if ran.empty:
        return
    yield test_footer(report)
    statistics, names = set(ran["statistic"]), " ".join(ran["test"].unique())
    if (ran["base"] > 0).any():
        yield (
            "Each pair of columns within a banner group is tested. A letter beside a figure names "
            "a column that is significantly lower."
        )
    if (ran["base"] == 0).any():
        yield (
            "Total includes the column, so a test against Total compares the column with everyone "
            "else in the base. The difference shown is from Total."
        )
    by_z = "pooled" in names.casefold()
    if _follows(ran, "proportion_test") and settings.proportion_test == "auto" and by_z:
        yield (
            "The z test of proportions is unpooled, except where the smaller base would expect "
            "fewer than 30 of the rarer answer: there it is pooled, which keeps false alarms down."
        )
    if "Overlap" in names:
        yield (
            "Where columns share respondents, the test and the interval use a linearised variance "
            "that allows for it."
        )
    yield _differences(report, statistics)
    if any(row.adjust_for for row in report.study.rows):
        yield (
            "On a row adjusted for another variable, columns that share no one are compared within "
            "each of its values. The test named for the pair then gives its difference and "
            "interval. Overall tests and changes between waves are not adjusted in this way."
        )
    if overall := [name for name in report.cells["group_test"].unique() if name]:
        yield f"Each banner group also has an overall test, not adjusted: {listed(overall)}."


def _differences(report: WaveReport, statistics: set[str]) -> str:
    settings = report.study.settings
    if report.profile.design_df is not None:
        return "A difference has a t interval on its design-based standard error."
    method = settings.difference_method.replace("_cc", " with continuity correction")
    method = "-".join(part[0].upper() + part[1:] for part in method.split("_"))
    parts = (each.difference_methods for name, each in STATISTICS.items() if name in statistics)
    return f"Differences between {'; '.join(parts).format(method=method)}."


def adjustment(report: WaveReport) -> Iterator[str]:
    settings = report.study.settings
    if settings.adjustment != "none" and len(_ran(report)):
        yield _ADJUSTMENTS[settings.adjustment]
        yield (
            f"It is applied over {_FAMILIES[settings.adjustment_family]}; a pair that was not "
            "tested does not count. Letters and arrows follow the adjusted p-values."
        )


def changes(report: WaveReport) -> Iterator[str]:
    table, settings = report.changes, report.study.settings
    if table.empty:
        return
    baseline = listed(name for name in table["baseline_wave"].unique() if name)
    adjusted = f", with the {ADJUSTMENTS[settings.adjustment]} adjustment within each row"
    yield (
        f"Each figure is compared with its baseline ({baseline}) as two independent samples, "
        f"two-sided at the {_level(settings, settings.significance_level)} level"
        f"{adjusted * (settings.adjustment != 'none')}."
    )
    if settings.mean_test == "permutation" and _follows(table, "mean_test"):
        yield "A change in a mean has Welch's t test; the permutation test is for columns only."
    if table["trend_p"].notna().any():
        yield "The trend test looks for a steady rise or fall over all waves up to this one."


def checks(report: WaveReport) -> Iterator[str]:
    settings, table = report.study.settings, report.checks
    judged = table[table["verdict"] != ""]
    if judged.empty:
        return
    alpha, method = settings.significance_level, settings.regression_method
    yield (
        f"A check is one-sided, at the {_level(settings, alpha)} level. A figure fails when it "
        f"is beyond its threshold: {_THRESHOLDS[method]}."
    )
    if settings.exact_baseline:
        yield (
            "This method takes the baseline as exact. Unless the baseline is far larger than this "
            "wave, it raises more false alarms than its level and the chances below suggest."
        )

    def chance(count: int) -> str:
        risk = float(family_wise_error_rate(count, alpha))
        return (
            "over 99%" if risk > 0.99 else f"about {PERCENT.text(risk, settings.decimal_separator)}"
        )

    on_total = int((judged["banner_group"] == "Total").sum())
    yield (
        "Verdicts are not adjusted for their number. If nothing had changed and the checks were "
        f"independent, the chance of at least one false FAIL would be {chance(len(judged))} among "
        f"all {counted(len(judged), 'check')}, and {chance(on_total)} among the {on_total} on "
        "Total. Only a FAIL on Total raises an alarm."
    )
    yield (
        "Being one-sided and not adjusted, a check can fail where the two-sided test of the same "
        "figure shows no clear change."
    )
    yield (
        "A PASS does not show that nothing changed. The detectable change is the smallest that "
        "the check would catch 8 times in 10."
    )
