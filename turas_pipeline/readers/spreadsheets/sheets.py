"""Data in an xlsx, xls or ods workbook."""

from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from turas_pipeline.errors import Fault, InputError, suggest
from turas_pipeline.readers.columns import cell_text
from turas_pipeline.readers.options import ReadOptions
from turas_pipeline.readers.rows.collecting import GridBuilder, decimal_style
from turas_pipeline.readers.rows.headers import (
    HEAD_ROWS,
    HeaderLayout,
    TextRows,
    find_layout,
    known_names,
)
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.readers.spreadsheets.workbooks import (
    UNSAVED_FORMULA,
    column_letters,
    open_workbook,
    reading,
    unreadable_cells,
)
from turas_pipeline.readers.table import Table
from turas_pipeline.readers.text.dialect import no_header

_CELLS_AT_ONCE = 500_000


class _Sheet(NamedTuple):
    cells: CalamineSheet
    head: TextRows
    layout: HeaderLayout


def read_sheet(
    path: Path,
    settings: ReadOptions,
    wanted: Collection[str] | None,
    expected: Collection[str],
    header_only: bool,
) -> Table:
    with open_workbook(path) as book, reading(path):
        (cells, head, layout), *passed_over = _choose(path, book, settings, expected)
        grid = GridBuilder(path, head, layout, wanted)
        if passed_over:
            others = listing(sheet.cells.name for sheet in passed_over)
            message = f"the sheet {cells.name!r} was read, but the variables are also in {others}."
            grid.warn("Medium", "Data_Sheet", message, "Set Data_Sheet to the one that you mean.")
        if not header_only:
            _check_formulas(grid, cells)
            rows = islice(enumerate(_rows(cells), 1), layout.first_row, None)
            while block := list(islice(rows, 1 + _CELLS_AT_ONCE // grid.width)):
                grid.add_rows(block)
        # Number cells say nothing of how numbers in text cells are written.
        texts = [
            [cell if isinstance(cell, str) else "" for cell in row]
            for row in islice(_rows(cells), len(head))
        ]
    style = decimal_style(texts, layout, settings.data_decimal)
    kind = "OpenDocument" if path.suffix.lower() == ".ods" else "Excel"
    return grid.finish(style, {"Format": kind, "Sheet": cells.name})


def _rows(sheet: CalamineSheet) -> Iterator[list[Any]]:
    """calamine gives the empty rows above a table, but not the empty columns beside it."""
    return sheet.iter_rows() if sheet.start else iter(())


def _choose(
    path: Path, book: CalamineWorkbook, settings: ReadOptions, expected: Collection[str]
) -> list[_Sheet]:
    """The sheet that holds most of the study's variables; failing that, by far the largest.

    After it come the others that hold more than half as many.
    """
    about = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in about if sheet.visible == SheetVisibleEnum.Visible]
    if wanted := settings.data_sheet:
        names = [sheet.name for sheet in about if fold(sheet.name) == fold(wanted)]
        if not names:
            sheets = listing(book.sheet_names, 10)
            remedy = f"Set Data_Sheet to one of {sheets}. {suggest(wanted, book.sheet_names)}"
            raise InputError(Fault(path.name, "", f"There is no sheet {wanted!r}.", remedy))
    found = []
    for name in names:
        cells = book.get_sheet_by_name(name)
        top = islice(_rows(cells), HEAD_ROWS + (settings.data_header_row or 0))
        head = [[cell_text(cell).strip() for cell in row] for row in top]
        if layout := find_layout(head, settings.data_header_row, expected):
            found.append(_Sheet(cells, head, layout))
    if not found:
        raise no_header(path, settings.data_header_row)
    known = {sheet.cells.name: known_names(sheet.layout.header, expected) for sheet in found}
    most = max(known.values())
    best = sorted((s for s in found if known[s.cells.name] == most), key=_size, reverse=True)
    if len(best) > 1 and _rivals(best[0], best[1]):
        problem = (
            f"The sheets {listing(sheet.cells.name for sheet in best)} could each be the data."
        )
        raise InputError(Fault(path.name, "", problem, "Set Data_Sheet, or join them into one."))
    return [best[0], *(s for s in found if s is not best[0] and 2 * known[s.cells.name] > most)]


def _size(sheet: _Sheet) -> int:
    return sheet.cells.height * sheet.cells.width


def _rivals(largest: _Sheet, other: _Sheet) -> bool:
    same_columns = largest.layout.header.names == other.layout.header.names
    return same_columns or _size(largest) < 3 * _size(other)


def _check_formulas(grid: GridBuilder, sheet: CalamineSheet) -> None:
    """calamine reads an error and a formula that was never calculated as a blank."""
    (_, left), (bottom, _) = sheet.start or (0, 0), sheet.end or (0, 0)
    # Formulas from the last row down are totals, not answers.
    odd = [
        (f"{sheet.name}!{column_letters(column)}{row + 1}", what, row < bottom)
        for (row, column), what in unreadable_cells(grid.path, sheet.name).items()
        if column - left in grid.columns and row >= grid.layout.first_row and what != "#NULL!"
    ]
    for place, what, is_answer in odd:
        if what == UNSAVED_FORMULA and is_answer:
            remedy = "Open the workbook in Excel and save it again."
            raise InputError(Fault(grid.path.name, place, f"The cell is {what}.", remedy))
    if odd:
        place, what, _ = odd[0]
        message = f"cells without a value ({len(odd):,}) were read as blank: {place} is {what}."
        grid.warn("Medium", "Error_Cells", message, "Mend the formulas if these are answers.")
