"""Building a question from its columns, their labels and the structure file."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from math import isnan, nan

import numpy as np

from turas_pipeline.config.study import Option, QuestionInfo
from turas_pipeline.survey.question import Choice, Part, Question
from turas_pipeline.survey.spelling import NUMBER, code_key, fold, listing, number_text
from turas_pipeline.survey.table import Variable

_LIST_OF_CODES = re.compile(r"[0-9]+ *([,;|]) *[0-9]+(?: *\1 *[0-9]+)*")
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
        self._by_key: dict[str, int] = {}

    def add(self, text: str, value: float | None = None) -> int:
        """The position of the choice that is spelt so, new or not."""
        if value is None or isnan(value) or abs(value) >= 1e15:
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
    if not separator and len(variables) == 1 and (separator := _evident_separator(variables[0])):
        remarks.append((
            f"{name} holds lists of codes, so it was read as a multi-mention question.",
            f"Set Multi_Separator to {separator} to confirm this.",
        ))  # fmt: skip
    catalogue = _Catalogue(set() if separator else _kept_apart(variables, options))
    catalogue.describe(options, variables)
    known = {fold(text) for choice in catalogue.choices for text in (choice.code, *choice.labels)}
    parts = []
    for variable in variables:
        anchors = {} if separator or options else _anchors(variable)
        answers, choices = [], []
        cells = zip(
            variable.answers, variable.values.tolist(), variable.counts.tolist(), strict=True
        )
        for answer, (text, value, count) in enumerate(cells):
            if separator:
                found = [catalogue.add(item) for item in _split(text, separator, known)]
            elif text in anchors:
                found = [catalogue.add(anchors[text])]
                catalogue.label(found[0], text)
            else:
                found = [catalogue.add(text, value)]
            for at in found:
                answers.append(answer)
                choices.append(at)
                catalogue.choices[at].count += count
        part = Part(variable, np.array(answers, np.intp), np.array(choices, np.intp))
        for at in part.choices[variable.missing[part.answers]]:
            catalogue.choices[at].missing = True
        parts.append(part)
    if catalogue.apart:
        apart = (c.code for c in catalogue.choices if code_key(c.code) in catalogue.apart)
        remarks.append((
            f"{name} holds text, so {listing(apart)} are different codes.",
            "If they are one answer, list each spelling or mend the data.",
        ))  # fmt: skip
    multi = bool(separator) or len(variables) > 1
    return Question(
        name, wording, catalogue.choices, parts, multi, separator=separator, remarks=remarks
    )


def _kept_apart(variables: Sequence[Variable], options: Sequence[Option]) -> set[str]:
    """The numbers that the question has in more than one spelling as text."""
    spellings = {option.text for option in options}
    for variable in variables:
        spellings.update(variable.value_labels)
    apart = _respelt(spellings)
    words = sum(int(v.counts[np.isnan(v.values)].sum()) for v in variables)
    if any(v.is_text for v in variables) or 2 * words >= sum(v.counts.sum() for v in variables):
        apart |= _respelt({answer for variable in variables for answer in variable.answers})
    return apart


def _respelt(texts: set[str]) -> set[str]:
    keys = Counter(code_key(text) for text in texts if NUMBER.fullmatch(text))
    return {key for key, count in keys.items() if count > 1}


def _evident_separator(variable: Variable) -> str:
    """`1,2,3` or `1;2` among plain codes can only be a list."""
    words = [variable.answers[at] for at in np.flatnonzero(np.isnan(variable.values))]
    found = [_LIST_OF_CODES.fullmatch(word) for word in words]
    signs = {match[1] for match in found if match}
    if len(signs) == 1 and all(found) and not variable.doubtful:
        pattern = re.compile(r"[0-9 ,;|]+")
        return signs.pop() if all(map(pattern.fullmatch, variable.answers)) else ""
    return ""


def _split(text: str, separator: str, known: set[str]) -> list[str]:
    """A known answer stays whole though it holds the separator."""
    pieces, items = text.split(separator), []
    while pieces:
        reach = range(min(len(pieces), 8), 1, -1) if known else ()
        size = next((n for n in reach if fold(separator.join(pieces[:n])) in known), 1)
        items.append(separator.join(pieces[:size]).strip())
        del pieces[:size]
    return [item for item in dict.fromkeys(items) if item]


def _anchors(variable: Variable) -> dict[str, str]:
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
