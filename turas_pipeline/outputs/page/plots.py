"""Where things stand on the page's plots. A place runs from 0 to 100 along its axis."""

from itertools import pairwise
from math import isfinite
from statistics import median_low
from typing import Any, NamedTuple

from turas_pipeline.outputs.page.scale import MOST_STEPS, Scale, scale_for
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import WHOLE, Look, counted
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.results.banner import TOTAL
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.waves import TrendPoint

# An interval this many times as wide as its table's usual one would flatten all the others.
WIDEST_ON_SCALE = 4
MOST_EDGE_DIGITS = 10


class IntervalPlot(NamedTuple):
    """`places` has a list for each method, with an entry for each banner column.

    An entry is None without an interval. Otherwise it holds the places of the two limits and the
    centre, and then 1 if the interval runs past the plot's edge.
    """

    ticks: list[str]
    total_place: float | None
    places: list[list[list[float] | None]]
    any_cut: bool


def interval_plot(row: ShownRow) -> IntervalPlot:
    values = row.numbers("value")
    given = [list(row.limits(method)) for method in row.methods]
    widths = [width for limits in given for a, b in limits if isfinite(width := b - a)]
    widest = WIDEST_ON_SCALE * median_low(widths or [0])
    on_scale = [end for limits in given for a, b in limits if b - a <= widest for end in (a, b)]
    scale = scale_for([*on_scale, *values, *row.numbers("cred_mean")])
    places = [
        _marks(limits, row.numbers(method.centre), values, scale)
        for method, limits in zip(row.methods, given, strict=True)
    ]
    total = scale.place(row.value) if isfinite(row.value) and len(values) > 1 else None
    any_cut = not all(scale.holds(a, b) for limits in given for a, b in limits if b - a > widest)
    return IntervalPlot(ticks(row, scale), total, places, any_cut)


def _marks(
    limits: list[tuple[float, float]], centres: list[float], values: list[float], scale: Scale
) -> list[list[float] | None]:
    marks: list[list[float] | None] = []
    for (lower, upper), centre, value in zip(limits, centres, values, strict=True):
        if not isfinite(upper - lower):
            marks.append(None)
            continue
        mark = scale.places((lower, upper, centre if isfinite(centre) else value))
        marks.append(mark if scale.holds(lower, upper) else [*mark, 1])
    return marks


def ticks(row: ShownRow, scale: Scale) -> list[str]:
    look = Look(scale.decimals(row.statistic.shown_scale), row.statistic.percent)
    return look.texts(scale.ticks, row.figures.separator)


def trend_plot(row: ShownRow, waves: tuple[str, ...]) -> dict[str, Any]:
    """What the page's script draws of one row: each banner group's columns on one scale."""
    groups = {number: _series(list(own.items()), row) for number, own in row.trend.items()}
    return {"waves": waves, "groups": groups}


def question_trends(entries: list[Labelled], waves: tuple[str, ...]) -> dict[str, Any]:
    """The same for a question's rows on Total."""
    lines = [(label, row.trend[0][TOTAL[1]]) for label, row in entries]
    return {"waves": waves, "groups": {0: _series(lines, entries[0].row)}}


def _series(
    lines: list[tuple[str, list[TrendPoint | None]]], like: ShownRow
) -> list[dict[str, Any]]:
    points = [point for _, own in lines for point in own if point]
    scale = scale_for(x for point in points for x in (point.value, point.lower, point.upper))
    axis = ticks(like, scale)
    return [
        {"label": label, "ticks": axis, "points": [p and _point(p, scale) for p in own]}
        for label, own in lines
    ]


def _point(point: TrendPoint, scale: Scale) -> list[Any]:
    band = [point.span, scale.place(point.lower), scale.place(point.upper)] if point.span else []
    return [point.text, scale.place(point.value), int(point.small), *band]


class QuotaPlot(NamedTuple):
    """`marks` has a list for each quota: a style, the ends of its line, and its place."""

    ticks: list[str]
    marks: list[list[tuple[str, float, float, float]]]


def quota_plot(shown: Presentation) -> QuotaPlot:
    """Each share of the sample is joined to its target by a line."""
    quotas = shown.sample.quotas
    scale = scale_for([0, *(x for q in quotas for x in (q.target, q.unweighted, q.weighted))])
    marks = []
    for quota in quotas:
        shares = {"target": quota.target, "bootstrap": quota.unweighted}
        if shown.weighted:
            shares["formula"] = quota.weighted
        target = scale.place(quota.target)
        places = {style: scale.place(x) for style, x in shares.items() if isfinite(x)}
        marks.append([(style, min(at, target), max(at, target), at) for style, at in places.items()])
    look = Look(scale.decimals(100), percent=True)
    return QuotaPlot(look.texts(scale.ticks, shown.settings.decimal_separator), marks)


def histogram(shown: Presentation) -> dict[str, Any] | None:
    """What the page's script draws of the weights."""
    edges, counts = shown.sample.weight_edges, shown.sample.weight_counts
    if not counts:
        return None
    look = Look(min(MOST_EDGE_DIGITS, scale_for(edges).decimals() + 1))
    labels = [look.text(edge, shown.settings.decimal_separator) for edge in edges]
    scale = scale_for([0, MOST_STEPS, *counts])
    texts = [
        f"{lower} to {upper}: {counted(count, 'respondent', shown.settings.decimal_separator)}"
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
