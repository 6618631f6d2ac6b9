"""A question across the waves: its trend, and what has changed since the baseline."""

from collections.abc import Sequence

from turas_pipeline.outputs.slides.canvas import Slide
from turas_pipeline.outputs.slides.charts.labels import arrow
from turas_pipeline.outputs.slides.charts.trends import has_star, trend_chart
from turas_pipeline.outputs.slides.kinds import panels, tables
from turas_pipeline.outputs.slides.kinds.topic import SlideTopic
from turas_pipeline.outputs.slides.ooxml.markup import Area, paragraph
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.questions.contrasts import (
    column_changes,
    total_change,
    trend_finding,
)
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.results.cells import STAR

_FIGURE_WIDTH = 58
_WITHIN_GROUPS = "Significant changes within groups"


def has_news(topic: SlideTopic) -> bool:
    """Whether there is more to say than a small chart of the trend does."""
    totals = filter(None, (total_change(row) for _, row in topic.trend_rows))
    moved = any(arrow(change) or change.verdict == "FAIL" for change in totals)
    return moved or bool(column_changes(topic.trend_rows))


def draw_small_trend(topic: SlideTopic, slide: Slide, area: Area) -> None:
    """On the slide of the question's results."""
    _draw_trend(topic, slide, area, f"{topic.question.heading} The figures in each wave")
    topic.has_trend = True


def _draw_trend(topic: SlideTopic, slide: Slide, area: Area, described: str) -> None:
    entries = topic.trend_rows
    is_named = topic.question.is_grid or len(entries) == 1
    panels.with_heading(slide, area, f"{entries[0].row.label}, by wave" if is_named else "By wave")
    chart = trend_chart(
        entries, topic.shown.report.waves, area.below(panels.HEADING - 4), slide.theme
    )
    slide.chart("Trend", chart, described)


def trend_slide(topic: SlideTopic) -> Slide:
    shown, question, entries = topic.shown, topic.question, topic.trend_rows
    rows, within = [row for _, row in entries], column_changes(entries)
    frame = topic.frame(
        rows,
        "The base is this wave's. Bands and error bars: each wave's interval.",
        starred=has_star(entries) or any(STAR in each.text for each in within),
    )
    title = trend_finding(question)
    slide, (left, side) = (
        frame.slide(title),
        panels.beside(frame.body, 0.62 if frame.body.width > 750 else 0.56),
    )
    _draw_trend(topic, slide, left, topic.described(title))
    panels.divide(slide, side)
    rest = _draw_checks(slide, _draw_changes(slide, side, entries, shown), entries)
    panels.draw_contrasts(slide, rest, _WITHIN_GROUPS, within)
    return slide


def _draw_changes(
    slide: Slide, area: Area, entries: Sequence[Labelled], shown: Presentation
) -> Area:
    """A table of Total's changes. What is left under it is returned."""
    theme = slide.theme
    changes = [(label, row, each) for label, row in entries if (each := total_change(row))]
    if not changes:
        return area
    _, first, since = changes[0]
    figures = (text for *_, c in changes for text in (c.baseline, f"{c.value}*", f"↑ {c.change}"))
    width = max(_FIGURE_WIDTH, *(theme.body.width(text, 10, True) + 10 for text in figures))
    is_named = len(entries) > 1  # a lone line is named over its chart
    widths = [max(40, area.width - 3 * width), *[width] * 3] if is_named else [area.width / 3] * 3
    unit = f",{first.figures.change_unit}" if first.figures.change_unit else ""
    names = ("", since.baseline_wave, shown.report.wave or "", f"Change{unit}")
    head = [tables.label_cell(name, 10, width, theme, True, "ctr") for name in names]
    rows = [tables.table_row(head[not is_named :], widths, theme, is_head=True)]
    for label, _, change in changes:
        moved = arrow(change)
        other = "" if change.baseline_wave == since.baseline_wave else f" ({change.baseline_wave})"
        cells = [
            tables.label_cell(label, 10, widths[0], theme, lines=3),
            tables.cell(change.baseline + other, 10),
            tables.cell(change.value + STAR * change.small_base, 10),
            tables.cell(
                f"{moved} {change.change}".strip(), 10, None if moved else theme.muted, bool(moved)
            ),
        ]
        row = tables.table_row(cells[not is_named :], widths, theme)
        rows.append(row._replace(height=max(row.height, 22)))
    slide.table("Changes", area, widths, rows)
    return area.below(sum(row.height for row in rows) + 16)


def _draw_checks(slide: Slide, area: Area, entries: Sequence[Labelled]) -> Area:
    """The verdict of each regression check, failures first, with its statement if there is room."""
    theme = slide.theme
    checks = [
        (label, check)
        for label, row in entries
        if row.changes and (check := row.changes.total_check) and check.verdict
    ]
    checks.sort(key=lambda each: each[1].verdict != "FAIL")
    for label, check in checks:
        colour = theme.alarm if check.verdict == "FAIL" else theme.strong
        named = f" for {label}" if len(entries) > 1 else ""
        said = [
            paragraph(f"Regression check{named}: {check.verdict}", 12, colour, bold=True),
            paragraph(check.statement, 10, before=3),
        ]
        for lines in (said, said[:1]):
            if (height := theme.body.height(lines, area.width)) <= area.height:
                slide.text("Check", area.upper(height), lines)
                area = area.below(height + 14)
                break
    return area
