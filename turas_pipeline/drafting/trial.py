"""Trying a draft on its data, so that only what runs is written."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from turas_pipeline.config.api import study_of
from turas_pipeline.config.settings import MOST_QUESTIONS, Settings
from turas_pipeline.config.sheets import layout
from turas_pipeline.drafting.questions import (
    Guess,
    skipped,
)
from turas_pipeline.errors import Fault, InputError, QuestionError
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.waves import find_waves

Rows = list[dict[str, Any]]
_FIRST_ROW = 2  # a table without titles starts under its header


@dataclass(frozen=True)
class Draft:
    settings: dict[str, Any]  # by field name, as they would be typed
    banner: Rows = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)

    @property
    def rows(self) -> Rows:
        return [row for guess in self.guesses for row in guess.rows]

    def without(self, reasons: Mapping[str, str]) -> "Draft":
        """Skips questions and banner groups, by name."""
        return Draft(
            self.settings,
            [row for row in self.banner if row["variable"] not in reasons],
            [skipped(g.name, reasons[g.name]) if g.name in reasons else g for g in self.guesses],
        )


def what_runs(draft: Draft, data_file: Path) -> Draft:
    overflow = (row["question_id"] for row in draft.rows[MOST_QUESTIONS:])
    draft = draft.without(dict.fromkeys(overflow, "the config is full"))
    if len(draft.rows) >= Settings().max_questions:
        draft.settings.setdefault("max_questions", min(2 * len(draft.rows), MOST_QUESTIONS))
    while draft.rows:
        failures = _failures(draft, data_file)
        if not failures:
            return draft
        draft = draft.without(failures)
    remedy = "Run turas init without a data file, and fill in the blank template."
    raise InputError(Fault(data_file.name, "", "No column looks like a question.", remedy))


def _failures(draft: Draft, data_file: Path) -> dict[str, str]:
    """Why each question or banner group fails. Raises InputError for any other fault."""
    tables = {layout.QUESTIONS.name: draft.rows, layout.BANNER.name: draft.banner}
    failures = {}
    try:
        study = study_of({layout.FILE_PATHS.name: draft.settings, **tables}, data_file)
        for wave in find_waves(study):
            survey = load_survey(study, wave)
            for question_id, rows in study.questions.items():
                try:
                    survey.score(question_id)
                except QuestionError as error:
                    name = draft.rows[rows[0].origin.row - _FIRST_ROW]["question_id"]
                    failures[name] = str(error).rstrip(".")
    except InputError as error:
        for fault in error.faults:
            at = re.fullmatch(r"(\w+)(?:![A-Z]+| row )(\d+)", fault.place)
            if not at or at[1] not in tables:
                raise
            cells = tables[at[1]][int(at[2]) - _FIRST_ROW]
            failures[cells.get("question_id") or cells["variable"]] = fault.problem.rstrip(".")
    return failures
