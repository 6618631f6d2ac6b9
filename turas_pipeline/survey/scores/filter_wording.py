"""A filter said in the questionnaire's wording and labels, for a table's base or a title."""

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


def filter_wording(people: Respondents, text: str) -> str:
    """Such as `Gender is Female and Age is at least 18`, for a filter that has been applied."""
    return _Wording(people).said(parse_filter(text), negated=False)


def answers_wording(question: Question, titles: list[str], negated: bool = False) -> str:
    """Such as `Region is North or South`."""
    if question.multi:
        verb = "does not include" if negated else "includes"
    else:
        verb = "is not" if negated else "is"
    return f"{_subject(question)} {verb} {_either(titles)}"


class _Wording:
    def __init__(self, people: Respondents) -> None:
        self.question = people.question

    def said(self, node: tree.Filter, negated: bool, within: str = "") -> str:
        """A negation is carried down to the comparisons, where it reads best."""
        match node:
            case tree.Not(operand):
                return self.said(operand, not negated, within)
            case tree.Joined(sign, operands):
                word = "and" if (sign == "&") != negated else "or"
                text = f" {word} ".join(self.said(each, negated, word) for each in operands)
                return f"({text})" if within not in ("", word) else text
            case tree.Value(value):
                return "everyone" if value is (not negated) else "nobody"
            case tree.Name(name):
                return self.flag(self.question(name), negated)
            case tree.Compare(sign, left, right):
                return self.comparison(_OPPOSITES[sign] if negated else sign, left, right)
            case tree.IsNa(variable):
                verb = "was answered" if negated else "was not answered"
                return f"{_subject(self.question(variable.name))} {verb}"
            case tree.IsIn(variable, items):
                question = self.question(variable.name)
                titles = [title for item in items for title in _titles(question, item)]
                return answers_wording(question, titles, negated)
            case tree.Grepl(pattern, variable):
                verb = "does not contain" if negated else "contains"
                return f"{_subject(self.question(variable.name))} {verb} “{pattern}”"

    def flag(self, question: Question, negated: bool) -> str:
        chosen = (question.values == 0) if negated else (np.abs(question.values) > 0)
        if titles := _labels(question, chosen):
            return answers_wording(question, titles)
        return f"{_subject(question)} {'does not apply' if negated else 'applies'}"

    def comparison(self, sign: str, left: tree.Name, right: tree.Name | tree.Value) -> str:
        question = self.question(left.name)
        subject = _subject(question)
        if isinstance(right, tree.Name):
            return f"{subject} {_SIGNS[sign]} {_subject(self.question(right.name))}"
        if sign not in ORDERINGS:
            return answers_wording(question, _titles(question, right), sign == "!=")
        if not isinstance(right.value, float):
            is_date = "-" in str(right.value)[1:]
            return f"{subject} {(_DATE_SIGNS if is_date else _SIGNS)[sign]} {right.value}"
        if titles := _labels(question, ORDERINGS[sign](question.values, right.value)):
            return answers_wording(question, titles)
        limit, (title,) = number_text(right.value), _titles(question, right)
        return f"{subject} {_SIGNS[sign]} {title if limit in title else f'{limit} ({title})'}"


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
