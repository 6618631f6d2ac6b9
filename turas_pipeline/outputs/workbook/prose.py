"""Sheets that are read from top to bottom: the methods, and the config as typed."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from turas_pipeline.outputs.workbook.book import (
    PAGE_WIDTH,
    Book,
    Cell,
    Pen,
    ResultSheet,
    line_count,
)
from turas_pipeline.outputs.workbook.paging import page_breaks
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import Look, show_number

_WIDEST_INPUT = 40
_PORTRAIT_HEIGHT = 690  # points, less the title


def write_title(book: Book, sheet: ResultSheet, title: str) -> None:
    sheet.join(0, len(sheet.widths) - 1)
    lines = line_count(title, sum(sheet.widths) / 2)  # its letters are twice as wide as the body's
    sheet.add([book.title.but(text_wrap=True).text(title)], 10 + 24 * lines)


def write_heading(book: Book, sheet: ResultSheet, heading: str) -> None:
    rule = [book.heading.blank] * (len(sheet.widths) - 1)
    sheet.add([book.heading.text(heading), *rule], 32)
    sheet.add(height=4)


def write_facts(book: Book, sheet: ResultSheet, facts: Mapping[str, str]) -> None:
    """Each label beside its text. A fact without text is left out."""
    label = book.body.but(bold=True)
    for name, text in facts.items():
        if text:
            sheet.paragraph(text, book.body, before=[label.text(name)])


def write_methodology(book: Book, shown: Presentation) -> None:
    sheet = book.sheet("Methodology")
    sheet.set_widths([86])
    write_title(book, sheet, "Methodology")
    starts = []
    for section in shown.methods:
        starts.append([sheet.row])
        write_heading(book, sheet, section.title)
        for paragraph in section.paragraphs:
            sheet.paragraph(paragraph, book.body)
    sheet.page.set_print_scale(100)
    sheet.page.set_h_pagebreaks(page_breaks(sheet.heights, starts, _PORTRAIT_HEIGHT))


def write_inputs(book: Book, shown: Presentation) -> None:
    sheet = book.sheet("Inputs")
    inputs = {name: _used(rows) for name, rows in shown.report.study.inputs.items()}
    every_row = [row for rows in inputs.values() for row in rows]
    longest = [max(len(str(v)) for v in c) for c in zip_longest(*every_row, fillvalue="")]
    sheet.set_widths([min(max(length + 2, 10), _WIDEST_INPUT) for length in longest] or [30])
    sheet.page.set_landscape()
    sheet.page.fit_to_pages(max(round(sum(sheet.widths) / PAGE_WIDTH), 1), 0)
    write_title(book, sheet, "Inputs")
    body = book.ruled.but(text_wrap=True, align="left")
    for name, rows in inputs.items():
        write_heading(book, sheet, name)
        for index, row in enumerate(rows):
            pen = body if index else book.header
            sheet.add_wrapped([_as_typed(pen, value) for value in row], row)


def _used(rows: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """Without the columns that hold only their header, which are most of a template's."""
    columns = list(zip_longest(*rows))
    filled = [column for column in columns if any(cell not in (None, "") for cell in column[1:])]
    return [list(row) for row in zip(*(filled or columns), strict=True)]


def _as_typed(pen: Pen, value: Any) -> Cell:
    """A config's value: a number keeps its own decimals, and what Excel cannot show is text."""
    if isinstance(value, bool):
        return pen.text("Y" if value else "N")
    if isinstance(value, int | float) and (value == 0 or 1e-15 < abs(value) < 1e15):
        return pen.number(value, Look(len(show_number(value).partition(".")[2])))
    return pen.text("" if value is None else str(value))
