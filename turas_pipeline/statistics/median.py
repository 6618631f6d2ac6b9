"""The answer at which the weights reach half."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from turas_pipeline.statistics.cells import (
    Answers,
    Arrays,
    CellInputs,
    Distribution,
    margin_columns,
)
from turas_pipeline.statistics.declaration import Scoring, Statistic
from turas_pipeline.statistics.display import AS_ROW, DetailColumn, MethodsUsed
from turas_pipeline.statistics.mean import MEAN
from turas_stats import (
    Summary,
    compare_median_waves,
    compare_medians,
    critical_value,
    weighted_medians,
)
from turas_stats._types import Ints
from turas_stats.estimation.moments import Moments
from turas_stats.intervals.medians import Medians

_OWN_COLUMNS = {
    "Mean": DetailColumn("Median", "value", "The weighted median", AS_ROW),
    "SE": DetailColumn("SE", "se", "Half the interval's width over t", AS_ROW),
    "CI_Lower": DetailColumn("CI_Lower", "lower", "Lower limit of Woodruff's interval", AS_ROW),
    "CI_Method": DetailColumn("CI_Method", "method", "`Woodruff`"),
}


class Median(Statistic):
    name, kind = "median", MEAN.kind  # it is on a mean's scale

    ignored_cells = MEAN.ignored_cells
    always_has_interval = True

    scoring = Scoring.VALUE
    is_average = False
    min_base_setting = "min_base_mean"

    title, noun, long_noun = "Median", "median", "median"
    plural, heading = "medians", "Medians"
    digits, adapts_digits = 2, True
    difference_methods = "medians have no interval"
    detail = replace(
        MEAN.detail,
        name="Medians_Detail",
        purpose="Every median, with its interval and tests",
        figures=tuple(_OWN_COLUMNS.get(column.name, column) for column in MEAN.detail.figures),
        notes=(
            "A median has no bootstrap or credible interval. Where many gave the same answer, "
            "both of its limits may equal it.",
        ),
        always=False,
    )

    def summarise(self, moments: Moments, answers: Answers) -> Summary:
        found = _medians(answers, 0.95)  # the level moves only the limits
        return replace(MEAN.summarise(moments, answers), value=found.value, n=found.effective_n)

    def intervals(self, given: CellInputs) -> Arrays:
        found = _medians(given.answers, given.level)
        half = (found.upper - found.lower) / 2
        half = np.where(half > 0, half, np.nan)
        shown = found.lower <= found.upper
        too_few_clusters = np.isnan(found.df) & (given.answers.design is not None)
        return margin_columns(shown, found.lower, found.upper, half, "Woodruff") | {
            "se": half / critical_value(given.level, np.where(half > 0, found.df, np.inf)),
            "df": np.where(np.isfinite(found.df), found.df, np.nan),
            "cluster_stretch": np.where(too_few_clusters, np.nan, 1),
        }

    def compare_columns(self, answers: Answers, first: Ints, second: Ints) -> Arrays:
        found = compare_medians(
            answers.scores,
            answers.weights,
            answers.members,
            first,
            second,
            answers.design,
            answers.cluster_correction,
        )
        return {"z": found.statistic, "p": found.p_value, "test": found.test}

    def value_of(self, cell: Distribution) -> float:
        everyone = np.ones((1, len(cell.answers)), dtype=bool)
        return weighted_medians(cell.answers[None], cell.weights, everyone, 0.95).value.item()

    def compare_waves(self, now: Distribution, before: Distribution) -> tuple[float, float]:
        found = compare_median_waves(
            now.answers, now.weights, before.answers, before.weights, now.n, before.n
        )
        return float(found.statistic), float(found.p_value)

    def methodology(self, used: MethodsUsed) -> Iterator[str]:
        yield (
            "The median is the smallest answer at which the weights reach half; at exactly half, "
            "it is the mean of that answer and the next. Its limits are Woodruff's: the answers "
            "at which the weights reach ½ ± t × ½/√n."
        )
        yield (
            "Two medians are tested by how many of each side lie above and below their common "
            "median. A difference is marked only if the medians themselves differ that way."
        )


def _medians(answers: Answers, level: float) -> Medians:
    return weighted_medians(
        answers.scores,
        answers.weights,
        answers.members,
        level,
        answers.design,
        answers.cluster_correction,
    )


MEDIAN = Median()
