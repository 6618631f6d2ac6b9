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
    """Each kind of test that ran, once. `base` is whether it was of a column, and not Total."""
    pairs = report.comparisons
    kinds = pairs[["statistic", "test"]].assign(base=pairs["base"] > 0, ran=pairs["p"].notna())
    return kinds.drop_duplicates().loc[lambda kind: kind["ran"]]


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
    own_levels = (report.rows["significance_level"] != settings.significance_level).any()
    said = (
        f"Two-sided tests on effective bases, {levels_text(settings)}"
        + (", unless a row gives its own." if own_levels else "."),
        _test_names(ran),
        adjustment_text(settings),
        _least_bases(settings, ran),
        "Independent columns are tested by WinCross's published formulas."
        if settings.significance_preset == "wincross"
        else "",
    )
    return " ".join(filter(None, said))


def _least_bases(settings: Settings, ran: pd.DataFrame) -> str:
    least = {}
    for statistic in map(STATISTICS.__getitem__, ran["statistic"].unique()):
        own = getattr(settings, statistic.min_base_setting)
        if base := settings.min_base if own is None else own:
            least[statistic.plural] = show_number(base, settings.decimal_separator)
    if len(least) == ran["statistic"].nunique() and len(set(least.values())) == 1:
        return f"An effective base under {least.popitem()[1]} is not tested."
    limits = listed(f"under {base} for {plural}" for plural, base in least.items())
    return f"An effective base {limits} is not tested." if least else ""


test_footer.__test__ = False  # type: ignore[attr-defined]  # pytest would collect it by its name


def column_tests(report: WaveReport) -> Iterator[str]:
    settings, ran = report.study.settings, _ran(report)
    if ran.empty:
        return
    yield test_footer(report)
    statistics, names = set(ran["statistic"]), " ".join(ran["test"].unique())
    if ran["base"].any():
        yield (
            "Each pair of columns within a banner group is tested. A letter beside a figure names "
            "a column that is significantly lower."
        )
    if not ran["base"].all():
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
    if "Related" in names:
        yield (
            "Columns that share respondents, and any two columns of a complex sample, are tested "
            "as related estimates."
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
        return "A difference's interval rests on its design-based standard error."
    method = settings.difference_method.replace("_cc", " with continuity correction")
    method = "-".join(part[0].upper() + part[1:] for part in method.split("_"))
    parts = (each.difference_methods for name, each in STATISTICS.items() if name in statistics)
    return f"Differences between {'; '.join(parts).format(method=method)}."


def item_tests(report: WaveReport) -> Iterator[str]:
    settings = report.study.settings
    if report.item_comparisons.empty:
        return
    yield (
        "The items of a grid, or the answers of one question, are tested against each other on "
        "Total, as related estimates. Each item keeps its own base, so a respondent who rated only "
        "one of two items still counts for it."
    )
    if settings.adjustment != "none":
        yield (
            f"The item tests of one row are one family for the {ADJUSTMENTS[settings.adjustment]} "
            "adjustment, apart from its column tests."
        )


def related_estimates(report: WaveReport) -> Iterator[str]:
    names = {*report.comparisons["test"].unique(), *report.item_comparisons["test"].unique()}
    if not any(name.startswith("Related") for name in names):
        return
    yield (
        "Two figures are related when they share respondents or clusters. Related t takes the "
        "variance of their difference from the data, respondent by respondent or cluster by "
        "cluster. Its degrees of freedom follow the side with the fewer effective units. For "
        "complete unweighted pairs it is the paired t test."
    )
    yield (
        "Related z takes the variance that the difference would have if the two figures were "
        "equal. For complete unweighted pairs it is McNemar's test. Where counts are thin, a share "
        "or an NPS gets the larger of the two p-values and the wider interval. That keeps false "
        "alarms down, and makes the test cautious about rare answers."
    )


def adjustment(report: WaveReport) -> Iterator[str]:
    settings = report.study.settings
    if settings.adjustment != "none" and report.comparisons["p"].notna().any():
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
