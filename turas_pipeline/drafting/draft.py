"""From a data file to a config that runs as it is."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from turas_pipeline.config import layout
from turas_pipeline.config.api import study_of
from turas_pipeline.config.cells import CellError, fold
from turas_pipeline.config.entries import entries, spellings
from turas_pipeline.config.faults import Fault, InputError, OutputError, QuestionError, suggest
from turas_pipeline.config.settings import MOST_QUESTIONS, Settings
from turas_pipeline.drafting import roles
from turas_pipeline.drafting.profile import Profile, profile
from turas_pipeline.drafting.questions import (
    RECOMMENDATION,
    Guess,
    could_be_nps,
    guess_multi_mention,
    guess_question,
    skipped,
)
from turas_pipeline.drafting.scales import without_off_scale_codes
from turas_pipeline.drafting.template import config_workbook
from turas_pipeline.survey.files import read_data
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.table import Table
from turas_pipeline.survey.waves import find_waves

Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Draft:
    settings: dict[str, Any]  # by field name, as they would be typed
    banner: Rows
    guesses: list[Guess]

    @property
    def rows(self) -> Rows:
        return [row for guess in self.guesses for row in guess.rows]


def write_config(path: Path, data_file: Path | None, typed: Mapping[str, str]) -> Draft:
    """Writes a draft, or without data the blank template. `typed` holds settings by name."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(Fault(str(path), "", "A config is a workbook.", "End its name in .xlsx."))
    if os.path.lexists(path):
        raise _exists(path)
    settings = _checked(typed)
    draft = draft_config(data_file, path.parent, settings) if data_file else Draft(settings, [], [])
    content = config_workbook(
        draft.settings,
        {layout.QUESTIONS: draft.rows, layout.BANNER: draft.banner},
        [(guess.name, guess.reading) for guess in draft.guesses],
    )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("xb")
        try:
            with file:
                file.write(content)
        except OSError:
            path.unlink()
            raise
    except OSError as error:
        remedy = "Name another place with --output."
        raise OutputError(f"{path} could not be written: {error.strerror}. {remedy}") from error
    return draft


def _exists(path: Path) -> InputError:
    remedy = "Move it away, or name another file with --output."
    return InputError(Fault(str(path), "", "The file exists already, and was left alone.", remedy))


def _checked(typed: Mapping[str, str]) -> dict[str, Any]:
    known, faults, settings = spellings(layout.ALL_SETTINGS), [], {}
    for name, value in typed.items():
        if fold(name) not in known:
            near = suggest(name, (entry.name for entry in layout.ALL_SETTINGS.values()))
            faults.append(Fault("--set", name, "There is no such setting.", near))
            continue
        try:
            layout.ALL_SETTINGS[known[fold(name)]].kind.read(value)
        except CellError as error:
            faults.append(Fault("--set", name, f"{value!r} {error.problem}", error.remedy))
        settings[known[fold(name)]] = value
    if faults:
        raise InputError(*faults)
    return settings


def draft_config(data_file: Path, folder: Path, typed: Mapping[str, Any]) -> Draft:
    """`folder` is where the config will be, and `typed` wins over every guess."""
    declared = entries(Settings)
    reading = {name: declared[name].kind.read(v) for name, v in typed.items() if name in declared}
    table = read_data(data_file.absolute(), Settings(**reading))
    columns = [profile(variable) for variable in table.variables.values()]
    settings: dict[str, Any] = {
        "data_file": _relative(data_file, folder),
        "output_file": f"output/{data_file.stem}_results.xlsx",
        "project_name": _title(data_file),
        "min_base": roles.SMALLEST_BASE,
        "multiple_comparison_adjust": True,
        "adjustment_method": "Holm",
    }
    if "significance_preset" in typed:
        settings = {name: settings[name] for name in ("data_file", "output_file", "project_name")}
    guesses = _non_questions(table, columns, settings, typed)
    settings |= typed
    columns = without_off_scale_codes([c for c in columns if c.name not in guesses])
    groups = roles.banner(columns)
    for name, rows in groups.items():
        shown = ", ".join(row["label"] for row in rows if "label" in row) or "every answer"
        guesses[name] = Guess(name, f"A banner group, {rows[0]['group_label']}: {shown}.")
    guesses |= _questions(table, [c for c in columns if c.name not in guesses])
    draft = Draft(
        settings,
        [row for rows in groups.values() for row in rows],
        [guesses[name] for name in table.variables if name in guesses],
    )
    return _what_runs(draft, data_file)


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # another drive
        return path.absolute().as_posix()


def _title(data_file: Path) -> str:
    words = " ".join(data_file.stem.replace("_", " ").split())
    return words[:1].upper() + words[1:]


def _non_questions(
    table: Table, columns: Sequence[Profile], settings: dict[str, Any], typed: Mapping[str, Any]
) -> dict[str, Guess]:
    """Also puts the weight and the wave in `settings`."""
    found = {}
    for column in columns:
        if why := roles.clutter(column, table.rows):
            found[column.name] = skipped(column.name, why)
    weights = roles.weights(columns)
    found |= {column.name: skipped(column.name, "it is another weight") for column in weights}
    chosen = {"weight_variable": weights[0] if weights else None}
    chosen["wave_variable"] = roles.wave_column(columns)
    settings |= {name: column.name for name, column in chosen.items() if column}
    for field, name in (settings | dict(typed)).items():
        if field.endswith("_variable"):
            for at in table.header.positions(name):
                exact = table.header.names[at]
                found[exact] = Guess(exact, f"The {layout.ALL_SETTINGS[field].name}.")
    return found


def _questions(table: Table, columns: Sequence[Profile]) -> dict[str, Guess]:
    """By column; a multi-mention question stands at its first column."""
    left = {column.name: column for column in columns}
    found = {}
    roots = (match[1] for name in left if (match := re.fullmatch(r"(.+)_\d+", name)))
    for root in dict.fromkeys([*table.header.sets, *roots]):
        family = None if table.header.positions(root) else table.header.family(root)
        members = [left[name] for name in family.members if name in left] if family else []
        if family and len(members) > 1 and (guess := guess_multi_mention(family, members)):
            found[members[0].name] = guess
            left = {name: c for name, c in left.items() if name not in family.members}
    candidates = [column for column in left.values() if could_be_nps(column)]
    named = [column for column in candidates if column.says(RECOMMENDATION)]
    nps = {column.name for column in named or (candidates if len(candidates) == 1 else ())}
    for name, column in left.items():
        first = re.fullmatch(r"(.*[A-Za-z]{2})[2-9]", name)
        first_mention = left.get(f"{first[1]}1") if first else None
        if first_mention and 4 * column.base < first_mention.base:
            found[name] = skipped(name, f"it holds a few further mentions of {first_mention.name}")
        elif column.base < min(roles.SMALLEST_BASE, table.rows / 2):
            found[name] = skipped(name, f"only {column.base} answered it")
        else:
            found[name] = guess_question(column, name in nps)
    return found


def _what_runs(draft: Draft, data_file: Path) -> Draft:
    """Tries the draft on the data, and skips each question that would fail."""
    guesses, room = [], MOST_QUESTIONS
    for guess in draft.guesses:
        room -= len(guess.rows)
        is_over = room < 0 and guess.rows
        guesses.append(skipped(guess.name, "the config is full") if is_over else guess)
    draft = replace(draft, guesses=guesses)
    if len(draft.rows) >= Settings().max_questions:
        draft.settings.setdefault("max_questions", min(2 * len(draft.rows), MOST_QUESTIONS))
    if draft.rows:
        failures = _failures(draft, data_file)
        guesses = [
            Guess(g.name, f"Skipped: {failures[g.name]}") if g.name in failures else g
            for g in guesses
        ]
    if not any(guess.rows for guess in guesses):
        remedy = "Run turas init without a data file, and fill in the blank template."
        raise InputError(Fault(data_file.name, "", "No column looks like a question.", remedy))
    return replace(draft, guesses=guesses)


def _failures(draft: Draft, data_file: Path) -> dict[str, str]:
    sheets = {
        layout.FILE_PATHS.name: draft.settings,
        layout.QUESTIONS.name: draft.rows,
        layout.BANNER.name: draft.banner,
    }
    study, failures = study_of(sheets, data_file), {}
    for wave in find_waves(study):
        survey = load_survey(study, wave)
        for question_id in study.questions:
            try:
                survey.score(question_id)
            except QuestionError as error:
                failures[question_id] = str(error)
    return failures
