"""Which slides a question gets."""

from collections.abc import Iterator
from itertools import islice

from turas_pipeline.outputs.slides.canvas import Slide
from turas_pipeline.outputs.slides.kinds import grids, headline, notes, panels, tables, waves
from turas_pipeline.outputs.slides.kinds.lists import list_slides
from turas_pipeline.outputs.slides.kinds.topic import SlideTopic, lanes_of
from turas_pipeline.outputs.slides.ooxml.markup import paragraph
from turas_pipeline.presentation.questions.charts import Bars, Stack
from turas_pipeline.presentation.questions.contrasts import (
    difference_finding,
    item_finding,
    telling_rows,
)
from turas_pipeline.presentation.questions.tables import Matrix, under_own_labels

_MOST_TABLES, _MOST_ROWS, _MOST_COLUMNS = 3, 8, 12  # of the table by banner; the workbook has all


def question_slides(topic: SlideTopic) -> Iterator[Slide]:
    yield from _results(topic)
    if topic.untold and topic.question.is_key:
        yield from islice(_by_banner(topic), _MOST_TABLES)
    if topic.trend_rows and (not topic.has_trend or waves.has_news(topic)):
        yield waves.trend_slide(topic)


def _results(topic: SlideTopic) -> Iterator[Slide]:
    question = topic.question
    chart, lead = question.chart, question.headline
    if chart is None or lead is None:
        frame = topic.frame([])
        slide = frame.slide(question.finding)
        slide.text("Reason", frame.body, [paragraph(question.rows[0].reading, 16)])
        yield slide
    elif isinstance(chart, Matrix):
        yield from grids.matrix_slides(topic, chart)
    elif isinstance(chart, Stack) and question.is_grid:
        yield from grids.stack_slides(topic, chart, lead)
        if topic.contrasts:
            title = item_finding(question) or difference_finding(topic.contrasts)
            yield from list_slides(topic, title, telling_rows(question), lead.label)
    elif isinstance(chart, Stack):
        yield headline.headline_slide(topic, chart, lead)
        measures = question.items[0].measures
        if set(measures) - set(headline.scores_of(question, lead)):
            shares = under_own_labels([row for row in measures if row.is_share])
            scores = under_own_labels([row for row in measures if not row.is_share])
            yield from list_slides(
                topic, question.finding, shares or scores, scores=scores * bool(shares)
            )
    elif headline.is_told_by_one(question, chart):
        yield headline.headline_slide(topic, chart, lead)
    else:
        summaries = chart.summaries if isinstance(chart, Bars) else []
        scores = [entry for entry in summaries if not entry.row.is_share]
        yield from list_slides(
            topic, question.finding, lanes_of(chart), chart.measure, scores, question.is_grid
        )


def _by_banner(topic: SlideTopic) -> Iterator[Slide]:
    """The rows that differ most, by the groups in which they do, as a table with their letters."""
    question, all_groups = topic.question, topic.shown.banner.groups
    telling = [c for c in topic.contrasts if len(all_groups[c.group].columns) <= _MOST_COLUMNS]
    rows = list(dict.fromkeys(each.row for each in telling))[:_MOST_ROWS]
    if not rows:
        return
    entries = [entry for entry in telling_rows(question) if entry.row in rows]
    groups = [all_groups[n] for n in sorted({each.group for each in telling if each.row in rows})]
    starred = any(any(row.small) for row in rows)
    frame = topic.frame([], notes.column_key(rows), starred=starred)
    named = question.is_grid and len({row.label for row in rows}) == 1
    heading = f"{rows[0].label}: where groups differ most" if named else "Where groups differ most"
    room = frame.body.below(panels.HEADING)
    for page in tables.banner_pages(entries, groups, room, frame.theme):
        found = [c for c in topic.contrasts if c.row in page.shows and c.group in page.groups]
        if found:
            slide = frame.slide(difference_finding(found))
            panels.with_heading(slide, frame.body, heading)
            slide.table("By banner", room, page.widths, page.rows)
            yield slide
