"""Where things stand on the page's plots. A place runs from 0 to 100 along its axis."""

from itertools import pairwise
from math import isfinite
from statistics import median_low
from typing import Any, NamedTuple

from turas_pipeline.outputs.page.scale import MOST_STEPS, Scale, scale_for
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import WHOLE, Look, counted
from turas_pipeline.presentation.results.cells import ShownInterval
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.waves import TrendPoint

# An interval this many times as wide as its table's usual one would flatten all the others.
WIDEST_ON_SCALE = 4
MOST_EDGE_DIGITS = 10


class PlotMark(NamedTuple):
    """`cut` is whether the interval runs past the plot's edge."""

    style: str
    start: float
    end: float
    centre: float
    cut: bool


class IntervalPlot(NamedTuple):
    """`marks` has a list for each banner column."""

    ticks: list[str]
    total_place: float | None
    marks: list[list[PlotMark]]
    any_cut: bool


def interval_plot(row: ShownRow) -> IntervalPlot:
    given = [[each for each in cell.intervals if each.text] for cell in row.cells]
    spans = [(each.lower, each.upper) for intervals in given for each in intervals]
    widest = WIDEST_ON_SCALE * median_low([upper - lower for lower, upper in spans] or [0])
    limits = [limit for span in spans if span[1] - span[0] <= widest for limit in span]
    scale = scale_for([*limits, *row.numbers("value"), *row.numbers("cred_mean")])
    marks = [[_mark(each, scale) for each in intervals] for intervals in given]
    total = row.total.value
    place = scale.place(total) if isfinite(total) and len(marks) > 1 else None
    any_cut = any(mark.cut for own in marks for mark in own)
    return IntervalPlot(_ticks(row, scale), place, marks, any_cut)


def _mark(interval: ShownInterval, scale: Scale) -> PlotMark:
    start, end, centre = map(scale.place, (interval.lower, interval.upper, interval.centre))
    cut = not scale.holds(interval.lower, interval.upper)
    return PlotMark(interval.method.style, start, end, centre, cut)


def _ticks(row: ShownRow, scale: Scale) -> list[str]:
    look = Look(scale.decimals(row.statistic.shown_scale), row.statistic.percent)
    return [look.text(tick, row.figures.separator) for tick in scale.ticks]


def trend_plot(row: ShownRow, waves: tuple[str, ...]) -> dict[str, Any]:
    """What the page's script draws: for each banner group, its columns on one scale."""
    drawn = {}
    for number, columns in row.trend.items():
        points = [point for series in columns.values() for point in series if point]
        scale = scale_for(x for point in points for x in (point.value, point.lower, point.upper))
        series = [
            {"label": label, "points": [point and _point(point, scale) for point in own]}
            for label, own in columns.items()
        ]
        drawn[number] = {"ticks": _ticks(row, scale), "series": series}
    return {"waves": waves, "groups": drawn}


def _point(point: TrendPoint, scale: Scale) -> list[Any]:
    band = [point.span, scale.place(point.lower), scale.place(point.upper)] if point.span else []
    return [point.text, scale.place(point.value), int(point.small), *band]


def histogram(shown: Presentation) -> dict[str, Any] | None:
    """What the page's script draws of the weights."""
    edges, counts = shown.sample.weight_edges, shown.sample.weight_counts
    if not counts:
        return None
    look = Look(min(MOST_EDGE_DIGITS, scale_for(edges).decimals() + 1))
    labels = [look.text(edge, shown.settings.decimal_separator) for edge in edges]
    scale = scale_for([0, MOST_STEPS, *counts])
    texts = [
        f"{lower} to {upper}: {counted(count, 'respondent')}"
        for (lower, upper), count in zip(pairwise(labels), counts, strict=True)
    ]
    bars = [(scale.place(n) if n else None, text) for n, text in zip(counts, texts, strict=True)]
    filled = "; ".join(text for place, text in bars if place is not None)
    return {
        "bars": bars,
        "edges": labels,
        "ticks": [WHOLE.text(tick) for tick in scale.ticks],
        "summary": f"Histogram of the weights. {filled}.",
    }
