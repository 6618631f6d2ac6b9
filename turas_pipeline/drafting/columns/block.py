"""One column, or the siblings that are decided together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from turas_pipeline import words
from turas_pipeline.drafting.columns.profile import (
    PATH,
    Answer,
    Profile,
    Standing,
    answer_order,
    people,
)
from turas_pipeline.drafting.columns.wording import asking
from turas_pipeline.readers.spelling import code_key
from turas_pipeline.readers.table import MultiSet
from turas_pipeline.words.order import read_order
from turas_pipeline.words.quantities import figures
from turas_stats._types import Bools, Floats

_ASKED_AS_YES_OR_NO = ("household", "ethnicity", "work")
_FIRST_AGES, _LAST_AGES, _FEWEST_AGE_BANDS = range(15, 26), range(55, 111), 3
_MOST_BANDS = 15
_MOST_GENDERS = 3  # in words that we do not know
_MOST_COMPARED = 5000  # respondents; more say nothing new about how columns relate


@dataclass(frozen=True)
class FileStyle:
    """How the file writes most of its choices, which tells what a bare number is."""

    in_words: bool = False  # so a number is one that the respondent saw or typed
    asks_in_full: bool = False  # its columns are named by their questions
    labelled: bool = False  # so a number without a label is probably no code


@dataclass(frozen=True, eq=False)
class Block:
    columns: tuple[Profile, ...]
    name: str
    wording: str
    style: FileStyle
    items: tuple[str, ...] = ()  # each sibling's short label
    link: str = ""  # the evidence that they are siblings
    has_link: bool = True  # False for neighbours that share only their answers
    is_one_question: bool = True  # False for separate questions that share a scale
    declared: MultiSet | None = None

    @property
    def is_single(self) -> bool:
        return len(self.columns) == 1

    @cached_property
    def answers(self) -> tuple[Answer, ...]:
        """Every sibling's answers, added up."""
        if self.is_single:
            return self.columns[0].answers
        pooled: dict[str, Answer] = {}
        for answer in (answer for column in self.columns for answer in column.answers):
            first = pooled.get(key := code_key(answer.code), replace(answer, count=0))
            telling = answer if answer.standing.value > first.standing.value else first
            pooled[key] = replace(telling, count=first.count + answer.count)
        return tuple(sorted(pooled.values(), key=answer_order))

    def standing(self, standing: Standing) -> list[Answer]:
        return [answer for answer in self.answers if answer.standing is standing]

    @cached_property
    def real(self) -> list[Answer]:
        return self.standing(Standing.REAL)

    @cached_property
    def given(self) -> list[Answer]:
        return [answer for answer in self.real if answer.count]

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.real) and all(answer.is_number for answer in self.real)

    @cached_property
    def is_whole(self) -> bool:
        return self.is_numeric and all(answer.value.is_integer() for answer in self.real)

    @cached_property
    def is_labelled(self) -> bool:
        return any(answer.is_labelled for answer in self.real)

    @property
    def is_bare(self) -> bool:
        return self.is_numeric and not self.is_labelled

    @cached_property
    def asked(self) -> Bools:
        return np.any([column.asked for column in self.columns], axis=0)

    @cached_property
    def numbers(self) -> Floats:
        """Columns by respondents, of some of those who were asked."""
        chosen = np.flatnonzero(self.asked)
        chosen = chosen[:: len(chosen) // _MOST_COMPARED + 1]
        return np.array([column.numbers[chosen] for column in self.columns])

    @cached_property
    def subject(self) -> str:
        """What it says about people, such as age, or an empty string."""
        if not self.is_single:
            subject = words.demographic(self.wording)
            return subject if subject in (*_ASKED_AS_YES_OR_NO, "gender", "age") else ""
        meanings = {words.meaning(answer.label) for answer in self.given}
        sexes = [a for a in self.given if words.meaning(a.label) in ("male", "female")]
        if {"male", "female"} <= meanings and 2 * people(sexes) > people(self.given):
            return "gender"
        subject = _named_subject(self.columns[0]) or self._subject_of_answers()
        if subject == "region" and self._subject_of_answers() == "area":
            return "area"  # where do you live: urban, suburban or rural
        if subject == "gender" and not (sexes or self.is_bare) and len(self.given) > _MOST_GENDERS:
            return ""  # in several languages, a genre has the same name
        return "" if {"yes", "no"} <= meanings and subject not in _ASKED_AS_YES_OR_NO else subject

    def _subject_of_answers(self) -> str:
        labels = tuple(answer.label for answer in self.given)
        if len(labels) > _MOST_BANDS or words.asks_opinion(self.wording):
            return "age" if len(labels) > _MOST_BANDS and self._holds_ages() else ""
        reading = read_order(labels)
        schooled = sum(words.mentions(label, "people.education") for label in labels)
        if (reading and reading.kind == "education") or 2 * schooled > len(labels) > 2:
            return "education"
        places = [
            any(words.mentions(a, f"wording.{n}") for a in labels) for n in ("urban", "rural")
        ]
        return "area" if all(places) else "age" if self._holds_ages() else ""

    def _holds_ages(self) -> bool:
        """The years, or the bands, of adults of all ages, where the wording does not gainsay it."""
        column = self.columns[0]
        has_wording = column.variable.label or " " in column.name
        is_about_age = self.mentions("people.age") or self.mentions("quantity.year")
        if (has_wording and not is_about_age) or len(self.given) < _FEWEST_AGE_BANDS:
            return False
        if self.is_bare and not column.name.lower().endswith("age"):
            return False
        ends = [figures(answer.label) for answer in self.given]
        if not all(ends) or any(re.search(r"[$€£%]", answer.label) for answer in self.given):
            return False
        return min(map(min, ends)) in _FIRST_AGES and max(map(max, ends)) in _LAST_AGES

    def mentions(self, name: str) -> bool:
        """Whether its wording, or else that of most of its items, holds a phrase of this list."""
        if self.is_single:
            return self.columns[0].mentions(name)
        by_item = sum(column.mentions(name) for column in self.columns)
        return words.mentions(asking(self.wording), name) or 2 * by_item > len(self.columns)

    def without(self, columns: Sequence[Profile]) -> "Block":
        kept = [at for at, column in enumerate(self.columns) if column not in columns]
        if len(kept) == 1:
            return single(self.columns[kept[0]], self.style)
        items = tuple(self.items[at] for at in kept)
        return replace(self, columns=tuple(self.columns[at] for at in kept), items=items)

    def share(self, answers: Sequence[Answer]) -> float:
        return people(answers) / max(sum(column.base for column in self.columns), 1)


def _named_subject(column: Profile) -> str:
    is_attitude = words.asks_opinion(column.wording)
    is_plain_name = " " not in column.name and not PATH.fullmatch(column.name)
    by_name = words.demographic(column.name) if is_plain_name and not is_attitude else ""
    is_measured = column.is_numeric and not column.is_labelled and column.distinct > _MOST_BANDS
    if is_measured and "?" in column.wording and by_name not in ("age", "income", "birth"):
        by_name = ""
    return words.demographic(column.wording) or by_name


def single(column: Profile, style: FileStyle) -> Block:
    return Block((column,), column.name, column.wording, style)
