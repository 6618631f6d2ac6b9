"""A row's table of estimates, with the places of its intervals on their plot."""

import math
from dataclasses import dataclass
from itertools import groupby
from statistics import median_low
from typing import Any, NamedTuple

from turas_pipeline.outputs.page.figures import Figures, known
from turas_pipeline.outputs.page.scale import Scale, scale_for
from turas_pipeline.presentation.numbers import EFFECTIVE_BASE, P_VALUE

# An interval this many times as wide as its table's usual one would flatten all the others.
WIDEST_ON_SCALE = 4


class Method(NamedTuple):
    """`style` is its class in the style sheet; the last three name columns of the cells."""

    style: str
    name: str
    lower: str
    upper: str
    centre: str

    def limits(self, cell: Any) -> tuple[float, float]:
        return getattr(cell, self.lower), getattr(cell, self.upper)


METHODS = (
    Method("formula", "Confidence", "lower", "upper", "value"),
    Method("bootstrap", "Bootstrap", "boot_lower", "boot_upper", "value"),
    Method("credible", "Credible", "cred_lower", "cred_upper", "cred_mean"),
)


class Mark(NamedTuple):
    """`cut` is whether the interval runs past the plot's edge."""

    style: str
    start: float
    end: float
    centre: float
    cut: bool


class Line(NamedTuple):
    cell: Any
    value: str
    spans: list[str]
    marks: list[Mark]
    effective_base: str


class Group(NamedTuple):
    """Group 0 is Total. `overall` words the test across the group's columns."""

    number: int
    name: str
    overall: str
    lines: list[Line]


@dataclass(frozen=True)
class IntervalTable:
    methods: list[Method]
    ticks: list[str]
    total_place: float | None
    groups: list[Group]

    @property
    def total(self) -> Line:
        return self.groups[0].lines[0]

    @property
    def lines(self) -> list[Line]:
        return [line for group in self.groups for line in group.lines]

    @property
    def formulas(self) -> list[str]:
        """The methods behind the confidence intervals, without a t's degrees of freedom."""
        names = (line.cell.method.partition("(")[0] for line in self.lines)
        return list(dict.fromkeys(filter(None, names)))

    @property
    def informed(self) -> bool:
        return any(line.cell.prior_type == "Informed" for line in self.lines)

    @property
    def any_cut(self) -> bool:
        return any(mark.cut for line in self.lines for mark in line.marks)


def interval_table(cells: list[Any], figures: Figures, groups: dict[str, int]) -> IntervalTable:
    """`cells` are one row's, Total first; `groups` numbers the banner groups from 1."""
    methods = [m for m in METHODS if any(known(*m.limits(cell)) for cell in cells)]
    scale = _scale(cells, methods)
    parts = []
    for number, run in groupby(cells, lambda c: groups[c.banner_group] if c.column else 0):
        lines = [_line(cell, methods, scale, figures) for cell in run]
        first = lines[0].cell
        parts.append(Group(number, first.banner_group, _overall(first, figures), lines))
    total = cells[0].value
    place = scale.place(total) if math.isfinite(total) and len(cells) > 1 else None
    return IntervalTable(methods, figures.ticks(scale), place, parts)


def _scale(cells: list[Any], methods: list[Method]) -> Scale:
    spans = [span for cell in cells for m in methods if known(*(span := m.limits(cell)))]
    widest = WIDEST_ON_SCALE * median_low([upper - lower for lower, upper in spans] or [0])
    limits = [limit for span in spans if span[1] - span[0] <= widest for limit in span]
    return scale_for([*limits, *(centre for c in cells for centre in (c.value, c.cred_mean))])


def _line(cell: Any, methods: list[Method], scale: Scale, figures: Figures) -> Line:
    spans, marks = [], []
    for method in methods:
        lower, upper = method.limits(cell)
        spans.append(figures.span(lower, upper))
        if spans[-1]:
            centre = getattr(cell, method.centre)
            places = map(
                scale.place, (lower, upper, centre if math.isfinite(centre) else cell.value)
            )
            start, end, middle = places
            marks.append(Mark(method.style, start, end, middle, not scale.holds(lower, upper)))
    base = EFFECTIVE_BASE.text(cell.effective_n, figures.separator) if cell.base_n else ""
    return Line(cell, figures.value(cell.value), spans, marks, base)


def _overall(cell: Any, figures: Figures) -> str:
    p = P_VALUE.text(cell.group_p, figures.separator)
    if not p:
        return ""
    return f"{cell.group_test}, p {p.replace('<', '< ') if p.startswith('<') else f'= {p}'}"
