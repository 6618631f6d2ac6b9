"""A grid: its items' answers as stacked bars beside their nets, or as a shaded table."""

from collections.abc import Iterator
from typing import NamedTuple

from turas_pipeline.outputs.slides.canvas import Slide
from turas_pipeline.outputs.slides.charts import stacks
from turas_pipeline.outputs.slides.charts.labels import in_runs, numbered
from turas_pipeline.outputs.slides.charts.lanes import plan_lanes
from turas_pipeline.outputs.slides.design.fitting import even_pages
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.kinds import notes, panels, tables
from turas_pipeline.outputs.slides.kinds.topic import SlideTopic
from turas_pipeline.outputs.slides.ooxml.shapes import CELL_SIDE, SlideCell
from turas_pipeline.presentation.questions.charts import Stack
from turas_pipeline.presentation.questions.contrasts import difference_finding
from turas_pipeline.presentation.questions.tables import Matrix
from turas_pipeline.presentation.results.cells import STAR
from turas_pipeline.presentation.results.rows import ShownRow

_MOST_FOR_FIGURES = 0.4  # of the width
_TALLEST_LANE, _SIZE, _WIDEST_HEADING = 68, 11, 84
_ABOVE = "Higher than"


class _Column(NamedTuple):
    heading: str
    cells: list[SlideCell]
    width: float


def stack_slides(topic: SlideTopic, stack: Stack, lead: ShownRow) -> Iterator[Slide]:
    question, theme = topic.question, topic.template.themes[topic.template.layouts.question]
    width = topic.template.layouts.question.room.width
    columns = _figures(stack, lead, topic.shown.level, _MOST_FOR_FIGURES * width, theme)
    is_numbered, widths = any(c.heading == _ABOVE for c in columns), [c.width for c in columns]
    frame = topic.frame(
        [row for line in stack.lines for row in line.summaries if row],
        notes.ABOVE_KEY * is_numbered,
        starred=any(line.small for line in stack.lines),
    )
    left, right = frame.body.split(width - sum(widths) - 12, 12)
    cells = [tables.label_cell(c.heading, 10, c.width, theme, True, "ctr") for c in columns]
    head = tables.table_row(cells, widths, theme, is_head=True)
    head = head._replace(height=max(head.height, stacks.grid_key_height(stack, left.width, theme)))
    labels = [numbered(line.label, line.letter * is_numbered) for line in stack.lines]
    room = left.height - head.height
    lanes = plan_lanes(labels, left.width, room, theme.body, (13, 12, _SIZE))
    lanes = lanes._replace(most=min(lanes.most, max(1, int(room // tables.least_row(_SIZE)))))
    pages = even_pages(range(len(labels)), lanes.most)
    lane = max(lanes.height, min(room / len(pages[0]), _TALLEST_LANE))
    line = head._replace(height=lane, rule=theme.rule, anchor="ctr")
    for number, page in enumerate(pages):
        slide = frame.slide(question.finding, number, len(pages))
        area = left._replace(height=head.height + lane * len(page))
        chart = stacks.grid_stack(stack, page, lanes, area, head.height, theme, topic.separator)
        slide.chart("Total", chart, topic.described(question.finding))
        rows = (line._replace(cells=[column.cells[at] for column in columns]) for at in page)
        slide.table("Summary", right, widths, [head, *rows])
        yield slide


def _figures(stack: Stack, lead: ShownRow, level: str, room: float, theme: Theme) -> list[_Column]:
    """The headline and the base, and between them whatever else there is room for."""

    def column(heading: str, cells: list[SlideCell]) -> _Column:
        said = (each.paragraphs[0] for each in cells)
        texts = max(theme.body.width(each.words[0].text, each.size, True) for each in said)
        name = min(theme.body.width(heading, 10, True) / 2 + 8, _WIDEST_HEADING)
        word = min(theme.body.longest_word(heading, 10, True), _WIDEST_HEADING)
        return _Column(heading, cells, max(texts, name, word) + 2 * CELL_SIDE + 4)

    def muted(heading: str, texts: list[str]) -> list[_Column]:
        cells = [tables.cell(text, 10, theme.muted) for text in texts]
        return [column(heading, cells)] if any(texts) else []

    base = muted("Base", [line.base + STAR * line.small for line in stack.lines])
    by_heading = zip(*(line.summaries for line in stack.lines), strict=True)
    measures = sorted(zip(stack.headings, by_heading, strict=True), key=lambda m: lead not in m[1])
    if not measures:
        return base
    first, *others = (
        column(heading, [tables.total_cell(row, _SIZE, None, theme) for row in rows])
        for heading, rows in measures
    )
    rows = measures[0][1]
    spans = [row.figures.span(*row.total_limits) if row else "" for row in rows]
    interval = muted(f"{level} interval", spans)
    above = muted(_ABOVE, [in_runs(row.beats) if row else "" for row in rows])
    kept = [first, *base]
    for each in (*others[:1], *interval, *above, *others[1:]):
        if sum(c.width for c in (*kept, each)) <= room:
            kept.append(each)
    return [c for c in (first, *interval, *above, *others, *base) if any(c is k for k in kept)]


def matrix_slides(topic: SlideTopic, matrix: Matrix) -> Iterator[Slide]:
    question = topic.question
    frame = topic.frame(question.rows, "A deeper shade: a larger share.")
    left, side = panels.beside(frame.body)
    has_side = topic.is_tested and tables.matrix_width(matrix, frame.theme) <= left.width
    pages = tables.matrix_pages(matrix, left if has_side else frame.body, frame.theme)
    for number, page in enumerate(pages):
        slide = frame.slide(question.finding, number, len(pages))
        slide.table("Total", frame.body, page.widths, page.rows)
        if has_side:
            panels.divide(slide, side)
            topic.draw_contrasts(slide, side, page.shows)
        yield slide
    if topic.contrasts and not has_side:
        frame = topic.frame([])
        slide = frame.slide(difference_finding(topic.contrasts))
        panels.draw_in_columns(slide, frame.body, topic.contrasts)
        yield slide
