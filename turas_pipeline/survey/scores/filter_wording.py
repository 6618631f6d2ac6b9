"""A filter said in the questionnaire's wording and labels, for a table's base or a title."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from turas_pipeline.config.syntax import filter_tree as tree
from turas_pipeline.config.syntax.filter_syntax import parse_filter
from turas_pipeline.readers.spelling import number_text
from turas_pipeline.survey.filters import ORDERINGS
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import by_code
from turas_pipeline.survey.respondents import Respondents

_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_SIGNS = {
    "==": "is the same as",
    "!=": "differs from",
    "<": "is under",
    "<=": "is at most",
    ">": "is over",
    ">=": "is at least",
}
_DATE_SIGNS = {"<": "is before", "<=": "is on or before", ">": "is after", ">=": "is on or after"}
_MOST_LABELS = 4  # a longer run of labelled answers is given by its end
_MOST_BARE_WORDS = 3  # a longer wording needs quotes to stand apart from the sentence


class FilterPhrase(NamedTuple):
    """A condition in words. One on long wordings alone also has a `deed`, which reads better."""

    clause: str  # Gender is Female
    deed: str = ""  # answered Yes to “Have you been to the shop?”
    joiner: str = ""  # the word between its parts, if it has any

    @property
    def text(self) -> str:
        return f"those who {self.deed}" if self.deed else self.clause


def filter_wording(people: Respondents, text: str) -> str:
    """Such as `Gender is Female and Age is at least 18`, for a filter that has been applied."""
    return filter_phrase(people, text).text


def filter_phrase(people: Respondents, text: str) -> FilterPhrase:
    return _Wording(people).said(parse_filter(text), negated=False)


def answers_phrase(question: Question, titles: list[str], negated: bool = False) -> FilterPhrase:
    """Such as `Region is North or South`."""
    either = _either(titles)
    if question.multi:
        verb, deed = ("does not include", "did not choose") if negated else ("includes", "chose")
        return _about(question, f"{verb} {either}", f"{deed} {either} at")
    verb, deed = ("is not", "did not answer") if negated else ("is", "answered")
    return _about(question, f"{verb} {either}", f"{deed} {either} to")


def joined(phrases: Iterable[FilterPhrase], word: str = "and") -> FilterPhrase:
    parts = list(dict.fromkeys(phrases))
    if len(parts) == 1:
        return parts[0]
    shapes = ["{}" if part.joiner in ("", word) else "({})" for part in parts]
    clause, deed = (
        f" {word} ".join(map(str.format, shapes, texts))
        for texts in ([part.clause for part in parts], [part.deed for part in parts])
    )
    return FilterPhrase(clause, deed if all(part.deed for part in parts) else "", word)


class _Wording:
    def __init__(self, people: Respondents) -> None:
        self.question = people.question

    def said(self, node: tree.Filter, negated: bool) -> FilterPhrase:
        """A negation is carried down to the comparisons, where it reads best."""
        match node:
            case tree.Not(operand):
                return self.said(operand, not negated)
            case tree.Joined(sign, operands):
                word = "and" if (sign == "&") != negated else "or"
                return joined((self.said(each, negated) for each in operands), word)
            case tree.Value(value):
                return FilterPhrase("everyone" if value is (not negated) else "nobody")
            case tree.Name(name):
                return self.flag(self.question(name), negated)
            case tree.Compare(sign, left, right):
                return self.comparison(_OPPOSITES[sign] if negated else sign, left, right)
            case tree.IsNa(variable) if negated:
                return _about(self.question(variable.name), "was answered", "answered")
            case tree.IsNa(variable):
                return _about(self.question(variable.name), "was not answered", "did not answer")
            case tree.IsIn(variable, items):
                question = self.question(variable.name)
                titles = [title for item in items for title in _titles(question, item)]
                return answers_phrase(question, titles, negated)
            case tree.Grepl():
                return self.search(node, negated)

    def search(self, node: tree.Grepl, negated: bool) -> FilterPhrase:
        question, pattern = self.question(node.variable.name), node.pattern
        found = node.search([choice.code for choice in question.choices])
        whole = by_code(question, pattern.strip("^$"))
        if whole and np.flatnonzero(found).tolist() == whole:
            return answers_phrase(question, [question.title(whole[0])], negated)
        verb, deed = ("does not contain", "did not say") if negated else ("contains", "said")
        return _about(question, f"{verb} “{pattern}”", f"{deed} “{pattern}” at")

    def flag(self, question: Question, negated: bool) -> FilterPhrase:
        chosen = (question.values == 0) if negated else (np.abs(question.values) > 0)
        if titles := _labels(question, chosen):
            return answers_phrase(question, titles)
        return _about(question, "does not apply" if negated else "applies")

    def comparison(self, sign: str, left: tree.Name, right: tree.Name | tree.Value) -> FilterPhrase:
        question = self.question(left.name)
        if isinstance(right, tree.Name):
            return _about(question, f"{_SIGNS[sign]} {_subject(self.question(right.name))}")
        if sign not in ORDERINGS:
            return answers_phrase(question, _titles(question, right), sign == "!=")
        if not isinstance(right.value, float):
            is_date = "-" in str(right.value)[1:]
            return _about(question, f"{(_DATE_SIGNS if is_date else _SIGNS)[sign]} {right.value}")
        if titles := _labels(question, ORDERINGS[sign](question.values, right.value)):
            return answers_phrase(question, titles)
        limit, (title,) = number_text(right.value), _titles(question, right)
        said = f"{_SIGNS[sign]} {title if limit in title else f'{limit} ({title})'}"
        return _about(question, said, f"answered {said.removeprefix('is ')} to")


def _about(question: Question, predicate: str, deed: str = "") -> FilterPhrase:
    subject = _subject(question)
    is_long = subject.startswith("“")
    return FilterPhrase(f"{subject} {predicate}", f"{deed} {subject}" if deed and is_long else "")


def _subject(question: Question) -> str:
    wording = " ".join(question.wording.split()) or question.name
    is_bare = len(wording.split()) <= _MOST_BARE_WORDS and wording[-1] not in "?:.…"
    return wording if is_bare else f"“{wording}”"


def _titles(question: Question, item: tree.Value | tree.Span) -> list[str]:
    if isinstance(item, tree.Span):
        inside = (item.low <= question.values) & (question.values <= item.high)
        return _labels(question, inside) or [f"{number_text(item.low)} to {number_text(item.high)}"]
    if item.value is None or item.value == "":
        return ["blank"]
    text = number_text(item.value) if isinstance(item.value, float) else str(item.value)
    return [question.title(at) for at in by_code(question, text)] or [text]


def _labels(question: Question, chosen: np.ndarray) -> list[str]:
    """The labels of these answers, if they are few and each has one."""
    positions = np.flatnonzero(chosen & ~question.missing).tolist()
    if len(positions) > _MOST_LABELS or not all(question.choices[at].labels for at in positions):
        return []
    return [question.title(at) for at in sorted(positions, key=question.values.__getitem__)]


def _either(titles: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(titles[:-1]), titles[-1])))
