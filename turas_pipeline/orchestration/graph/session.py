"""What the steps of a run share, and how a user's fault ends a step."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import dagster as dg

from turas_pipeline.errors import Notice, OutputError, TurasError
from turas_pipeline.orchestration.heartbeat import heartbeat
from turas_pipeline.orchestration.internals import quick_events
from turas_pipeline.runs.names import partition_key
from turas_pipeline.runs.stages import StudyRun
from turas_pipeline.runs.wave_reports import WaveRun
from turas_pipeline.runs.wave_results import QuestionOutcome

# Seconds before each new try at a file that is locked. Someone at a terminal wants to know soon.
UNATTENDED_WAITS = (2, 10, 30)
ATTENDED_WAITS = (1, 2)


@dataclass
class Session:
    """`recording` is False when nobody will read the run's events, so none are dressed for the UI.

    `computed` and `failed` gather each wave's questions, the failed ones with their messages.
    """

    run: StudyRun
    recording: bool = True
    retry_waits: tuple[float, ...] = UNATTENDED_WAITS
    computed: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    failed: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    notices: list[Notice] = field(default_factory=list)  # of this run, and in no report
    _caught_up: set[str] = field(default_factory=set)

    def wave(self, key: str) -> WaveRun:
        return self.run.wave(self.wave_name(key))

    def wave_name(self, key: str) -> str:
        return _look_up(self._waves, key, "wave")

    def question(self, key: str) -> str:
        return _look_up(self._questions, key, "question")

    def compute(self, wave: str, questions: Sequence[str]) -> Iterator[QuestionOutcome]:
        for outcome in self.run.wave(wave).compute(questions):
            if outcome.status == "failed":
                self.failed[wave][outcome.question_id] = outcome.message
            elif outcome.status == "computed":
                self.computed[wave].add(outcome.question_id)
            yield outcome

    def catch_up(self, wave: str) -> list[QuestionOutcome]:
        """Compute what the wave lacks, unless this session has tried already."""
        if wave in self._caught_up:
            return []
        self._caught_up.add(wave)
        due = self.run.wave(wave).due_questions()
        return list(self.compute(wave, [name for name in due if name not in self.failed[wave]]))

    def shown(self, describe: Callable[..., Mapping[str, Any]], *things: Any) -> Mapping[str, Any]:
        return describe(*things) if self.recording else {}

    @contextmanager
    def faults_explained(self, attempt: int) -> Iterator[None]:
        """Retry a passing fault; end on any other with its own words. Bugs pass through."""
        try:
            yield
        except TurasError as error:
            waits = self.retry_waits
            if isinstance(error, OutputError) and error.passing and attempt < len(waits):
                raise dg.RetryRequested(len(waits), waits[attempt]) from error
            raise dg.Failure(str(error), allow_retries=False) from error

    @cached_property
    def _waves(self) -> dict[str, str]:
        return {partition_key(wave.name): wave.name for wave in self.run.waves}

    @cached_property
    def _questions(self) -> dict[str, str]:
        return {partition_key(question): question for question in self.run.study.questions}


def _look_up(names: dict[str, str], key: str, kind: str) -> str:
    if key not in names:
        raise TurasError(
            f"The study no longer has the {kind} '{key}'. "
            "Materialize validated_config to bring the partitions up to date."
        )
    return names[key]


def fresh_session(config: Path) -> dg.ResourceDefinition:
    """For launched runs: each reads the config and the data as they are when it starts."""

    return _resource(lambda: Session(StudyRun(config)))


def shared_session(session: Session) -> dg.ResourceDefinition:
    """For the runs of one command, which load the data once between them."""

    return _resource(lambda: session)


def _resource(session: Callable[[], Session]) -> dg.ResourceDefinition:
    @dg.resource(description="The study's config, data and stored results.")
    def study(context: dg.InitResourceContext) -> Iterator[Session]:
        assert context.instance, "a run has an instance"
        with heartbeat(context), quick_events(context.instance):
            yield session()

    return study
