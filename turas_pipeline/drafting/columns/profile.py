"""A column's answers, with their labels and counts."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from math import isnan, nan

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.turas.crosstab_rows import quoted
from turas_pipeline.drafting.columns.wording import OWN_CODE, asking, clean, question_wording
from turas_pipeline.readers.amounts import read_amounts
from turas_pipeline.readers.spelling import NULL_WORDS, code_key, natural_key
from turas_pipeline.readers.table import Variable
from turas_pipeline.survey.questions.anchors import scale_anchors
from turas_pipeline.survey.questions.lists import double_ticks
from turas_stats._types import Bools, Floats, Ints

# ODK names a column by its groups, as in household/water/source.
PATH = re.compile(r"(\w\w+(?:[/.]\w\w+)*)[/.]([^\W\d]\w{4,})")
_TYPED = ("male", "female", "yes", "no")
_MOST_LISTED = 400
_EXTREMES = 20
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_BAND = re.compile(r"\d+ ?[-–] ?\d+|\d+ ?\+")


class Standing(Enum):
    REAL = auto()
    ASIDE = auto()  # in a share's base and in no mean, like don't know
    VOID = auto()  # in no base, like not asked


@dataclass(frozen=True)
class Answer:
    code: str  # as a config names it
    label: str  # its value label, else its code
    value: float  # NaN for text
    count: int
    standing: Standing = Standing.REAL
    is_reworded: bool = False  # the label is not the file's own

    @property
    def is_labelled(self) -> bool:
        return self.label != self.code

    @property
    def is_number(self) -> bool:
        return not isnan(self.value)


def code_list(answers: Iterable[Answer]) -> str:
    return ",".join(quoted(answer.code) for answer in answers)


def by_spelling(answers: Iterable[Answer]) -> list[list[Answer]]:
    """Typed answers that say the same, such as Male, man and M, with the commonest first."""
    groups: dict[str, list[Answer]] = {}
    for answer in answers:
        meaning = "" if answer.is_number else words.meaning(answer.label)
        groups.setdefault(f"={meaning}" if meaning in _TYPED else answer.code, []).append(answer)
    # Alone, M may be a size and N a direction.
    if not any({f"={a}", f"={b}"} <= groups.keys() for a, b in (_TYPED[:2], _TYPED[2:])):
        return [[answer] for group in groups.values() for answer in group]
    return [sorted(group, key=lambda answer: -answer.count) for group in groups.values()]


def people(answers: Iterable[Answer]) -> int:
    return sum(answer.count for answer in answers)


@dataclass(frozen=True, eq=False)
class Profile:
    """`answers` are in the order of their codes, and include labelled ones that nobody chose."""

    variable: Variable
    answers: tuple[Answer, ...]
    places: dict[str, list[int]]  # of each code among the variable's texts
    unlisted: int = 0  # answers left out of a very long list
    unlisted_people: int = 0
    unit: str = ""

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def code(self) -> str:
        """The name without the wording that some exports join to it."""
        return found[1] if (found := OWN_CODE.match(self.name)) else self.name

    @cached_property
    def wording(self) -> str:
        own_name = question_wording(self.name, self.code)
        own_name = path[2] if (path := PATH.fullmatch(self.name)) else own_name
        label = "" if self.variable.label.lower() in NULL_WORDS else self.variable.label
        return question_wording(label, self.name) or own_name

    @cached_property
    def real(self) -> tuple[Answer, ...]:
        return self.standing(Standing.REAL)

    @cached_property
    def given(self) -> tuple[Answer, ...]:
        """The real answers that somebody chose."""
        return tuple(answer for answer in self.real if answer.count)

    @cached_property
    def base(self) -> int:
        return people(self.real) + people(self.standing(Standing.ASIDE)) + self.unlisted_people

    @property
    def distinct(self) -> int:
        return len(self.given) + self.unlisted

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.real) and all(answer.is_number for answer in self.real)

    @cached_property
    def is_labelled(self) -> bool:
        return any(answer.is_labelled for answer in self.real)

    @cached_property
    def is_whole(self) -> bool:
        return self.is_numeric and all(answer.value.is_integer() for answer in self.real)

    @cached_property
    def numbers(self) -> Floats:
        """Each respondent's real answer as a number, or NaN."""
        by_text = np.where(self.variable.missing, nan, self.variable.values)
        for answer in self.answers:
            is_real = answer.standing is Standing.REAL
            by_text[self.places.get(answer.code, [])] = answer.value if is_real else nan
        return self.variable.spread(by_text, nan)

    @cached_property
    def asked(self) -> Bools:
        """Those in the base of a share."""
        filled = self.variable.spread(~self.variable.missing, False)
        return filled & ~self.gave(self.standing(Standing.VOID))

    def standing(self, standing: Standing) -> tuple[Answer, ...]:
        return tuple(answer for answer in self.answers if answer.standing is standing)

    def gave(self, answers: Iterable[Answer]) -> Bools:
        chosen = np.zeros(len(self.variable.values), dtype=bool)
        for answer in answers:
            chosen[self.places.get(answer.code, [])] = True
        return self.variable.spread(chosen, False)

    def mentions(self, name: str) -> bool:
        """Whether the name or the wording holds a phrase of this word list."""
        return any(words.mentions(text, name) for text in self._telling_texts)

    @cached_property
    def _telling_texts(self) -> set[str]:
        is_own_name = not PATH.fullmatch(self.name)
        return {asking(self.wording), *[asking(self.name)] * is_own_name}

    def judged(self, judge: Callable[[Answer], Standing]) -> "Profile":
        """The profile with each real answer's standing decided again."""
        answers = tuple(
            replace(answer, standing=standing)
            if answer.standing is Standing.REAL and (standing := judge(answer)) is not Standing.REAL
            else answer
            for answer in self.answers
        )
        return replace(self, answers=answers)


def profile(variable: Variable) -> Profile:
    labels = {code_key(code): label for code, label in variable.value_labels.items()}
    missing = {code_key(code) for code in variable.missing_labels}
    values, unit = read_amounts(variable)
    anchors, doubled = scale_anchors(variable), double_ticks(variable)
    listed = _telling_answers(variable, values)
    answers: dict[str, Answer] = {}
    places: dict[str, list[int]] = {}
    for at, text in zip(listed.tolist(), variable.texts.take(listed).to_pylist(), strict=True):
        value = float(anchors.get(text, values[at]))
        code = anchors.get(text) or (text.removesuffix(".0") if value.is_integer() else text)
        key, count = code_key(code), int(variable.counts[at])
        if variable.missing[at] or doubled[at]:
            missing.add(key)
            continue
        first = answers.get(key) or _answer(
            code, text if text in anchors else labels.get(key), value
        )
        answers[key] = replace(first, count=first.count + count)
        places.setdefault(first.code, []).append(at)
    for key in labels.keys() - answers.keys() - missing:
        if re.fullmatch(r"-?\d{1,15}", key):
            answers[key] = _answer(key, labels[key], float(key))
    return Profile(
        variable,
        tuple(
            sorted(_with_bands_restored(_with_blanks_chosen(answers.values())), key=answer_order)
        ),
        places,
        unlisted=len(values) - len(listed),
        unlisted_people=int(variable.counts.sum() - variable.counts[listed].sum()),
        unit=unit,
    )


def answer_order(answer: Answer) -> tuple[object, ...]:
    return (0, answer.value) if answer.is_number else (1, natural_key(answer.code))


def _answer(code: str, label: str | None, value: float) -> Answer:
    if not (label or isnan(value)):
        return Answer(code, code, value, 0)
    written = label or code
    shown = clean(written) or written
    is_reworded = shown != " ".join(written.split())
    meaning = words.meaning(shown)
    standing = Standing.ASIDE if meaning in words.NON_ANSWERS else Standing.REAL
    # Programs write NA for a blank, whereas respondents are offered N/A.
    is_blank = not label and code.lower() in NULL_WORDS - {"n/a"}
    is_refusal_code = standing is Standing.ASIDE and shown.lower() in ("missing", "blank")
    if is_blank or is_refusal_code or meaning == "not_asked":
        standing = Standing.VOID
    return Answer(code, shown if is_reworded else written, value, 0, standing, is_reworded)


def _telling_answers(variable: Variable, values: Floats) -> Ints:
    """Of a million ids or weights, the commonest and the extremes say what the column is."""
    if len(values) <= _MOST_LISTED:
        return np.arange(len(values))
    by_count = np.argsort(-variable.counts, kind="stable")[:_MOST_LISTED]
    by_value = np.argsort(values)  # text comes last
    numbers = by_value[: np.count_nonzero(~np.isnan(values))]
    ends = [numbers[:_EXTREMES], numbers[-_EXTREMES:], by_value[-_EXTREMES:]]
    return np.unique(np.concatenate([by_count, *ends]))


def _with_blanks_chosen(answers: Collection[Answer]) -> list[Answer]:
    """A "Blank" between the codes of real answers was chosen, as a blank ballot is."""
    codes = [a.value for a in answers if a.standing is Standing.REAL and a.is_number]
    return [
        replace(answer, standing=Standing.ASIDE)
        if answer.label.lower() == "blank" and codes and min(codes) < answer.value < max(codes)
        else answer
        for answer in answers
    ]


def _with_bands_restored(answers: list[Answer]) -> list[Answer]:
    """Beside other bands, Nov-20 is what a spreadsheet made of 11-20."""
    if not any(_BAND.fullmatch(answer.code) for answer in answers):
        return answers
    return [
        replace(answer, label=band, is_reworded=True)
        if (band := likely_band(answer.code))
        else answer
        for answer in answers
    ]


def likely_band(text: str) -> str:
    """The band that a spreadsheet turned into this date, or an empty string.

    >>> [likely_band(text) for text in ("Nov-20", "5-Jan", "2024-06-10", "18-24")]
    ['11-20', '1-5', '6-10', '']
    """
    if found := re.fullmatch(r"\d\d(\d\d)-(\d\d)-(\d\d)", text):
        year, month, day = map(int, found.groups())
        ends = [month, year if day == 1 and year > month and month > 9 else day]
    elif re.fullmatch(r"\d\d?-[A-Za-z]{3}|[A-Za-z]{3}-\d\d", text):
        number, name = sorted(text.lower().split("-"))
        ends = [int(number), _MONTHS.index(name) + 1] if name in _MONTHS else []
    else:
        ends = []
    return "-".join(map(str, sorted(ends)))
