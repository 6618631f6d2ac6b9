"""Writing a config workbook, with drop-downs and help from the declarations."""

import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from turas_pipeline.config.settings import MOST_QUESTIONS, Settings
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.values.cells import FLAG
from turas_pipeline.config.values.entries import Entry, blank_means, entries

Cells = Mapping[str, Any]  # by field name

_FACE = "Calibri"
_NAVY = Settings().brand_colour[1:]
_HEADER = {
    "font": Font(_FACE, 11, bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor=_NAVY),
}
_SECTION = {
    "font": Font(_FACE, 11, bold=True, color=_NAVY),
    "fill": PatternFill("solid", fgColor="E3EAF2"),
}
_HELP = {"font": Font(_FACE, 9, color="555555"), "fill": PatternFill("solid", fgColor="F4F6F8")}
_RULED = {"border": Border(bottom=Side(style="thin", color="D9DEE4"))}
_INPUT = _RULED | {"fill": PatternFill("solid", fgColor="FFFBE6")}
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
# xlsx writes a control character as _x001B_, so text that looks like that is escaped too.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_AS_TEXT = "@"
_NARROWEST, _WIDEST, _TALLEST = 18, 60, 409


def config_workbook(
    settings: Cells,
    tables: Mapping[layout.Sheet, Sequence[Cells]],
    guesses: Sequence[Sequence[str]] = (),
) -> bytes:
    """An xlsx file. `settings` fills both File_Paths and Study_Settings."""
    book = Workbook()
    book.remove(book.active)
    for sheet in layout.SHEETS:
        page = book.create_sheet(sheet.name)
        if sheet.is_table:
            _write_table(page, sheet, tables.get(sheet, ()))
        else:
            _write_settings(page, sheet, settings)
    if guesses:
        _write_notes(book.create_sheet("Guesses"), {"Variable": 45, "Guess": 90}, guesses)
    purposes = [(sheet.name, sheet.purpose) for sheet in layout.SHEETS]
    _write_notes(book.create_sheet("Instructions"), {"Sheet": 24, "Holds": 90}, purposes)
    for page in book:
        _fit_rows(page)
        page.page_setup.orientation = "landscape"
        page.page_setup.fitToHeight = 0
        page.sheet_properties.pageSetUpPr.fitToPage = True
    book.properties.creator = "Turas Confidence"
    book.save(file := io.BytesIO())
    return file.getvalue()


def _put(page: Worksheet, row: int, column: int, value: Any, **style: Any) -> Cell:
    if isinstance(value, bool):
        value = FLAG.choices[not value]
    if isinstance(value, str):
        value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value) or None
    cell = page.cell(row, column, value)
    if isinstance(value, str):
        cell.data_type = "s"  # a label that starts with = is no formula
    cell.alignment = _WRAPPED
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _fit_rows(page: Worksheet) -> None:
    """LibreOffice does not make a row taller for its wrapped text, as Excel does."""
    widths = [page.column_dimensions[cell.column_letter].width for cell in page[1]]
    for row in page.iter_rows(min_row=2):
        heights = [
            len(textwrap.wrap(str(cell.value), int(width * 11 / cell.font.size))) * cell.font.size
            for cell, width in zip(row, widths, strict=False)
            if cell.value is not None
        ]
        page.row_dimensions[row[0].row].height = min(1.25 * max([11, *heights]) + 3, _TALLEST)


def _write_header(page: Worksheet, widths: Mapping[str, int]) -> None:
    for column, (title, width) in enumerate(widths.items(), 1):
        _put(page, 1, column, title, **_HEADER)
        page.column_dimensions[get_column_letter(column)].width = width
    page.freeze_panes = "A2"


def _offer_choices(page: Worksheet, entry: Entry, cells: str) -> None:
    # Other spellings are accepted too, so the list does not block typing.
    if entry.kind.choices:
        choices = f'"{",".join(entry.kind.choices)}"'
        page.add_data_validation(
            DataValidation(type="list", formula1=choices, allow_blank=True, sqref=cells)
        )


def _write_settings(page: Worksheet, sheet: layout.Sheet, values: Cells) -> None:
    widths = {"Setting": 33, "Value": 32, "If blank": 24, "What it does": 62, "Takes": 42}
    _write_header(page, widths)
    page.sheet_view.showGridLines = False
    row = 1
    for name, entry in entries(sheet.model).items():
        if entry.section:
            row += 1
            for column in range(1, len(widths) + 1):
                _put(page, row, column, entry.section if column == 1 else None, **_SECTION)
        row += 1
        _put(page, row, 1, entry.name, **_RULED)
        cell = _put(page, row, 2, values.get(name), **_INPUT)
        if entry.kind.is_text:
            cell.number_format = _AS_TEXT
        _offer_choices(page, entry, cell.coordinate)
        about = (blank_means(sheet.model, name), entry.help, entry.kind.accepts)
        for column, text in enumerate(about, 3):
            _put(page, row, column, text, font=_HELP["font"], **_RULED)


def _write_table(page: Worksheet, sheet: layout.Sheet, rows: Sequence[Cells]) -> None:
    declared = entries(sheet.model)
    longest = {
        name: max((len(str(row.get(name, ""))) for row in rows), default=0) for name in declared
    }
    _write_header(
        page,
        {e.name: min(max(longest[name] + 2, _NARROWEST), _WIDEST) for name, e in declared.items()},
    )
    page.freeze_panes = "B3"
    for column, (name, entry) in enumerate(declared.items(), 1):
        letter = get_column_letter(column)
        text = f"[{'REQUIRED' if entry.required else 'Optional'}] {entry.help}"
        if not entry.required and (blank := blank_means(sheet.model, name)):
            text += f" If blank: {blank}."
        _put(page, 2, column, text, **_HELP)
        _offer_choices(page, entry, f"{letter}3:{letter}{MOST_QUESTIONS + 2}")
        number_format = _AS_TEXT if entry.kind.is_text else "General"
        page.column_dimensions[letter].number_format = number_format
        for row, cells in enumerate(rows, 3):
            if name in cells:
                _put(page, row, column, cells[name], number_format=number_format)


def _write_notes(page: Worksheet, widths: Mapping[str, int], rows: Sequence[Sequence[str]]) -> None:
    _write_header(page, widths)
    page.sheet_view.showGridLines = False
    for row, texts in enumerate(rows, 2):
        for column, text in enumerate(texts, 1):
            _put(page, row, column, text, **_RULED)
