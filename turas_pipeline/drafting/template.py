"""Writing a config workbook, with drop-downs and help from the declarations."""

import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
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
_NORMAL, _SMALL = 11, 9  # points
_AS_TEXT = "@"
_PLAIN = {"font": Font(_FACE, _NORMAL), "alignment": Alignment("left", "top", wrap_text=True)}
_RULED = {"border": Border(bottom=Side(style="thin", color="D9DEE4"))}
_INPUT = _RULED | {"fill": PatternFill("solid", fgColor="FFFBE6")}
_GREY = {"font": Font(_FACE, _SMALL, color="555555")}
_STYLES: dict[str, dict[str, Any]] = {
    "Header": {
        "font": Font(_FACE, _NORMAL, bold=True, color="FFFFFF"),
        "fill": PatternFill("solid", fgColor=_NAVY),
    },
    "Section": {
        "font": Font(_FACE, _NORMAL, bold=True, color=_NAVY),
        "fill": PatternFill("solid", fgColor="E3EAF2"),
    },
    "Help": _GREY | {"fill": PatternFill("solid", fgColor="F4F6F8")},
    "About": _GREY | _RULED,
    "Ruled": _RULED,
    "Setting": _INPUT,
    "Text setting": _INPUT | {"number_format": _AS_TEXT},
    "Entry": {},
    "Text entry": {"number_format": _AS_TEXT},
}
# xlsx writes a control character as _x001B_, so text that looks like that is escaped too.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NARROWEST, _WIDEST = 18, 60
_MOST_LINES = 12  # of a row; a long list of items shows its start
_FIRST_ROW = 3  # under the header and its help
_GUESS_COLUMNS = {"Variable": 30, "Guess": 60, "Status": 9, "Evidence": 45, "To change it": 55}


def config_workbook(
    settings: Cells,
    tables: Mapping[layout.Sheet, Sequence[Cells]],
    guesses: Sequence[Sequence[str]] = (),
) -> bytes:
    """An xlsx file. `settings` fills both File_Paths and Study_Settings.

    Each of the `guesses` holds the cells of one row of the Guesses sheet.
    """
    book = Workbook()
    book.remove(book.active)
    for name, style in _STYLES.items():
        book.add_named_style(NamedStyle(name, **(_PLAIN | style)))
    for sheet in layout.SHEETS:
        page = book.create_sheet(sheet.name)
        if sheet.is_table:
            _write_table(page, sheet, tables.get(sheet, ()))
        else:
            _write_settings(page, sheet, settings)
    if guesses:
        _write_notes(book.create_sheet("Guesses"), _GUESS_COLUMNS, guesses)
    purposes = [(sheet.name, sheet.purpose) for sheet in layout.SHEETS]
    _write_notes(book.create_sheet("Instructions"), {"Sheet": 24, "Holds": 90}, purposes)
    for page in book:
        page.page_setup.orientation = "landscape"
        page.page_setup.fitToHeight = 0
        page.sheet_properties.pageSetUpPr.fitToPage = True
    book.properties.creator = "Turas Confidence"
    book.save(file := io.BytesIO())
    return file.getvalue()


def cell_address(sheet: layout.Sheet, field: str, place: int = 0, span: int = 1) -> str:
    """Where the template has a setting, or a field of the table's row number `place` from 0.

    >>> cell_address(layout.FILE_PATHS, "output_file"), cell_address(layout.BANNER, "variable", 1)
    ('File_Paths!B3', 'Banner!A4')
    >>> cell_address(layout.BANNER, "variable", 0, span=3)
    'Banner!A3:A5'
    """
    if not sheet.is_table:
        return f"{sheet.name}!B{_setting_rows(sheet)[field]}"
    letter, row = get_column_letter(list(entries(sheet.model)).index(field) + 1), _FIRST_ROW + place
    return f"{sheet.name}!{letter}{row}" + (f":{letter}{row + span - 1}" if span > 1 else "")


def _setting_rows(sheet: layout.Sheet) -> dict[str, int]:
    """A section's heading takes the row above its first setting."""
    declared = entries(sheet.model)
    steps = accumulate(2 if entry.section else 1 for entry in declared.values())
    return {name: 1 + step for name, step in zip(declared, steps, strict=True)}


def _put(page: Worksheet, row: int, column: int, value: Any, style: str) -> Cell:
    if isinstance(value, bool):
        value = FLAG.choices[not value]
    if isinstance(value, str):
        value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value) or None
    cell = page.cell(row, column, value)
    if isinstance(value, str):
        cell.data_type = "s"  # a label that starts with = is no formula
        _fit_row(page, cell, _SMALL if style in ("Help", "About") else _NORMAL)
    cell.style = style
    return cell


def _fit_row(page: Worksheet, cell: Cell, size: int) -> None:
    """LibreOffice does not make a row taller for its wrapped text, as Excel does."""
    if len(cell.value) <= _NARROWEST or cell.row == 1:
        return
    width = int(page.column_dimensions[cell.column_letter].width * _NORMAL / size)
    lines = len(textwrap.wrap(cell.value[: width * _MOST_LINES], width))
    row = page.row_dimensions[cell.row]
    if lines > 1:
        row.height = max(row.height or 0, 1.25 * lines * size + 3)


def _write_header(page: Worksheet, widths: Mapping[str, int]) -> None:
    for column, (title, width) in enumerate(widths.items(), 1):
        _put(page, 1, column, title, "Header")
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
    rows = _setting_rows(sheet)
    for name, entry in entries(sheet.model).items():
        row = rows[name]
        if entry.section:
            for column in range(1, len(widths) + 1):
                _put(page, row - 1, column, entry.section if column == 1 else None, "Section")
        _put(page, row, 1, entry.name, "Ruled")
        cell = _put(
            page, row, 2, values.get(name), "Text setting" if entry.kind.is_text else "Setting"
        )
        _offer_choices(page, entry, cell.coordinate)
        about = (blank_means(sheet.model, name), entry.help, entry.kind.accepts)
        for column, text in enumerate(about, 3):
            _put(page, row, column, text, "About")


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
        _put(page, 2, column, text, "Help")
        _offer_choices(
            page,
            entry,
            f"{letter}{_FIRST_ROW}:{letter}{max(len(rows), MOST_QUESTIONS) + _FIRST_ROW}",
        )
        page.column_dimensions[letter].number_format = _AS_TEXT if entry.kind.is_text else "General"
        style = "Text entry" if entry.kind.is_text else "Entry"
        for row, cells in enumerate(rows, _FIRST_ROW):
            if name in cells:
                _put(page, row, column, cells[name], style)


def _write_notes(page: Worksheet, widths: Mapping[str, int], rows: Sequence[Sequence[str]]) -> None:
    _write_header(page, widths)
    page.sheet_view.showGridLines = False
    for row, texts in enumerate(rows, 2):
        for column, text in enumerate(texts, 1):
            _put(page, row, column, text, "Ruled")
