"""A list of bars, and beside it the scores and the differences of the rows on that slide."""

from collections.abc import Iterator, Sequence

from turas_pipeline.outputs.slides.canvas import Slide
from turas_pipeline.outputs.slides.charts import bars
from turas_pipeline.outputs.slides.charts.trends import has_star
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.kinds import columns, notes, panels, waves
from turas_pipeline.outputs.slides.kinds.topic import SlideTopic
from turas_pipeline.presentation.questions.contrasts import contrasts, none_differs
from turas_pipeline.presentation.questions.items import Labelled, distinct
from turas_pipeline.presentation.questions.question import ShownQuestion

_LEAST_CHART, _MOST_COLUMNS = 330, 3
_LOW_LANE, _LEAST_TREND = 26, 185  # heights, where a trend stands under the bars
_LONGEST_SHORT_LABEL = 40


def list_slides(
    topic: SlideTopic,
    title: str,
    entries: Sequence[Labelled],
    measure: str = "",
    scores: Sequence[Labelled] = (),
    with_columns: bool = False,
) -> Iterator[Slide]:
    """`measure` names what a grid's bars show, and `with_columns` adds its other measures."""
    rows, everything = [row for _, row in entries], [*entries, *scores]
    frame = topic.frame(
        topic.question.rows if with_columns else [row for _, row in everything],
        notes.error_bar_key(rows),
        notes.item_key(rows),
        none_differs(everything, of_items=bool(measure)),
        starred=has_star(topic.trend_rows),
        with_lead=title == topic.question.finding,
    )
    theme, has_side = frame.theme, bool(scores or contrasts(entries))
    left, side = panels.beside(frame.body) if has_side else (frame.body, frame.body)
    figures = _other_measures(topic.question, entries, left.width, theme) if with_columns else []
    head = columns.heading_row(figures, theme)
    head = head._replace(height=max(head.height, panels.HEADING))
    left, right = left.split(left.width - sum(column.width for column in figures))
    room = left.below(head.height if measure else 0)
    trend = room.below(_LOW_LANE * len(entries) + 10)
    has_trend = (
        bool(topic.trend_rows) and trend.height >= _LEAST_TREND and _is_quiet(topic, entries)
    )
    room = room.upper(_LOW_LANE * len(entries)) if has_trend else room
    sizes = (14, 12, 11) if figures else (14, 12, 11, 10)
    charts = bars.bar_charts(
        bars.total_bars(entries, theme), measure or "Total", room, theme, sizes
    )
    own = range(0)
    for page, chart in enumerate(charts):
        slide = frame.slide(title, page, len(charts))
        own = range(own.stop, own.stop + len(chart.categories))
        if measure:
            panels.with_heading(slide, left, measure)
        slide.chart("Total", chart, topic.described(title))
        if has_trend:
            waves.draw_small_trend(topic, slide, trend)
        if figures:
            columns.draw_columns(slide, right, figures, head, own, chart.area.height / len(own))
        told = [*(entries[at] for at in own), *scores]
        if scores or contrasts(told):
            panels.divide(slide, side)
            rest = panels.draw_scores(slide, side, scores, topic.shown.level)
            topic.draw_contrasts(slide, rest, told)
        scores = ()
        yield slide


def _is_quiet(topic: SlideTopic, entries: Sequence[Labelled]) -> bool:
    """Whether the trend can do without a slide of its own, and the bars with low lanes."""
    is_short = all(len(label) <= _LONGEST_SHORT_LABEL for label, _ in entries)
    return is_short and not (topic.has_trend or topic.question.is_key or waves.has_news(topic))


def _other_measures(
    question: ShownQuestion, entries: Sequence[Labelled], width: float, theme: Theme
) -> list[columns.FigureColumn]:
    """As many as leave room for the chart: scores first, such as a mean rank or a median."""
    like = entries[0].row
    item_of = {row: item for item in question.items for row in item.rows}
    items = [item_of[row] for _, row in entries]
    measures = distinct(row for item in items for row in item.measures)
    others = sorted((m for m in measures if m.measure != like.measure), key=lambda m: m.is_share)
    kept = []
    for measure in others[:_MOST_COLUMNS]:
        column = columns.measure_column(measure.label, [i.find(measure) for i in items], theme)
        width -= column.width
        if width >= _LEAST_CHART:
            kept.append(column)
    return kept
