"""Trying a draft on its data, so that only what runs is written."""

import re
from collections.abc import Collection
from dataclasses import replace

from turas_pipeline.config.api import study_of
from turas_pipeline.config.settings import MOST_QUESTIONS, Settings
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.values.entries import entries
from turas_pipeline.drafting.model import Cells, Doubt, Draft
from turas_pipeline.errors import Fault, InputError, QuestionError
from turas_pipeline.readers.table import Table
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.waves import find_waves

_FIRST_ROW = 2  # a table without titles starts under its header
# The guesses to give up, in turn, when the sample itself cannot be loaded.
_RETREAT = (
    "fpc_variable", "cluster_variable", "strata_variable", "wave_variable", "weight_variable",
    "study_filter",
)  # fmt: skip


def what_runs(draft: Draft, table: Table, typed: Collection[str] = ()) -> Draft:
    """The draft without what fails. The `typed` settings are the user's, and stay."""
    overflow = (row["question_id"] for row in draft.rows[MOST_QUESTIONS:])
    draft = draft.without(dict.fromkeys(overflow, "the config is full"))
    if len(draft.rows) >= Settings().max_questions:
        draft.settings.setdefault("max_questions", min(2 * len(draft.rows), MOST_QUESTIONS))
    while draft.rows:
        try:
            failures = _failures(draft, table)
        except InputError as error:
            guessed = [name for name in _RETREAT if name in draft.settings and name not in typed]
            if not guessed:
                raise
            draft = _without_setting(draft, guessed[0], error.faults[0].problem)
            continue
        if not failures:
            return draft
        draft = draft.without(failures)
    remedy = "Run turas init without a data file, and fill in the blank template."
    raise InputError(Fault(table.path.name, "", "No column looks like a question.", remedy))


def _without_setting(draft: Draft, field: str, problem: str) -> Draft:
    reading = f"Not used as the {layout.ALL_SETTINGS[field].name}, since the draft failed with it."
    guesses = [
        replace(guess, reading=reading, evidence=problem.rstrip("."), doubt=Doubt.STUDY)
        if guess.change and guess.change.field == field
        else guess
        for guess in draft.guesses
    ]
    settings = {name: value for name, value in draft.settings.items() if name != field}
    return Draft(settings, draft.banner, guesses)


def _as_typed(sheet: layout.Sheet, rows: list[Cells]) -> list[Cells]:
    declared = entries(sheet.model)
    return [{declared[field].name: cell for field, cell in row.items()} for row in rows]


def _failures(draft: Draft, table: Table) -> dict[str, str]:
    """Why each question or banner group fails. Raises InputError for any other fault."""
    tables = {sheet.name: rows for sheet, rows in draft.tables.items() if rows}
    owners = {
        id(row): guess.name
        for guess in draft.guesses
        for row in (*guess.rows, *guess.described, *guess.options)
    }

    def owner(sheet: str, row: int) -> str:
        cells = tables[sheet][row - _FIRST_ROW]
        return owners.get(id(cells)) or str(cells["variable"])

    failures = {}
    try:
        sheets = {s.name: _as_typed(s, rows) for s, rows in draft.tables.items() if rows}
        study = study_of({layout.FILE_PATHS.name: draft.settings, **sheets}, table.path)
        for wave in find_waves(study):
            survey = load_survey(study, wave, table=table)
            for question_id, rows in study.questions.items():
                try:
                    survey.score(question_id)
                except QuestionError as error:
                    name = owner(layout.QUESTIONS.name, rows[0].origin.row)
                    failures[name] = str(error).rstrip(".")
    except InputError as error:
        for fault in error.faults:
            at = re.fullmatch(r"(\w+)(?:![A-Z]+| row )(\d+)", fault.place)
            if not at or at[1] not in tables:
                raise
            failures[owner(at[1], int(at[2]))] = fault.problem.rstrip(".")
    return failures
