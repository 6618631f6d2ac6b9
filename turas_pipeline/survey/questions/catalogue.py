"""Building a question from its columns, their labels and the structure file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import isnan, nan

import numpy as np

from turas_pipeline.config.study import Option, QuestionInfo
from turas_pipeline.readers.amounts import read_amounts
from turas_pipeline.readers.spelling import (
    EXACT_BELOW,
    NUMBER,
    code_key,
    fold,
    listing,
    number_text,
)
from turas_pipeline.readers.table import Variable
from turas_pipeline.survey.questions.anchors import scale_anchors
from turas_pipeline.survey.questions.choices import Choice, Choices, Part
from turas_pipeline.survey.questions.lists import evident_separator, pairs_of_points, split_lists
from turas_pipeline.survey.questions.question import Question
from turas_stats._types import Ints

_MOST_LISTED = 200

Remark = tuple[str, str]  # a doubt and its advice


class _Catalogue:
    def __init__(self, apart: set[str]) -> None:
        self.apart = apart  # numbers whose spellings are different codes
        self.choices: list[Choice] = []
        self.numbers = np.zeros(0)
        self.guessed: dict[str, str] = {}  # the codes given to ends that name no number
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
        (values, unit), choices = read_amounts(variable), np.zeros(len(variable.values), np.intp)
        anchors = scale_anchors(variable)
        # An answer that the questionnaire lists in its own words is scored there.
        anchors = {text: code for text, code in anchors.items() if fold(text) not in self._by_key}
        self.guessed |= {text: code for text, code in anchors.items() if code not in text}
        if unit and any(choice.option and isnan(choice.value) for choice in self.choices):
            listed = [fold(text) in self._by_key for text in variable.answers]
            values = np.where(listed, variable.values, values)
        plain, described = np.zeros(len(values), dtype=bool), len(self.choices)
        if is_alone and len(values) > _MOST_LISTED and not self.apart:
            known = [*(choice.value for choice in self.choices), *map(float, anchors.values())]
            plain = (np.abs(values) < EXACT_BELOW) & ~variable.missing & ~np.isin(values, known)
        texts = variable.texts.filter(~plain).to_pylist() if plain.any() else variable.answers
        for answer, text in zip(np.flatnonzero(~plain).tolist(), texts, strict=True):
            at = choices[answer] = self.add(anchors.get(text, text), float(values[answer]))
            self._given(at, variable.missing[answer])
            if text in anchors or (
                unit and isnan(variable.values[answer]) != isnan(values[answer])
            ):
                self.label(at, text)
        if len(self.choices) - described < len(texts):
            self._respell(variable, choices, described)
        if plain.any():
            self.numbers, positions = np.unique(values[plain], return_inverse=True)
            choices[plain] = len(self.choices) + positions
        return Part(variable, np.arange(len(values)), choices)

    def add_lists(self, variable: Variable, separator: str) -> Part:
        known = {fold(text) for choice in self.choices for text in (choice.code, *choice.labels)}
        cells = split_lists(variable, separator, known)
        pairs = [(answer, self.add(item)) for answer, items in enumerate(cells) for item in items]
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
    as_written: bool = False,
) -> Question:
    """A question whose cells hold answers: one, or several with `separator` between them.

    `as_written` looks for no lists in the cells.
    """
    options = [option for option in (info.options if info else ()) if not option.is_band]
    bands = tuple(option for option in (info.options if info else ()) if option.is_band)
    remarks: list[Remark] = []
    if not (separator or as_written) and len(variables) == 1:
        separator = _found_separator(name, variables[0], options, remarks)
        if not separator:
            variables = [_without_double_ticks(name, variables[0], remarks)]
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
    if catalogue.guessed:
        ends = " and ".join(f"{text!r} as {code}" for text, code in catalogue.guessed.items())
        remarks.append((
            f"The ends of the scale of {name} have no number, so it was read with {ends}.",
            "If the questionnaire numbers them otherwise, give each an OptionValue in Options.",
        ))  # fmt: skip
    choices = Choices(catalogue.choices, catalogue.numbers)
    multi = bool(separator) or len(variables) > 1
    return Question(
        name, wording, choices, parts, multi, False, separator, remarks, bands, as_written
    )


def _found_separator(
    name: str, variable: Variable, options: Sequence[Option], remarks: list[Remark]
) -> str:
    listed = {fold(option.text) for option in options}
    if listed and listed.issuperset(map(fold, variable.answers)):
        return ""
    if separator := evident_separator(variable):
        remarks.append((
            f"{name} holds lists of answers, so it was read as a multi-mention question.",
            f"Set Multi_Separator to {separator.strip() or 'space'} to confirm this.",
        ))  # fmt: skip
    return separator


def _without_double_ticks(name: str, variable: Variable, remarks: list[Remark]) -> Variable:
    """Where nothing shows the file's decimal mark, 1,5 stays a number and gets a remark."""
    if variable.decimal_mark == "," or not (pairs := pairs_of_points(variable)).any():
        return variable
    if not (pairs := pairs & ~variable.missing).any():
        return variable
    count, shown = variable.counts[pairs].sum(), listing(variable.texts.filter(pairs).to_pylist())
    if not variable.decimal_mark:
        remarks.append((
            f"{name} holds whole numbers, but {count:,} of its answers ({shown}) were read as "
            "decimals. They may be two boxes ticked.",
            "If so, set Data_Decimal to a point, which leaves them out. If not, set it to a comma.",
        ))  # fmt: skip
        return variable
    remarks.append((
        f"{name} has two boxes ticked in {count:,} of its answers ({shown}), which were left out.",
        "If it takes several answers, set Multi_Separator. If these are decimals, set "
        "Data_Decimal to a comma.",
    ))  # fmt: skip
    values = np.where(pairs, nan, variable.values)
    return replace(variable, missing=variable.missing | pairs, values=values)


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
