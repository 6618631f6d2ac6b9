"""What the page says of the study as a whole: its sample, weights and warnings."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.config.faults import Notice
from turas_pipeline.report.numbers import WHOLE, Look, counted, show_level
from turas_pipeline.report.page.figures import records
from turas_pipeline.report.page.scale import scale_for

RATIO = Look(2)
MOST_CASES = 25


class WarningKind(NamedTuple):
    """Warnings that share their advice. `cases` holds the first few of `total`."""

    severity: str
    name: str
    advice: str
    total: int
    cases: list[Notice]


def tiles(report: WaveReport) -> dict[str, str]:
    settings, profile = report.study.settings, report.profile
    shown = {"Respondents": str(profile.respondents)}
    if profile.weight_variable and len(report.weights):
        total = records(report.weights)[0]
        # Under a complex design these two are not the precision of any figure.
        source = "" if profile.design_df is None else ", weights alone"
        shown[f"Effective sample{source}"] = WHOLE.text(total.effective_n)
        shown[f"Design effect{source}"] = RATIO.text(total.deff, settings.decimal_separator)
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
    scale = scale_for([0, 5, *counts])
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


def warning_kinds(notices: tuple[Notice, ...]) -> list[WarningKind]:
    grouped = defaultdict(list)
    for notice in notices:
        grouped[notice.severity, notice.kind].append(notice)
    kinds = []
    for (severity, kind), cases in grouped.items():
        advice = {case.recommendation for case in cases}
        shared = advice.pop() if len(advice) == 1 else ""
        name = kind.replace("_", " ")
        kinds.append(WarningKind(severity, name, shared, len(cases), cases[:MOST_CASES]))
    return kinds
