"""A question's results: its chart, and beside it where the banner's columns differ."""

from collections.abc import Iterator, Sequence

from turas_pipeline.outputs.slides.canvas import QuestionFrame, Slide
from turas_pipeline.outputs.slides.charts import bars, stacks
from turas_pipeline.outputs.slides.charts.lanes import plan_lanes
from turas_pipeline.outputs.slides.design.fitting import even_pages
from turas_pipeline.outputs.slides.design.template import DeckTemplate
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.kinds import notes, panels, tables
from turas_pipeline.outputs.slides.ooxml.markup import Area, paragraph
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.questions.charts import Amounts, Bars, Stack
from turas_pipeline.presentation.questions.contrasts import (
    contrasts,
    difference_finding,
    is_tested,
    other_groups,
    telling_rows,
)
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.questions.tables import Matrix, under_own_labels
from turas_pipeline.presentation.results.banner import ShownGroup
from turas_pipeline.presentation.results.cells import STAR
from turas_pipeline.presentation.results.rows import ShownRow

_FEW_BARS = 4  # which leave room for the headline by banner
_MOST_SUMMARIES = 3  # beside a grid's bars
_SUMMARY_WIDTH, _BASE_WIDTH, _TALLEST_STACK = 84, 52, 52


class QuestionSlides:
    def __init__(
        self, shown: Presentation, template: DeckTemplate, question: ShownQuestion
    ) -> None:
        self._shown, self._template, self._question = shown, template, question
        self._contrasts = contrasts(question)
        self._if_none = panels.NO_DIFFERENCE if is_tested(question) else ""
        self._separator = shown.settings.decimal_separator
        self._wants_table = question.is_key

    def __iter__(self) -> Iterator[Slide]:
        chart, lead = self._question.chart, self._question.headline
        if chart is None or lead is None:
            yield self._without_result()
            return
        if isinstance(chart, Matrix):
            yield from self._matrix(chart)
        elif isinstance(chart, Stack):
            is_grid = self._question.is_grid
            yield from self._grid(chart, lead) if is_grid else [self._compact(chart, lead)]
        elif self._is_compact(chart):
            yield self._compact(chart, lead)
        else:
            summaries = chart.summaries if isinstance(chart, Bars) else []
            scores = [entry for entry in summaries if not entry.row.is_share]
            yield from self._list(self._question.finding, _lanes(chart), chart.measure, scores)
        if self._wants_table and other_groups(lead):
            yield from self._by_banner()

    def _frame(self, rows: Sequence[ShownRow], *keys: str) -> QuestionFrame:
        """With a key to each mark that the rows have."""
        keys = (
            *keys,
            notes.change_key(rows),
            notes.star_key(self._shown, any(any(row.small) for row in rows)),
        )
        footer = notes.footer(self._shown, self._question, *keys)
        return QuestionFrame(self._template, self._question.heading, footer)

    def _is_compact(self, chart: Bars | Amounts) -> bool:
        """One figure tells such a question, so that one is drawn across the banner."""
        question, lanes = self._question, _lanes(chart)
        if question.is_grid or len(lanes) > _FEW_BARS or any(len(x) > 60 for x, _ in lanes):
            return False
        return sum(row.is_share for _, row in telling_rows(question)) <= 1

    def _without_result(self) -> Slide:
        frame = self._frame([])
        slide = frame.slide(self._question.finding)
        slide.text("Reason", frame.body, [paragraph(self._question.rows[0].reading, 16)])
        return slide

    def _compact(self, chart: Stack | Bars | Amounts, lead: ShownRow) -> Slide:
        """Total on the left, and the headline in each banner column on the right."""
        question, groups = self._question, other_groups(lead)
        scores = under_own_labels(question.items[0].measures or [lead])
        drawn = [] if isinstance(chart, Stack) else [row for _, row in _lanes(chart)]
        frame = self._frame(
            [*drawn, *(row for _, row in scores)],
            notes.error_bar_key([*drawn, lead]),
            notes.item_key(drawn),
            notes.column_key([lead]) if groups else "",
        )
        slide, theme = frame.slide(question.finding), frame.theme
        left, right = panels.beside(frame.body, 0.52)
        groups = self._that_fit(lead, groups, right.below(panels.HEADING), theme)
        if not groups:
            left = frame.body
        left = panels.draw_scores(slide, left, scores, self._shown.level)
        if isinstance(chart, Stack):
            main = stacks.lone_stack(
                chart, left._replace(height=frame.body.height), theme, self._separator
            )
        else:
            lanes = bars.total_bars(_lanes(chart), theme)
            room = left._replace(height=max(34 * len(lanes), min(left.height, 48 * len(lanes))))
            main = bars.bar_charts(lanes, "Total", room, theme)[0]
        slide.chart("Total", main, f"{question.heading} {question.finding}")
        charted = {group.number for group in groups}
        untold = [c for c in self._contrasts if c.group not in charted]
        if groups:
            panels.divide(slide, right)
            panels.with_heading(slide, right, f"{lead.label}, by group")
            lanes = bars.banner_bars(lead, groups, theme)
            by_banner = bars.banner_chart(lanes, lead.label, right.below(panels.HEADING), theme)
            slide.chart("By banner", by_banner, f"{lead.label} in each column of the banner")
        title = f"Other {panels.DIFFERENCES.lower()}" if groups else panels.DIFFERENCES
        untold += (c for c in self._contrasts if c.group in charted and c.row is not lead)
        panels.draw_contrasts(slide, left.below(main.area.height + 16), title, untold)
        self._wants_table &= len(groups) < len(other_groups(lead))
        return slide

    def _that_fit(
        self, lead: ShownRow, groups: list[ShownGroup], area: Area, theme: Theme
    ) -> list[ShownGroup]:
        """Those that differ come first for the room."""
        differing = {each.group for each in self._contrasts if each.row is lead}
        kept: list[ShownGroup] = []
        for group in sorted(groups, key=lambda group: group.number not in differing):
            labels = [bar.label for bar in bars.banner_bars(lead, [*kept, group], theme)]
            if bars.banner_fits(labels, area, theme):
                kept.append(group)
        return [group for group in groups if group in kept]

    def _list(
        self, title: str, entries: list[Labelled], measure: str, scores: list[Labelled]
    ) -> Iterator[Slide]:
        rows = [row for _, row in entries]
        frame = self._frame(
            [*rows, *(row for _, row in scores)], notes.error_bar_key(rows), notes.item_key(rows)
        )
        has_side = bool(scores or self._contrasts or self._if_none)
        left, side = panels.beside(frame.body) if has_side else (frame.body, frame.body)
        room = left.below(panels.HEADING if measure else 0)
        lanes = bars.total_bars(entries, frame.theme)
        charts, start = bars.bar_charts(lanes, measure or "Total", room, frame.theme), 0
        for page, chart in enumerate(charts):
            slide, end = frame.slide(title, page, len(charts)), start + len(chart.categories)
            if measure:
                panels.with_heading(slide, left, measure)
            slide.chart("Total", chart, f"{self._question.heading} {title}")
            if has_side:
                own = [*rows[start:end], *(row for _, row in scores if not page)]
                panels.divide(slide, side)
                rest = panels.draw_scores(slide, side, scores * (not page), self._shown.level)
                self._draw_contrasts(slide, rest, own)
            start = end
            yield slide

    def _draw_contrasts(self, slide: Slide, area: Area, rows: Sequence[ShownRow]) -> None:
        found = [each for each in self._contrasts if each.row in rows]
        panels.draw_contrasts(slide, area, panels.DIFFERENCES, found, self._if_none)

    def _grid(self, stack: Stack, lead: ShownRow) -> Iterator[Slide]:
        """Every item's answers; then its headline with its interval, to set the items apart."""
        headings = stack.headings[:_MOST_SUMMARIES]
        summaries = [line.summaries[: len(headings)] for line in stack.lines]
        frame = self._frame([row for own in summaries for row in own if row] or [lead])
        theme, widths = frame.theme, [*[_SUMMARY_WIDTH] * len(headings), _BASE_WIDTH]
        left, right = frame.body.split(frame.body.width - sum(widths) - 12, 12)
        names = zip([*headings, "Base"], widths, strict=True)
        cells = [tables.label_cell(name, 10, width, theme, True, "ctr") for name, width in names]
        head = tables.table_row(cells, widths, theme, is_head=True)
        key = stacks.grid_key_height(stack, left.width, theme)
        head = head._replace(height=max(head.height, key))
        labels, room = [line.label for line in stack.lines], left.height - head.height
        lanes = plan_lanes(labels, left.width, room, theme.body, (13, 12, 11))
        pages = even_pages(range(len(labels)), lanes.most)
        lane = max(lanes.height, min(room / len(pages[0]), _TALLEST_STACK))
        for number, page in enumerate(pages):
            slide = frame.slide(self._question.finding, number, len(pages))
            area = left.upper(head.height + lane * len(page))
            chart = stacks.grid_stack(stack, page, lanes, area, head.height, theme, self._separator)
            slide.chart("Total", chart, f"{self._question.heading} {self._question.finding}")
            rows = [head]
            for at in page:
                line, size = stack.lines[at], min(lanes.size, 12)
                cells = [tables.total_cell(row, size, None, theme) for row in summaries[at]]
                cells.append(tables.cell(line.base + STAR * line.small, 10, theme.muted))
                rows.append(head._replace(cells=cells, height=lane, rule=theme.rule, anchor="ctr"))
            slide.table("Summary", right, widths, rows)
            yield slide
        if headings or self._contrasts:
            title = difference_finding(self._question)
            yield from self._list(title, telling_rows(self._question), lead.label, [])

    def _matrix(self, matrix: Matrix) -> Iterator[Slide]:
        frame = self._frame(self._question.rows, "A deeper shade: a larger share.")
        left, side = panels.beside(frame.body)
        has_side = self._if_none and tables.matrix_width(matrix, frame.theme) <= left.width
        pages = tables.matrix_pages(matrix, left if has_side else frame.body, frame.theme)
        for number, (widths, rows) in enumerate(pages):
            slide = frame.slide(self._question.finding, number, len(pages))
            slide.table("Total", frame.body, widths, rows)
            if has_side and not number:
                panels.divide(slide, side)
                self._draw_contrasts(slide, side, self._question.rows)
            yield slide
        if self._contrasts and not has_side:
            frame = self._frame(self._question.rows)
            slide = frame.slide(difference_finding(self._question))
            self._draw_contrasts(slide, frame.body, self._question.rows)
            yield slide
        self._wants_table = False

    def _by_banner(self) -> Iterator[Slide]:
        question = self._question
        entries = telling_rows(question) if question.is_grid else under_own_labels(question.rows)
        rows = [row for _, row in entries]
        keys = (
            notes.column_key(rows),
            notes.star_key(self._shown, any(any(row.small) for row in rows)),
        )
        wording = f"{question.heading} – {rows[0].label}" if question.is_grid else question.heading
        frame = QuestionFrame(self._template, wording, notes.footer(self._shown, question, *keys))
        pages = tables.banner_pages(entries, frame.body, frame.theme)
        for number, (widths, lines) in enumerate(pages):
            slide = frame.slide(difference_finding(question), number, len(pages))
            slide.table("By banner", frame.body, widths, lines)
            yield slide


def _lanes(chart: Bars | Amounts) -> list[Labelled]:
    """Nets stand under the answers, on the same axis."""
    if isinstance(chart, Amounts):
        return chart.entries
    return [*chart.bars, *(entry for entry in chart.summaries if entry.row.is_share)]
