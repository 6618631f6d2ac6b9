"""Reading a grid as a table or as a list of settings, against their declarations."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from turas_pipeline.config.sheets.grids import SheetCells, Unreadable
from turas_pipeline.config.values.cells import CODES, STUDY_CODES, CellError, name_key, shown
from turas_pipeline.config.values.entries import Entry, spellings
from turas_pipeline.config.values.origin import Origin
from turas_pipeline.errors import Fault, Notice, Severity, suggest
from turas_pipeline.readers.spreadsheets.sheet_xml import column_letters
from turas_pipeline.readers.spreadsheets.workbooks import UNSAVED_FORMULA

_HELP = re.compile(r"\[\s*(required|optional)\s*\]", re.IGNORECASE)
_ERROR_TEXT = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|N/A|NULL!)|Err:\d{3}")
_NAME_HEADERS = ("setting", "parameter", "settings", "parameters")
_NOTE = re.compile(r"[*†#©]|(notes?|nb|source|key) ?:", re.IGNORECASE)
_WORDS_OF_A_NOTE = 3
_HEADER_SEARCH = 30
_LONGEST_QUOTE = 80


@dataclass
class Findings:
    """Everything wrong or doubtful in a config, gathered so that it is all told at once."""

    faults: list[Fault] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def warn(self, severity: Severity, kind: str, about: Fault, question_id: str = "") -> None:
        message = f"{about.place or about.file}: {about.problem}"
        self.notices.append(Notice(severity, kind, message, about.remedy, question_id))

    def unknown(self, origin: Origin, what: str, name: str, known: Iterable[str]) -> None:
        near = suggest(name, known)
        problem = f"The {what} {name!r} is not known, so it has no effect."
        remedy = near or "Check its name against the config reference."
        self.warn("High" if near else "Low", "Unknown_Name", origin.fault(name, problem, remedy))


@dataclass
class Record:
    """A table's row or a sheet's settings. A blank cell is in neither `values` nor `faults`."""

    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, Fault] = field(default_factory=dict)
    origins: dict[str, Origin] = field(default_factory=dict)
    typed: dict[str, Any] = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)

    def fault(self, name: str, problem: str, remedy: str) -> Fault:
        return self.origins.get(name, self.origin).fault(name, problem, remedy)

    def refuse(self, name: str, problem: str, remedy: str) -> None:
        """Only a cell's first fault is kept: the later ones follow from it."""
        self.faults.setdefault(name, self.fault(name, problem, remedy))

    def ignore(self, *names: str) -> None:
        for name in names:
            for found in (self.values, self.faults, self.typed):
                found.pop(name, None)

    def read(self, name: str, entry: Entry, cell: Any) -> None:
        if cell == "":
            return
        self.typed[name] = cell
        text = shown(cell)
        if text == UNSAVED_FORMULA:
            remedy = "Open the workbook in Excel and save it, or type the value."
            self.refuse(name, f"{entry.name} is {text}.", remedy)
        elif isinstance(cell, Unreadable) or (
            entry.kind not in (CODES, STUDY_CODES) and _ERROR_TEXT.fullmatch(text)
        ):
            remedy = "Mend the formula, or type the value in a cell formatted as Text."
            self.refuse(name, f"{entry.name} shows the Excel error {text}.", remedy)
        else:
            try:
                self.values[name] = entry.kind.read(cell)
            except CellError as error:
                quote = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
                self.refuse(name, f"{entry.name} {quote!r} {error.problem}", error.remedy)


def _at(row: list[Any], column: int) -> Any:
    return row[column] if column < len(row) else ""


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _all_names(declared: Mapping[str, Entry]) -> list[str]:
    return [name for entry in declared.values() for name in (entry.name, *entry.also)]


def table_rows(grid: SheetCells, declared: Mapping[str, Entry]) -> dict[int, list[Any]]:
    """The header and the rows under it, without titles, help rows and merged headings."""
    known = spellings(declared)
    score = {
        number: len({known.get(name_key(cell)) for cell in row} - {None})
        for number, row in list(grid.rows.items())[:_HEADER_SEARCH]
    }
    if not any(score.values()):
        return {}
    top = max(score, key=score.__getitem__)
    rows = {top: grid.rows[top]}
    for number, row in grid.rows.items():
        filled = [cell for cell in row if cell != ""]
        is_heading = number in grid.spanning and len(filled) == 1
        if number > top and row != rows[top] and not (is_heading or _is_help(filled)):
            rows[number] = row
    return rows


def _is_help(filled: list[Any]) -> bool:
    """A column that the user added may stand before the template's own."""
    marked = [bool(_HELP.match(shown(cell))) for cell in filled]
    return marked[0] or 2 * sum(marked) > len(marked)


def _footnotes(rows: Mapping[int, list[Any]]) -> list[int]:
    """The last rows, if each is one cell of words that is marked as a note or stands apart."""
    found: list[int] = []
    lone: list[int] = []
    for above, number in reversed(list(pairwise(rows))):
        text, *others = [shown(cell) for cell in rows[number] if cell != ""]
        if others or " " not in text or text.endswith("?"):
            break
        lone.append(number)
        is_prose = len(text.split()) >= _WORDS_OF_A_NOTE
        if _NOTE.match(text) or (is_prose and number - above > 1):
            found = list(lone)
    return found


def read_table(
    grid: SheetCells | None, declared: Mapping[str, Entry], findings: Findings, ours: bool = True
) -> list[Record]:
    """A record for each row. Other programs' sheets (not `ours`) may have any other column."""
    if grid is None or not grid.rows:
        return []
    rows = table_rows(grid, declared)
    if not rows:
        first = next(iter(declared.values())).name
        remedy = f"Put the columns' names, such as {first}, in a row above the table."
        findings.faults.append(Fault(grid.file, grid.sheet, "The sheet has no header.", remedy))
        return []
    for number in _footnotes(rows) if ours else ():
        problem = (
            f"{shown(next(filter(None, rows.pop(number))))[:_LONGEST_QUOTE]!r} was read as a note."
        )
        note = Origin(grid.file, grid.sheet, number).fault(
            "", problem, "If it is a row, move it up."
        )
        findings.warn("Low", "Skipped_Row", note)
    top = min(rows)
    header, known = rows.pop(top), spellings(declared)
    columns: dict[str, list[int]] = {}
    for column in range(max(map(len, (header, *rows.values())))):
        title = shown(_at(header, column))
        if name_key(title) in known:
            columns.setdefault(known[name_key(title)], []).append(column)
        elif ours and (
            any(_at(row, column) != "" for row in rows.values())
            or suggest(title, _all_names(declared))
        ):
            place = Origin(grid.file, grid.sheet, top, {title: f"{column_letters(column)}{top}"})
            findings.unknown(place, "column", title or column_letters(column), _all_names(declared))
    records = [_record(grid, number, row, columns, declared) for number, row in rows.items()]
    records = [record for record in records if record.typed]
    for name, entry in declared.items():
        if entry.required and name not in columns and records:
            near = suggest(entry.name, (shown(c) for c in header if name_key(c) not in known))
            remedy = f"Add it to row {top}. {near.replace('Did you mean', 'Is it')}".strip()
            fault = Fault(grid.file, grid.sheet, f"The column {entry.name} is missing.", remedy)
            for record in records:
                record.faults[name] = fault
    return records


def _record(
    grid: SheetCells,
    number: int,
    row: list[Any],
    columns: Mapping[str, list[int]],
    declared: Mapping[str, Entry],
) -> Record:
    filled = {name: [c for c in places if _at(row, c) != ""] for name, places in columns.items()}
    used = {name: (filled[name] or places)[0] for name, places in columns.items()}
    cells = {name: f"{column_letters(column)}{number}" for name, column in used.items()}
    numeric = frozenset(name for name, column in used.items() if _is_number(_at(row, column)))
    record = Record(origin=Origin(grid.file, grid.sheet, number, cells, numeric))
    for name, entry in declared.items():
        record.read(name, entry, _at(row, used[name]) if name in used else "")
        for column in filled.get(name, [])[1:]:
            _compare_repeat(record, name, entry, row[column], f"{column_letters(column)}{number}")
        if entry.required and name not in record.typed:
            record.refuse(
                name, f"{entry.name} is empty.", f"Fill it in: it takes {entry.kind.accepts}."
            )
    return record


def _compare_repeat(record: Record, name: str, entry: Entry, cell: Any, place: str) -> None:
    repeat = Record()
    repeat.read(name, entry, cell)
    if repeat.values.get(name) != record.values.get(name):
        record.refuse(
            name,
            f"{entry.name} is {shown(record.typed[name])!r} here and {shown(cell)!r} in {place}.",
            "Keep one of the two.",
        )


def _setting_columns(
    grid: SheetCells, declared: Mapping[str, Entry]
) -> tuple[int, int, int] | None:
    """The header's row, 0 without one, and the columns of the names and of the values."""
    known = spellings(declared)
    for number, row in grid.rows.items():
        folded = [name_key(cell) for cell in row]
        names = [place for place, cell in enumerate(folded) if cell in _NAME_HEADERS]
        if names and "value" in folded:
            return number, names[0], folded.index("value")
        first = next(place for place, cell in enumerate(row) if cell != "")
        if folded[first] in known:
            return 0, first, first + 1
    return None


def setting_rows(
    grid: SheetCells, declared: Mapping[str, Entry]
) -> list[tuple[int, int, str, Any]]:
    """Each setting's row, value column, name and value."""
    if not (columns := _setting_columns(grid, declared)):
        return []
    top, names, values = columns
    rows = ((n, shown(_at(row, names)), _at(row, values)) for n, row in grid.rows.items())
    return [
        (number, values, name, cell)
        for number, name, cell in rows
        if number > top and name_key(name) not in _NAME_HEADERS and not _HELP.match(name)
    ]


def read_settings(
    grids: Iterable[SheetCells | None],
    declared: Mapping[str, Entry],
    findings: Findings,
    ours: bool = True,
) -> Record:
    """The settings of these sheets together, so that one typed on the wrong sheet still counts."""
    record, known = Record(), spellings(declared)
    for grid in filter(None, grids):
        if grid.rows and not _setting_columns(grid, declared):
            remedy = "Head the names with Setting and the values with Value."
            fault = Fault(grid.file, grid.sheet, "No setting was found on this sheet.", remedy)
            findings.warn("High", "Config_Check", fault)
        for number, column, title, cell in setting_rows(grid, declared):
            name = known.get(name_key(title.rstrip(":*")), "")
            place = f"{column_letters(column)}{number}"
            numeric = frozenset([name] if _is_number(cell) else [])
            origin = Origin(grid.file, grid.sheet, number, {name or title: place}, numeric)
            if not title and cell != "" and ours:
                problem = f"The value {shown(cell)!r} has no setting's name beside it."
                findings.warn("High", "Config_Check", origin.fault("", problem, "Add the name."))
            elif not name:
                if ours and cell != "":
                    findings.unknown(origin, "setting", title, _all_names(declared))
            elif name not in record.typed:
                record.origins[name] = origin
                record.read(name, declared[name], cell)
            elif cell != "":
                _compare_repeat(record, name, declared[name], cell, f"{grid.sheet}!{place}")
    findings.faults += record.faults.values()
    return record
