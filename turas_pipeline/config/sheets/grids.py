"""A config workbook's sheets as plain grids of cells."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from turas_pipeline.config.values.cells import name_key, shown
from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.spreadsheets.workbooks import open_workbook, reading, unreadable_cells


@dataclass(frozen=True)
class Unreadable:
    """An Excel error, or a formula that was never calculated."""

    what: str

    def __str__(self) -> str:
        return self.what


@dataclass(frozen=True)
class SheetCells:
    """`rows` holds the rows that are not empty, by their number in the sheet."""

    file: str
    sheet: str
    rows: Mapping[int, list[Any]] = field(default_factory=dict)
    spanning: frozenset[int] = frozenset()  # rows whose first cell is merged across columns


@dataclass(frozen=True)
class ConfigBook:
    path: Path
    grids: Mapping[str, SheetCells]  # by the name that was asked for
    other_sheets: tuple[str, ...] = ()


def grid_of(
    file: str, sheet: str, rows: Iterable[Iterable[Any]], spanning: frozenset[int] = frozenset()
) -> SheetCells:
    cleaned = ([cell if cell != "" and shown(cell) else "" for cell in row] for row in rows)
    filled = {n: row for n, row in enumerate(cleaned, 1) if any(cell != "" for cell in row)}
    return SheetCells(file, sheet, filled, spanning)


def read_book(path: Path, wanted: Iterable[str]) -> ConfigBook:
    """The wanted sheets that the workbook has, whatever their case and padding."""
    names = {name_key(name): name for name in wanted}
    grids: dict[str, SheetCells] = {}
    with open_workbook(path) as workbook, reading(path):
        others = tuple(title for title in workbook.sheet_names if name_key(title) not in names)
        for title in workbook.sheet_names:
            if title in others:
                continue
            name = names[name_key(title)]
            if name in grids:
                problem = f"The sheets {grids[name].sheet!r} and {title!r} are both {name}."
                raise InputError(Fault(path.name, title, problem, "Rename or delete one."))
            sheet = workbook.get_sheet_by_name(title)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            for (row, column), what in unreadable_cells(path, title).items():
                if row < len(rows) and column < len(rows[row]):
                    rows[row][column] = Unreadable(what)
                else:
                    _extend(rows, row, column, Unreadable(what))
            spanning = set()
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                if top >= len(rows) or left >= len(rows[top]):
                    continue
                if right > left and not any(rows[top][:left]):
                    spanning.add(top + 1)
                # A cell merged downwards reads as the value of every row that it covers.
                for below in rows[top + 1 : bottom + 1] if right == left else ():
                    below[left : left + 1] = [rows[top][left]]
            grids[name] = grid_of(path.name, title, rows, frozenset(spanning))
    return ConfigBook(path, grids, others)


def _extend(rows: list[list[Any]], row: int, column: int, value: Unreadable) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = value
