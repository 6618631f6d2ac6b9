"""One wave's survey and questions: taken from the cache where current, else computed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

from turas_pipeline.analysis.questions import Analyser, Failure
from turas_pipeline.analysis.records import QuestionResult
from turas_pipeline.analysis.sample import SurveyResult, describe_survey
from turas_pipeline.runs.cache import WaveCache
from turas_pipeline.runs.context import RunContext
from turas_pipeline.runs.versions import takes_priors
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.model import Survey, Wave


@dataclass(frozen=True)
class QuestionOutcome:
    question_id: str
    status: Literal["computed", "reused", "failed"]
    message: str = ""
    result: QuestionResult | None = None
    schema_breach: bool = False


class WaveResults:
    """`baselines` are the waves that priors come from."""

    def __init__(
        self, run: RunContext, wave: Wave, cache: WaveCache, baselines: Sequence["WaveResults"]
    ) -> None:
        self._run, self._wave, self._cache, self._baselines = run, wave, cache, baselines
        self._everything: Survey | None = None
        self._computed: set[str] = set()

    def survey(self) -> SurveyResult:
        """The weights and quotas. Having them means that the data fits the whole config."""
        return self._described

    def is_described(self) -> bool:
        return self._cache.survey([wave.name for wave in self._run.waves]) is not None

    def due_questions(self) -> list[str]:
        return [name for name in self._run.study.questions if not self._is_current(name)]

    def compute(self, question_ids: Sequence[str]) -> Iterator[QuestionOutcome]:
        due = []
        for name in question_ids:
            if self._is_current(name) and (result := self._cache.result(name)):
                yield QuestionOutcome(name, "reused", result=result)
            else:
                due.append(name)
        if not due:
            return
        baselines = self._baselines if takes_priors(self._run.study, due) else []
        analyser = Analyser(
            self._run.study,
            self.respondents(due),
            [baseline.respondents(due) for baseline in baselines],
            partial(self._run.tell, self._wave, "Computing"),
        )
        for name, outcome in analyser.analyse(due):
            if isinstance(outcome, Failure):
                self._cache.keep_failure(name, outcome.message)
                yield QuestionOutcome(name, "failed", outcome.message, None, outcome.schema_breach)
            else:
                self._cache.keep_result(name, outcome)
                self._computed.add(name)
                yield QuestionOutcome(name, "computed", result=outcome)

    def holes(self) -> dict[str, str]:
        """Why each question without a current result has none."""
        return {
            name: self._cache.failure(name) or "It has not been computed yet."
            for name in self._run.study.questions
            if self._cache.result(name) is None
        }

    def respondents(self, question_ids: Sequence[str] | None = None) -> Survey:
        """The wave's data; only these questions' columns, unless all are loaded already."""
        if self._everything:
            return self._everything
        run, wave = self._run, self._wave
        run.tell(wave, "Reading the data", 0)
        run.files.hash(wave.data_file)
        survey = load_survey(run.study, wave, question_ids)
        run.files.require_unchanged(wave.data_file)
        if question_ids is None:
            self._everything = survey
        return survey

    @cached_property
    def _described(self) -> SurveyResult:
        waves = [wave.name for wave in self._run.waves]
        if not self._run.force and (stored := self._cache.survey(waves)):
            return stored
        described = describe_survey(self._run.study, self.respondents())
        self._cache.keep_survey(described, waves)
        return described

    def _is_current(self, question_id: str) -> bool:
        if question_id in self._computed:
            return True
        return not self._run.force and self._cache.holds(question_id)
