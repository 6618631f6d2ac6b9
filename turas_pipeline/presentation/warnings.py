"""The warnings, summed up for a reader."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from turas_pipeline.errors import SEVERITIES, Notice
from turas_pipeline.presentation.names import brief, column_title, led_by
from turas_pipeline.presentation.numbers import COUNT, Look, counted
from turas_pipeline.presentation.results.banner import TOTAL

MOST_CASES = 25
MOST_HEADLINES = 5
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


def notice_place(notice: Notice) -> str:
    """The question and the column that a warning is about; empty for the whole study."""
    parts = (brief(notice.question_id), notice.banner_group, notice.banner_column)
    return ", ".join(dict.fromkeys(filter(None, parts)))


def tally(notices: Sequence[Notice], separator: str) -> str:
    """It counts kinds: one routed grid can make a hundred warnings that are all the same news."""
    counts = Counter(severity for severity, _ in {(n.severity, n.kind) for n in notices})
    parts = ", ".join(f"{counts[each]} {each.lower()}" for each in SEVERITIES if counts[each])
    total = counted(counts.total(), "kind", separator)
    return f"{total} of warning: {parts}." if notices else "None."


def headline(kind: WarningKind, wordings: Mapping[str, str], separator: str = ".") -> str:
    """The first warning of a kind, standing for the rest. `wordings` are by Question_ID."""
    notice = kind.cases[0][0]
    text = notice.message
    if kind.name != "Regression":
        if notice.banner_column and notice.banner_group != TOTAL[0]:
            text = f"{column_title(notice.banner_group, notice.banner_column)}: {text}"
        if not notice.message.startswith(notice.question_id):
            text = led_by(brief(wordings.get(notice.question_id, notice.question_id)), text)
    more = COUNT.text(kind.total - 1, separator)
    return f"{text} ({more} more of this kind.)" if kind.total > 1 else text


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
