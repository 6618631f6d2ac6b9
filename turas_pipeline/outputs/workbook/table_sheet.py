"""Writes a declared table as a sheet: header, rows, one empty row, notes."""

from collections.abc import Callable, Sequence
from itertools import accumulate, takewhile
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from turas_pipeline.outputs.workbook.book import (
    PAGE_WIDTH,
    Book,
    Cell,
    Pen,
    ResultSheet,
    line_count,
    row_height,
)
from turas_pipeline.presentation.numbers import Look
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
_CHUNK = 20_000  # rows whose cells are held at once


def write_table(book: Book, table: SheetTable) -> ResultSheet:
    sheet, columns, frame = book.sheet(table.layout.name), table.layout.columns, table.frame
    sheet.set_widths(_width(column, frame) for column in columns)
    # The header's text sits above the filter buttons.
    sheet.add([_aligned(book.header, column).text(column.name) for column in columns], 32)
    for start in range(0, len(frame), _CHUNK):
        chunk = frame.iloc[start : start + _CHUNK]
        kinds, codes = _row_kinds(chunk)
        cells = [_cells(book, column, chunk, kinds, codes) for column in columns]
        heights = _heights(columns, sheet.widths, chunk)
        for row, height in zip(zip(*cells, strict=True), heights, strict=True):
            sheet.add(row, height)
    sheet.add()
    edges = list(accumulate(sheet.widths))
    last = max(sum(edge <= _NOTES for edge in edges) - 1, 0)
    for note in table.notes:
        sheet.paragraph(note, book.note, last=last)

    names = [column.name for column in columns]
    keys = names.index(table.layout.last_key) + 1
    frozen = len(list(takewhile(lambda edge: edge <= _FROZEN, edges[:keys])))
    sheet.freeze_panes(1, frozen if frozen == keys else min(frozen, 2))
    sheet.autofilter(0, 0, len(frame), len(columns) - 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    if len(frame) and edges[-1] > PAGE_WIDTH * 1.2:
        repeated = min(edges[keys - 1], PAGE_WIDTH / 2)
        sheet.fit_to_pages(ceil((edges[-1] - repeated) / (PAGE_WIDTH - repeated)), 0)
        sheet.repeat_columns(0, keys - 1)
    return sheet


def _width(column: Column, frame: pd.DataFrame) -> float:
    values = frame[column.source]
    if column.look is None:
        longest = _span(max(values.unique(), key=len, default=""))
        return max(_span(column.name), min(longest, column.widest)) + _PADDING
    look = (
        Look(int(frame["digits"].to_numpy().max(initial=0)))
        if callable(column.look)
        else column.look
    )
    largest = values[np.isfinite(values)].abs().max()
    return max(_span(column.name), min(len(look.text(largest)) + 1, column.widest)) + _PADDING


def _span(text: str) -> int:
    """A capital is half as wide again as a digit."""
    return ceil(len(text) + sum(map(str.isupper, text)) / 2)


def _heights(
    columns: Sequence[Column], widths: Sequence[float], frame: pd.DataFrame
) -> list[float]:
    lines = np.ones(len(frame))
    for column, width in zip(columns, widths, strict=True):
        if column.look is None:
            codes, texts = pd.factorize(frame[column.source])
            counts = np.array([line_count(text, width - _PADDING) for text in texts.tolist()])
            lines = np.maximum(lines, counts[codes])
    return row_height(lines).tolist()


def _aligned(pen: Pen, column: Column) -> Pen:
    return pen.but(align="left", indent=1) if column.look is None else pen.but(align="right")


def _row_kinds(frame: pd.DataFrame) -> tuple[list[tuple[Any, ...]], list[int]]:
    """The distinct (statistic, digits, warned, is Total) of the rows, and which each row is."""
    traits = {"statistic": "", "digits": 0, "warned": False, "is_total": False}
    lists = [frame[n].tolist() if n in frame else [v] * len(frame) for n, v in traits.items()]
    kinds: dict[tuple[Any, ...], int] = {}
    codes = [kinds.setdefault(kind, len(kinds)) for kind in zip(*lists, strict=True)]
    return list(kinds), codes


def _cells(
    book: Book, column: Column, frame: pd.DataFrame, kinds: list[tuple[Any, ...]], codes: list[int]
) -> list[Cell]:
    writers = [_writer(book, column, *kind) for kind in kinds]
    values = frame[column.source].tolist()
    return [writers[code](value) for code, value in zip(codes, values, strict=True)]


def _writer(
    book: Book, column: Column, statistic: str, digits: int, warned: bool, is_total: bool
) -> Callable[[Any], Cell]:
    pen = _aligned(book.ruled.but(bold=is_total, **(YELLOW if warned else {})), column)
    if column.look is not None:
        return pen.numbers(column.look(statistic, digits) if callable(column.look) else column.look)
    pen = pen.but(text_wrap=True)
    if not column.lights:
        return pen.text
    lit = {word: pen.but(**style) for word, style in LIGHTS.items()}
    return lambda text: lit.get(text, pen).text(text)
