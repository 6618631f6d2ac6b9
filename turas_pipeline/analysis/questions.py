"""Questions analysed in batches that share one pass over the bootstrap replicates."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, groupby, pairwise

import numpy as np

from turas_pipeline.analysis import tables
from turas_pipeline.analysis.cells.estimates import Measured, by_statistic, measure, row_key
from turas_pipeline.analysis.cells.hiding import hidden_cells, without_telling_answers
from turas_pipeline.analysis.cells.intervals import bootstrap_columns, estimate_columns
from turas_pipeline.analysis.cells.pairs import BannerPairs, pair_columns
from turas_pipeline.analysis.cells.priors import Earlier, cell_priors, earlier_estimates
from turas_pipeline.analysis.column_tests.comparisons import compare_columns, compare_groups
from turas_pipeline.analysis.items import compare_items
from turas_pipeline.analysis.records import ColumnLists, QuestionResult, joined, split_rows, stacked
from turas_pipeline.analysis.result_schema import NEEDED, breaches
from turas_pipeline.analysis.sample import run_seed
from turas_pipeline.analysis.warnings import texts
from turas_pipeline.analysis.warnings.of_cells import cell_warnings
from turas_pipeline.analysis.waves.distributions import stored_distributions
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Notice, QuestionError
from turas_pipeline.statistics import statistic_named
from turas_pipeline.statistics.cells import Arrays
from turas_pipeline.survey.model import ScoredRow, Survey
from turas_stats._types import Bools, Floats
from turas_stats.resampling.bootstrap import BootstrapCells, bootstrap_cells
from turas_stats.resampling.replicates import Replicates

# A batch holds its scores and its replicates' estimates; these caps bound its memory.
_MOST_SCORES = 21_000_000
_MOST_REPLICATE_ESTIMATES = 50_000_000
_MANY_UNRAKED = 0.05

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Failure:
    message: str
    schema_breach: bool = False


Outcome = tuple[str, QuestionResult | Failure]


@dataclass
class Analyser:
    """Analyses the questions of one wave. `baselines` are the waves that priors come from."""

    study: Study
    survey: Survey
    baselines: list[Survey] = field(default_factory=list)
    progress: Callable[[float], None] = lambda _fraction: None

    def analyse(self, question_ids: Sequence[str]) -> Iterator[Outcome]:
        """Each question's result or failure, a batch at a time. One never spoils another."""
        batch: dict[str, list[ScoredRow]] = {}
        earlier: Earlier = {}
        held = done = 0

        def advance(fraction: float) -> None:
            self.progress((done + fraction * len(batch)) / len(question_ids))

        for question_id in question_ids:
            try:
                rows = self.survey.score(question_id)
                rows = list(without_telling_answers(rows, self.study.settings.hide_below))
                if any(each.row.prior_source == "previous_wave" for each in rows):
                    earlier |= earlier_estimates(question_id, self.baselines, self.study.settings)
            except QuestionError as error:
                yield question_id, Failure(str(error))
                done += 1
                continue
            if batch and held + len(rows) > self._most_rows:
                yield from self._guarded(batch, earlier, advance)
                done, batch, held = done + len(batch), {}, 0
            batch[question_id] = rows
            held += len(rows)
        if batch:
            yield from self._guarded(batch, earlier, advance)

    @cached_property
    def _layout(self) -> BannerPairs:
        return pair_columns(self.survey.banner, self.study.settings)

    @cached_property
    def _seed(self) -> int:
        return run_seed(self.survey, self.study.settings) % 2**64  # a typed seed may be negative

    @cached_property
    def _most_rows(self) -> int:
        estimates = len(self.survey.banner.labels) * self.study.settings.bootstrap_iterations
        by_scores = _MOST_SCORES // len(self.survey.weights)
        return max(1, min(by_scores, _MOST_REPLICATE_ESTIMATES // estimates))

    def _guarded(
        self, batch: dict[str, list[ScoredRow]], earlier: Earlier, advance: Callable[[float], None]
    ) -> list[Outcome]:
        """Halve a batch that meets an unforeseen error, until its question stands alone."""
        try:
            return self._validated(self._batch(batch, earlier, advance))
        except Exception as error:
            ids = list(batch)
            if len(ids) == 1:
                log.debug("Question %s failed", ids[0], exc_info=True)
                why = f"The calculation stopped unexpectedly ({type(error).__name__}: {error})."
                return [(ids[0], Failure(f"{why} Check its answers for extreme values."))]
        halves = (ids[: len(ids) // 2], ids[len(ids) // 2 :])
        parts = ({name: batch[name] for name in half} for half in halves)
        return [each for part in parts for each in self._guarded(part, earlier, lambda _: None)]

    def _batch(
        self, batch: dict[str, list[ScoredRow]], earlier: Earlier, advance: Callable[[float], None]
    ) -> dict[str, QuestionResult]:
        rows = [scored for question in batch.values() for scored in question]
        cells = hidden_cells(rows, self.survey.banner, self.study.settings.hide_below)
        hidden = dict(zip(map(row_key, rows), cells, strict=True))
        parts: dict[str, QuestionResult] = {}
        # One question's `*` alone can stand for more rows than fit.
        for start in range(0, len(rows), self._most_rows):
            parts |= self._rows(rows[start : start + self._most_rows], hidden, earlier, advance)
        advance(1)
        return {
            question_id: _merged(
                [
                    *(parts[key] for key in map(row_key, question) if key in parts),
                    *compare_items(question, self.study, self.survey),
                ]
            )
            for question_id, question in batch.items()
        }

    def _rows(
        self,
        rows: list[ScoredRow],
        hidden: dict[str, Bools],
        earlier: Earlier,
        advance: Callable[[float], None],
    ) -> dict[str, QuestionResult]:
        """A result for each config row, under the key of the first row that it stands for."""
        runs = by_statistic(rows)
        rows = [scored for run in runs for scored in run]
        scores = np.stack([scored.scores for scored in rows])
        drawn = self._bootstrap(rows, scores, advance)
        survey, settings = self.survey, self.study.settings
        parts: dict[str, QuestionResult] = {}
        for run, span in zip(runs, _spans(map(len, runs)), strict=True):
            measured = measure(survey, run, scores[span], self._layout, settings.cluster_correction)
            cells = np.array([hidden[row_key(scored)] for scored in run])
            own = BootstrapCells(*(part[span] for part in vars(drawn).values()))
            parts |= self._one_statistic(measured.hiding(cells, settings.hide_below), own, earlier)
        return parts

    def _bootstrap(
        self, rows: list[ScoredRow], scores: Floats, advance: Callable[[float], None]
    ) -> BootstrapCells:
        survey, settings = self.survey, self.study.settings
        shape = (len(rows), len(survey.banner.labels))
        cells = BootstrapCells.blank(shape)
        wanted = np.array(
            [
                scored.row.run_bootstrap and statistic_named(scored.row.statistic_type).is_average
                for scored in rows
            ]
        )
        if wanted.any():
            drawn = bootstrap_cells(
                scores if wanted.all() else scores[wanted],
                survey.weights,
                survey.banner.members,
                Replicates(
                    len(survey.weights), settings.bootstrap_iterations, self._seed, survey.design
                ),
                settings.confidence_level,
                settings.bootstrap_method,
                advance,
            )
            for name, part in vars(cells).items():
                part[wanted] = getattr(drawn, name)
        return cells

    def _one_statistic(
        self, measured: Measured, drawn: BootstrapCells, earlier: Earlier
    ) -> dict[str, QuestionResult]:
        survey, settings, layout = self.survey, self.study.settings, self._layout
        priors = cell_priors(measured, survey.banner, earlier, settings)
        cells = estimate_columns(measured, layout, priors, survey, settings, self._seed)
        cells |= bootstrap_columns(measured, layout, drawn, settings)
        tests = compare_columns(measured, layout, survey, settings, self._seed)
        groups = compare_groups(measured, layout, survey, settings, tests)
        cells["warning"], notices = cell_warnings(
            measured, layout, priors, cells, tests, survey, settings
        )
        for own, unraked in zip(notices, drawn.unraked[:, 0].tolist(), strict=True):
            own += _unraked(unraked, settings.bootstrap_iterations)

        rows, keys = measured.rows, [row_key(scored) for scored in measured.rows]
        by_config_row = groupby(rows, lambda scored: (scored.row.question_id, scored.position))
        spans = _spans(len(list(run)) for _, run in by_config_row)

        def split(table: Arrays, columns: tables.Columns, width: int) -> list[ColumnLists]:
            keyed = {"row_key": np.array(keys, dtype=object)[:, None], **table}
            return split_rows(keyed, columns, (len(rows), width), spans)

        parts = zip(
            split(_described(measured, settings), tables.ROWS, 1),
            split(cells, tables.ESTIMATES, len(survey.banner.labels)),
            split(tests, tables.TESTS, len(layout.base)),
            split(groups, tables.GROUP_TESTS, len(layout.groups)),
            ([notice for own in notices[span] for notice in own] for span in spans),
            strict=True,
        )
        in_tracker = survey.wave.declared and not measured.statistic.is_average
        return {
            keys[span.start]: QuestionResult(
                *part,
                distributions=stored_distributions(measured, span, layout) if in_tracker else {},
            )
            for span, part in zip(spans, parts, strict=True)
        }

    def _validated(self, results: dict[str, QuestionResult]) -> list[Outcome]:
        width = len(self.survey.banner.labels)
        checked = {name: tables.ESTIMATES[name] for name in (*NEEDED, "hidden")}
        labels = {"question_id": str, "statistic": str}
        frame = stacked(
            (
                {name: result.estimates[name] for name in checked}
                | {"statistic": np.repeat(result.rows["statistic"], width).tolist()}
                | {"question_id": [question_id] * len(result.estimates["value"])}
                for question_id, result in results.items()
            ),
            checked | labels,
        )
        broken = {
            question_id: Failure(
                f"Its results break a rule ({rules}), so they were not kept. "
                "Check its answers and weights for extreme values.",
                schema_breach=True,
            )
            for question_id, rules in breaches(frame).items()
        }
        return [(name, broken.get(name, result)) for name, result in results.items()]


def _spans(sizes: Iterable[int]) -> list[slice]:
    return [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]


def _described(measured: Measured, settings: Settings) -> Arrays:
    """The columns of the rows table."""
    hidden = measured.hidden[:, :1]
    figures = {
        "used": measured.moments.count[:, :1].astype(int),
        "significance_level": measured.alphas(settings),
        **{
            name: np.where(hidden, np.nan, extreme.reduce(measured.scores, axis=1, keepdims=True))
            for name, extreme in (("lowest_score", np.fmin), ("highest_score", np.fmax))
        },
    }
    known = [
        {
            **vars(scored.row),
            **vars(scored),
            "row_key": row_key(scored),
            "statistic": scored.row.statistic_type,
            "regression_check": scored.row.regression_check or "",
            "made_from": "\n".join(sorted(scored.made_from)),
        }
        for scored in measured.rows
    ]
    return figures | {
        name: np.array([kind(own[name]) for own in known], dtype=object)[:, None]
        for name, kind in tables.ROWS.items()
        if name not in figures
    }


def _unraked(count: int, iterations: int) -> list[Notice]:
    if not count:
        return []
    notice = texts.UNRAKED_REPLICATES.notice({"count": count, "iterations": iterations})
    return [replace(notice, severity="High") if count > _MANY_UNRAKED * iterations else notice]


def _merged(parts: list[QuestionResult]) -> QuestionResult:
    return QuestionResult(
        joined((part.rows for part in parts), tables.ROWS),
        joined((part.estimates for part in parts), tables.ESTIMATES),
        joined((part.tests for part in parts), tables.TESTS),
        joined((part.group_tests for part in parts), tables.GROUP_TESTS),
        [notice for part in parts for notice in part.notices],
        joined((part.item_tests for part in parts), tables.ITEM_TESTS),
        {key: own for part in parts for key, own in part.distributions.items()},
    )
