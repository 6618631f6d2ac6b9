"""The finished texts and places from which the page's script builds each interval panel."""

import base64
import json
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from turas_pipeline.outputs.page import plots
from turas_pipeline.outputs.page.bulk import BulkFigures
from turas_pipeline.outputs.page.cells import SIGN_WORDS
from turas_pipeline.outputs.page.intervals import IntervalPlots
from turas_pipeline.presentation.legend import ITEM_MARKS
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import COUNT, EFFECTIVE_BASE
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.results.cells import HIDDEN, STAR, in_runs
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.waves import Change

CHECK_NOTE = "A check is one-sided and not adjusted, so it can fail without a clear change."
VERDICT_TONES = {"FAIL": "bad", "PASS": "good"}
DIRECTION_SIGNS = {"Up": "↗", "Down": "↘"}
_QUICK = 2  # zlib's level: higher ones take twice as long to save a tenth


def shared_texts(shown: Presentation) -> dict[str, Any]:
    """What is the same in every panel."""
    return {
        "level": shown.level,
        "tested": shown.has_tests or any(row.beats for row in shown.rows.values()),
        "columns": [(column.label, column.letter) for column in shown.banner.columns],
        "groups": [
            {"name": group.name, "columns": [column.number for column in group.columns]}
            for group in shown.banner.groups
        ],
        "signs": SIGN_WORDS,
        "directions": DIRECTION_SIGNS,
        "tones": VERDICT_TONES,
        "separator": shown.settings.decimal_separator,
        "star": STAR,
        "hidden": HIDDEN,
    }


def packed(parts: Iterable[Any]) -> str:
    """Lines of JSON, deflated and in base 64: a fifth of their plain size."""
    deflater = zlib.compressobj(_QUICK)
    encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False).encode
    chunks = [deflater.compress(f"{encode(part)}\n".encode()) for part in parts]
    return base64.b64encode(b"".join([*chunks, deflater.flush()])).decode()


def by_question(shown: Presentation, figures: BulkFigures) -> Iterator[list[dict[str, Any]]]:
    """The panels of each card in turn."""
    if not shown.rows:
        return
    intervals = IntervalPlots(figures)
    for question in shown.questions:
        yield [
            _texts(row, question, shown) | _intervals(row, shown, figures, intervals)
            for row in question.rows
        ]


def _texts(row: ShownRow, question: ShownQuestion, shown: Presentation) -> dict[str, Any]:
    without = f", without {row.left_out}" if row.left_out else ""
    panel = {
        "number": row.number,
        "eyebrow": " · ".join(filter(None, (question.code, row.kind))),
        "title": f"{row.item_label}: {row.label}" if row.item_label else row.label,
        "base": f"Base: {row.base_text or 'all who answered'}{without}.",
        "reading": row.reading,
        "gaps": row.gaps,
        "warnings": [notice.message for notice in row.notices],
    }
    changes = row.changes
    if row.trend or (changes and (row.total.text or (changes.total and changes.total.baseline))):
        panel["waves"] = _waves(row, shown)
    return panel


def _intervals(
    row: ShownRow, shown: Presentation, figures: BulkFigures, intervals: IntervalPlots
) -> dict[str, Any]:
    number = row.number
    values = figures.texts(number, "value")
    if not any(values):
        return {}
    methods = intervals.methods(number)
    total = intervals.total(number) if len(values) > 1 else None
    on_total, *marks = row.marks
    formulas = " or ".join(row.formulas)
    chart_notes = (
        formulas and f"Confidence interval: {formulas}.",
        total is not None and "The upright dotted line is Total.",
        any(method["cut"] for method in methods) and "A dotted interval runs past the scale.",
        row.informed and "The credible intervals include prior evidence.",
        row.own_level and f"{row.own_level}.",
        row.beats and ITEM_MARKS,
    )
    return {
        "values": values,
        "marks": [in_runs(on_total), *marks],
        "bases": figures.texts(number, "base_n", COUNT),
        "effective": shown.shows_effective_base
        and figures.texts(number, "effective_n", EFFECTIVE_BASE),
        "methods": methods,
        "ticks": plots.ticks(row, intervals.scales[number - 1]),
        "total": total,
        "overall": row.overall_tests,
        "chart_note": " ".join(note for note in chart_notes if note),
        "note": row.notes and f"Note: {row.notes}",
        "cautions": row.cautions,
    }


def _waves(row: ShownRow, shown: Presentation) -> dict[str, Any]:
    waves: dict[str, Any] = {"reading": row.change_reading}
    if row.trend:
        waves["trend"] = plots.trend_plot(row, shown.report.waves)
    table = row.changes
    if table is None:
        return waves
    if check := table.total_check:
        title = f"Regression check: {check.verdict}." if check.verdict else "Regression check."
        waves["check"] = (VERDICT_TONES.get(check.verdict, "muted"), title, check.statement)
    adjusted = shown.settings.adjustment != "none"
    notes = (
        adjusted and "The direction follows the adjusted p; the interval is not adjusted.",
        table.has_checks and CHECK_NOTE,
    )
    headings = [
        ("Column", ""),
        (table.baseline_wave, ""),
        (shown.report.wave, ""),
        (f"Change,{table.unit}" if table.unit else "Change", ""),
        (f"{shown.level} interval", "span"),
        ("Adjusted p" if adjusted else "p", ""),
        ("Direction", "words"),
    ]
    if table.has_trend:
        headings.append(("Trend", "words"))
    if table.has_checks:
        headings += [("Threshold", ""), ("Check", "words")]
    lines = [line for _, _, own in table.groups for line in own]
    return waves | {
        "headings": headings,
        "groups": [(number, name, len(own)) for number, name, own in table.groups],
        "changes": dict(zip(Change._fields, zip(*lines, strict=True), strict=True)),
        "baseline_wave": table.baseline_wave,
        "has_trend": table.has_trend,
        "has_checks": table.has_checks,
        "note": " ".join(note for note in notes if note),
    }
