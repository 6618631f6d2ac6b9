"""The Grids sheet: each grid on Total, items down and answers across.

It is a sheet of its own because on Crosstabs the answers would stand under the banner's headings.
"""

from dataclasses import replace
from math import isfinite

from turas_pipeline.outputs.workbook.book import (
    Book,
    Cell,
    Pen,
    ResultSheet,
    line_count,
    row_height,
)
from turas_pipeline.outputs.workbook.paging import ONE_PAGE, set_up_pages
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import COUNT
from turas_pipeline.presentation.palette import shade
from turas_pipeline.presentation.questions.tables import Matrix, MatrixLine
from turas_pipeline.presentation.results.cells import HIDDEN, STAR, in_runs
from turas_pipeline.presentation.results.rows import ShownRow

_LABELS, _FIGURES = 40, 12  # widths in characters
_NARROWEST = 7  # columns that a title may run across
_SHADES = 8


def write_grids(book: Book, shown: Presentation) -> dict[str, int]:
    """Returns the row at which each grid starts. A study without one has no such sheet."""
    grids = [(question, question.matrix) for question in shown.questions if question.matrix]
    if not grids:
        return {}
    sheet, starts, blocks = book.sheet("Grids"), {}, []
    columns = max(_NARROWEST, *(len(_headings(matrix)) for _, matrix in grids))
    sheet.set_widths([_LABELS, *[_FIGURES] * columns])
    sheet.page.set_tab_color(book.colours["accent"])
    title = book.body.but(bold=True, font_color=book.colours["brand-ink"], valign="bottom")
    last = _NARROWEST if columns <= ONE_PAGE else 0  # only the labels repeat on a second page
    for question, matrix in grids:
        starts[question.id] = sheet.row
        sheet.add(height=10)
        sheet.paragraph(question.title, title, last=last)
        blocks.append([starts[question.id], *_write_matrix(book, sheet, matrix)[1:]])
        said = f"{question.base_text} {question.lead}".strip()
        sheet.paragraph(said, book.note.but(font_size=9), last=last)
    sheet.add()
    for note in shown.grid_notes:
        sheet.paragraph(note, book.note, last=last)
    set_up_pages(sheet, [1, columns - 1], blocks, header_rows=0)
    return starts


def _headings(matrix: Matrix) -> list[str]:
    names = ["Base"]
    for place, (heading, compared) in enumerate(zip(matrix.headings, matrix.compared, strict=True)):
        is_rank = any(row.is_rank for line in matrix.lines if (row := line.rows[place]))
        names += [heading, *["Ranked behind" if is_rank else "Higher than"] * compared]
    return names


def _write_matrix(book: Book, sheet: ResultSheet, matrix: Matrix) -> list[int]:
    """Returns the sheet row of each item."""
    header = book.header.but(align="center", valign="bottom", text_wrap=True, font_size=9)
    headings = _headings(matrix)
    lines = max(line_count(heading, _FIGURES - 1) for heading in headings)
    cells = [header.but(align="left").text(matrix.title), *map(header.text, headings)]
    sheet.add(cells, row_height(lines))
    shares = [row.value for line in matrix.lines for row in line.rows if row and row.is_answer]
    largest, rows = max(filter(isfinite, shares), default=0) if matrix.shaded else 0, []
    for line in matrix.lines:
        rows.append(sheet.row)
        label = f"{line.label} ({line.letter})" if line.letter else line.label
        beaten = [in_runs(row.beats) for row in line.rows if row]
        lines = max(line_count(label, _LABELS - 1), *(line_count(b, _FIGURES) for b in beaten))
        sheet.add(_line(book, matrix, line, label, largest), row_height(lines) + 2)
    return rows


def _line(book: Book, matrix: Matrix, line: MatrixLine, label: str, largest: float) -> list[Cell]:
    pen = book.ruled.but(align="center", valign="vcenter")
    small = pen.but(font_size=9, font_color="#555555", text_wrap=True)
    summary = pen.but(bold=True, bg_color="#f1f1f1")
    cells = [
        pen.but(align="left", text_wrap=True).text(label),
        small.number(line.size, replace(COUNT, suffix=STAR * line.small)),
    ]
    for place, (row, compared) in enumerate(zip(line.rows, matrix.compared, strict=True)):
        own = pen if place < matrix.answers else summary
        if row and row.is_answer and largest and isfinite(row.value):
            fill, ink = shade(book.colours, round(_SHADES * row.value / largest) / _SHADES)
            own = pen.but(bg_color=fill, font_color=ink)
        cells.append(_figure(own, row))
        if compared:
            cells.append(small.but(bg_color="#f1f1f1").text(in_runs(row.beats) if row else ""))
    return cells


def _figure(pen: Pen, row: ShownRow | None) -> Cell:
    if row is None:
        return pen.blank
    return pen.text(HIDDEN) if row.hidden[0] else pen.number(row.value, row.figures.look)
