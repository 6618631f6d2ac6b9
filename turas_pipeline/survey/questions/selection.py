"""Which answers a cell of codes stands for."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from turas_pipeline.config.study import Row
from turas_pipeline.config.syntax.code_syntax import (
    CodeSyntaxError,
    mistyped_numbers,
    split_codes,
    thousands_groups,
)
from turas_pipeline.errors import InputError, Notice, Severity, suggest
from turas_pipeline.readers.spelling import NUMBER, code_key, fold, listing
from turas_pipeline.survey.questions.question import Question
from turas_stats._types import Bools

_END = r"([+-]?[0-9]+(?:\.[0-9]+)?)"
_RANGE = re.compile(rf"{_END} ?(?:-|:|\.\.|to|thru) ?{_END}")
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]+")


class CodeError(Exception):
    """A problem and its remedy, still to be placed at a cell."""


@dataclass
class Selection:
    chosen: Bools  # for each of the question's choices
    named: Bools  # those chosen by their own code or label, not by a range or a net
    items: int = 0
    unknown: list[str] = field(default_factory=list)

    def members(self, question: Question) -> Bools:
        """For a banner column or a filter, where a declared missing value counts if named."""
        return self.named | (self.chosen & ~question.missing)


_SELECTED: WeakKeyDictionary[Question, dict[str, Selection]] = WeakKeyDictionary()


class _Match(NamedTuple):
    positions: list[int]
    is_named: bool = True


def span_of(item: str) -> tuple[float, float] | None:
    """The ends of a range such as 0-6, or of a single number."""
    if match := _RANGE.fullmatch(fold(item)):
        low, high = sorted(map(float, match.groups()))
        return low, high
    return (float(item), float(item)) if NUMBER.fullmatch(item) else None


def select(question: Question, row: Row, name: str) -> Selection:
    """The answers in the row's cell `name`. Raises InputError, placed at that cell."""
    text = getattr(row, name).strip()
    try:
        if name in row.origin.numeric:
            _refuse_mangled(question, text)
        return select_text(question, text)
    except CodeError as error:
        raise InputError(row.origin.fault(name, *error.args)) from None


def select_text(question: Question, text: str) -> Selection:
    """Each text is looked up once, so the result must not be changed."""
    known = _SELECTED.setdefault(question, {})
    if text not in known:
        known[text] = _selected(question, text)
    return known[text]


def _selected(question: Question, text: str) -> Selection:
    found = Selection(question.mask([]), question.mask([]))
    if not text:
        return found
    number = text.replace(",", ".")
    if _DECIMAL_COMMA.fullmatch(text) and float(number) % 1 and by_code(question, number):
        raise CodeError(
            f"{text} could be two codes or one answer of {question.name}.",
            f"Write {text.replace(',', ';')} for two codes or {number} for the number. If the "
            "data's cells list several codes, set Multi_Separator.",
        )
    try:
        items = [text] if _match(question, text) else split_codes(text)
    except CodeSyntaxError as error:
        raise CodeError(str(error), "Close it or remove it.") from None
    found.items = len(items)
    for item in items:
        if match := _match(question, item) or _range(question, item):
            found.chosen[match.positions] = True
            found.named[match.positions] |= match.is_named
        elif any(by_code(question, number) for number in mistyped_numbers(item)):
            raise CodeError(
                f"{item!r} is no answer of {question.name}, though it holds the code of one.",
                "Type the bare codes with commas between them, as in 4,5.",
            )
        else:
            found.unknown.append(item)
    return found


def by_code(question: Question, item: str) -> list[int]:
    for key in (fold(item), code_key(item)):
        if (at := question.find(key)) is not None:
            return [at]
    return []


def _match(question: Question, item: str) -> _Match | None:
    coded, labelled = by_code(question, item), question.by_label.get(fold(item), [])
    if coded and labelled and coded[0] not in labelled:
        other = question.choices[labelled[0]].code
        raise CodeError(
            f"{item!r} is ambiguous in {question.name}: it is one answer's code, and the label "
            f"of code {other}.",
            f"Name a code as a range of one ({other}-{other}), or change the labels.",
        )
    if coded or labelled:
        return _Match(coded or labelled)
    for net, positions in (*question.named_bands.items(), *question.nets.items()):
        if fold(net) == fold(item):
            return _Match(positions, is_named=False)
    if item.endswith(")"):
        titled = (at for at, choice in enumerate(question.choices.listed) if choice.labels)
        if found := [at for at in titled if fold(question.title(at)) == fold(item)]:
            return _Match(found)
    return None


def _range(question: Question, item: str) -> _Match | None:
    if _DECIMAL_COMMA.fullmatch(item):  # it was in quotes
        item = item.replace(",", ".")
        return _Match(found) if (found := by_code(question, item)) else None
    if NUMBER.fullmatch(item) or not (span := span_of(item)):
        return None
    inside = np.flatnonzero((span[0] <= question.values) & (question.values <= span[1]))
    return _Match(inside.tolist(), is_named=span[0] == span[1]) if len(inside) else None


def _refuse_mangled(question: Question, text: str) -> None:
    """Excel stores a typed 4,5 or 998,999 as one number, depending on its decimal mark."""
    remedy = "Give the cell the Text format, then type the codes again."
    groups = [] if by_code(question, text) else thousands_groups(text)
    if any(by_code(question, group) for group in groups):
        raise CodeError(
            f"The cell holds the number {text}, which is no answer of {question.name}. Excel has "
            f"probably changed {','.join(groups)}.",
            remedy,
        )
    numbers = question.values[~np.isnan(question.values)]
    if NUMBER.fullmatch(text) and not float(text).is_integer() and (numbers % 1 == 0).all():
        raise CodeError(
            f"The cell holds the number {text}, but {question.name} has no such fractions. "
            f"Excel has probably changed {text.replace('.', ',')}.",
            remedy,
        )


def unknown_notices(
    question: Question, unknown: list[str], cell: str, severity: Severity = "High"
) -> list[Notice]:
    """Whatever the `severity`, an item that looks like a misspelt answer is High."""
    if not (unknown and question.choices):
        return []
    known = [question.title(at) for at in range(min(len(question.choices), 200))]
    message = (
        f"{cell} names {listing(unknown)}, which neither the data nor the labels of "
        f"{question.name} hold."
    )
    near = next(filter(None, (suggest(item, known) for item in unknown[:5])), "")
    advice = near or f"Check it against the answers: {listing(known, 8)}."
    return [Notice("High" if near else severity, "Unknown_Code", message, advice)]
