"""One wave's results in the store, each under its version."""

from collections.abc import Collection, Iterable
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from turas_pipeline.analysis.records import QuestionResult
from turas_pipeline.analysis.sample import SurveyResult
from turas_pipeline.runs.store import Store
from turas_pipeline.runs.versions import WaveVersions


class WaveCache:
    def __init__(self, store: Store, versions: WaveVersions) -> None:
        self._store, self._versions = store, versions
        self._results: dict[str, QuestionResult] = {}

    def survey(self, waves: Collection[str]) -> SurveyResult | None:
        stored = self._store.read(self._survey_key)
        if not stored or not set(waves).issuperset(stored["excused_by"]):
            return None
        return _reader(SurveyResult)(stored["survey"])

    def keep_survey(self, survey: SurveyResult, waves: Collection[str]) -> None:
        # A variable that this wave lacks is no fault only while some other wave has it.
        lacks = any(notice.kind == "Not_In_Wave" for notice in survey.notices)
        self._store.write(
            self._survey_key, {"survey": survey, "excused_by": waves if lacks else []}
        )

    def holds(self, question_id: str) -> bool:
        return self._store.holds(self._key("question", question_id))

    def result(self, question_id: str) -> QuestionResult | None:
        if question_id not in self._results:
            if not (stored := self._store.read(self._key("question", question_id))):
                return None
            self._results[question_id] = _reader(QuestionResult)(stored)
        return self._results[question_id]

    def keep_result(self, question_id: str, result: QuestionResult) -> None:
        self._results[question_id] = result
        self._store.write(self._key("question", question_id), result)

    def failure(self, question_id: str) -> str | None:
        return self._store.read(self._key("failure", question_id))

    def keep_failure(self, question_id: str, message: str) -> None:
        self._results.pop(question_id, None)
        self._store.discard(self._key("question", question_id))
        self._store.write(self._key("failure", question_id), message)

    def live_keys(self, question_ids: Iterable[str]) -> list[str]:
        keys = (self._key(kind, name) for name in question_ids for kind in ("question", "failure"))
        return [self._survey_key, *keys]

    @property
    def _survey_key(self) -> str:
        return f"survey-{self._versions.description}"

    def _key(self, kind: str, question_id: str) -> str:
        return f"{kind}-{self._versions.question(question_id)}"


@cache
def _reader(kind: type) -> Any:
    return TypeAdapter(kind).validate_python
