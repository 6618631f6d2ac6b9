"""NA or a dash where a cell is meant to be blank, as R and some people fill a sheet."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from turas_pipeline.config.sheets import layout
from turas_pipeline.config.sheets.grids import ConfigBook, SheetCells
from turas_pipeline.config.sheets.records import Findings, setting_rows, table_rows
from turas_pipeline.config.values.cells import FILTER, PATH, VARIABLE, CellError, name_key, shown
from turas_pipeline.config.values.entries import Entry, entries, spellings
from turas_pipeline.errors import Fault

_DASHES = {"-", "--", "–", "—"}
_MARKS = {"NA", "N/A", "n/a", "NULL", *_DASHES}


class _Cell(NamedTuple):
    sheet: str
    row: int
    column: int
    entry: Entry
    text: str


def without_fillers(book: ConfigBook, findings: Findings) -> ConfigBook:
    """NA and a dash can be answers too. A mark is a filler only if it also stands where it can mean
    nothing else, and even then not in a column of text that has truly empty cells."""
    if not any(_is_mark(c) for g in book.grids.values() for r in g.rows.values() for c in r):
        return book
    cells = list(_declared_cells(book))
    fillers = {cell.text for cell in cells if cell.text in _MARKS and not _could_be_meant(cell)}
    if not fillers:
        return book
    with_blanks = {(cell.sheet, cell.column) for cell in cells if not cell.text}
    in_use = {(cell.sheet, cell.row) for cell in cells if cell.text and cell.text not in fillers}
    meant = {
        cell[:3]
        for cell in cells
        if _could_be_meant(cell)
        and (
            (cell.sheet, cell.column) in with_blanks or (cell.entry.required and cell[:2] in in_use)
        )
    }

    def cleared(sheet: str, grid: SheetCells) -> SheetCells:
        rows = {
            number: [
                "" if shown(cell) in fillers and (sheet, number, column) not in meant else cell
                for column, cell in enumerate(row)
            ]
            for number, row in grid.rows.items()
        }
        return replace(grid, rows={n: row for n, row in rows.items() if any(c != "" for c in row)})

    problem = f"Cells that hold only {' or '.join(sorted(fillers))} were read as blank."
    remedy = "Where that is an answer in a list of codes, put it in double quotes."
    findings.warn("Low", "Config_Check", Fault(book.path.name, "", problem, remedy))
    return replace(book, grids={name: cleared(name, grid) for name, grid in book.grids.items()})


def _is_mark(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip() in _MARKS


def _could_be_meant(cell: _Cell) -> bool:
    kind = cell.entry.kind
    if kind is VARIABLE:
        return cell.text not in _DASHES
    if not kind.is_text or kind in (FILTER, PATH):
        return False
    try:
        kind.read(cell.text)
    except CellError:
        return False
    return True


def _declared_cells(book: ConfigBook) -> Iterator[_Cell]:
    for sheet in layout.SHEETS:
        if not (grid := book.grids.get(sheet.name)):
            continue
        declared = entries(sheet.model) if sheet.is_table else layout.ALL_SETTINGS
        known = {key: declared[name] for key, name in spellings(declared).items()}
        if sheet.is_table:
            (_, header), *rows = table_rows(grid, declared).items() or [(0, [])]
            found = [
                (number, column, title, cell)
                for number, row in rows
                for column, (title, cell) in enumerate(zip(header, row, strict=False))
            ]
        else:
            found = setting_rows(grid, declared)
        for number, column, title, cell in found:
            if entry := known.get(name_key(title)):
                yield _Cell(sheet.name, number, column, entry, shown(cell))
