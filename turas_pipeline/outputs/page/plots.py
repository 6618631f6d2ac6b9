"""Where things stand on the page's plots. A place runs from 0 to 100 along its axis."""

from functools import lru_cache
from itertools import pairwise
from math import isfinite
from typing import Any, NamedTuple

from turas_pipeline.outputs.page.scale import MOST_STEPS, Scale, scale_for
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import WHOLE, Look, counted
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.results.banner import TOTAL
from turas_pipeline.presentation.results.cells import STAR
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.waves import TrendPoint

MOST_EDGE_DIGITS = 10


def ticks(row: ShownRow, scale: Scale) -> tuple[str, ...]:
    statistic = row.statistic
    return _ticks(scale, statistic.shown_scale, statistic.percent, row.figures.separator)


@lru_cache(maxsize=2**10)
def _ticks(scale: Scale, factor: float, percent: bool, separator: str) -> tuple[str, ...]:
    return tuple(Look(scale.decimals(factor), percent).texts(scale.ticks, separator))


def trend_plot(row: ShownRow, waves: tuple[str, ...]) -> dict[str, Any]:
    """What the page's script draws of one row: each banner group's columns on one scale."""
    groups = {number: _series(list(own.items()), row) for number, own in row.trend.items()}
    return {"waves": waves, "groups": groups}


def question_trends(entries: list[Labelled], waves: tuple[str, ...]) -> dict[str, Any]:
    """The same for a question's rows on Total, which share one chart."""
    lines = [(label, row.trend[0][TOTAL[1]]) for label, row in entries]
    return {"waves": waves, "groups": {0: _series(lines, entries[0].row)}}


def _series(lines: list[tuple[str, list[TrendPoint | None]]], like: ShownRow) -> dict[str, Any]:
    points = [point for _, own in lines for point in own if point]
    scale = scale_for(x for point in points for x in (point.value, point.lower, point.upper))
    return {
        "ticks": ticks(like, scale),
        "lines": [(label, [p and _point(p) for p in own]) for label, own in lines],
    }


def _point(point: TrendPoint) -> str:
    """The script places a point by its texts: places of their own would double a tracker's file."""
    return f"{point.text}{STAR * point.small}|{point.span}"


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
        marks.append(
            [(style, min(at, target), max(at, target), at) for style, at in places.items()]
        )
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
