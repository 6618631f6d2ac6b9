"""From a data file to a config that runs as it is."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from turas_pipeline.config.settings import Settings
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.values.entries import entries
from turas_pipeline.drafting.columns.profile import Profile, profile
from turas_pipeline.drafting.columns.siblings import find_blocks
from turas_pipeline.drafting.model import Doubt, Draft, Guess, setting_change, skipped
from turas_pipeline.drafting.questionnaire import Questionnaire, recognise
from turas_pipeline.drafting.sample.banner import SMALLEST_BASE, guess_banner
from turas_pipeline.drafting.sample.design import guess_design
from turas_pipeline.drafting.sample.records import records
from turas_pipeline.drafting.sample.weight import guess_weight
from turas_pipeline.drafting.trial import what_runs
from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.files import read_data
from turas_pipeline.readers.table import Table

_TESTS = {
    "min_base": SMALLEST_BASE,
    "multiple_comparison_adjust": True,
    "adjustment_method": "Holm",
}


def draft_config(data_file: Path, folder: Path, typed: Mapping[str, Any]) -> Draft:
    """`folder` is where the config will be, and `typed` wins over every guess."""
    declared = entries(Settings)
    reading = {name: declared[name].kind.read(v) for name, v in typed.items() if name in declared}
    table = read_data(data_file.absolute(), Settings(**reading))
    columns = [profile(variable) for variable in table.variables.values()]
    _refuse_answers_as_names(data_file, columns)
    settings: dict[str, Any] = {
        "data_file": _relative(data_file, folder),
        "output_file": f"output/{data_file.stem}_results.xlsx",
        "project_name": _title(data_file),
        "ci_method": "wilson",
        "generate_slides": True,
    }
    if "significance_preset" not in typed:
        settings |= _TESTS
    of_sample, guesses = _sample(table, columns, typed)
    used = {guess.name for guess in guesses}
    recorded = records([column for column in columns if column.name not in used])
    columns = [c for c in columns if c.name not in used and c.name not in recorded]
    questions, left_out = recognise(find_blocks(columns, table.header))
    banner, of_banner = guess_banner([q.block for q in questions if q.describes_people])
    guesses += of_banner + Questionnaire(questions, table.header.names).guesses() + left_out
    guesses += [skipped(name, why) for name, why in recorded.items()]
    repeated = dict.fromkeys(
        n for n in table.header.names if n.strip() and n not in table.variables
    )
    why = "several columns have this name, so rename them in the data"
    guesses += [skipped(name, why, Doubt.QUESTION) for name in repeated]
    return what_runs(Draft(settings | of_sample | dict(typed), banner, guesses), table, typed)


def _refuse_answers_as_names(data_file: Path, columns: Sequence[Profile]) -> None:
    """Without a header, the first respondent's answers would be the questions' titles."""
    choices = [column for column in columns if 1 < column.distinct < column.base / 2]
    named_so = [c.name for c in choices if any(a.code == c.name for a in c.given if a.count > 1)]
    # A tick box may hold its own name, beside a mark for empty, but not other answers.
    is_plain = any(column.distinct > 2 for column in choices if column.name in named_so)
    if is_plain and 2 * len(named_so) > len(choices) > 2:
        problem = f"The first row holds answers, such as {named_so[0]!r}, and not names."
        remedy = "Insert a row at the top, and type each column's name or question in it."
        raise InputError(Fault(data_file.name, "", problem, remedy))


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # another drive
        return path.absolute().as_posix()


def _title(data_file: Path) -> str:
    words = " ".join(data_file.stem.replace("_", " ").split())
    return words[:1].upper() + words[1:]


def _sample(
    table: Table, columns: Sequence[Profile], typed: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Guess]]:
    """The settings that describe the sample, and a guess for each column that they concern."""
    weight, guesses = guess_weight(columns, table.weight)
    settings: dict[str, Any] = {"weight_variable": weight} if weight else {}
    weights = {guess.name for guess in guesses}
    others = [column for column in columns if column.name not in weights]
    for field, value, guess in guess_design(table, others, bool(weight)):
        settings[field] = value
        guesses.append(guess)
    if "strata_variable" in settings:
        settings["lonely_cluster"] = "adjust"
    for field, value in typed.items():
        overruled = [g for g in guesses if g.change and g.change.field == field]
        guesses = [guess for guess in guesses if guess not in overruled]
        if field.endswith(("_variable", "_id")):
            names = [table.header.names[at] for at in table.header.positions(value)]
            guesses = [guess for guess in guesses if guess.name not in names]
            guesses += [
                skipped(guess.name, f"you set {layout.ALL_SETTINGS[field].name} yourself")
                for guess in overruled
                if guess.name in table.variables and guess.name not in names
            ]
            reading = f"The {layout.ALL_SETTINGS[field].name}."
            change = setting_change(field, "Name another, or clear it.")
            guesses += [Guess(name, reading, (), "you set it", change=change) for name in names]
    return settings, guesses
