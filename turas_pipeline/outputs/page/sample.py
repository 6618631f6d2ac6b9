"""What the page says of the study as a whole: its sample, weights and warnings."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.errors import Notice
from turas_pipeline.outputs.page.figures import records
from turas_pipeline.outputs.page.scale import MOST_STEPS, scale_for
from turas_pipeline.presentation.numbers import WHOLE, Look, counted, show_level

MOST_CASES = 25
_SELF_EXPLAINED = ("Missing_Data", "Regression")


class WarningKind(NamedTuple):
    """Warnings of one type and severity.

    `message` and `advice` are empty unless all share them. `cases` holds the first few of `total`,
    each with its figures as text.
    """

    severity: str
    name: str
    message: str
    advice: str
    total: int
    cases: list[tuple[Notice, str]]


def tiles(report: WaveReport) -> dict[str, str]:
    settings, profile = report.study.settings, report.profile
    shown = {"Respondents": str(profile.respondents)}
    # Under a complex design the weights alone would overstate the precision.
    if profile.weight_variable and profile.design_df is None:
        total = records(report.weights)[0]
        shown["Effective sample"] = WHOLE.text(total.effective_n)
        shown["Design effect"] = Look(2).text(total.deff, settings.decimal_separator)
    shown["Questions"] = str(report.rows["question_id"].nunique())
    if len(report.waves) > 1:
        shown["Waves"] = str(len(report.waves))
    shown["Confidence level"] = show_level(settings.confidence_level, settings.decimal_separator)
    return shown


def histogram(report: WaveReport) -> dict[str, Any] | None:
    """What the page's script draws of the weights."""
    edges, counts = report.profile.weight_edges, report.profile.weight_counts
    if not counts:
        return None
    look = Look(min(10, scale_for(edges).decimals() + 1))
    labels = [look.text(edge, report.study.settings.decimal_separator) for edge in edges]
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


def warning_kinds(notices: tuple[Notice, ...], separator: str) -> list[WarningKind]:
    grouped = defaultdict(list)
    for notice in notices:
        grouped[notice.severity, notice.kind].append(notice)
    return [
        WarningKind(
            severity=severity,
            name=kind.replace("_", " "),
            message=_shared({case.message for case in cases}),
            advice=_shared({case.recommendation for case in cases}),
            total=len(cases),
            cases=[(case, _figures(case, separator)) for case in cases[:MOST_CASES]],
        )
        for (severity, kind), cases in grouped.items()
    ]


def _shared(texts: set[str]) -> str:
    return texts.pop() if len(texts) == 1 else ""


def _figures(notice: Notice, separator: str) -> str:
    """The bare value and threshold, unless the message gives its own figures."""
    if notice.value is None or notice.kind in _SELF_EXPLAINED:
        return ""
    digits = 1 if abs(notice.value) >= 10 else 3
    value, threshold = (
        "" if number is None else Look(digits if number % 1 else 0).text(number, separator)
        for number in (notice.value, notice.threshold)
    )
    return f"Value {value}; threshold {threshold}." if threshold else f"Value {value}."
