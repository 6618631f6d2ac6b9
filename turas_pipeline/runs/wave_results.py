"""One wave's survey and questions: read from the store where current, else computed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from turas_pipeline.analysis.questions import Analyser, Failure
from turas_pipeline.analysis.records import QuestionResult
from turas_pipeline.analysis.sample import SurveyResult, describe_survey
from turas_pipeline.analysis.tables import SurveyProfile
from turas_pipeline.analysis.waves.changes import baseline_waves
from turas_pipeline.errors import Notice
from turas_pipeline.runs.fingerprints import digest, rows_content, survey_fingerprint
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.model import Survey, Wave

if TYPE_CHECKING:
    from turas_pipeline.runs.stages import StudyRun


@dataclass(frozen=True)
class QuestionOutcome:
    question_id: str
    status: Literal["computed", "reused", "failed"]
    message: str = ""
    result: QuestionResult | None = None
    schema_breach: bool = False


class WaveResults:
    def __init__(self, run: StudyRun, wave: Wave) -> None:
        self.run = run
        self.wave = wave
        self.study = run.study
        self._everything: Survey | None = None
        self._described: SurveyResult | None = None
        self._versions: dict[str, str] = {}
        self._results: dict[str, QuestionResult] = {}
        self._computed: set[str] = set()

    @cached_property
    def leans_on(self) -> list[str]:
        """The earlier waves, which the baseline, the trends and the priors come from."""
        names = [wave.name for wave in self.run.waves]
        return names[: names.index(self.wave.name)]

    @cached_property
    def baselines(self) -> list[str]:
        return baseline_waves(self.study, [wave.name for wave in self.run.waves], self.wave.name)

    @cached_property
    def survey_version(self) -> str:
        """What all of this wave's questions depend on."""
        data_hash = self.run.file_hash(self.wave.data_file)
        return survey_fingerprint(self.run.shared_version, self.study, self.wave, data_hash)

    def question_version(self, question_id: str) -> str:
        if question_id not in self._versions:
            baselines = self.baselines if self._takes_priors([question_id]) else []
            self._versions[question_id] = digest(
                self.survey_version,
                rows_content(self.study.questions[question_id]),
                [self.run.wave(name).survey_version for name in baselines],
            )
        return self._versions[question_id]

    def survey(self) -> SurveyResult:
        """The weights and quotas. Having them means that the data fits the whole config."""
        if self._described is None:
            stored = None if self.run.force else self.run.store.read(self._survey_key)
            if stored and not self._lost_a_wave(stored.pop("excused_by")):
                self._described = _survey_result(stored)
            else:
                self._described = self._describe()
        return self._described

    def due_questions(self) -> list[str]:
        return [name for name in self.study.questions if not self._is_current(name)]

    def compute(self, question_ids: Sequence[str]) -> Iterator[QuestionOutcome]:
        due = []
        for name in question_ids:
            if self._is_current(name) and (result := self.result(name)):
                yield QuestionOutcome(name, "reused", result=result)
            else:
                due.append(name)
        if not due:
            return
        baselines = self.baselines if self._takes_priors(due) else []
        analyser = Analyser(
            self.study,
            self.respondents(due),
            [self.run.wave(name).respondents(due) for name in baselines],
            lambda done: self.run.progress(self.doing("Computing"), done),
        )
        for name, outcome in analyser.analyse(due):
            yield self._keep(name, outcome)

    def result(self, question_id: str) -> QuestionResult | None:
        if question_id not in self._results:
            if not (stored := self.run.store.read(self._key("question", question_id))):
                return None
            notices = [Notice(**notice) for notice in stored.pop("notices")]
            self._results[question_id] = QuestionResult(**stored, notices=notices)
        return self._results.get(question_id)

    def holes(self) -> dict[str, str]:
        """Why each question without a current result has none."""
        return {
            name: self.run.store.read(self._key("failure", name)) or "It has not been computed yet."
            for name in self.study.questions
            if self.result(name) is None
        }

    def respondents(self, question_ids: Sequence[str] | None = None) -> Survey:
        """The wave's data; only these questions' columns, unless all are loaded already."""
        if self._everything:
            return self._everything
        self.run.progress(self.doing("Reading the data"), 0)
        self.run.file_hash(self.wave.data_file)
        survey = load_survey(self.study, self.wave, question_ids)
        self.run.require_unchanged(self.wave.data_file)
        if question_ids is None:
            self._everything = survey
        return survey

    def live_keys(self) -> list[str]:
        kinds = ("question", "failure")
        return [self._survey_key, *(self._key(k, q) for q in self.study.questions for k in kinds)]

    def doing(self, what: str) -> str:
        return f"{self.wave.name}: {what}" if self.wave.declared else what

    @cached_property
    def _survey_key(self) -> str:
        rows = rows_content((*self.study.rows, *self.study.margins))
        return f"survey-{digest(self.survey_version, rows)}"

    def _key(self, kind: str, question_id: str) -> str:
        return f"{kind}-{self.question_version(question_id)}"

    def _is_current(self, question_id: str) -> bool:
        if question_id in self._computed:
            return True
        return not self.run.force and self.run.store.holds(self._key("question", question_id))

    def _takes_priors(self, question_ids: Sequence[str]) -> bool:
        rows = (row for name in question_ids for row in self.study.questions[name])
        return any(row.prior_source == "previous_wave" for row in rows)

    def _lost_a_wave(self, names: list[str]) -> bool:
        return not {wave.name for wave in self.run.waves}.issuperset(names)

    def _describe(self) -> SurveyResult:
        described = describe_survey(self.study, self.respondents())
        # A variable that this wave lacks is no fault only while some other wave has it.
        lacks = any(notice.kind == "Not_In_Wave" for notice in described.notices)
        excused_by = [wave.name for wave in self.run.waves if lacks]
        self.run.store.write(self._survey_key, _plain(described) | {"excused_by": excused_by})
        return described

    def _keep(self, question_id: str, outcome: QuestionResult | Failure) -> QuestionOutcome:
        store = self.run.store
        if isinstance(outcome, Failure):
            self._results.pop(question_id, None)
            store.discard(self._key("question", question_id))
            store.write(self._key("failure", question_id), outcome.message)
            return QuestionOutcome(
                question_id, "failed", outcome.message, None, outcome.schema_breach
            )
        self._results[question_id] = outcome
        self._computed.add(question_id)
        store.write(self._key("question", question_id), _plain(outcome))
        return QuestionOutcome(question_id, "computed", result=outcome)


def _plain(result: Any) -> dict[str, Any]:
    return {field.name: getattr(result, field.name) for field in fields(result)}


def _survey_result(stored: dict[str, Any]) -> SurveyResult:
    notices = {
        name: [Notice(**each) for each in stored[name]] for name in ("notices", "weight_notices")
    }
    typed: dict[str, Any] = {"profile": SurveyProfile(**stored["profile"]), **notices}
    return SurveyResult(**stored | typed)
