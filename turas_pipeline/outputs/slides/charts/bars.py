"""Bars from zero, each with its error bar, its figure and its marks."""

from collections.abc import Sequence
from math import isfinite, nan
from typing import NamedTuple

from turas_pipeline.outputs.slides.charts.labels import live_format, numbered, total_marks
from turas_pipeline.outputs.slides.charts.lanes import plan_lanes
from turas_pipeline.outputs.slides.design.fitting import even_pages
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.ooxml.chart import (
    ChartSeries,
    NativeChart,
    PointLabel,
    ValueAxis,
)
from turas_pipeline.outputs.slides.ooxml.markup import Area, Colour
from turas_pipeline.outputs.slides.ooxml.sheet import DataColumn
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.results.banner import ShownGroup
from turas_pipeline.presentation.results.cells import HIDDEN, STAR, UNTESTED
from turas_pipeline.presentation.results.rows import ShownRow

_TALLEST_LANE, _TALLEST_BANNER_LANE = 76, 44
_LEAST_REACH = 0.25  # of an axis of shares, so that small shares look small
_MOST_FOR_LABELS = 0.6  # of the plot
_BANNER_SIZES = (12, 11, 10)


class Bar(NamedTuple):
    """A heading among the bars is one without a value."""

    label: str
    row: ShownRow
    value: float = nan
    limits: tuple[float, float] = (nan, nan)
    marks: str = ""
    base: float = nan
    colour: Colour | None = None
    bold: bool = False

    @property
    def text(self) -> str:
        return self.row.figures.value(self.value) + self.marks

    @property
    def end(self) -> float:
        """Where the bar and its error bar stop, on the side away from zero."""
        ends = [each for each in (self.value, *self.limits) if isfinite(each)]
        return min(ends) if self.value < 0 else max(ends)


def total_bars(entries: Sequence[Labelled], theme: Theme) -> list[Bar]:
    bars = []
    for label, row in entries:
        name = numbered(label, row.item_letter)
        if not row.text:
            bars.append(Bar(f"{name}: {HIDDEN if row.hidden[0] else 'no result'}", row))
            continue
        is_net = row.is_net and not row.item_label and len(entries) > 1
        colour = theme.summary_bar if is_net else theme.grey(0.3) if row.is_residual else None
        figures = row.value, row.total_limits, total_marks(row), row.on_total("base_n")
        bars.append(Bar(name, row, *figures, colour))
    return bars


def banner_bars(row: ShownRow, groups: Sequence[ShownGroup], theme: Theme) -> list[Bar]:
    """Total, then each group under its name."""
    cells = row.cells

    def bar(number: int) -> Bar:
        cell = cells[number]
        name = numbered(cell.column.label, cell.column.letter)
        if not cell.text:
            return Bar(f"{name}: {HIDDEN if cell.hidden else 'no result'}", row)
        tests = " ".join(filter(None, (cell.letters, cell.arrow, UNTESTED * cell.untested)))
        marks = STAR * cell.small + (f"  {tests}" if tests else "")
        limits = (cell.interval.lower, cell.interval.upper) if cell.interval else (nan, nan)
        colour, differs = None if number else theme.summary_bar, bool(cell.letters or cell.arrow)
        return Bar(name, row, cell.value, limits, marks, cell.base, colour, differs)

    bars = [bar(0)]
    for group in groups:
        bars += [Bar(group.name.upper(), row), *(bar(each.number) for each in group.columns)]
    return bars


def bar_charts(
    bars: Sequence[Bar], name: str, area: Area, theme: Theme, sizes: Sequence[int]
) -> list[NativeChart]:
    """One for each slide that they need, all on one scale."""
    return _charts(bars, name, area, theme, sizes, _TALLEST_LANE)


def bar_chart(bars: Sequence[Bar], name: str, area: Area, theme: Theme) -> NativeChart:
    """Of a few bars, which stay together however little room they have."""
    return _charts(bars, name, area, theme, (13, 12, 11, 10), _TALLEST_LANE, together=True)[0]


def banner_chart(bars: Sequence[Bar], name: str, area: Area, theme: Theme) -> NativeChart:
    return _charts(bars, name, area, theme, _BANNER_SIZES, _TALLEST_BANNER_LANE, together=True)[0]


def banner_fits(labels: Sequence[str], area: Area, theme: Theme) -> bool:
    plan = plan_lanes(labels, area.width, area.height, theme.body, _BANNER_SIZES[-1:])
    return plan.most >= len(labels)


def _charts(
    bars: Sequence[Bar],
    name: str,
    area: Area,
    theme: Theme,
    sizes: Sequence[int],
    tallest: int,
    together: bool = False,
) -> list[NativeChart]:
    lanes = plan_lanes([bar.label for bar in bars], area.width, area.height, theme.body, sizes)
    width, size = area.width - lanes.label_width, min(lanes.size, 12)
    axis = _axis([bar for bar in bars if isfinite(bar.value)], width, size, theme)
    unit, charts = width / (axis.high - axis.low), []
    for page in even_pages(
        list(zip(lanes.labels, bars, strict=True)), len(bars) if together else lanes.most
    ):
        labels, own = zip(*page, strict=True)
        place = area.upper(len(own) * max(lanes.height, tallest))
        series = ChartSeries(
            "bar",
            name,
            [bar.value for bar in own],
            theme.bar,
            {at: _label(b, unit, theme) for at, b in enumerate(own) if isfinite(b.value)},
            [bar.limits for bar in own],
            {at: bar.colour for at, bar in enumerate(own) if bar.colour},
        )
        charts.append(
            NativeChart(
                place,
                Area(lanes.label_width, 0, width, place.height),
                labels,
                [series],
                axis,
                bars[0].row.figures.look.percent,
                lanes.size,
                theme.chart_inks,
                size,
                gap=_gap(place.height / len(own)),
                notes=[DataColumn("Base", [bar.base for bar in own])],
            )
        )
    return charts


def _gap(lane: float) -> int:
    """A lane that is tall for its label's sake keeps a slim bar."""
    return min(500, max(40, round(100 * (lane - 40) / 40)))


def _axis(bars: Sequence[Bar], width: float, size: float, theme: Theme) -> ValueAxis:
    """From zero, with room for each label beyond its error bar."""
    if not bars:
        return ValueAxis(0, 1)
    reach = [each for bar in bars for each in (bar.value, *bar.limits) if isfinite(each)]
    is_share = bars[0].row.is_share
    least = 0 if is_share else min(0, *reach)
    most = max(_LEAST_REACH * is_share, *reach)
    low, high = least, most if most > least else least + 1
    rooms = [theme.body.width(bar.text, size, bar.bold) + 16 for bar in bars]
    limit = _MOST_FOR_LABELS * width / (1 + (least < 0))
    for _ in range(8):  # a longer axis makes each label cover more of it
        unit = width / (high - low)
        for bar, room in zip(bars, rooms, strict=True):
            if bar.value < 0:
                low = min(low, bar.end - min(room, limit) / unit)
            else:
                high = max(high, bar.end + min(room, limit) / unit)
    return ValueAxis(low, high)


def _label(bar: Bar, unit: float, theme: Theme) -> PointLabel:
    figures = bar.row.figures
    code = live_format(bar.value, figures.look, figures.separator, bar.marks)
    past = (bar.end - bar.value) * unit + (-2 if bar.value < 0 else 2)
    return PointLabel(bar.text, code, "outEnd", theme.ink, bar.bold, right=past)
