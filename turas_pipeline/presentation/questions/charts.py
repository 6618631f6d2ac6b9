"""What each kind of question is drawn as, with the chart's data. Every chart is of Total."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isfinite, nan
from typing import NamedTuple

from turas_pipeline.config.questionnaire import QuestionInfo
from turas_pipeline.presentation.numbers import PERCENT
from turas_pipeline.presentation.questions.items import Labelled, ShownItem, distinct, has_order
from turas_pipeline.presentation.questions.tables import (
    Matrix,
    across_items,
    item_base,
    matrix,
    under_own_labels,
)
from turas_pipeline.presentation.results.rows import ShownRow

_MOST_SEGMENTS = 11  # a scale from 0 to 10


@dataclass(frozen=True)
class Bars:
    """Shares with their intervals. `measure` names what a grid's bars show."""

    bars: list[Labelled]
    summaries: list[Labelled]
    measure: str = ""


@dataclass(frozen=True)
class Amounts:
    """Scores in one unit, with their intervals."""

    entries: list[Labelled]
    measure: str = ""


class Segment(NamedTuple):
    """`side` is -1, 0 or 1 of the scale's middle, and None for an answer off the scale."""

    label: str
    side: int | None


class StackLine(NamedTuple):
    """`shares` and `texts` follow the segments, and `summaries` the headings.

    `rows` has the row that each segment comes from: for the classes of an NPS, the score's.
    """

    label: str
    letter: str
    shares: list[float]
    texts: list[str]
    summaries: list[ShownRow | None]
    base: str
    small: bool
    rows: list[ShownRow | None]


@dataclass(frozen=True)
class Stack:
    """With `judged`, side 1 is the good end; otherwise the colours must not suggest one."""

    segments: list[Segment]
    lines: list[StackLine]
    headings: list[str]
    diverges: bool
    judged: bool

    def share_on(self, line: StackLine, *sides: int | None) -> float:
        """The sum of a line's segments on these sides of the scale. None is off the scale."""
        pairs = zip(line.shares, self.segments, strict=True)
        return sum(share for share, segment in pairs if segment.side in sides and isfinite(share))

    def share_beside_middle(self, line: StackLine, side: int) -> float:
        """One side of a line, with its half of the scale's middle answer."""
        return self.share_on(line, side) + self.share_on(line, 0) / 2


Chart = Bars | Amounts | Stack | Matrix


def chart_of(
    items: list[ShownItem], kind: str, lead: ShownRow | None, info: QuestionInfo
) -> Chart | None:
    """`lead` is the row that stands for the question; without one there is nothing to draw."""
    if lead is None:
        return None
    answers = distinct(row for item in items for row in item.answers)
    on_scale = [row for row in answers if not row.is_non_answer]
    stackable = 1 < len(on_scale) <= _MOST_SEGMENTS
    if kind == "matrix" and answers:
        return matrix(items, shaded=True)
    if lead.classes:
        return _classes(items, lead)
    if kind == "scale" and stackable:
        return _stack(items, answers, info, diverges=True)
    if not items[0].label:
        return _of_one_question(items[0], lead, kind)
    if stackable and info.variable_type != "ranking":
        return _stack(items, answers, info, diverges=has_order(items[0].rows))
    entries = across_items(items, lead)
    if info.variable_type == "ranking" and lead.is_share and info.sort != "listed":
        # The items stand by their mean rank, which would make these bars look unsorted.
        entries.sort(key=lambda entry: -entry.row.value if isfinite(entry.row.value) else 0)
    return Bars(entries, [], lead.label) if lead.is_share else Amounts(entries, lead.label)


def _of_one_question(item: ShownItem, lead: ShownRow, kind: str) -> Bars | Amounts:
    scores = [row for row in item.measures if not row.is_share]
    shares = item.answers or [row for row in item.rows if row.is_share]
    if not shares or (kind == "amount" and not lead.is_share):
        return Amounts(under_own_labels(scores))
    others = item.measures if item.answers else scores
    return Bars(under_own_labels(shares), under_own_labels(others))


def _classes(items: list[ShownItem], lead: ShownRow) -> Stack:
    names = lead.classes[::-1]
    lines = [
        _line(item, [(row, row.on_total(name)) for name in names], [row], ShownItem("", [row]))
        for item in items
        if (row := item.find(lead))
    ]
    segments = [Segment(name.capitalize(), side) for side, name in enumerate(names, -1)]
    return Stack(segments, lines, [lead.label], diverges=True, judged=True)


def _stack(
    items: list[ShownItem], answers: list[ShownRow], info: QuestionInfo, diverges: bool
) -> Stack:
    scale = [row for row in answers if not row.is_non_answer]
    scored = [row for row in scale if isfinite(row.record.answer_score)]
    # An answer without a score among scored ones, such as "never used", is not on the scale.
    if len(scored) > 1:
        scale = sorted(scored, key=lambda row: row.record.answer_score)
    judged = diverges and len(scored) > 1 and info.better is not None
    if judged and info.better == "low":
        scale.reverse()
    middle = (len(scale) - 1) / 2
    sides = {row: (place > middle) - (place < middle) for place, row in enumerate(scale)}
    columns = [*scale, *(row for row in answers if row not in sides)]
    measures = distinct(row for item in items for row in item.measures)
    lines = [
        _line(item, _shares(item, columns), list(map(item.find, measures)), item) for item in items
    ]
    segments = [Segment(row.label, sides.get(row)) for row in columns]
    return Stack(segments, lines, [row.label for row in measures], diverges, judged)


def _shares(item: ShownItem, columns: list[ShownRow]) -> list[tuple[ShownRow | None, float]]:
    return [(row, row.value if row else nan) for row in map(item.find, columns)]


def _line(
    item: ShownItem,
    segments: Sequence[tuple[ShownRow | None, float]],
    summaries: list[ShownRow | None],
    based_on: ShownItem,
) -> StackLine:
    rows, shares = [row for row, _ in segments], [share for _, share in segments]
    texts = PERCENT.texts(shares, item.rows[0].figures.separator)
    return StackLine(item.label, item.letter, shares, texts, summaries, *item_base(based_on), rows)
