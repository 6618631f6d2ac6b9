"""A grid: its items' answers as stacked bars beside their nets, or as a shaded table."""

from collections.abc import Iterator

from turas_pipeline.outputs.slides.canvas import Slide
from turas_pipeline.outputs.slides.charts import stacks
from turas_pipeline.outputs.slides.charts.labels import numbered
from turas_pipeline.outputs.slides.charts.lanes import plan_lanes
from turas_pipeline.outputs.slides.design.fitting import even_pages
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.kinds import notes, panels, tables
from turas_pipeline.outputs.slides.kinds.columns import (
    FIGURE_SIZE,
    FigureColumn,
    draw_columns,
    figure_column,
    heading_row,
    measure_column,
)
from turas_pipeline.outputs.slides.kinds.topic import SlideTopic
from turas_pipeline.presentation.questions.charts import Stack
from turas_pipeline.presentation.questions.contrasts import (
    difference_finding,
    none_differs,
    telling_rows,
)
from turas_pipeline.presentation.questions.tables import Matrix
from turas_pipeline.presentation.results.cells import STAR, in_runs
from turas_pipeline.presentation.results.rows import ShownRow

_MOST_FOR_FIGURES = 0.4  # of the width
_TALLEST_LANE = 68
_ABOVE = "Higher than"


def stack_slides(topic: SlideTopic, stack: Stack, lead: ShownRow) -> Iterator[Slide]:
    question, theme = topic.question, topic.template.layouts.question.theme
    width = topic.template.layouts.question.room.width
    columns = _figures(stack, lead, topic.shown.level, _MOST_FOR_FIGURES * width, theme)
    is_numbered, widths = any(c.heading == _ABOVE for c in columns), [c.width for c in columns]
    frame = topic.frame(
        [row for line in stack.lines for row in (*line.summaries, *line.rows) if row],
        notes.ABOVE_KEY * is_numbered,
        none_differs(telling_rows(question), of_items=True),
        starred=any(line.small for line in stack.lines),
        with_lead=True,
    )
    left, right = frame.body.split(width - sum(widths) - 12, 12)
    head = heading_row(columns, theme)
    head = head._replace(height=max(head.height, stacks.grid_key_height(stack, left.width, theme)))
    labels = [numbered(line.label, line.letter * is_numbered) for line in stack.lines]
    room = left.height - head.height
    lanes = plan_lanes(labels, left.width, room, theme.body, (13, 12, FIGURE_SIZE))
    lanes = lanes._replace(most=min(lanes.most, max(1, int(room // tables.least_row(FIGURE_SIZE)))))
    pages = even_pages(range(len(labels)), lanes.most)
    lane = max(lanes.height, min(room / len(pages[0]), _TALLEST_LANE))
    for number, page in enumerate(pages):
        slide = frame.slide(question.finding, number, len(pages))
        area = left._replace(height=head.height + lane * len(page))
        chart = stacks.grid_stack(stack, page, lanes, area, head.height, theme, topic.separator)
        slide.chart("Total", chart, topic.described(question.finding))
        draw_columns(slide, right, columns, head, page, lane)
        yield slide


def _figures(
    stack: Stack, lead: ShownRow, level: str, room: float, theme: Theme
) -> list[FigureColumn]:
    """The headline and the base, and between them whatever else there is room for."""

    def muted(heading: str, texts: list[str]) -> list[FigureColumn]:
        cells = [tables.cell(text, 10, theme.muted) for text in texts]
        return [figure_column(heading, cells, theme)] if any(texts) else []

    base = muted("Base", [line.base + STAR * line.small for line in stack.lines])
    by_heading = zip(*(line.summaries for line in stack.lines), strict=True)
    measures = sorted(zip(stack.headings, by_heading, strict=True), key=lambda m: lead not in m[1])
    if not measures:
        return base
    first, *others = (measure_column(heading, rows, theme) for heading, rows in measures)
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
    entries = telling_rows(question)
    frame = topic.frame(question.rows, "A deeper shade: a larger share.", none_differs(entries))
    left, side = panels.beside(frame.body)
    has_side = topic.contrasts and tables.matrix_width(matrix, frame.theme) <= left.width
    pages = tables.matrix_pages(matrix, left if has_side else frame.body, frame.theme)
    for number, page in enumerate(pages):
        slide = frame.slide(question.finding, number, len(pages))
        slide.table("Total", frame.body, page.widths, page.rows)
        if has_side:
            panels.divide(slide, side)
            topic.draw_contrasts(slide, side, [e for e in entries if e.row in page.shows])
        yield slide
    if topic.contrasts and not has_side:
        frame = topic.frame([])
        slide = frame.slide(difference_finding(topic.contrasts))
        panels.draw_in_columns(slide, frame.body, topic.contrasts)
        yield slide
