"""A question's rows in the order shown, under its items if it is a grid."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from math import inf, isfinite
from typing import NamedTuple

from turas_pipeline import words
from turas_pipeline.config.questionnaire import QuestionInfo
from turas_pipeline.presentation.results.rows import ShownRow

_LIST_OF_ANSWERS = 3  # so many shares of one answer each, typed one by one, are a list


class Labelled(NamedTuple):
    """A row under the name that it has in one chart or table."""

    label: str
    row: ShownRow


@dataclass(frozen=True)
class ShownItem:
    """A question that is no grid is its own only item, and `label` is then empty."""

    label: str
    rows: list[ShownRow]

    @property
    def answers(self) -> list[ShownRow]:
        """Those of the first `*` row. A second one, on another base, stays out of charts."""
        answers = [row for row in self.rows if row.is_answer]
        return [row for row in answers if row.record.position == answers[0].record.position]

    @property
    def measures(self) -> list[ShownRow]:
        """The nets, scores and typed shares."""
        return [row for row in self.rows if not row.is_answer]

    @property
    def letter(self) -> str:
        return next(filter(None, (row.item_letter for row in self.measures)), "")

    def find(self, like: ShownRow) -> ShownRow | None:
        """This item's row for what another item's row measures."""
        return self._by_measure.get(like.measure)

    @cached_property
    def _by_measure(self) -> dict[tuple[int, str], ShownRow]:
        return {row.measure: row for row in reversed(self.rows)}


def arranged(rows: Sequence[ShownRow], info: QuestionInfo, kind: str) -> list[ShownItem]:
    """`info` describes the grid, or the question."""
    by_item = defaultdict(list)
    for row in rows:
        by_item[row.record.question_id].append(row)
    if not rows[0].record.grid:
        items = [ShownItem("", _answers_sorted(rows, info))]
    else:
        items = [ShownItem(own[0].item_label, _residuals_last(own)) for own in by_item.values()]
        if info.sort != "listed":
            items = _items_sorted(items, info, kind)
    _letter_in_order([row for item in items for row in item.rows])
    return items


def distinct(rows: Iterable[ShownRow]) -> list[ShownRow]:
    """One row for each thing that the items' rows measure, in the items' own order."""
    order: list[ShownRow] = []
    seen: dict[tuple[int, str], ShownRow] = {}
    for _, own in groupby(rows, lambda row: row.record.question_id):
        before = None
        for row in own:
            # An answer that the earlier items lack takes its place after its neighbour.
            if row.measure not in seen:
                order.insert(order.index(before) + 1 if before else 0, row)
            before = seen.setdefault(row.measure, row)
    return order


def leading(item: ShownItem, kind: str) -> ShownRow | None:
    """The row that stands for an item: its NPS, net or score, else its commonest answer."""
    known = [row for row in item.rows if isfinite(row.value)]
    measures = [row for row in known if not row.is_answer]
    if scores := [row for row in measures if row.classes]:
        return scores[0]
    typed = [row for row in measures if row.is_share and not row.is_net]
    if len(typed) >= _LIST_OF_ANSWERS and len(typed) == len(measures):
        return _commonest(typed)
    if item.answers and kind == "bars" and not item.label:
        measures = []
    shares = [row for row in measures if row.is_share and kind != "amount"]
    return next(iter(shares or measures), None) or _commonest([r for r in known if r.is_share])


def _commonest(rows: Sequence[ShownRow]) -> ShownRow | None:
    """Of yes and no, it is yes that a reader expects."""
    proper = [r for r in rows if not (r.is_residual or words.is_residual(r.label))] or rows
    if len(proper) == 2 and (yes := [row for row in proper if words.tick(row.label)]):
        return yes[0]
    return max(proper, key=lambda row: row.value, default=None)


def has_order(rows: Sequence[ShownRow]) -> bool:
    """Answers that are scored, or are bare numbers, have one whatever the questionnaire says."""
    answers = [row for row in rows if row.is_answer and not row.is_residual]
    return (
        any(row.record.ordered for row in answers)
        or not all(row.is_share for row in rows)
        or all(row.label.lstrip("-").replace(".", "", 1).isdigit() for row in answers)
    )


def _answers_sorted(rows: Sequence[ShownRow], info: QuestionInfo) -> list[ShownRow]:
    yes_or_no = all(words.tick(r.label) is not None or r.is_residual for r in rows if r.is_answer)
    descending = info.sort == "descending" if info.sort else not (has_order(rows) or yes_or_no)
    if not descending:
        return _residuals_last(rows)
    return _within_lists(rows, lambda r: (r.is_residual, r.is_non_answer, _by_total(r, -1)))


def _residuals_last(rows: Sequence[ShownRow]) -> list[ShownRow]:
    """In a scale, none is one end, and stays there."""
    ordered = has_order(rows)
    return _within_lists(rows, lambda r: (r.is_residual and not ordered, r.is_non_answer))


def _within_lists(rows: Sequence[ShownRow], key: Callable[[ShownRow], tuple]) -> list[ShownRow]:
    """Sort the answers of each `*` row among themselves; every other row keeps its place."""
    shown = list(rows)
    lists = defaultdict(list)
    for place, row in enumerate(rows):
        if row.is_answer:
            lists[row.record.position].append(place)
    for places in lists.values():
        for place, row in zip(places, sorted((rows[at] for at in places), key=key), strict=True):
            shown[place] = row
    return shown


def _by_total(row: ShownRow | None, sign: int) -> float:
    return sign * row.value if row and isfinite(row.value) else inf


def _items_sorted(items: list[ShownItem], info: QuestionInfo, kind: str) -> list[ShownItem]:
    """Largest first, or best first where a low score is the better one."""
    measures = distinct(row for item in items for row in item.measures)
    if not measures:
        return items
    scores = [row for row in measures if not row.is_share]
    lead = leading(ShownItem(items[0].label, measures), kind) or measures[0]
    if scores and info.variable_type == "ranking":
        lead = scores[0]
    sign = 1 if is_low_better(lead, info) else -1
    return sorted(items, key=lambda i: (words.is_residual(i.label), _by_total(i.find(lead), sign)))


def is_low_better(row: ShownRow, info: QuestionInfo) -> bool:
    low = info.better == "low" or (info.variable_type == "ranking" and info.better is None)
    return low and not row.is_share and not row.classes


def _letter_in_order(rows: Sequence[ShownRow]) -> None:
    """Number the compared items as they are shown, lest #3 at the top be read as a third place."""

    def item(row: ShownRow) -> str:
        return row.record.question_id if row.record.grid else row.label

    compared = [row for row in rows if row.on_total("item_letter")]
    numbers = {name: n for n, name in enumerate(dict.fromkeys(map(item, compared)), 1)}

    def family(row: ShownRow) -> object:
        return row.measure if row.record.grid else row.record.position

    renumbered = {(family(r), r.on_total("item_letter")): numbers[item(r)] for r in compared}
    for row in compared:
        lower = sorted(
            renumbered[family(row), old] for old in row.on_total("item_higher_than").split()
        )
        row.item_letter, row.beats = f"#{numbers[item(row)]}", " ".join(f"#{n}" for n in lower)
