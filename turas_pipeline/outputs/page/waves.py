"""A row's trend across waves, and its changes from the baseline."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from turas_pipeline.outputs.page.figures import Figures
from turas_pipeline.outputs.page.scale import Scale, scale_for
from turas_pipeline.presentation.numbers import P_VALUE

TOTAL = ("Total", "Total")
# A group that only earlier waves have: it shows with all groups, and cannot be chosen alone.
FORMER_GROUP = -1


class Change(NamedTuple):
    """`threshold` and `verdict` are empty without a regression check."""

    column: str
    small_base: bool
    baseline_wave: str
    baseline: str
    value: str
    change: str
    span: str
    p: str
    direction: str
    trend: str
    threshold: str
    verdict: str


@dataclass(frozen=True)
class ChangeTable:
    """`total_check` is Total's regression check, if the row has one."""

    baseline_wave: str
    unit: str
    groups: list[tuple[int, str, list[Change]]]
    has_trend: bool
    has_checks: bool
    total: Change | None
    total_check: Any


def change_table(
    changes: list[Any],
    checks: list[Any],
    cells: list[Any],
    figures: Figures,
    groups: dict[str, int],
) -> ChangeTable | None:
    if not changes:
        return None
    checked = {_column(check): check for check in checks}
    small = {_column(cell) for cell in cells if cell.small_base}
    # A column that this wave lacks joins the rest of its group.
    order = {name: i for i, name in enumerate(dict.fromkeys(c.banner_group for c in changes))}
    ordered = sorted(changes, key=lambda c: (_column(c) != TOTAL, order[c.banner_group]))
    parts = [
        (number, name, [_change(c, checked.get(_column(c)), small, figures) for c in run])
        for (number, name), run in groupby(ordered, lambda c: (_group(c, groups), c.banner_group))
    ]
    return ChangeTable(
        baseline_wave=next((c.baseline_wave for c in ordered if c.baseline_wave), "baseline"),
        unit=figures.change_unit,
        groups=parts,
        has_trend=any(change.trend for change in changes),
        has_checks=bool(checks),
        total=parts[0][2][0] if parts[0][0] == 0 else None,
        total_check=checked.get(TOTAL),
    )


def trend_chart(
    history: list[Any],
    waves: tuple[str, ...],
    figures: Figures,
    groups: dict[str, int],
    small_base: float,
) -> dict[str, Any] | None:
    """What the page's script draws: for each banner group, its columns on one scale."""
    columns: dict[int, dict[str, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
    for point in history:
        if math.isfinite(point.value):
            columns[_group(point, groups)][point.banner_column][point.wave] = point
    columns.pop(FORMER_GROUP, None)
    if len(columns[0]["Total"]) < 2:
        return None
    drawn = {}
    for number, series in columns.items():
        points = [point for by_wave in series.values() for point in by_wave.values()]
        scale = scale_for(x for point in points for x in (point.value, point.lower, point.upper))
        drawn[number] = {
            "ticks": figures.ticks(scale),
            "series": [
                {
                    "label": label,
                    "points": [_point(by_wave.get(w), scale, figures, small_base) for w in waves],
                }
                for label, by_wave in series.items()
            ],
        }
    return {"waves": waves, "groups": drawn}


def _column(record: Any) -> tuple[str, str]:
    return record.banner_group, record.banner_column


def _group(record: Any, groups: dict[str, int]) -> int:
    return 0 if _column(record) == TOTAL else groups.get(record.banner_group, FORMER_GROUP)


def _change(change: Any, check: Any, small: set[tuple[str, str]], figures: Figures) -> Change:
    return Change(
        column=change.banner_column,
        small_base=_column(change) in small,
        baseline_wave=change.baseline_wave,
        baseline=figures.value(change.baseline_value),
        value=figures.value(change.value),
        change=figures.change(change.change),
        span=figures.change_span(change.change_lower, change.change_upper),
        p=P_VALUE.text(change.adjusted_p, figures.separator),
        direction=change.direction,
        trend=change.trend,
        threshold=figures.value(check.threshold) if check else "",
        verdict=check.verdict if check else "",
    )


def _point(point: Any, scale: Scale, figures: Figures, small_base: float) -> list[Any] | None:
    if point is None:
        return None
    small = int(point.effective_n < small_base)
    shown = [figures.value(point.value), scale.place(point.value), small]
    if span := figures.span(point.lower, point.upper):
        shown += [span, scale.place(point.lower), scale.place(point.upper)]
    return shown
