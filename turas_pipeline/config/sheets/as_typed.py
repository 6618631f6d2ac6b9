"""A config's sheets as the user typed them, for scripts and for the Inputs sheet."""

import datetime as dt
from typing import Any

from turas_pipeline.config.sheets import layout
from turas_pipeline.config.sheets.grids import ConfigBook, Unreadable
from turas_pipeline.config.sheets.records import setting_rows, table_rows
from turas_pipeline.config.values.cells import shown
from turas_pipeline.config.values.entries import entries


def sheets_as_typed(book: ConfigBook) -> dict[str, list[list[Any]]]:
    """Each sheet's header and rows, without its titles, help and headings."""
    sheets = {}
    for sheet in layout.SHEETS:
        if not (grid := book.grids.get(sheet.name)):
            continue
        if sheet.is_table:
            rows = list(table_rows(grid, entries(sheet.model)).values())
            named = [place for place, title in enumerate(rows[0] if rows else ()) if title != ""]
            sheets[sheet.name] = [[(row[i : i + 1] or [""])[0] for i in named] for row in rows]
        else:
            header = "Parameter" if sheet is layout.FILE_PATHS else "Setting"
            pairs = [[name, cell] for *_, name, cell in setting_rows(grid, layout.ALL_SETTINGS)]
            sheets[sheet.name] = [[header, "Value"], *(pair for pair in pairs if pair[1] != "")]
    return sheets


def plain_sheets(book: ConfigBook) -> dict[str, list[list[Any]]]:
    """The sheets that have any rows, in values that JSON can hold."""
    return {
        sheet: [[_plain(cell) for cell in row] for row in rows]
        for sheet, rows in sheets_as_typed(book).items()
        if len(rows) > 1
    }


def _plain(cell: Any) -> Any:
    if isinstance(cell, Unreadable | dt.date | dt.time | dt.timedelta):
        return shown(cell)
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell
