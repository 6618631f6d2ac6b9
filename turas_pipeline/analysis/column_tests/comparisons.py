"""Tests of each pair of columns, and of each banner group as a whole."""

from dataclasses import replace

import numpy as np

from turas_pipeline.analysis.cells.estimates import Measured
from turas_pipeline.analysis.cells.hiding import HIDDEN, blanked
from turas_pipeline.analysis.cells.pairs import BannerPairs
from turas_pipeline.analysis.cells.strata import stratum_moments
from turas_pipeline.analysis.column_tests.outcomes import (
    BELOW_MINIMUM,
    EMPTY_BASE,
    FIXED,
    Outcomes,
    minimum_base,
)
from turas_pipeline.config.settings import Settings
from turas_pipeline.statistics import Statistic, statistic_named
from turas_pipeline.statistics.cells import Arrays
from turas_pipeline.survey.model import Survey
from turas_stats import (
    Summary,
    compare,
    difference_limits,
    effect_size,
    odds_ratio,
    overall_test,
    permutation_test,
    simes,
    stratified_difference,
)
from turas_stats._types import Bools

NO_COMMON_STRATUM = "No stratum in common"
_STRATIFIED_NAMES = {
    "score": "Stratified Miettinen-Nurminen",
    "summary_score": "Stratified summary score",
    "mantel_haenszel": "Mantel-Haenszel",
}


def configured_test(statistic: Statistic, settings: Settings) -> str | None:
    return getattr(settings, statistic.test_setting) if statistic.test_setting else None


def summary_test(statistic: str, settings: Settings) -> str | None:
    """The configured test, as far as two summaries allow it."""
    test = configured_test(statistic_named(statistic), settings)
    if test in ("welch", "permutation"):
        # WinCross's formula is Welch's even where one side has no variance.
        return "wincross" if settings.significance_preset == "wincross" else "welch"
    return test


def compare_columns(
    measured: Measured, layout: BannerPairs, survey: Survey, settings: Settings, seed: int
) -> Arrays:
    """The columns of the tests table, as arrays of rows × pairs."""
    a, b = measured.summary[:, layout.other], measured.summary[:, layout.against]
    statistic, base_value = measured.statistic, measured.summary.value[:, layout.base]
    hidden = measured.hidden[:, layout.other] | measured.hidden[:, layout.against]
    reasons = {
        EMPTY_BASE: np.isnan(a.value + base_value),
        "No one else in the base": np.isnan(b.value),
        BELOW_MINIMUM: np.minimum(a.n, b.n) < minimum_base(statistic, settings),
        FIXED: measured.fixed[:, layout.other] & measured.fixed[:, layout.against],
    }
    outcomes = Outcomes.blank(a, b)
    if statistic.is_average:
        wanted = ~np.any([hidden, *reasons.values()], axis=0)
        _test_averages(outcomes, measured, layout, wanted, survey, settings, seed)
        # Column minus Total is column minus the rest, times the rest's share of the weight.
        weight = measured.moments.weight_sum
        rest = np.nan_to_num(weight[:, layout.against] / weight[:, :1])
        scale = np.where(layout.base == 0, rest, 1)
    else:
        own = statistic.compare_columns(measured.answers, layout.other, layout.against)
        outcomes.put(
            ..., difference=a.value - base_value, effect_size=np.nan, p=own["p"], test=own["test"]
        )
        scale = np.ones(len(layout.base))
    outcomes.rule_out(reasons)
    figures = outcomes.columns(a, b, base_value, scale, measured.alphas(settings), settings)
    if not statistic.is_average:
        figures["agrees"] = figures["agrees"] & (figures["difference"] * own["z"] > 0)
    labels = np.array(layout.banner.labels, dtype=object)
    return blanked(figures, hidden, kept=()) | {
        "untested": np.where(hidden, HIDDEN, figures["untested"]),
        "banner_group": np.array(layout.banner.groups, dtype=object)[layout.other],
        "base_column": labels[layout.base],
        "comparison_column": labels[layout.other],
        "base": layout.base,
        "other": layout.other,
    }


def related_pairs(measured: Measured, layout: BannerPairs) -> Bools:
    """All pairs of a complex sample; else those with a respondent of the base in both columns."""
    in_design = measured.answers.design is not None
    related = np.full((len(measured.rows), len(layout.other)), in_design)
    for group in layout.groups:
        if group.overlaps and not in_design:
            answered = ~np.isnan(measured.scores)
            for pair in group.pairs:
                both = layout.domains[layout.other[pair]] & layout.domains[layout.against[pair]]
                related[:, pair] = answered[:, both].any(axis=1)
    return related


def _test_averages(
    outcomes: Outcomes,
    measured: Measured,
    layout: BannerPairs,
    wanted: Bools,
    survey: Survey,
    settings: Settings,
    seed: int,
) -> None:
    statistic, level = measured.statistic, settings.confidence_level
    related = related_pairs(measured, layout)
    if not related.all():
        a, b = measured.summary[:, layout.other], measured.summary[:, layout.against]
        test = summary_test(statistic.name, settings)
        result = compare(a, b, test)
        limits = difference_limits(a, b, level, settings.difference_method, test)
        outcomes.put(
            ...,
            lower=limits.lower,
            upper=limits.upper,
            se=statistic.null_se(a, b),
            p=result.p_value,
            test=result.test,
        )
    for group in layout.groups:
        if related[:, group.pairs].any():
            first, second = (
                np.searchsorted(group.domains, side[group.pairs])
                for side in (layout.other, layout.against)
            )
            found = measured.related[group.name].compare(first, second, level)
            outcomes.take_related(found, related[:, group.pairs], group.pairs)
    if configured_test(statistic, settings) == "permutation":
        _permuted(outcomes, measured, layout, wanted & ~related, survey, settings, seed)
    _stratified(outcomes, measured, layout, wanted & ~related, survey, settings)


def _permuted(
    outcomes: Outcomes,
    measured: Measured,
    layout: BannerPairs,
    wanted: Bools,
    survey: Survey,
    settings: Settings,
    seed: int,
) -> None:
    for row, pair in np.argwhere(wanted & ~np.isnan(outcomes.p)):
        scores, weights = measured.scores[row], survey.weights
        a, b = layout.domains[layout.other[pair]], layout.domains[layout.against[pair]]
        result = permutation_test(
            scores[a], scores[b], weights[a], weights[b], settings.bootstrap_iterations, seed
        )
        outcomes.put((row, pair), p=result.p_value, test=result.test)


def _stratified(
    outcomes: Outcomes,
    measured: Measured,
    layout: BannerPairs,
    wanted: Bools,
    survey: Survey,
    settings: Settings,
) -> None:
    for row, scored in enumerate(measured.rows):
        if scored.strata is None or not wanted[row].any():
            continue
        strata = stratum_moments(scored, survey.weights, layout.domains)
        a, b = strata[layout.other[wanted[row]]], strata[layout.against[wanted[row]]]
        result = stratified_difference(
            a.mean * a.effective_n,
            a.effective_n,
            b.mean * b.effective_n,
            b.effective_n,
            settings.confidence_level,
            settings.stratified_method.replace("summary_", "summary "),
        )
        # On the columns' own mix of strata, an effect can point against the adjusted difference.
        first, second = (
            Summary.of_proportion((result.weights * np.nan_to_num(side.mean)).sum(axis=-1), 1)
            for side in (a, b)
        )
        outcomes.put(
            (row, wanted[row]),
            difference=result.estimate,
            se=result.se,
            untested=np.where(np.isnan(result.estimate), NO_COMMON_STRATUM, ""),
            effect_size=effect_size(first, second),
            odds_ratio=odds_ratio(first, second),
            lower=result.lower,
            upper=result.upper,
            p=np.where(np.isnan(outcomes.p[row, wanted[row]]), np.nan, result.p_value),
            test=_STRATIFIED_NAMES[settings.stratified_method],
        )


def compare_groups(
    measured: Measured,
    layout: BannerPairs,
    survey: Survey,
    settings: Settings,
    tests: Arrays | None = None,
) -> Arrays:
    """The columns of the group tests table, as arrays of rows × banner groups.

    A statistic that is no average has its overall test made from `tests`, those of its pairs.
    """
    shape = (len(measured.rows), len(layout.groups))
    p, names = np.full(shape, np.nan), np.full(shape, "", dtype=object)
    usable = (measured.summary.n >= minimum_base(measured.statistic, settings)) & ~measured.hidden
    for index, group in enumerate(layout.groups if settings.compare_within_group else ()):
        if not measured.statistic.is_average:
            within = group.pairs[layout.base[group.pairs] != 0]
            if tests and within.size:
                p[:, index] = simes(tests["p"][:, within])
                names[:, index] = np.where(np.isnan(p[:, index]), "", "Simes test")
            continue
        if group.name in measured.related:
            is_column = group.domains < group.columns.stop
            all_fixed = measured.fixed[:, group.columns].all(axis=1, keepdims=True)
            taking_part = usable[:, group.domains] & is_column & ~all_fixed
            result = measured.related[group.name].overall(taking_part)
        else:
            cells, kept = measured.summary[:, group.columns], usable[:, group.columns]
            value, n = (np.where(kept, part, np.nan) for part in (cells.value, cells.n))
            result = overall_test(replace(cells, value=value, n=n))
        p[:, index], names[:, index] = result.p_value, result.test
    groups = np.array([group.name for group in layout.groups], dtype=object)
    return {"banner_group": groups, "group_p": p, "group_test": names}
