"""Stacked bars that meet at the middle of their scale.

Unseen series push the bars into place, so that the sheet holds each share as it is.
"""

from collections.abc import Sequence
from math import ceil

from turas_pipeline.outputs.slides.charts.labels import arrow, live_format
from turas_pipeline.outputs.slides.charts.lanes import LanePlan
from turas_pipeline.outputs.slides.design.fitting import LEADING
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.ooxml.chart import (
    ChartSeries,
    NativeChart,
    PointLabel,
    ValueAxis,
)
from turas_pipeline.outputs.slides.ooxml.markup import Area, Colour
from turas_pipeline.presentation.names import cut_in_middle
from turas_pipeline.presentation.numbers import PERCENT
from turas_pipeline.presentation.questions.charts import Stack, StackLine
from turas_pipeline.presentation.questions.contrasts import total_change

LEGEND_SIZE = 11
_APART = 0.03  # before the answers that are off the scale, as a share
_PALEST = 0.65
# Programs count the entries of a stack's legend from opposite ends, so none can be deleted.
_SPACE = "\N{NO-BREAK SPACE}"
_LONGEST_NAME = 90  # characters


def legend_height(names: Sequence[str], width: float, theme: Theme) -> float:
    """Once a legend needs a second row, Office gives every entry the width of the longest."""
    if not names:
        return 0
    widths = [theme.body.width(name, LEGEND_SIZE) + 30 for name in names]
    rows = 1 if sum(widths) <= width else ceil(len(names) / max(1, width // max(widths)))
    return rows * (LEGEND_SIZE * LEADING + 5) * ceil(max(widths) / width) + 4


def segment_names(stack: Stack) -> list[str]:
    return [cut_in_middle(segment.label, _LONGEST_NAME) for segment in stack.segments]


def grid_key_height(stack: Stack, width: float, theme: Theme) -> float:
    return legend_height([_SPACE, *segment_names(stack), _SPACE], width, theme)


def lone_stack(stack: Stack, area: Area, bar: float, theme: Theme, separator: str) -> NativeChart:
    """`bar` is its thickness. The legend has the figures of segments too narrow to hold them."""
    line, size = stack.lines[0], 13
    series, end = _series(stack, [line], area.width, size, theme, separator)
    labelled = [bool(each.labels) for each in series if each.colour]
    names = [
        name if has_label or not text else f"{name} ({text}{_moved(line, at)})"
        for at, (name, text, has_label) in enumerate(
            zip(segment_names(stack), line.texts, labelled, strict=True)
        )
    ]
    series, end = _series(stack, [line], area.width, size, theme, separator, names)
    key = legend_height([*names, _SPACE], area.width, theme)
    return NativeChart(
        area._replace(height=bar + 6 + key),
        Area(0, 0, area.width, bar),
        ["Total"],
        series,
        ValueAxis(0, end),
        True,
        size,
        theme.chart_inks,
        size,
        legend=Area(0, bar + 6, area.width, key),
        gap=0,
        shows_categories=False,
    )


def grid_stack(
    stack: Stack,
    page: Sequence[int],
    lanes: LanePlan,
    area: Area,
    head: float,
    theme: Theme,
    separator: str,
) -> NativeChart:
    """The lines of these numbers fill `area` under its first `head`, which has the legend."""
    width, size, names = area.width - lanes.label_width, min(lanes.size, 10), segment_names(stack)
    lines = [stack.lines[at] for at in page]
    series, end = _series(stack, lines, width, size, theme, separator, names)
    key, lane = grid_key_height(stack, area.width, theme), (area.height - head) / len(page)
    indent = lanes.label_width if grid_key_height(stack, width, theme) == key else 0
    return NativeChart(
        area,
        Area(lanes.label_width, head, width, area.height - head),
        [lanes.labels[at] for at in page],
        series,
        ValueAxis(0, end),
        True,
        lanes.size,
        theme.chart_inks,
        size,
        legend=Area(indent, head - key, area.width - indent, key),
        gap=min(500, max(25, round(100 * (lane - 40) / 40))),
    )


def _series(
    stack: Stack,
    lines: Sequence[StackLine],
    width: float,
    size: float,
    theme: Theme,
    separator: str,
    names: Sequence[str] = (),
) -> tuple[list[ChartSeries], float]:
    """The series of these lines, and where the axis ends. All of a grid's lines set the scale."""
    sides = [segment.side for segment in stack.segments]

    def left(line: StackLine) -> float:
        return stack.share_beside_middle(line, -1) if stack.diverges else 0

    def right(line: StackLine) -> float:
        return stack.share_on(line, -1, 0, 1) - left(line)

    before, after = max(map(left, stack.lines)), max(map(right, stack.lines))
    off_scale = max(stack.share_on(line, None) for line in stack.lines)
    end = before + after + (off_scale and off_scale + _APART) or 1
    series = []
    if stack.diverges and len(stack.lines) > 1:
        series.append(ChartSeries("bar", _SPACE, [before - left(x) for x in lines], None))
    for at, colour in enumerate(_colours(stack, theme)):
        if sides[at] is None and None not in sides[:at]:
            spaces = [after - right(line) + _APART for line in lines]
            series.append(ChartSeries("bar", _SPACE, spaces, None))
        labels, ink = {}, theme.text_on(colour)
        for number, line in enumerate(lines):
            share, moved = line.shares[at], _moved(line, at)
            text = line.texts[at] + moved
            if share * width / end >= theme.body.width(text, size) + 2:
                labels[number] = PointLabel(
                    text, live_format(share, PERCENT, separator, moved), "ctr", ink
                )
        shares = [line.shares[at] for line in lines]
        series.append(ChartSeries("bar", names[at] if names else "", shares, colour, labels))
    return series, end


def _moved(line: StackLine, segment: int) -> str:
    """The classes of a score are not tested one by one."""
    row = line.rows[segment]
    return arrow(total_change(row)) if row and row.is_share else ""


def _colours(stack: Stack, theme: Theme) -> list[Colour]:
    def ramp(colour: Colour, steps: int) -> list[Colour]:
        palest = _PALEST if steps > 2 else 0.5
        return [theme.faded(colour, palest * n / max(1, steps - 1)) for n in range(steps)]

    sides = [segment.side for segment in stack.segments]
    if stack.diverges:
        low, high = (theme.bad, theme.good) if stack.judged else theme.accents[1::-1]
        middle = [theme.grey(0.25)] * sides.count(0)
        found = [*ramp(low, sides.count(-1)), *middle, *ramp(high, sides.count(1))[::-1]]
    else:
        found = [*theme.accents, *(theme.faded(each, _PALEST) for each in theme.accents)]
    on_scale = iter(found)
    off_scale = (theme.grey((0.12, 0.42, 0.6)[n % 3]) for n in range(len(sides)))
    return [next(off_scale if side is None else on_scale) for side in sides]
