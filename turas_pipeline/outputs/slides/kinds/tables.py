"""Tables: a shaded grid, and a question by the banner. Both go on to more slides if they must."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from turas_pipeline.outputs.slides.canvas import shortened
from turas_pipeline.outputs.slides.charts.labels import arrow, numbered
from turas_pipeline.outputs.slides.design.fitting import LEADING, even_pages, filled_pages
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.kinds.panels import figure_text
from turas_pipeline.outputs.slides.ooxml.markup import Area, Colour, paragraph
from turas_pipeline.outputs.slides.ooxml.shapes import CELL_END, CELL_SIDE, SlideCell, SlideRow
from turas_pipeline.presentation.questions.contrasts import total_change
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.questions.tables import Matrix
from turas_pipeline.presentation.results.banner import ShownColumn, ShownGroup
from turas_pipeline.presentation.results.cells import STAR, UNTESTED
from turas_pipeline.presentation.results.rows import ShownRow

_MOST_FOR_LABELS = 0.3  # of the width
_WIDEST_COLUMN, _TALLEST_ROW = 120, 48
_MOST_LINES = 5  # of a label


class TablePage(NamedTuple):
    """`shows` has the results in it, and `groups` the numbers of its banner groups."""

    widths: list[float]
    rows: list[SlideRow]
    shows: list[ShownRow]
    groups: Sequence[int] = ()


def least_row(size: float) -> float:
    return size * LEADING + 2 * CELL_END


def cell(
    text: str,
    size: float,
    colour: Colour | None = None,
    bold: bool = False,
    align: str = "ctr",
    fill: Colour | None = None,
) -> SlideCell:
    return SlideCell([paragraph(text, size, colour, bold=bold, align=align)], fill)


def label_cell(
    text: str,
    size: float,
    width: float,
    theme: Theme,
    bold: bool = False,
    align: str = "l",
    lines: int = _MOST_LINES,
) -> SlideCell:
    short = shortened(text, theme.body, size, width - 2 * CELL_SIDE, lines)
    return cell(short, size, bold=bold, align=align)


def table_row(
    cells: Sequence[SlideCell], widths: Sequence[float], theme: Theme, is_head: bool = False
) -> SlideRow:
    """As tall as its text needs."""
    height, at = 0.0, 0
    for each in cells:
        width = sum(widths[at : at + each.span]) - 2 * CELL_SIDE
        height, at = max(height, theme.body.height(each.paragraphs, width)), at + each.span
    rule, anchor = (theme.muted, "b") if is_head else (theme.rule, "ctr")
    return SlideRow(cells, height + 2 * CELL_END + 2, rule, anchor)


def total_cell(row: ShownRow | None, size: float, fill: Colour | None, theme: Theme) -> SlideCell:
    """A figure on Total, with an arrow if it has changed."""
    moved = arrow(total_change(row)) if row else ""
    text = f"{figure_text(row)} {moved}".strip() if row else UNTESTED
    return cell(text, size, theme.text_on(fill) if fill else None, bool(moved), fill=fill)


def matrix_width(matrix: Matrix, theme: Theme, size: float = 11) -> float:
    """What it needs if no more than its headings is to wrap."""
    labels = max(theme.body.width(line.label, size) for line in matrix.lines) + 12
    return labels + (len(matrix.headings) + 1) * _column_width(matrix.headings, size, theme)


def matrix_pages(matrix: Matrix, area: Area, theme: Theme) -> list[TablePage]:
    size = next((s for s in (14, 12, 11) if matrix_width(matrix, theme, s) <= area.width), 10)
    labels = [line.label for line in matrix.lines]
    label_width = _label_width(labels, size, area, theme)
    across = int((area.width - label_width) // _column_width(matrix.headings, size, theme)) - 1
    shaded = [row for line in matrix.lines for row in line.rows[: matrix.answers] if row]
    largest = max((row.value for row in shaded if row.text), default=0) or 1

    def figure(row: ShownRow | None, column: int) -> SlideCell:
        fill = None
        if row and row.text and column < matrix.answers:
            fill = theme.faded(theme.accents[0], 0.97 - 0.8 * row.value / largest)
        return total_cell(row, size, fill, theme)

    pages: list[TablePage] = []
    for columns in even_pages(range(len(matrix.headings)), across):
        widths = _widths(label_width, len(columns) + 1, area)
        names = [*(matrix.headings[at] for at in columns), "Base"]
        head = [
            cell("", size),
            *(label_cell(n, size, widths[1], theme, True, "ctr") for n in names),
        ]
        rows = [
            [
                label_cell(line.label, size, label_width, theme),
                *(figure(line.rows[at], at) for at in columns),
                cell(line.base + STAR * line.small, size, theme.muted),
            ]
            for line in matrix.lines
        ]
        for table, own in _paged([head], rows, widths, area, theme):
            shows = (matrix.lines[line].rows[at] for line in own for at in columns)
            pages.append(TablePage(widths, table, [row for row in shows if row]))
    return pages


def banner_pages(
    entries: Sequence[Labelled], groups: Sequence[ShownGroup], area: Area, theme: Theme
) -> list[TablePage]:
    """Total leads each page, and a group stays together if a page can hold it."""
    first, size = entries[0].row, 10
    total = first.sources.banner.columns[0]
    label_width = _label_width([label for label, _ in entries], size, area, theme)
    texts = [column.label for group in groups for column in group.columns]
    texts += (text for _, row in entries for text in row.texts)
    across = max(1, int((area.width - label_width) // _column_width(texts, size, theme)) - 1)
    parts = [(g, columns) for g in groups for columns in even_pages(g.columns, across)]
    pages: list[TablePage] = []
    for own in filled_pages(parts, [len(columns) for _, columns in parts], across):
        columns = [total, *(column for _, part in own for column in part)]
        widths = _widths(label_width, len(columns), area)
        head = list(_banner_head(own, columns, widths, size, theme))
        shares_a_base = len({row.base_key for _, row in entries}) == 1
        if shares_a_base:
            bases = (cell(first.base_texts[each.number], size, theme.muted) for each in columns)
            head.append([cell("Base", size, theme.muted, align="l"), *bases])
        rows = [
            [
                label_cell(
                    label, size, label_width, theme, bold=row.is_summary and not row.item_label
                ),
                *_banner_cells(row, columns, not shares_a_base, size, theme),
            ]
            for label, row in entries
        ]
        for table, lines in _paged(head, rows, widths, area, theme):
            shows = [entries[line].row for line in lines]
            pages.append(TablePage(widths, table, shows, [group.number for group, _ in own]))
    return pages


def _banner_head(
    parts: Sequence[tuple[ShownGroup, Sequence[ShownColumn]]],
    columns: Sequence[ShownColumn],
    widths: Sequence[float],
    size: float,
    theme: Theme,
) -> Iterator[list[SlideCell]]:
    groups = [cell("", size)._replace(span=2)]
    for number, (group, own) in enumerate(parts):
        name = shortened(group.name, theme.body, size, widths[1] * len(own) - 16, 2)
        shade = theme.grey(0.08 if number % 2 else 0.16)
        groups.append(
            cell(name, size, theme.text_on(shade), True, fill=shade)._replace(span=len(own))
        )
    yield groups
    names = (numbered(column.label, column.letter) for column in columns)
    yield [cell("", size), *(label_cell(n, size, widths[1], theme, True, "ctr") for n in names)]


def _banner_cells(
    row: ShownRow, columns: Sequence[ShownColumn], with_base: bool, size: float, theme: Theme
) -> Iterator[SlideCell]:
    texts, marks, bases = row.texts, row.numbers("marks"), row.base_texts
    sides, letters, small = row.numbers("vs_total"), row.numbers("higher_than"), row.small
    for at in (column.number for column in columns):
        differs = bool(sides[at] or letters[at])
        tests = marks[at].replace(STAR, "").strip()
        lines = [paragraph(texts[at] + STAR * small[at], size, bold=differs, align="ctr")]
        if tests:
            lines.append(paragraph(tests, size - 1, theme.strong, bold=differs, align="ctr"))
        if with_base:
            lines.append(paragraph(f"n = {bases[at]}", size - 2, theme.muted, align="ctr"))
        yield SlideCell(lines, theme.accents[0]._replace(opacity=0.12) if differs else None)


def _label_width(labels: Sequence[str], size: float, area: Area, theme: Theme) -> float:
    widest = max(theme.body.width(label, size, bold=True) for label in (*labels, "Base"))
    return min(widest + 2 * CELL_SIDE + 4, _MOST_FOR_LABELS * area.width)


def _column_width(texts: Sequence[str], size: float, theme: Theme) -> float:
    """No word is broken, and a long heading takes about four lines."""
    words = max(theme.body.longest_word(text, size, True) for text in (*texts, "100.0%*↑"))
    whole = max(theme.body.width(text, size, True) for text in texts) / 3.5
    return min(max(words, whole) + 2 * CELL_SIDE + 1, _WIDEST_COLUMN)


def _widths(label_width: float, columns: int, area: Area) -> list[float]:
    return [
        label_width,
        *[min((area.width - label_width) / columns, 1.5 * _WIDEST_COLUMN)] * columns,
    ]


def _paged(
    head: Sequence[Sequence[SlideCell]],
    body: Sequence[Sequence[SlideCell]],
    widths: list[float],
    area: Area,
    theme: Theme,
) -> Iterator[tuple[list[SlideRow], list[int]]]:
    """Each page's table, and the numbers of the body's rows in it."""
    top = [table_row(cells, widths, theme, is_head=True) for cells in head]
    rows = [table_row(cells, widths, theme) for cells in body]
    room = area.height - sum(row.height for row in top)
    for own in filled_pages(range(len(rows)), [row.height for row in rows], room):
        page = [rows[at] for at in own]
        spare = max(0, room - sum(row.height for row in page)) / len(page)
        roomy = (max(row.height, min(row.height + spare, _TALLEST_ROW)) for row in page)
        yield [*top, *(r._replace(height=h) for r, h in zip(page, roomy, strict=True))], own
