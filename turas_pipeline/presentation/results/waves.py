"""A row's changes from the baseline, and its trend across waves."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from turas_pipeline.presentation.figures import Figures
from turas_pipeline.presentation.numbers import P_VALUE
from turas_pipeline.presentation.results.banner import TOTAL
from turas_pipeline.presentation.results.sources import RowSources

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


class TrendPoint(NamedTuple):
    value: float
    lower: float
    upper: float
    text: str
    span: str
    small: bool


# By group number and column label: a point for each wave, None where the wave has no figure.
Trend = dict[int, dict[str, list[TrendPoint | None]]]


def change_table(
    sources: RowSources, row_key: str, figures: Figures, small: list[bool]
) -> ChangeTable | None:
    changes = sources.changes[row_key]
    if not changes:
        return None
    checked = {_column(check): check for check in sources.checks[row_key]}
    starred = {(c.group, c.label) for c in sources.banner.columns if small[c.number]}
    # A column that this wave lacks joins the rest of its group.
    order = {name: i for i, name in enumerate(dict.fromkeys(c.banner_group for c in changes))}
    ordered = sorted(changes, key=lambda c: (_column(c) != TOTAL, order[c.banner_group]))
    parts = [
        (number, name, [_change(c, checked.get(_column(c)), starred, figures) for c in run])
        for (number, name), run in groupby(ordered, lambda c: (_group(c, sources), c.banner_group))
    ]
    first_number, _, first_lines = parts[0]
    return ChangeTable(
        baseline_wave=next((c.baseline_wave for c in ordered if c.baseline_wave), "baseline"),
        unit=figures.change_unit,
        groups=parts,
        has_trend=any(change.trend for change in changes),
        has_checks=bool(checked),
        total=first_lines[0] if first_number == 0 else None,
        total_check=checked.get(TOTAL),
    )


def trend(sources: RowSources, row_key: str, figures: Figures) -> Trend:
    """Empty unless Total has a figure in two waves."""
    waves = sources.report.waves
    if len(waves) < 2:
        return {}
    found: Trend = defaultdict(dict)
    history = sources.history[row_key]
    texts = figures.values([at.value for at in history])
    spans = figures.spans([at.lower for at in history], [at.upper for at in history])
    for at, text, span in zip(history, texts, spans, strict=True):
        group = _group(at, sources)
        if math.isfinite(at.value) and group != FORMER_GROUP:
            points = found[group].setdefault(at.banner_column, [None] * len(waves))
            small = at.effective_n < sources.settings.small_base_warning
            point = TrendPoint(at.value, at.lower, at.upper, text, span, small)
            points[waves.index(at.wave)] = point
    on_total = list(filter(None, found[0].get(TOTAL[1], ())))
    return dict(found) if len(on_total) > 1 else {}


def _column(record: Any) -> tuple[str, str]:
    return record.banner_group, record.banner_column


def _group(record: Any, sources: RowSources) -> int:
    if _column(record) == TOTAL:
        return 0
    return sources.banner.group_numbers.get(record.banner_group, FORMER_GROUP)


def _change(change: Any, check: Any, small: set[tuple[str, str]], figures: Figures) -> Change:
    baseline, value = figures.value(change.baseline_value), figures.value(change.value)
    verdict = check.verdict if check else ""
    if value == baseline and (change.direction in ("Up", "Down") or verdict == "FAIL"):
        value, baseline = figures.apart(change.value, change.baseline_value)
    return Change(
        column=change.banner_column,
        small_base=_column(change) in small,
        baseline_wave=change.baseline_wave,
        baseline=baseline,
        value=value,
        change=figures.change(change.change),
        span=figures.change_span(change.change_lower, change.change_upper),
        p=P_VALUE.text(change.adjusted_p, figures.separator),
        direction=change.direction,
        trend=change.trend,
        threshold=figures.value(check.threshold) if check else "",
        verdict=verdict,
    )
