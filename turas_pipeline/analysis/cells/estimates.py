"""Each row's estimate, spread and effective n in every domain."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.analysis.column_tests.pairs import BannerPairs
from turas_pipeline.statistics import STATISTICS, Statistic, statistic_named
from turas_pipeline.survey.model import ScoredRow, Survey
from turas_stats import Summary, critical_value, t_interval
from turas_stats._types import Floats
from turas_stats.estimation.design import linearised_covariance
from turas_stats.estimation.moments import Moments, cell_moments
from turas_stats.results import Interval

_ROUNDING = 1e-13


@dataclass(frozen=True)
class Measured:
    """Rows of one statistic, as arrays of rows × the layout's domains.

    `covariances` holds rows × domains × domains for each banner group whose columns are not
    independent. `df` is the degrees of freedom of a cell's interval, infinite for z.
    """

    rows: list[ScoredRow]
    scores: Floats
    moments: Moments
    summary: Summary
    df: Floats
    covariances: dict[str, Floats]
    design_unusable: NDArray[np.bool_]  # the design's variance was 0, so Kish's stands in

    @property
    def statistic(self) -> Statistic:
        return statistic_named(self.rows[0].row.statistic_type)

    def typed(self, name: str, dtype: Any = float) -> NDArray[Any]:
        """One field of the config rows, as a column that broadcasts over the domains."""
        return np.array([[getattr(each.row, name)] for each in self.rows], dtype=dtype)


def measure(survey: Survey, rows: list[ScoredRow], scores: Floats, layout: BannerPairs) -> Measured:
    """`rows` share one statistic, and `scores` stacks their scores."""
    statistic = statistic_named(rows[0].row.statistic_type)
    moments = cell_moments(scores, survey.weights, layout.domains)
    summary = statistic.summarise(moments)

    def covariance(domains: Any) -> Floats:
        members = layout.domains[domains]
        each = [
            linearised_covariance(row, survey.weights, members, survey.design) for row in scores
        ]
        return np.array(each) * statistic.kind.scale**2

    related = [group for group in layout.groups if survey.design or group.overlaps]
    covariances = {group.name: covariance(group.domains) for group in related}
    if not survey.design:
        df = summary.n - 1 if statistic.kind.free_spread else np.full(summary.n.shape, np.inf)
        return Measured(rows, scores, moments, summary, df, covariances, np.zeros(df.shape, bool))

    variance = np.zeros(summary.n.shape)
    variance[:, 0] = covariance([0])[:, 0, 0]
    for group in layout.groups:
        variance[:, group.domains] = np.diagonal(covariances[group.name], axis1=1, axis2=2)
    varies = summary.sd > 0
    usable = varies & (variance > 0)
    n = np.where(usable, summary.sd**2 / np.where(usable, variance, 1), summary.n)
    df = np.full(n.shape, float(survey.design.df))
    return Measured(rows, scores, moments, replace(summary, n=n), df, covariances, varies & ~usable)


def shrunk_for_df(summary: Summary, df: Any, conf_level: float) -> Summary:
    """A z method on this smaller n is as wide as its t form (Korn and Graubard 1998)."""
    scale = (critical_value(conf_level) / critical_value(conf_level, df)) ** 2
    return replace(summary, n=summary.n * scale)


def gap_interval(
    statistic: str, difference: Floats, se: Floats, df: Any, conf_level: float
) -> Interval:
    """The t interval of a difference, held to what the statistic's scale allows."""
    limits = t_interval(difference, se, df, conf_level)
    least, most = statistic_named(statistic).limits
    return Interval.clipped(limits.lower, limits.upper, least - most, most - least)


def without_rounding(difference: Floats, base_value: Floats) -> Floats:
    """Equal figures differ in their last digits, by a sign that depends on the batch."""
    return np.where(
        np.abs(difference) < _ROUNDING * np.maximum(np.abs(base_value), 1), 0, difference
    )


def by_statistic(rows: list[ScoredRow]) -> list[list[ScoredRow]]:
    """The rows in runs of one statistic each."""
    runs = [[each for each in rows if each.row.statistic_type == kind] for kind in STATISTICS]
    return [run for run in runs if run]


def row_key(scored: ScoredRow) -> str:
    return f"{scored.row.question_id}|{scored.identity}"
