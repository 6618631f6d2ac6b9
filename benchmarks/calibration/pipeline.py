"""Many simulated surveys through the pipeline's own analysis, each as one row of one wave."""

from pathlib import Path

import numpy as np

from turas_pipeline.analysis.cells.estimates import measure
from turas_pipeline.analysis.cells.intervals import Arrays, bootstrap_columns, estimate_columns
from turas_pipeline.analysis.cells.pairs import pair_columns
from turas_pipeline.analysis.cells.priors import cell_priors
from turas_pipeline.analysis.column_tests.comparisons import compare_columns
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.survey.model import TOTAL, Banner, ScoredRow, Survey, Wave
from turas_stats import Replicates, SampleDesign, Summary, bootstrap_cells
from turas_stats._types import Bools, Floats, StatisticName

BOOTSTRAP_ITERATIONS = 2000


class Analysis:
    """`scores` is surveys × respondents. The surveys share their weights, columns and design."""

    def __init__(
        self,
        statistic: StatisticName,
        scores: Floats,
        weights: Floats,
        seed: int,
        columns: tuple[Bools, ...] = (),
        design: SampleDesign | None = None,
        credible: bool = False,
    ) -> None:
        self._seed, self._settings = seed, Settings(compare_to_total=False)
        members = np.array([np.ones(len(weights), dtype=bool), *columns])
        count = len(columns)
        banner = Banner((TOTAL, *["Group"] * count), (TOTAL, *"AB"[:count]), members)
        row = QuestionRow(
            question_id="Q", statistic_type=statistic, run_moe=True, run_credible=credible
        )
        rows = [ScoredRow(row, 0, "", "", False, scores[0], 0, 0, 0)] * len(scores)
        wave = Wave("simulated", Path(), None)
        self._survey = Survey(wave, len(weights), weights, True, banner, lambda _: rows, design)
        self._layout = pair_columns(banner, self._settings)
        self._measured = measure(self._survey, rows, scores, self._layout)

    @property
    def total(self) -> Summary:
        return self._measured.summary[:, 0]

    def intervals(self, ci_method: str | None = None) -> Arrays:
        settings = self._settings.model_copy(update={"ci_method": ci_method})
        priors = cell_priors(self._measured, self._survey.banner, {}, settings)
        arguments = (self._measured, self._layout, priors, self._survey, settings, self._seed)
        return estimate_columns(*arguments)

    def bootstrap(self, method: str, iterations: int = BOOTSTRAP_ITERATIONS) -> Arrays:
        survey = self._survey
        replicates = Replicates(len(survey.weights), iterations, self._seed, survey.design)
        scores, members = self._measured.scores, survey.banner.members
        drawn = bootstrap_cells(scores, survey.weights, members, replicates, method=method)
        return bootstrap_columns(self._measured, self._layout, drawn, self._settings)

    def column_test(self) -> Arrays:
        arguments = (self._measured, self._layout, self._survey, self._settings, self._seed)
        return compare_columns(*arguments)
