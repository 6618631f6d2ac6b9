"""What `turas init` does: draft a config, and write it where no file is."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from turas_pipeline.config.sheets import layout
from turas_pipeline.config.values.cells import CellError, name_key
from turas_pipeline.config.values.entries import spellings
from turas_pipeline.drafting.draft import draft_config
from turas_pipeline.drafting.model import Draft, Guess
from turas_pipeline.drafting.template import cell_address, config_workbook
from turas_pipeline.errors import Fault, InputError, OutputError, suggest


class Explanation(NamedTuple):
    """A row of the Guesses sheet."""

    name: str
    reading: str
    status: str  # sure or check
    evidence: str
    remedy: str  # starts with the cell


def write_config(path: Path, data_file: Path | None, typed: Mapping[str, str]) -> Draft:
    """Writes a draft, or without data the blank template. `typed` holds settings by name."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(Fault(str(path), "", "A config is a workbook.", "End its name in .xlsx."))
    if os.path.lexists(path):
        raise _exists(path)
    settings = _checked(typed)
    try:
        draft = draft_config(data_file, path.parent, settings) if data_file else Draft(settings)
    except InputError as error:
        raise InputError(*map(_with_hint, error.faults)) from None
    content = config_workbook(draft.settings, draft.tables, explained(draft))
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


def explained(draft: Draft) -> list[Explanation]:
    """Every guess with the cell that changes it, those that most need a look first."""
    tables = draft.tables
    places = {id(row): place for rows in tables.values() for place, row in enumerate(rows)}

    def explain(guess: Guess) -> Explanation:
        remedy = ""
        if change := guess.change:
            place = places.get(id(change.row), len(tables.get(change.sheet, ())))
            remedy = f"{cell_address(change.sheet, change.field, place, change.span)}: {change.how}"
        evidence = guess.evidence and f"{guess.evidence[0].upper()}{guess.evidence[1:]}."
        return Explanation(
            guess.name, guess.reading, "check" if guess.doubt else "sure", evidence, remedy
        )

    return [explain(guess) for guess in sorted(draft.guesses, key=lambda guess: -guess.doubt)]


def _with_hint(fault: Fault) -> Fault:
    """There is no config yet in which to type the setting that a remedy names."""
    named = re.search(r"Data_(Sheet|Encoding|Delimiter|Decimal|Header_Row)", fault.remedy)
    hint = f" Here, add --set {named[0]}=VALUE." if named else ""
    return replace(fault, remedy=fault.remedy + hint)


def _exists(path: Path) -> InputError:
    remedy = "Move it away, or name another file with --output."
    return InputError(Fault(str(path), "", "The file exists already, and was left alone.", remedy))


def _checked(typed: Mapping[str, str]) -> dict[str, Any]:
    known, faults, settings = spellings(layout.ALL_SETTINGS), [], {}
    for name, value in typed.items():
        if name_key(name) not in known:
            near = suggest(name, (entry.name for entry in layout.ALL_SETTINGS.values()))
            faults.append(Fault("--set", name, "There is no such setting.", near))
            continue
        try:
            layout.ALL_SETTINGS[known[name_key(name)]].kind.read(value)
        except CellError as error:
            faults.append(Fault("--set", name, f"{value!r} {error.problem}", error.remedy))
        settings[known[name_key(name)]] = value
    if faults:
        raise InputError(*faults)
    return settings
