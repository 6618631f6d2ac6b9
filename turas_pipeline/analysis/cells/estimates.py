"""Each row's estimate, spread and effective n in every domain."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.analysis.cells.pairs import BannerPairs
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.statistics import STATISTICS, Statistic, statistic_named
from turas_pipeline.statistics.cells import Answers
from turas_pipeline.survey.model import ScoredRow, Survey
from turas_stats import RelatedEstimates, Summary, critical_value, related_columns, t_interval
from turas_stats._types import Bools, Floats
from turas_stats.estimation.moments import Moments, cell_moments
from turas_stats.results import Interval

_ROUNDING = 1e-13


@dataclass(frozen=True)
class Measured:
    """Rows of one statistic, as arrays of rows × the layout's domains.

    `related` has an entry for each banner group whose columns are not independent.
    """

    rows: list[ScoredRow]
    answers: Answers
    moments: Moments
    summary: Summary
    related: dict[str, RelatedEstimates]
    df: Floats  # of a cell's interval; infinite for z
    stretch: Floats  # how much few clusters widen the SE; NaN where there is no interval
    clusters: Floats  # their effective number; NaN without a design
    design_unusable: Bools  # the design's variance was 0, so Kish's stands in
    fixed: Bools  # by the weighting targets
    hidden: Bools

    @property
    def scores(self) -> Floats:
        return self.answers.scores

    @property
    def statistic(self) -> Statistic:
        return statistic_named(self.rows[0].row.statistic_type)

    def typed(self, name: str, dtype: Any = float) -> NDArray[Any]:
        """One field of the config rows, as a column that broadcasts over the domains."""
        return np.array([[getattr(each.row, name)] for each in self.rows], dtype=dtype)

    def asks_for(self, run: str) -> Bools:
        """Whether each row gets the bootstrap or the credible interval that `run` names."""
        return self.typed(run, bool) & self.statistic.is_average

    def hiding(self, cells: Bools, least: int) -> "Measured":
        """With these cells of the banner hidden, and any smaller "everyone else" than `least`."""
        hidden = (self.moments.count > 0) & (self.moments.count < least)
        hidden[:, : cells.shape[1]] = cells
        # A design's effective n depends on the answers, and a hidden cell still shows its bases.
        n = np.where(hidden, self.moments.effective_n, self.summary.n)
        return replace(self, summary=replace(self.summary, n=n), hidden=hidden)

    def alphas(self, settings: Settings) -> Floats:
        return np.array([[row_alpha(each.row, settings)] for each in self.rows])


def measure(
    survey: Survey,
    rows: list[ScoredRow],
    scores: Floats,
    layout: BannerPairs,
    cluster_correction: bool = True,
) -> Measured:
    """`rows` share one statistic, and `scores` stacks their scores."""
    statistic = statistic_named(rows[0].row.statistic_type)
    answers = Answers(scores, survey.weights, layout.domains, survey.design, cluster_correction)
    moments = cell_moments(scores, survey.weights, layout.domains)
    summary = statistic.summarise(moments, answers)
    shape = summary.n.shape
    measured = Measured(
        rows,
        answers,
        moments,
        summary,
        related={
            group.name: _related(statistic, answers, group.domains)
            for group in layout.groups
            if statistic.is_average and (survey.design or group.overlaps)
        },
        df=summary.n - 1 if statistic.kind.free_spread else np.full(shape, np.inf),
        stretch=np.ones(shape),
        clusters=np.full(shape, np.nan),
        design_unusable=np.zeros(shape, dtype=bool),
        fixed=np.zeros(shape, dtype=bool),
        hidden=np.zeros(shape, dtype=bool),
    )
    return _in_design(measured, layout) if survey.design and statistic.is_average else measured


def _related(statistic: Statistic, answers: Answers, domains: Any) -> RelatedEstimates:
    return related_columns(
        answers.scores,
        answers.weights,
        answers.members[domains],
        statistic.kind.name,
        answers.design,
        answers.cluster_correction,
    )


def _in_design(measured: Measured, layout: BannerPairs) -> Measured:
    answers, summary = measured.answers, measured.summary
    parts: list[tuple[Any, RelatedEstimates]] = [([0], _related(measured.statistic, answers, [0]))]
    parts += [(group.domains, measured.related[group.name]) for group in layout.groups]
    n, df, stretch, clusters, variance = np.full((5, *summary.n.shape), np.nan)
    for domains, part in parts:
        n[:, domains], clusters[:, domains] = part.design_summary.n, part.units
        df[:, domains], stretch[:, domains] = part.cell_df, part.cell_stretch
        variance[:, domains] = np.diagonal(part.covariance, axis1=1, axis2=2)
    no_variance, fixed = (summary.sd > 0) & ~(variance > 0), np.zeros(n.shape, dtype=bool)
    if answers.design and (calibration := answers.design.calibration):
        for row, domain in np.argwhere(no_variance):
            fixed[row, domain] = calibration.fixes(answers.scores[row], answers.members[domain])
    stretch[fixed] = np.nan
    return replace(
        measured,
        summary=replace(summary, n=n),
        df=df,
        stretch=stretch,
        clusters=clusters,
        design_unusable=no_variance & ~np.isnan(stretch),
        fixed=fixed,
    )


def row_alpha(row: QuestionRow, settings: Settings) -> float:
    return row.significance_level or settings.significance_level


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
