"""From a data file to a config that runs as it is."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from turas_pipeline.config.settings import Settings
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.values.entries import entries
from turas_pipeline.drafting import roles
from turas_pipeline.drafting.profile import Profile, profile
from turas_pipeline.drafting.questions import (
    RECOMMENDATION,
    Guess,
    as_first_mention,
    could_be_nps,
    guess_multi_mention,
    guess_question,
    skipped,
)
from turas_pipeline.drafting.scales import without_off_scale_codes
from turas_pipeline.drafting.trial import Draft, what_runs
from turas_pipeline.readers.files import read_data
from turas_pipeline.readers.table import Table

_TESTS = {
    "min_base": roles.SMALLEST_BASE,
    "multiple_comparison_adjust": True,
    "adjustment_method": "Holm",
}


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
        "ci_method": "wilson",
    }
    if "significance_preset" not in typed:
        settings |= _TESTS
    guesses = _non_questions(table, columns, settings, typed)
    settings |= typed
    columns = without_off_scale_codes([c for c in columns if c.name not in guesses])
    groups = roles.banner(columns)
    for column in columns:
        if rows := groups.get(column.name):
            guesses[column.name] = Guess(column.name, roles.describe_group(column, rows))
    guesses |= _questions(table, [c for c in columns if c.name not in guesses])
    about_people = {column.name for column in columns if roles.is_demographic(column)}
    about_people |= {
        name
        for family in table.header.sets.values()
        for name in family.members
        if re.search(roles.OTHER_DEMOGRAPHICS, family.label, re.IGNORECASE)
    }
    # The report should open with the survey's own questions.
    order = sorted(table.variables, key=lambda name: name in about_people - groups.keys())
    draft = Draft(
        settings,
        [row for rows in groups.values() for row in rows],
        [guesses[name] for name in order if name in guesses],
    )
    return what_runs(draft, data_file)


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
    first_mentions = set()
    for name, column in left.items():
        first = re.fullmatch(r"(.*[A-Za-z]{2})[2-9]", name)
        first_mention = left.get(f"{first[1]}1") if first else None
        if first_mention and 4 * column.base < first_mention.base:
            found[name] = skipped(name, f"it holds a few further mentions of {first_mention.name}")
            first_mentions.add(first_mention.name)
        elif column.base < min(roles.SMALLEST_BASE, table.rows / 2):
            found[name] = skipped(name, f"only {column.base} answered it")
        else:
            found[name] = guess_question(column, name in nps)
    return found | {name: as_first_mention(found[name]) for name in first_mentions}
