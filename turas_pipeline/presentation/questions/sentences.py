"""What a question found, and whom it rests on, each in one sentence."""

from math import isfinite

from turas_pipeline.config.questionnaire import QuestionInfo
from turas_pipeline.presentation.names import cut_in_middle
from turas_pipeline.presentation.numbers import COUNT
from turas_pipeline.presentation.questions.items import Labelled, ShownItem, is_low_better
from turas_pipeline.presentation.questions.tables import across_items
from turas_pipeline.presentation.results.rows import ShownRow

_LONGEST_ANSWER = 70  # characters


def finding(items: list[ShownItem], lead: ShownRow, info: QuestionInfo) -> str:
    """It states figures, and claims a lead over a rival only where a test bears it out."""
    if items[0].label:
        said = _of_grid(items, lead, info)
    elif lead.is_share and (items[0].answers or not lead.record.description):
        said = _of_answers(items[0], lead)
    else:
        said = _of_measures(items[0], lead)
    return f"{said}, on a small base" if lead.small[0] else said


def _quoted(row: ShownRow) -> str:
    return f"“{cut_in_middle(row.label, _LONGEST_ANSWER)}”"


def _verb(row: ShownRow) -> str:
    return "chose" if row.record.variable_type == "multi_mention" else "answered"


def _of_answers(item: ShownItem, lead: ShownRow) -> str:
    said = f"{lead.text} {_verb(lead)} {_quoted(lead)}"
    others = [row for row in item.answers if row is not lead and not row.is_residual and row.value]
    if not lead.is_answer or not others:
        return said
    second = max(others, key=lambda row: row.value)
    return f"{said} and {second.text} {_quoted(second)}"


def _of_measures(item: ShownItem, lead: ShownRow) -> str:
    def is_plain(row: ShownRow) -> bool:
        names = (row.statistic.title.casefold(), row.statistic.long_noun.casefold())
        return not row.is_share and row.label.casefold() in names

    if not is_plain(lead):
        return f"{cut_in_middle(lead.label)}: {lead.text}"
    said = f"The {lead.statistic.long_noun} is {lead.text}"
    for other in item.measures:
        if is_plain(other) and other.statistic is not lead.statistic and other.text:
            return f"{said} and the {other.statistic.long_noun} {other.text}"
    return said


def ranked(items: list[ShownItem], like: ShownRow, info: QuestionInfo) -> list[Labelled]:
    """The items' figures for one measure, best first. Small bases are left out if others remain."""
    known = [entry for entry in across_items(items, like) if isfinite(entry.row.value)]
    sound = [entry for entry in known if not entry.row.small[0]] or known
    sign = 1 if is_low_better(like, info) else -1
    return sorted(sound, key=lambda entry: sign * entry.row.value)


def _of_grid(items: list[ShownItem], lead: ShownRow, info: QuestionInfo) -> str:
    def named(entry: Labelled) -> str:
        return f"{entry.label} ({entry.row.text})"

    order = ranked(items, lead, info)
    if lead.is_answer or len(order) == 1:
        if not lead.is_share:
            return f"{order[0].label}: {_quoted(lead)} is {lead.text}"
        return f"{lead.item_label}: {lead.text} {_verb(lead)} {_quoted(lead)}"
    first, second, last = order[0], order[1], order[-1]
    low = is_low_better(lead, info)
    winner, loser = (second, first) if low else (first, second)
    if loser.row.item_letter and loser.row.item_letter in winner.row.beats.split():
        return f"{named(first)} leads on {_quoted(lead)}, ahead of {named(second)}"
    return (
        f"{_quoted(lead)} runs from {first.row.text} for {first.label} to {last.row.text} for "
        f"{last.label}"
    )


def base_sentence(items: list[ShownItem]) -> str:
    firsts = [(item.answers or item.rows)[0] for item in items]
    separator = firsts[0].figures.separator
    sizes = [row.on_total("base_n") for row in firsts]
    size = " to ".join(dict.fromkeys(COUNT.text(n, separator) for n in (min(sizes), max(sizes))))
    whom = {row.base_text for row in firsts}
    who = (whom.pop() or "all who answered") if len(whom) == 1 else "those asked about each item"
    said = [f"Base: {who} ({size}{' an item' if len(set(sizes)) > 1 else ''})."]
    left_out = {row.left_out for row in firsts}
    if len(left_out) > 1:
        said.append("Each item leaves out those who gave it no usable answer.")
    elif firsts[0].left_out:
        said.append(f"It leaves out {firsts[0].left_out}.")
    for item, first in zip(items, firsts, strict=True):
        base = first.on_total("base_n")
        if other := next((row for row in item.rows if row.on_total("base_n") != base), None):
            return " ".join([*said, _other_base(other, first, in_grid=bool(item.label))])
    return " ".join(said)


def _other_base(row: ShownRow, first: ShownRow, in_grid: bool) -> str:
    name = _quoted(row) if row.is_share else f"The {row.statistic.noun}"
    if in_grid:
        return f"{name} has a base of its own, given in its table."
    size = COUNT.text(row.on_total("base_n"), row.figures.separator)
    if row.base_text != first.base_text:
        return f"{name} is of {row.base_text or 'all who answered'} ({size})."
    return f"{name} rests on {size}" + (f", without {row.left_out}." if row.left_out else ".")
