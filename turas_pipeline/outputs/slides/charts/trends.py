"""Lines across the waves, each in the band of its intervals."""

from collections.abc import Sequence
from math import ceil, isfinite, nan
from statistics import median

from turas_pipeline.outputs.page.scale import Scale, scale_for
from turas_pipeline.outputs.slides.charts.labels import arrow, live_format
from turas_pipeline.outputs.slides.charts.stacks import legend_height
from turas_pipeline.outputs.slides.design.fitting import LEADING
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.ooxml.chart import (
    ChartSeries,
    NativeChart,
    PointLabel,
    ValueAxis,
)
from turas_pipeline.outputs.slides.ooxml.markup import Area
from turas_pipeline.presentation.names import cut_in_middle
from turas_pipeline.presentation.numbers import Look
from turas_pipeline.presentation.questions.contrasts import total_change
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.results.banner import TOTAL
from turas_pipeline.presentation.results.cells import STAR
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.waves import TrendPoint

_SIZE = 11
_MISSING = TrendPoint(nan, nan, nan, "", "", False)
_LONGEST_NAME = 70  # characters
_LEAST_FOR_AN_AXIS = 200  # of height; a lower chart has only its figures
_LEAST_SPAN = 5  # of the axis, in widths of the usual interval
_BAND_OPACITY = 0.16


def trend_chart(
    entries: Sequence[Labelled], waves: Sequence[str], area: Area, theme: Theme
) -> NativeChart:
    """A lone line has a figure at each wave that there is room for, and others at the last."""
    lines = [[point or _MISSING for point in row.trend[0][TOTAL[1]]] for _, row in entries]
    names = [cut_in_middle(label, _LONGEST_NAME) for label, _ in entries]
    like, is_lone = entries[0].row, len(entries) == 1
    scale = _scale([point for line in lines for point in line], like)
    axis, ticks = _axis(scale, like)
    if area.height < _LEAST_FOR_AN_AXIS:
        axis, ticks = ValueAxis(axis.low, axis.high), [""]
    key = 0 if is_lone else legend_height(names, area.width, theme)
    left = max(theme.body.width(tick, _SIZE) for tick in ticks) + 12
    widest = max(theme.body.width(f"{p.text}* ↑", _SIZE + 1, True) for x in lines for p in x)
    width = area.width - left
    width -= max(0, widest + 12 - width / len(waves) / 2) * (not is_lone)
    step = width / len(waves)
    every = ceil(max(theme.body.longest_word(wave, _SIZE) + 8 for wave in waves) / step)
    foot = max(theme.body.lines(w, _SIZE, step * every) for w in waves) * _SIZE * LEADING + 12
    plot = Area(left, key + 8, width, area.height - key - 8 - foot)
    unit = plot.height / (axis.high - axis.low)
    if is_lone:
        labels = [_along(lines[0], like, unit, ceil(widest / step), theme)]
    else:
        labels = _at_the_end(lines, [row for _, row in entries], unit, theme)
    series = [
        ChartSeries(
            "line", name, [p.value for p in line], colour, own, [(p.lower, p.upper) for p in line]
        )
        for name, line, own, colour in zip(names, lines, labels, theme.accents, strict=False)
    ]
    return NativeChart(
        area,
        plot,
        waves,
        [*_bands(series), *series],
        axis,
        like.figures.look.percent,
        _SIZE,
        theme.chart_inks,
        _SIZE + 1,
        legend=None if is_lone else Area(0, 0, area.width, key),
        every=every,
    )


def has_star(entries: Sequence[Labelled]) -> bool:
    return any(point and point.small for _, row in entries for point in row.trend[0][TOTAL[1]])


def _scale(points: Sequence[TrendPoint], like: ShownRow) -> Scale:
    """With a margin, for the labels and so that noise does not fill the chart."""
    reach = [x for point in points for x in (point.value, point.lower, point.upper) if isfinite(x)]
    low, high = min(reach), max(reach)
    widths = [point.upper - point.lower for point in points if point.span]
    least = _LEAST_SPAN * median(widths or [0])
    margin = max((high - low) * 0.15, (least - (high - low)) / 2)
    if like.is_share:
        return scale_for([max(0, low - margin), min(1, high + margin)])
    return scale_for([max(0, low - margin) if low >= 0 else low - margin, high + margin])


def _axis(scale: Scale, like: ShownRow) -> tuple[ValueAxis, list[str]]:
    """An axis cannot be made to show a decimal comma, so one that would need it has no labels."""
    look = Look(scale.decimals(like.statistic.shown_scale), like.statistic.percent)
    is_labelled = like.figures.separator == "." or not look.digits
    axis = ValueAxis(scale.ticks[0], scale.ticks[-1], scale.step, look.code * is_labelled)
    return axis, look.texts(scale.ticks) if is_labelled else [""]


def _bands(lines: Sequence[ChartSeries]) -> list[ChartSeries]:
    """Stacked areas: an unseen step to each band's lower edge, then its width.

    An area cannot have a gap, so a line that lacks an interval has only its error bars.
    """
    bands, reached = [], [0.0] * len(lines[0].values)
    for line in lines:
        widths = [upper - lower for lower, upper in line.limits]
        if line.colour and all(map(isfinite, widths)):
            steps = [lower - at for (lower, _), at in zip(line.limits, reached, strict=True)]
            pale = line.colour._replace(opacity=_BAND_OPACITY)
            bands += [
                ChartSeries("area", f"{line.name}: step to its band", steps, None),
                ChartSeries("area", f"{line.name}: width of its band", widths, pale),
            ]
            reached = [upper for _, upper in line.limits]
    return bands


def _label(
    line: Sequence[TrendPoint], at: int, row: ShownRow, side: str, theme: Theme
) -> PointLabel:
    point, is_last = line[at], at == len(line) - 1
    moved = arrow(total_change(row)) if is_last else ""
    marks = STAR * point.small + (f" {moved}" if moved else "")
    code = live_format(point.value, row.figures.look, row.figures.separator, marks)
    return PointLabel(point.text + marks, code, side, theme.ink, is_last)


def _along(
    line: Sequence[TrendPoint], row: ShownRow, unit: float, every: int, theme: Theme
) -> dict[int, PointLabel]:
    labels = {}
    for at in range(len(line))[::-every][::-1]:
        if line[at].text:
            above = (line[at].upper - line[at].value) * unit if line[at].span else 0
            labels[at] = _label(line, at, row, "t", theme)._replace(down=-above)
    return labels


def _at_the_end(
    lines: Sequence[Sequence[TrendPoint]], rows: Sequence[ShownRow], unit: float, theme: Theme
) -> list[dict[int, PointLabel]]:
    """From the lowest up, each label is lifted clear of the one below."""
    labels: list[dict[int, PointLabel]] = [{} for _ in lines]
    last, free = len(lines[0]) - 1, -float("inf")
    ends = sorted((line[last].value, n) for n, line in enumerate(lines) if line[last].text)
    for value, number in ends:
        height = max(value * unit, free)
        label = _label(lines[number], last, rows[number], "r", theme)
        colour = theme.legible(theme.accents[number])
        labels[number][last] = label._replace(colour=colour, right=4, down=value * unit - height)
        free = height + (_SIZE + 1) * LEADING
    return labels
