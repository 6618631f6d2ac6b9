"""Executing a study's assets when no Dagster instance is there to record them.

Even an instance in memory takes a second to set up, which is a third of a small run.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from turas_pipeline.errors import OutputError, QuestionError
from turas_pipeline.orchestration.graph.bodies import BODIES
from turas_pipeline.orchestration.graph.layout import (
    CONFIG,
    QUESTIONS,
    REPORTING,
    GraphKeys,
    question_key,
)
from turas_pipeline.orchestration.graph.session import Session
from turas_pipeline.orchestration.graph.steps import Step
from turas_pipeline.runs.names import partition_key


@dataclass(frozen=True)
class UnrecordedPipeline:
    """Has the methods of `Pipeline`. It calls the same assets' bodies, and drops their events."""

    layout: GraphKeys
    session: Session

    def recorded(self) -> None:
        return None

    def check_config(self) -> None:
        self._execute([CONFIG], [])

    def read_wave(self, wave: str) -> None:
        self._execute(self.layout.reading, [partition_key(wave)])

    def compute_questions(self, wave: str, questions: Sequence[str]) -> None:
        try:
            self._execute([QUESTIONS], [question_key(wave, question) for question in questions])
        except QuestionError:
            if not self.session.failed[wave]:
                raise

    def write_reports(self, wave: str) -> None:
        for wait in self.session.retry_waits:
            try:
                return self._execute(REPORTING, [partition_key(wave)])
            except OutputError as error:
                if not error.passing:
                    raise
                time.sleep(wait)
        return self._execute(REPORTING, [partition_key(wave)])

    def _execute(self, assets: Sequence[str], keys: Sequence[str]) -> None:
        for asset in assets:
            list(BODIES[asset](Step(None, self.session, self.layout, asset, keys)))
