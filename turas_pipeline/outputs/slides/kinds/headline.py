"""A question that one figure tells: Total on the left, and that figure by banner on the right."""

from turas_pipeline.outputs.slides.canvas import Slide
from turas_pipeline.outputs.slides.charts import bars, stacks
from turas_pipeline.outputs.slides.charts.trends import has_star
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.kinds import notes, panels, waves
from turas_pipeline.outputs.slides.kinds.topic import SlideTopic, lanes_of
from turas_pipeline.outputs.slides.ooxml.markup import Area
from turas_pipeline.presentation.questions.charts import Amounts, Bars, Stack
from turas_pipeline.presentation.questions.contrasts import (
    no_contrast,
    other_groups,
    telling_rows,
)
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.questions.tables import under_own_labels
from turas_pipeline.presentation.results.banner import ShownGroup
from turas_pipeline.presentation.results.rows import ShownRow

_MOST_BARS, _MOST_SCORES, _LONGEST_LABEL = 4, 3, 50
_MOST_LINES = 2  # of a trend here
_LEAST_TREND = 135  # its height, with its heading
_LANE, _GAP = 36, 14


def is_told_by_one(question: ShownQuestion, chart: Bars | Amounts) -> bool:
    labels = [label for label, _ in lanes_of(chart)]
    if question.is_grid or len(labels) > _MOST_BARS or max(map(len, labels)) > _LONGEST_LABEL:
        return False
    return sum(row.is_share for _, row in telling_rows(question)) <= 1


def scores_of(question: ShownQuestion, lead: ShownRow) -> list[ShownRow]:
    """The headline, and the next that there is room for."""
    measures = question.items[0].measures or [lead]
    return sorted(measures, key=lambda row: row is not lead)[:_MOST_SCORES]


def headline_slide(topic: SlideTopic, chart: Stack | Bars | Amounts, lead: ShownRow) -> Slide:
    question, groups = topic.question, other_groups(lead)
    scores, trend = scores_of(question, lead), topic.trend_rows
    drawn = [] if isinstance(chart, Stack) else [row for _, row in lanes_of(chart)]
    frame = topic.frame(
        [*drawn, *scores, *question.items[0].answers],
        notes.error_bar_key([*drawn, lead]) if drawn or groups or trend else "",
        notes.item_key(drawn),
        notes.column_key([lead]) if groups else "",
        with_lead=True,
        starred=any(lead.small) or has_star(trend),
    )
    slide, theme = frame.slide(question.finding), frame.theme
    left, right = panels.beside(frame.body, 0.52)
    groups = _that_fit(topic, lead, groups, right.below(panels.HEADING), theme)
    left = left if groups else frame.body
    left = panels.draw_scores(slide, left, under_own_labels(scores), topic.shown.level)
    # Bars that only repeat the large figures give way to the banner's, or to the trend.
    repeats = drawn == [lead] or (bool(drawn and trend) and set(drawn) <= set(scores))
    if not (repeats and groups):
        left = _draw_total(topic, slide, chart, left, is_alone=not (groups or trend))
    if groups:
        panels.divide(slide, right)
        panels.with_heading(slide, right, f"{lead.label}, by group")
        lanes = bars.banner_bars(lead, groups, theme)
        by_banner = bars.banner_chart(lanes, lead.label, right.below(panels.HEADING), theme)
        slide.chart("By banner", by_banner, f"{lead.label} in each column of the banner")
    _draw_rest(topic, slide, left, lead, {group.number for group in groups})
    return slide


def _draw_total(
    topic: SlideTopic, slide: Slide, chart: Stack | Bars | Amounts, area: Area, is_alone: bool
) -> Area:
    """What is left under it is returned."""
    if isinstance(chart, Stack):
        thickness = 110 if is_alone else 40 if topic.trend_rows else 60
        drawn = stacks.lone_stack(chart, area, thickness, slide.theme, topic.separator)
    else:
        lanes = bars.total_bars(lanes_of(chart), slide.theme)
        room = area if is_alone else area._replace(height=_LANE * len(lanes))
        drawn = bars.bar_chart(lanes, "Total", room, slide.theme)
    slide.chart("Total", drawn, topic.described(topic.question.finding))
    return area.below(drawn.area.height + _GAP)


def _draw_rest(
    topic: SlideTopic, slide: Slide, area: Area, lead: ShownRow, charted: set[int]
) -> None:
    """The differences that no chart shows; then the trend if it fits, or else the others."""
    on_chart = [c for c in topic.contrasts if c.row is lead and c.group in charted]
    others = [each for each in topic.contrasts if each not in on_chart]
    title = panels.OTHER_DIFFERENCES if on_chart else panels.DIFFERENCES
    needed = panels.contrasts_height(area.width, title, others, slide.theme) if others else 0
    if 0 < len(topic.trend_rows) <= _MOST_LINES and area.height - needed >= _LEAST_TREND:
        room, below = (
            area.upper(area.height - needed - 6 * bool(others)),
            area.below(area.height - needed),
        )
        waves.draw_small_trend(topic, slide, room)
        panels.draw_contrasts(slide, below, title, others)
        return
    found = [*others, *on_chart]
    if panels.contrasts_height(area.width, title, found, slide.theme) > area.height:
        topic.untold += panels.draw_contrasts(slide, area, title, others)
    else:
        closing = no_contrast(lead, topic.contrasts)
        panels.draw_contrasts(slide, area, panels.DIFFERENCES, found, closing)


def _that_fit(
    topic: SlideTopic, lead: ShownRow, groups: list[ShownGroup], area: Area, theme: Theme
) -> list[ShownGroup]:
    """Those that differ come first for the room."""
    differing = {each.group for each in topic.contrasts if each.row is lead}
    kept: list[ShownGroup] = []
    labels: list[str] = []
    for group in sorted(groups, key=lambda group: group.number not in differing):
        total, *own = (bar.label for bar in bars.banner_bars(lead, [group], theme))
        if bars.banner_fits([total, *labels, *own], area, theme):
            kept, labels = [*kept, group], [*labels, *own]
    return [group for group in groups if group in kept]
