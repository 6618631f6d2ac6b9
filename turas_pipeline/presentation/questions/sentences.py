"""What a question found, and whom it rests on, each in one sentence."""

from math import isfinite
from string import digits
from typing import Any

from turas_pipeline import words
from turas_pipeline.config.questionnaire import QuestionInfo
from turas_pipeline.presentation.names import cut_in_middle
from turas_pipeline.presentation.numbers import COUNT, counted, show_level
from turas_pipeline.presentation.questions.items import Labelled, ShownItem, is_low_better
from turas_pipeline.presentation.questions.tables import across_items
from turas_pipeline.presentation.results.rows import ShownRow

_LONGEST_ANSWER = 70  # characters


def finding(items: list[ShownItem], lead: ShownRow, info: QuestionInfo) -> str:
    """It states figures, and claims a lead over a rival only where a test bears it out."""
    if items[0].label:
        said = _of_grid(items, lead, info)
    elif lead.reads_as_answer:
        said = _of_answers(items[0], lead)
    else:
        said = _of_measures(items[0], lead)
    return f"{said}, on a small base" if lead.small[0] else said


def measure(row: ShownRow) -> str:
    """What a row measures, as the subject of a sentence that follows its question."""
    if row.has_plain_label:
        return f"The {row.statistic.long_noun}"
    if row.reads_as_answer:
        return f"The share who {_verb(row)} {_quoted(row)}"
    return _quoted(row)


def _in_passing(row: ShownRow) -> str:
    return f"the {row.statistic.long_noun}" if row.has_plain_label else _quoted(row)


def _quoted(row: ShownRow) -> str:
    return f"“{cut_in_middle(row.label, _LONGEST_ANSWER)}”"


def _verb(row: ShownRow) -> str:
    return "chose" if row.record.variable_type == "multi_mention" else "answered"


def second_figure(item: ShownItem, lead: ShownRow) -> ShownRow | None:
    """The row that a question's finding gives beside its lead: the runner-up, or the median."""
    if lead.is_answer:
        others = [r for r in item.answers if r is not lead and not r.is_residual and r.value]
        is_yes_or_no = len(others) == 1 and words.tick(lead.label)
        return None if is_yes_or_no else max(others, key=lambda row: row.value, default=None)
    scores = (row for row in item.measures if row.has_plain_label and row.text)
    others = [row for row in scores if row.statistic is not lead.statistic]
    return others[0] if others and lead.has_plain_label else None


def _of_answers(item: ShownItem, lead: ShownRow) -> str:
    said, second = f"{lead.text} {_verb(lead)} {_quoted(lead)}", second_figure(item, lead)
    return f"{said} and {second.text} {_quoted(second)}" if second else said


def _of_measures(item: ShownItem, lead: ShownRow) -> str:
    if not lead.has_plain_label:
        return f"{cut_in_middle(lead.label)}: {lead.text}"
    said, second = f"{measure(lead)} is {lead.text}", second_figure(item, lead)
    return f"{said} and the {second.statistic.long_noun} {second.text}" if second else said


def standing(row: ShownRow) -> tuple[bool, bool]:
    """How fit an item's row is to speak for its grid: not if it is "Other", or on a small base."""
    return not words.is_residual(row.item_label.rstrip(digits)), not row.on_total("starred")


def ranked(items: list[ShownItem], like: ShownRow, info: QuestionInfo) -> list[Labelled]:
    """The figures for one measure, best first, of the items that have the highest standing."""
    known = _best_first(items, like, info)
    highest = max(standing(entry.row) for entry in known)
    return [entry for entry in known if standing(entry.row) == highest]


def _best_first(items: list[ShownItem], like: ShownRow, info: QuestionInfo) -> list[Labelled]:
    known = [entry for entry in across_items(items, like) if isfinite(entry.row.value)]
    sign = 1 if is_low_better(like, info) else -1
    return sorted(known, key=lambda entry: sign * entry.row.value)


def _rivals(items: list[ShownItem], like: ShownRow, info: QuestionInfo) -> list[Labelled]:
    """An item on a small base is a rival too: nothing leads while that may be level with it."""
    return [entry for entry in _best_first(items, like, info) if standing(entry.row)[0]]


def _test_of(first: ShownRow, second: ShownRow) -> Any:
    tests = first.sources.item_tests
    return tests.get((first.key, second.key)) or tests.get((second.key, first.key))


def _of_grid(items: list[ShownItem], lead: ShownRow, info: QuestionInfo) -> str:
    def named(entry: Labelled) -> str:
        return f"{entry.label} ({entry.row.text})"

    order = ranked(items, lead, info)
    if lead.is_answer or len(order) == 1:
        if not lead.reads_as_answer:
            return f"{order[0].label}: {measure(lead)} is {lead.text}"
        return f"{lead.item_label}: {lead.text} {_verb(lead)} {_quoted(lead)}"
    first, last, rivals = order[0], order[-1], _rivals(items, lead, info)
    tests = [_test_of(first.row, rival.row) for rival in rivals[1:]]
    if tests and rivals[0] == first and all(test and test.significant for test in tests):
        return f"{named(first)} leads on {_in_passing(lead)}, ahead of {named(rivals[1])}"
    subject = measure(lead) if lead.has_plain_label else _quoted(lead)
    ends = f"{first.row.text} for {first.label} to {last.row.text} for {last.label}"
    return f"{subject} runs from {ends}"


def close_second(items: list[ShownItem], lead: ShownRow, info: QuestionInfo) -> str:
    """Says so where a grid's first item was tested against its second, and is not clear of it."""
    rivals = _rivals(items, lead, info)
    test = _test_of(rivals[0].row, rivals[1].row) if len(rivals) > 1 else None
    if test is None or not isfinite(test.p) or test.significant:
        return ""
    first, second = rivals[:2]
    return f"{first.label} is not clearly ahead of {second.label} ({second.row.text})"


def lead_sentence(items: list[ShownItem], lead: ShownRow, info: QuestionInfo) -> str:
    """The gap between the first two items or answers, with its own interval, if it was tested."""
    if items[0].label:
        rivals = _rivals(items, lead, info)[:2]
    else:
        proper = [row for row in items[0].answers if not row.is_residual and isfinite(row.value)]
        top = sorted(proper, key=lambda row: -row.value)[:2]
        rivals = [Labelled(_quoted(row), row) for row in top]
    test = _test_of(rivals[0].row, rivals[1].row) if len(rivals) > 1 else None
    if test is None or not isfinite(test.p):
        return ""
    (first, high), (second, low) = rivals
    gap, figures, settings = high.value - low.value, lead.figures, lead.sources.settings
    sign = (1 if test.row_key == high.key else -1) * (-1 if gap < 0 else 1)
    lower, upper = sorted((sign * test.diff_lower, sign * test.diff_upper))
    said = f"On {_in_passing(lead)}, " if items[0].label else ""
    said += f"{first} is {figures.gap(gap)} {'ahead of' if gap < 0 else 'above'} {second}"
    if span := figures.change_span(lower, upper):
        said += f" ({show_level(settings.confidence_level, figures.separator)} interval {span})"
    if test.significant:
        return f"{said}, which is a significant lead."
    is_lost = test.agrees and test.p < test.significance_level
    return f"{said}, which is no clear lead{', given the number of comparisons' * is_lost}."


def base_sentence(items: list[ShownItem]) -> str:
    firsts = [(item.answers or item.rows)[0] for item in items]
    separator = firsts[0].figures.separator
    sizes = [row.on_total("base_n") for row in firsts]
    size = " to ".join(dict.fromkeys(COUNT.text(n, separator) for n in (min(sizes), max(sizes))))
    size += " an item" if len(set(sizes)) > 1 else ""
    whom, left_out = {row.base_text for row in firsts}, {row.left_out for row in firsts}
    who = whom.pop() if len(whom) == 1 else "those asked about each item"
    without = f", without {firsts[0].left_out}" if len(left_out) == 1 and firsts[0].left_out else ""
    if without and not who and len(set(sizes)) == 1:
        said = [f"Base: {counted(sizes[0], 'respondent', separator)}{without}."]
    else:
        said = [f"Base: {who or 'all who answered'} ({size}){without}."]
    if len(left_out) > 1 and who:
        said.append("Each item leaves out those who gave it no usable answer.")
    for item, first in zip(items, firsts, strict=True):
        base = first.on_total("base_n")
        if other := next((row for row in item.rows if row.on_total("base_n") != base), None):
            return " ".join([*said, _other_base(other, first, in_grid=bool(item.label))])
    return " ".join(said)


def _other_base(row: ShownRow, first: ShownRow, in_grid: bool) -> str:
    name = _quoted(row) if row.is_share else f"The {row.statistic.noun}"
    if in_grid:
        return f"{name} has a base of its own, given in its table by banner."
    size = COUNT.text(row.on_total("base_n"), row.figures.separator)
    if row.base_text != first.base_text:
        return f"{name} is of {row.base_text or 'all who answered'} ({size})."
    return f"{name} rests on {size}" + (f", without {row.left_out}." if row.left_out else ".")
