"""A long table's cells, made a column at a time by Arrow rather than one by one in Python."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from turas_pipeline.outputs.workbook.book import Book, Cell, Pen, column_name, row_height
from turas_pipeline.presentation.numbers import Look

_CHUNK = 4_000  # rows whose XML is held at once
_END = "</v></c>"


@dataclass(frozen=True)
class ColumnCells:
    """Row i's cell is `choices[codes[i]]`, completed by `numbers[i]` where that is finite."""

    choices: list[Cell]
    codes: np.ndarray
    numbers: np.ndarray | None = None


def text_cells(
    texts: Sequence[str], codes: np.ndarray, kinds: np.ndarray, cell: Callable[[int, str], Cell]
) -> ColumnCells:
    """Row i has the text `texts[codes[i]]`, in the style of its kind, `kinds[i]`."""
    which, pairs = pd.factorize(kinds * len(texts) + codes)
    choices = [cell(pair // len(texts), texts[pair % len(texts)]) for pair in pairs.tolist()]
    return ColumnCells(choices, which.astype(np.min_scalar_type(len(choices))))


def number_cells(
    book: Book, values: np.ndarray, kinds: np.ndarray, pens: Sequence[Pen], looks: Sequence[Look]
) -> ColumnCells:
    """Each kind of row has its pen and its look."""
    choices: list[Cell] = []
    codes, numbers = np.zeros(len(values), np.int32), values
    for kind, (pen, look) in enumerate(zip(pens, map(book.in_cells, looks), strict=True)):
        own = np.flatnonzero(kinds == kind)
        found = values[own]
        if book.writes_as_text(look):
            which, texts = pd.factorize(
                np.array(look.texts(found.tolist(), book.separator), object)
            )
            cells = [pen.text(text) for text in texts]
            numbers = numbers.copy() if numbers is values else numbers
            numbers[own] = np.nan
        else:
            low, high = look.unsigned_range
            which = np.where(np.isfinite(found), (low < found) & (found < high), 2)
            cells = [*(f' s="{each.index}"><v>' for each in pen.formatted(look)), pen.blank]
        codes[own] = len(choices) + which
        choices += cells
    return ColumnCells(choices, codes.astype(np.min_scalar_type(len(choices))), numbers)


def rows_xml(columns: Sequence[ColumnCells], lines: np.ndarray, first: int) -> Iterator[memoryview]:
    """`lines` are the rows' heights in lines of text, and `first` the first row's number."""
    most = int(lines.max(initial=1))
    sizes = (f'" ht="{row_height(count)}" customHeight="1">' for count in range(2, most + 1))
    heights = pa.array(['">', '">', *sizes])
    # A null is no cell at all.
    choices = [
        pa.array([f'"{c}' if c else None for c in each.choices], pa.string()) for each in columns
    ]
    for start in range(0, len(lines), _CHUNK):
        part = slice(start, start + _CHUNK)
        rows = pa.array(np.arange(len(lines[part])) + first + start).cast(pa.string())
        pieces = ['<row r="', rows, heights.take(lines[part])]
        for index, column in enumerate(columns):
            cells = choices[index].take(column.codes[part])
            if cells.null_count < len(cells):
                opening = [f'<c r="{column_name(index)}', rows, cells]
                pieces += [_joined(*opening)] if cells.null_count else opening
                pieces += [] if column.numbers is None else _closed(column.numbers[part])
        xml = pc.binary_join_element_wise(*pieces, "</row>", "", null_handling="replace")
        _, offsets, text = xml.buffers()
        yield memoryview(text)[: np.frombuffer(offsets, np.int32)[len(xml)]]


def _closed(numbers: np.ndarray) -> list[pa.Array | str]:
    """Arrow spells a number with the fewest digits that give it back exactly."""
    blank = ~np.isfinite(numbers)
    if blank.all():
        return []
    digits = pa.array(numbers, mask=blank).cast(pa.string())
    return [digits, pa.array([_END, ""]).take(blank.view(np.int8)) if blank.any() else _END]


def _joined(*pieces: str | pa.Array) -> pa.Array:
    """Null where any piece is."""
    return pc.binary_join_element_wise(*pieces, "")
