"""Writes a declared table as a sheet: header, rows, one empty row, notes."""

from itertools import accumulate, takewhile
from math import ceil
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from turas_pipeline.outputs.workbook.book import (
    PAGE_WIDTH,
    Book,
    Cell,
    Pen,
    ResultSheet,
    line_count,
)
from turas_pipeline.outputs.workbook.columns import ColumnCells, number_cells, rows_xml, text_cells
from turas_pipeline.presentation.sheets.columns import Column
from turas_pipeline.presentation.sheets.tables import SheetTable

YELLOW = {"bg_color": "#fff6bf"}
_RED = {"bg_color": "#f8d0cc", "font_color": "#8f1d14", "bold": True}
_AMBER = {"bg_color": "#ffe0ae", "font_color": "#6b3d00"}
_GREEN = {"bg_color": "#d5ecd4", "font_color": "#1d5c26"}
LIGHTS: dict[str, dict[str, Any]] = {
    **dict.fromkeys(["FAIL", "RED", "Critical"], _RED),
    **dict.fromkeys(["AMBER", "High"], _AMBER),
    **dict.fromkeys(["PASS", "GREEN"], _GREEN),
    **{word: {"bold": True} for word in ("Up", "Down", "Rising", "Falling", "Significant")},
    "Medium": YELLOW,
}

# Widths, in characters
_PADDING = 2
_FROZEN = 110
_NOTES = 120


class _RowKind(NamedTuple):
    """What styles a row. A table's frame may have any of these as columns."""

    statistic: str = ""
    digits: int = 0
    warned: bool = False
    is_total: bool = False


class _Drawn(NamedTuple):
    cells: ColumnCells
    width: float
    lines: np.ndarray | int = 1


def write_table(book: Book, table: SheetTable) -> ResultSheet:
    sheet, columns, frame = book.sheet(table.layout.name), table.layout.columns, table.frame
    kinds, codes = _row_kinds(frame)
    pens = [book.body.but(bold=kind.is_total, **(YELLOW if kind.warned else {})) for kind in kinds]
    drawn, lines = [], np.ones(len(frame), np.int32)
    for column in columns:
        own, values = [_aligned(pen, column) for pen in pens], frame[column.source]
        if column.look is None:
            drawn.append(_texts(column, values, own, codes))
        else:
            drawn.append(_numbers(book, column, values.to_numpy(float), own, kinds, codes))
        np.maximum(lines, drawn[-1].lines, out=lines)
    sheet.set_widths(each.width for each in drawn)
    # The header's text sits above the filter buttons.
    sheet.add([_aligned(book.header, column).text(column.name) for column in columns], 32)
    sheet.add_block(len(frame), rows_xml([each.cells for each in drawn], lines, sheet.row + 1))
    sheet.add()
    last = max(sum(edge <= _NOTES for edge in accumulate(sheet.widths)) - 1, 0)
    for note in table.notes:
        sheet.paragraph(note, book.note, last=last)
    _set_up(sheet, table)
    return sheet


def _set_up(sheet: ResultSheet, table: SheetTable) -> None:
    page, edges = sheet.page, list(accumulate(sheet.widths))
    keys = [column.name for column in table.layout.columns].index(table.layout.last_key) + 1
    frozen = len(list(takewhile(lambda edge: edge <= _FROZEN, edges[:keys])))
    page.freeze_panes(1, frozen if frozen == keys else min(frozen, 2))
    page.autofilter(0, 0, len(table.frame), len(edges) - 1)
    page.hide_gridlines(0)  # they stand in for rules, which every blank cell would have to carry
    page.set_landscape()
    page.repeat_rows(0)
    if len(table.frame) and edges[-1] > PAGE_WIDTH * 1.2:
        repeated = min(edges[keys - 1], PAGE_WIDTH / 2)
        page.fit_to_pages(ceil((edges[-1] - repeated) / (PAGE_WIDTH - repeated)), 0)
        page.repeat_columns(0, keys - 1)


def _row_kinds(frame: pd.DataFrame) -> tuple[list[_RowKind], np.ndarray]:
    """The distinct kinds of row, and which each row is."""
    traits = [name for name in _RowKind._fields if name in frame]
    if not traits:
        return [_RowKind()], np.zeros(len(frame), int)
    codes = frame.groupby(traits, sort=False).ngroup().to_numpy()
    firsts = frame[traits].iloc[np.unique(codes, return_index=True)[1]]
    return [_RowKind(**first) for first in firsts.to_dict("records")], codes


def _texts(column: Column, values: pd.Series, pens: list[Pen], kinds: np.ndarray) -> _Drawn:
    codes, distinct = pd.factorize(values)
    texts = distinct.tolist()
    pens = [pen.but(text_wrap=column.wraps) for pen in pens]

    def cell(kind: int, text: str) -> Cell:
        is_lit = column.lights and text in LIGHTS
        return (pens[kind].but(**LIGHTS[text]) if is_lit else pens[kind]).text(text)

    width = _width(column, _span(max(texts, key=len, default="")))
    lines = [line_count(text, width - _PADDING) if column.wraps else 1 for text in texts]
    return _Drawn(text_cells(texts, codes, kinds, cell), width, np.array(lines, np.int32)[codes])


def _numbers(
    book: Book,
    column: Column,
    values: np.ndarray,
    pens: list[Pen],
    kinds: list[_RowKind],
    codes: np.ndarray,
) -> _Drawn:
    looks = [column.look_of(kind.statistic, kind.digits) for kind in kinds]
    sizes = np.where(np.isfinite(values), np.abs(values), 0)
    longest = (
        len(look.text(sizes[codes == kind].max(initial=0))) for kind, look in enumerate(looks)
    )
    width = _width(column, max(longest, default=0) + 1)
    return _Drawn(number_cells(book, values, codes, pens, looks), width)


def _width(column: Column, longest: int) -> int:
    return max(_span(column.name), min(longest, column.widest)) + _PADDING


def _span(text: str) -> int:
    """A capital is half as wide again as a digit."""
    return ceil(len(text) + sum(map(str.isupper, text)) / 2)


def _aligned(pen: Pen, column: Column) -> Pen:
    return pen.but(align="left", indent=1) if column.look is None else pen.but(align="right")
