"""Tests of each pair of columns, and of each banner group as a whole."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.analysis.cells.estimates import Measured, gap_interval, without_rounding
from turas_pipeline.analysis.cells.strata import stratum_moments
from turas_pipeline.analysis.column_tests.pairs import BannerGroup, BannerPairs
from turas_pipeline.config.settings import Settings
from turas_pipeline.statistics import Statistic, statistic_named
from turas_pipeline.statistics.cells import Arrays
from turas_pipeline.survey.model import Survey
from turas_stats import (
    Summary,
    compare,
    critical_value,
    difference_limits,
    effect_size,
    odds_ratio,
    overall_test,
    permutation_test,
    stratified_difference,
    wald_test,
    welch_df,
)
from turas_stats._types import Bools, Floats
from turas_stats.estimation.design import difference_variance, equal_means_p

POWER = 0.8
OVERLAP_Z = "Overlap z"
NO_COMMON_STRATUM = "No stratum in common"
_STRATIFIED_NAMES = {
    "score": "Stratified Miettinen-Nurminen",
    "summary_score": "Stratified summary score",
    "mantel_haenszel": "Mantel-Haenszel",
}


@dataclass(frozen=True)
class _Outcomes:
    """Arrays of rows × pairs, for the column minus the domain it is tested against."""

    difference: Floats
    lower: Floats
    upper: Floats
    se: Floats
    p: Floats
    test: NDArray[np.object_]
    effect_size: Floats
    odds_ratio: Floats

    def put(self, where: Any, **values: Any) -> None:
        for name, value in values.items():
            getattr(self, name)[where] = value


def configured_test(statistic: Statistic, settings: Settings) -> str | None:
    return getattr(settings, statistic.test_setting) if statistic.test_setting else None


def summary_test(statistic: str, settings: Settings) -> str | None:
    """The configured test, as far as two summaries allow it; None stands for the default."""
    test = configured_test(statistic_named(statistic), settings)
    return None if test == "permutation" else test


def compare_columns(
    measured: Measured, layout: BannerPairs, survey: Survey, settings: Settings, seed: int
) -> Arrays:
    """The columns of the tests table, as arrays of rows × pairs."""
    a, b = measured.summary[:, layout.other], measured.summary[:, layout.against]
    empty = np.isnan(a.value + b.value)
    too_small = np.minimum(a.n, b.n) < settings.min_base
    related = _related_pairs(measured, layout, survey)
    independent = ~empty & ~too_small & ~related

    outcomes = _independent(a, b, settings)
    _linearised(outcomes, measured, layout, related, survey, settings)
    if configured_test(measured.statistic, settings) == "permutation":
        _permuted(outcomes, measured, layout, independent, survey, settings, seed)
    _stratified(outcomes, measured, layout, independent, survey, settings)

    tested = ~empty & ~too_small & ~np.isnan(outcomes.p)
    no_common_stratum = independent & np.isnan(outcomes.difference)
    # Column minus Total is column minus the rest, times the rest's share of the weight.
    weight = measured.moments.weight_sum
    scale = np.where(layout.base == 0, np.nan_to_num(weight[:, layout.against] / weight[:, :1]), 1)
    base_value = measured.summary.value[:, layout.base]
    reach = critical_value(1 - settings.significance_level) + critical_value(2 * POWER - 1)
    has_width = tested & (outcomes.upper > outcomes.lower)
    labels = np.array(layout.banner.labels, dtype=object)
    difference = np.where(tested, scale * outcomes.difference, a.value - base_value)
    return {
        "banner_group": np.array(layout.banner.groups, dtype=object)[layout.other],
        "base_column": labels[layout.base],
        "comparison_column": labels[layout.other],
        "base": layout.base,
        "other": layout.other,
        "base_value": base_value,
        "comp_value": a.value,
        "difference": without_rounding(difference, base_value),
        "diff_lower": np.where(has_width, scale * outcomes.lower, np.nan),
        "diff_upper": np.where(has_width, scale * outcomes.upper, np.nan),
        "effect_size": np.where(tested, outcomes.effect_size, np.nan),
        "odds_ratio": np.where(tested, outcomes.odds_ratio, np.nan),
        "p": np.where(tested, outcomes.p, np.nan),
        "test": np.where(tested, outcomes.test, ""),
        "untested": np.select(
            [np.isnan(a.value + base_value), empty, too_small, no_common_stratum, ~tested],
            [
                "Empty base",
                "No one else in the base",
                "Below the minimum base",
                NO_COMMON_STRATUM,
                "No variance",
            ],
            "",
        ),
        "detectable": np.where(tested, scale * reach * outcomes.se, np.nan),
        "low_power": tested
        & (reach * np.sqrt(1 / a.n + 1 / b.n) > settings.meaningful_effect_size),
    }


def _independent(a: Summary, b: Summary, settings: Settings) -> _Outcomes:
    result = compare(a, b, summary_test(a.statistic, settings))
    limits = difference_limits(a, b, settings.confidence_level, settings.difference_method)
    se = statistic_named(a.statistic).null_se(a, b)
    return _Outcomes(
        a.value - b.value,
        limits.lower,
        limits.upper,
        se,
        result.p_value,
        result.test,
        effect_size(a, b),
        odds_ratio(a, b),
    )


def _related_pairs(measured: Measured, layout: BannerPairs, survey: Survey) -> Bools:
    """All pairs of a complex sample; else those with a respondent of the base in both columns."""
    related = np.full((len(measured.rows), len(layout.other)), survey.design is not None)
    for group in layout.groups:
        if group.overlaps and not survey.design:
            answered = ~np.isnan(measured.scores)
            for pair in group.pairs:
                both = layout.domains[layout.other[pair]] & layout.domains[layout.against[pair]]
                related[:, pair] = answered[:, both].any(axis=1)
    return related


def _linearised(
    outcomes: _Outcomes,
    measured: Measured,
    layout: BannerPairs,
    related: Bools,
    survey: Survey,
    settings: Settings,
) -> None:
    if not related.any():
        return
    variance = np.zeros(related.shape)
    for group in layout.groups:
        first, second = (
            np.searchsorted(group.domains, side[group.pairs])
            for side in (layout.other, layout.against)
        )
        for row, covariance in enumerate(measured.covariances.get(group.name, ())):
            variance[row, group.pairs] = difference_variance(covariance, first, second)
    se, difference = np.sqrt(variance[related]), outcomes.difference[related]
    df: Any = np.inf
    name = OVERLAP_Z
    if survey.design:
        df, name = survey.design.df, "Design-based t"
    elif measured.statistic.kind.free_spread:
        summary = measured.summary
        df = welch_df(summary[:, layout.other], summary[:, layout.against])[related]
        name = "Overlap t"
    limits = gap_interval(measured.statistic.name, difference, se, df, settings.confidence_level)
    outcomes.put(
        related,
        lower=limits.lower,
        upper=limits.upper,
        se=se,
        p=wald_test(difference, se, df).p_value,
        test=name,
    )


def _permuted(
    outcomes: _Outcomes,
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
    outcomes: _Outcomes,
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
            effect_size=effect_size(first, second),
            odds_ratio=odds_ratio(first, second),
            lower=result.lower,
            upper=result.upper,
            p=np.where(np.isnan(outcomes.p[row, wanted[row]]), np.nan, result.p_value),
            test=_STRATIFIED_NAMES[settings.stratified_method],
        )


def compare_groups(
    measured: Measured, layout: BannerPairs, survey: Survey, settings: Settings
) -> Arrays:
    """The columns of the group tests table, as arrays of rows × banner groups."""
    shape = (len(measured.rows), len(layout.groups))
    p, names = np.full(shape, np.nan), np.full(shape, "", dtype=object)
    for index, group in enumerate(layout.groups if settings.compare_within_group else ()):
        cells = measured.summary[:, group.columns]
        usable = cells.n >= settings.min_base
        if group.name in measured.covariances:
            p[:, index] = _related_group_p(measured, group, usable & (cells.sd > 0), survey)
            names[:, index] = np.where(np.isnan(p[:, index]), "", "Wald test")
        else:
            value, n = (np.where(usable, part, np.nan) for part in (cells.value, cells.n))
            result = overall_test(replace(cells, value=value, n=n))
            p[:, index], names[:, index] = result.p_value, result.test
    groups = np.array([group.name for group in layout.groups], dtype=object)
    return {"banner_group": groups, "group_p": p, "group_test": names}


def _related_group_p(
    measured: Measured, group: BannerGroup, usable: Bools, survey: Survey
) -> list[float]:
    df = survey.design.df if survey.design else np.inf
    values, covariances = measured.summary.value[:, group.columns], measured.covariances[group.name]
    return [
        equal_means_p(means[kept], covariance[np.ix_(kept, kept)], df)
        for means, covariance, kept in zip(
            values, covariances, map(np.flatnonzero, usable), strict=True
        )
    ]
