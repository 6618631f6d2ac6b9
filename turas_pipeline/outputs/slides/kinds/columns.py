"""Columns of figures that stand beside a chart, level with its bars."""

from collections.abc import Sequence
from typing import NamedTuple

from turas_pipeline.outputs.slides.canvas import Slide
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.kinds import tables
from turas_pipeline.outputs.slides.ooxml.markup import Area
from turas_pipeline.outputs.slides.ooxml.shapes import CELL_SIDE, SlideCell, SlideRow
from turas_pipeline.presentation.results.rows import ShownRow

FIGURE_SIZE, _HEADING_SIZE, _WIDEST_HEADING = 11, 10, 84


class FigureColumn(NamedTuple):
    heading: str
    cells: list[SlideCell]
    width: float


def figure_column(heading: str, cells: list[SlideCell], theme: Theme) -> FigureColumn:
    """Wide enough that no cell wraps, which would push its row out of line."""
    said = (each.paragraphs[0] for each in cells)
    texts = max(theme.body.width(each.words[0].text, each.size, True) for each in said)
    halved = theme.body.width(heading, _HEADING_SIZE, True) / 2 + 8
    name = min(max(halved, theme.body.longest_word(heading, _HEADING_SIZE, True)), _WIDEST_HEADING)
    return FigureColumn(heading, cells, max(texts, name) + 2 * CELL_SIDE + 4)


def measure_column(heading: str, rows: Sequence[ShownRow | None], theme: Theme) -> FigureColumn:
    cells = [tables.total_cell(row, FIGURE_SIZE, None, theme) for row in rows]
    return figure_column(heading, cells, theme)


def heading_row(columns: Sequence[FigureColumn], theme: Theme) -> SlideRow:
    cells = [
        tables.label_cell(c.heading, _HEADING_SIZE, c.width, theme, True, "ctr") for c in columns
    ]
    return tables.table_row(cells, [column.width for column in columns], theme, is_head=True)


def draw_columns(
    slide: Slide,
    corner: Area,
    columns: Sequence[FigureColumn],
    head: SlideRow,
    lines: Sequence[int],
    lane: float,
) -> None:
    rows = (SlideRow([c.cells[at] for c in columns], lane, slide.theme.rule) for at in lines)
    slide.table("Figures", corner, [column.width for column in columns], [head, *rows])
