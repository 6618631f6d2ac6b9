"""The finished texts and places from which the page's script builds each interval panel."""

import base64
import json
import zlib
from typing import Any

from turas_pipeline.outputs.page import plots
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import EFFECTIVE_BASE
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.results.cells import ARROWS, UNTESTED
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.waves import Change, ChangeTable

CHECK_NOTE = "A check is one-sided and not adjusted, so it can fail without a clear change."
VERDICT_TONES = {"FAIL": "bad", "PASS": "good"}
DIRECTION_SIGNS = {"Up": "↗", "Down": "↘"}
_QUICK = 2  # zlib's level: higher ones take twice as long to save a tenth


def shared_texts(shown: Presentation) -> dict[str, Any]:
    """What is the same in every panel."""
    return {
        "level": shown.level,
        "tested": shown.has_tests,
        "columns": [(column.label, column.letter) for column in shown.banner.columns],
        "groups": [
            {"name": group.name, "columns": [column.number for column in group.columns]}
            for group in shown.banner.groups
        ],
        "signs": {
            ARROWS["higher"]: "higher than everyone else",
            ARROWS["lower"]: "lower than everyone else",
            UNTESTED: "not tested",
        },
    }


def packed(question: ShownQuestion, shown: Presentation) -> str:
    """A question's panels as deflated JSON in base 64, a quarter of their plain size."""
    panels = [_panel(row, question, shown) for row in question.rows]
    text = json.dumps(panels, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode(), _QUICK)).decode()


def _panel(row: ShownRow, question: ShownQuestion, shown: Presentation) -> dict[str, Any]:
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
    if row.text:
        panel |= _intervals(row, shown)
    changes = row.changes
    if row.trend or (changes and (row.text or (changes.total and changes.total.baseline))):
        panel["waves"] = _waves(row, shown)
    return panel


def _intervals(row: ShownRow, shown: Presentation) -> dict[str, Any]:
    plot, figures = plots.interval_plot(row), row.figures
    methods = []
    for method, places in zip(row.methods, plot.places, strict=True):
        lowers, uppers = (
            figures.look.texts(row.numbers(end), figures.separator)
            for end in (method.lower, method.upper)
        )
        spans = [a and b and f"{a} to {b}" for a, b in zip(lowers, uppers, strict=True)]
        methods.append(
            {"style": method.style, "name": method.name, "spans": spans, "places": places}
        )
    effective = None
    if shown.shows_effective_base:
        effective = EFFECTIVE_BASE.texts(row.numbers("effective_n"), figures.separator)
    sides = zip(row.numbers("vs_total"), row.untested, strict=True)
    formulas = " or ".join(row.formulas)
    chart_notes = (
        formulas and f"Confidence interval: {formulas}.",
        plot.total_place is not None and "The upright dotted line is Total.",
        plot.any_cut and "A dotted interval runs past the scale.",
        row.informed and "The credible intervals include prior evidence.",
        row.own_level and f"{row.own_level}.",
    )
    return {
        "values": row.texts,
        "small": _numbers_where(row.small),
        "hidden": _numbers_where(row.hidden),
        "arrows": [UNTESTED if untested else ARROWS.get(side, "") for side, untested in sides],
        "letters": row.numbers("higher_than"),
        "bases": row.base_texts,
        "effective": effective,
        "methods": methods,
        "ticks": plot.ticks,
        "total": plot.total_place,
        "overall": row.overall_tests,
        "chart_note": " ".join(note for note in chart_notes if note),
        "note": row.notes and f"Note: {row.notes}",
        "cautions": row.cautions,
    }


def _numbers_where(flags: list[bool]) -> list[int]:
    return [number for number, flag in enumerate(flags) if flag]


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
    return waves | {
        "headings": headings,
        "groups": [
            (number, name, [_change_cells(line, table) for line in lines])
            for number, name, lines in table.groups
        ],
        "note": " ".join(note for note in notes if note),
    }


def _change_cells(line: Change, table: ChangeTable) -> list[Any]:
    other_wave = line.baseline and line.baseline_wave != table.baseline_wave
    sign = DIRECTION_SIGNS.get(line.direction)
    cells: list[Any] = [
        line.column,
        (line.baseline, "", False, line.baseline_wave if other_wave else ""),
        (line.value, "", bool(line.small_base and line.value)),
        (line.change, "value"),
        (line.span, "span"),
        (line.p, "base"),
        (f"{sign} {line.direction}", "words value") if sign else (line.direction, "words muted"),
    ]
    if table.has_trend:
        cells.append(
            (line.trend, "words" if line.trend in ("Rising", "Falling") else "words muted")
        )
    if table.has_checks:
        tone = VERDICT_TONES.get(line.verdict, "muted")
        cells += [(line.threshold, ""), (line.verdict, f"words value {tone}")]
    return cells
