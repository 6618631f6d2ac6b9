"""Building a question from its columns, their labels and the structure file."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from math import isnan, nan

import numpy as np

from turas_pipeline.config.study import Option, QuestionInfo
from turas_pipeline.readers.numerals import matches
from turas_pipeline.readers.spelling import (
    EXACT_BELOW,
    NUMBER,
    code_key,
    fold,
    listed_codes,
    listing,
    number_text,
)
from turas_pipeline.readers.table import Variable
from turas_pipeline.survey.questions.question import Choice, Choices, Part, Question
from turas_stats._types import Ints

_MOST_LISTED = 200
# Text exports write a scale's ends as "0 - Not at all likely" or "Extremely likely (10)".
_ANCHORS = (
    re.compile(r"(-?[0-9]{1,2})(?: *[-–=:.)] *| *\(| *\n)[^\W\d][^0-9]*"),
    re.compile(r"[^\W\d][^0-9]*?(?: *[-–=:] *| *\(| *\n)([0-9]{1,2})\)?"),
    re.compile(r"(0|10) ?[A-Za-z ]+ likely"),
    re.compile(r"[A-Za-z ]+ likely ?(0|10)"),
)
_DAY_AND_MONTH = re.compile(r"[0-9]+-[A-Za-z]{3}|[A-Za-z]{3}-[0-9]+")  # Excel's 1-5


class _Catalogue:
    def __init__(self, apart: set[str]) -> None:
        self.apart = apart  # numbers whose spellings are different codes
        self.choices: list[Choice] = []
        self.numbers = np.zeros(0)
        self._by_key: dict[str, int] = {}

    def add(self, text: str, value: float | None = None) -> int:
        """The position of the choice that is spelt so, new or not."""
        if value is None or isnan(value) or abs(value) >= EXACT_BELOW:
            key = code_key(text)
            value = float(key) if NUMBER.fullmatch(key) else nan
        else:
            key = number_text(value)
        code = text if isnan(value) else key
        if key in self.apart:
            key, code = fold(text), text
        if key not in self._by_key:
            self._by_key[key] = len(self.choices)
            self.choices.append(Choice(key, code, value))
        return self._by_key[key]

    def label(self, at: int, label: str) -> None:
        if label and label not in (choice := self.choices[at]).labels:
            choice.labels += (label,)

    def describe(self, options: Iterable[Option], variables: Iterable[Variable]) -> None:
        """The structure's spelling and display text come before the file's."""
        labelled = {fold(label): code for v in variables for code, label in v.value_labels.items()}
        codes = {code_key(code) for code in labelled.values()}
        for option in options:
            # The structure of a labelled file may list labels where it would list codes.
            text = option.text
            at = self.add(text if code_key(text) in codes else labelled.get(fold(text), text))
            self.choices[at].option = self.choices[at].option or option
            self.label(at, option.display)
        for variable in variables:
            for code, label in variable.value_labels.items():
                self.label(at := self.add(code), label)
                self.choices[at].missing |= code in variable.missing_labels

    def add_answers(self, variable: Variable, is_alone: bool) -> Part:
        values, choices = variable.values, np.zeros(len(variable.values), np.intp)
        anchors = {} if any(choice.option for choice in self.choices) else scale_anchors(variable)
        plain, described = np.zeros(len(values), dtype=bool), len(self.choices)
        if is_alone and len(values) > _MOST_LISTED and not self.apart:
            known = [*(choice.value for choice in self.choices), *map(float, anchors.values())]
            plain = (np.abs(values) < EXACT_BELOW) & ~variable.missing & ~np.isin(values, known)
        texts = variable.texts.filter(~plain).to_pylist() if plain.any() else variable.answers
        for answer, text in zip(np.flatnonzero(~plain).tolist(), texts, strict=True):
            at = choices[answer] = self.add(anchors.get(text, text), float(values[answer]))
            self._given(at, variable.missing[answer])
            if text in anchors:
                self.label(at, text)
        if len(self.choices) - described < len(texts):
            self._respell(variable, choices, described)
        if plain.any():
            self.numbers, positions = np.unique(values[plain], return_inverse=True)
            choices[plain] = len(self.choices) + positions
        return Part(variable, np.arange(len(values)), choices)

    def add_lists(self, variable: Variable, separator: str) -> Part:
        known = {fold(text) for choice in self.choices for text in (choice.code, *choice.labels)}
        pairs = [
            (answer, self.add(item))
            for answer, text in enumerate(variable.answers)
            for item in _split(text, separator, known)
        ]
        for answer, at in pairs:
            self._given(at, variable.missing[answer])
        return Part(variable, *np.array(pairs, np.intp).reshape(-1, 2).T)

    def _respell(self, variable: Variable, choices: Ints, first: int) -> None:
        """Show the commonest spelling of each text, so that one stray `male` names no column."""
        words = np.flatnonzero(np.isnan(variable.values) & (choices >= first))
        for answer in words[np.argsort(-variable.counts[words], kind="stable")][::-1]:
            if isnan((choice := self.choices[choices[answer]]).value):
                choice.code = variable.answers[answer]

    def _given(self, at: int, missing: bool) -> None:
        self.choices[at].occurs = True
        self.choices[at].missing |= bool(missing)


def coded_question(
    name: str,
    variables: Sequence[Variable],
    info: QuestionInfo | None,
    wording: str,
    separator: str,
) -> Question:
    """A question whose cells hold answers: one, or several with `separator` between them."""
    options = info.options if info else ()
    remarks = []
    if not separator and len(variables) == 1 and (separator := evident_separator(variables[0])):
        remarks.append((
            f"{name} holds lists of codes, so it was read as a multi-mention question.",
            f"Set Multi_Separator to {separator} to confirm this.",
        ))  # fmt: skip
    catalogue = _Catalogue(set() if separator else _kept_apart(variables, options))
    catalogue.describe(options, variables)
    if separator:
        parts = [catalogue.add_lists(variable, separator) for variable in variables]
    else:
        parts = [catalogue.add_answers(variable, len(variables) == 1) for variable in variables]
    if catalogue.apart:
        apart = (c.code for c in catalogue.choices if code_key(c.code) in catalogue.apart)
        remarks.append((
            f"{name} holds text, so {listing(apart)} are different codes.",
            "If they are one answer, list each spelling or mend the data.",
        ))  # fmt: skip
    choices = Choices(catalogue.choices, catalogue.numbers)
    multi = bool(separator) or len(variables) > 1
    return Question(name, wording, choices, parts, multi, separator=separator, remarks=remarks)


def _kept_apart(variables: Sequence[Variable], options: Sequence[Option]) -> set[str]:
    """The numbers that the question has in more than one spelling as text."""
    spellings = {option.text for option in options}
    for variable in variables:
        spellings.update(variable.value_labels)
    apart = _respelt(spellings)
    if any(variable.is_text or variable.share_of_words >= 0.5 for variable in variables):
        apart |= _respelt({answer for variable in variables for answer in variable.answers})
    return apart


def _respelt(texts: set[str]) -> set[str]:
    keys = Counter(code_key(text) for text in texts if NUMBER.fullmatch(text))
    return {key for key, count in keys.items() if count > 1}


def evident_separator(variable: Variable) -> str:
    """`1,2,3` or `1;2` among plain codes can only be a list; so can `101,102` beside `101`."""
    if variable.value_labels or not matches(variable.texts, "[0-9] *[,;|] *[0-9]").any():
        return ""
    lists = [text for text in variable.answers if listed_codes(text)]
    codes = {text for text in variable.answers if text.isdigit()}
    signs = {sign for text in lists for sign in re.findall("[,;|]", text) or " "}
    if len(signs) != 1 or len(lists) + len(codes) < len(variable.answers):
        return ""
    pieces = [piece for text in lists for piece in text.split(",")]
    are_hundreds = all(len(piece) == 3 and piece[0] != "0" for piece in (*pieces, *codes))
    if are_hundreds and 2 * sum(piece in codes for piece in pieces) >= len(pieces):
        return ","
    return signs.pop() if np.isnan(variable.values).any() and not variable.doubtful else ""


def _split(text: str, separator: str, known: set[str]) -> list[str]:
    """A known answer stays whole though it holds the separator."""
    pieces, items = text.split(separator), []
    while pieces:
        reach = range(min(len(pieces), 8), 1, -1) if known else ()
        size = next((n for n in reach if fold(separator.join(pieces[:n])) in known), 1)
        items.append(separator.join(pieces[:size]).strip())
        del pieces[:size]
    return [item for item in dict.fromkeys(items) if item]


def scale_anchors(variable: Variable) -> dict[str, str]:
    """The codes of labelled scale points, if the column is a scale."""
    is_word = np.isnan(variable.values)
    if variable.value_labels or not 0 < is_word.sum() < 30:
        return {}
    found = {
        word: match[1]
        for word in variable.texts.filter(is_word).to_pylist()
        for pattern in _ANCHORS
        if (match := pattern.fullmatch(word)) and not _DAY_AND_MONTH.fullmatch(word)
    }
    is_scale = not is_word.all() or len(found) == is_word.sum()
    return found if is_scale and len(set(found.values())) == len(found) else {}
