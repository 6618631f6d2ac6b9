"""Who a filter selects. As in R, a comparison with a blank is neither true nor false."""

import operator
from functools import reduce
from math import nan
from typing import NamedTuple

import numpy as np

from turas_pipeline.config.study import Row
from turas_pipeline.config.syntax import filter_tree as tree
from turas_pipeline.config.syntax.filter_syntax import FilterSyntaxError, parse_filter
from turas_pipeline.errors import InputError, Notice
from turas_pipeline.readers.dates import AmbiguousDatesError, date_number, date_numbers
from turas_pipeline.readers.spelling import NUMBER, fold, listing, number_text
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import CodeError, by_code, unknown_notices
from turas_pipeline.survey.respondents import Respondents
from turas_stats._types import Bools, Floats

ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class _Truth(NamedTuple):
    true: Bools
    false: Bools


def parsed(text: str, row: Row, cell: str) -> tree.Filter:
    try:
        return parse_filter(text)
    except FilterSyntaxError as error:
        raise InputError(row.origin.fault(cell, str(error), "Correct the filter.")) from None


def apply_filter(people: Respondents, text: str, row: Row, cell: str) -> tuple[Bools, list[Notice]]:
    notices: list[Notice] = []
    try:
        return selected(people, parsed(text, row, cell), notices), notices
    except CodeError as error:
        raise InputError(row.origin.fault(cell, *error.args)) from None


def selected(people: Respondents, condition: tree.Filter, notices: list[Notice]) -> Bools:
    """Those for whom the condition is true. Raises CodeError."""
    return _Evaluation(people, notices).truth(condition).true


class _Evaluation:
    def __init__(self, people: Respondents, notices: list[Notice]) -> None:
        self.people, self.notices = people, notices

    def truth(self, node: tree.Filter) -> _Truth:
        everyone = np.ones(len(self.people), dtype=bool)
        match node:
            case tree.Value(value):
                return _Truth(everyone & (value is True), everyone & (value is False))
            case tree.Not(operand):
                inner = self.truth(operand)
                return _Truth(inner.false, inner.true)
            case tree.Joined(sign, operands):
                return reduce(_both if sign == "&" else _either, map(self.truth, operands))
            case tree.Name(name):
                return self.flag(self.people.question(name))
            case tree.Compare(sign, left, tree.Name(other)):
                return self.between(
                    sign, self.people.question(left.name), self.people.question(other)
                )
            case tree.Compare(sign, left, tree.Value(value)):
                return self.against(sign, self.people.question(left.name), value)
            case tree.IsNa(variable):
                found = ~self.people.question(variable.name).answered()
            case tree.IsIn(variable, items):
                question = self.people.question(variable.name)
                found = question.any_of(self.equal(question, items))
                if tree.Value(None) in items:
                    found |= ~question.answered()
            case tree.Grepl(_, variable):
                question = self.people.question(variable.name)
                hits = np.array(node.search([choice.code for choice in question.choices]), bool)
                if not hits.any():
                    hits = np.array(node.search([c.title for c in question.choices]), bool)
                found = question.any_of(hits & ~question.missing)
        return _Truth(found, ~found)

    def equal(
        self, question: Question, items: tuple[tree.Value | tree.Span, ...], quiet: bool = False
    ) -> Bools:
        """The choices that are any of the items; a declared missing value equals nothing."""
        chosen, unknown = question.mask([]), []
        for item in items:
            if isinstance(item, tree.Span):
                values = question.values
                hits = (item.low <= values) & (values <= item.high) & (values % 1 == 0)
                text = f"{number_text(item.low)}:{number_text(item.high)}"
            elif item.value is None or item.value == "":
                continue
            else:
                text = number_text(item.value) if isinstance(item.value, float) else str(item.value)
                positions = by_code(question, text) or question.by_label.get(fold(text), [])
                hits = question.mask(positions)
                if not isinstance(item.value, str):
                    hits = (question.values == item.value) | (hits & np.isnan(question.values))
            chosen |= hits
            if not (quiet or (hits & ~question.missing).any()):
                unknown.append(text)
        self.notices += unknown_notices(question, unknown, "A filter")
        return chosen & ~question.missing

    def against(self, sign: str, question: Question, value: tree.Constant) -> _Truth:
        if value is None:
            return self.truth(tree.Value(None))
        if sign in ORDERINGS:
            values, limit = self.ordered(question, value)
            chosen = ORDERINGS[sign](values, limit)
            true = question.any_of(chosen)
            return _Truth(true, question.any_of(~np.isnan(values)) & ~true)
        # That nobody gave the 99 of Q1 != 99 is usual.
        quiet = sign == "!=" and not isinstance(value, str)
        true = question.any_of(self.equal(question, (tree.Value(value),), quiet))
        false = question.answered() & ~true
        return _Truth(true, false) if sign == "==" else _Truth(false, true)

    def ordered(self, question: Question, limit: float | str) -> tuple[Floats, float]:
        if not isinstance(limit, str) or NUMBER.fullmatch(limit.strip()):
            return self.numbers(question), float(limit)
        if np.isnan(day := date_number(limit, None)):
            raise CodeError(
                f"The filter ranks {question.name} against the text {limit!r}.",
                "Use < and > with numbers, or dates written as 2025-01-31. List text with %in%.",
            )
        days = _days(question)
        # A limit without a time of day stands for the whole day.
        return days if ":" in limit else np.floor(days), day

    def numbers(self, question: Question) -> Floats:
        values = np.where(question.missing, nan, question.values)
        occurs = question.where(lambda choice: choice.occurs and not choice.missing)
        words = list(question.codes(occurs & np.isnan(values)))
        if question.variable.doubtful or (words and np.isnan(values).all()):
            raise CodeError(
                f"The filter needs numbers, but {question.name} holds {listing(words)}.",
                "Set Data_Decimal."
                if question.variable.doubtful
                else "List them with %in% c(...).",
            )
        if words:
            message = f"A filter on the size of {question.name} leaves out {listing(words)}."
            advice = "If these answers belong in the base, add them with | and %in%."
            self.notices.append(Notice("High", "Filter", message, advice))
        return values

    def flag(self, question: Question) -> _Truth:
        if question.where(lambda choice: choice.key in ("true", "false")).all():
            return self.against("==", question, True)
        values = self.numbers(question)
        return _Truth(question.any_of(np.abs(values) > 0), question.any_of(values == 0))

    def between(self, sign: str, left: Question, right: Question) -> _Truth:
        if left.multi or right.multi:
            raise CodeError("A filter cannot compare multi-mention questions.", "Name a column.")
        if sign in ORDERINGS:
            first, second = (side.spread(self.numbers(side)) for side in (left, right))
            true = ORDERINGS[sign](first, second)
            return _Truth(true, ~np.isnan(first + second) & ~true)
        twins = np.array([left.find(choice.key) for choice in right.choices], float)
        same = left.positions() == right.spread(twins)
        known = left.answered() & right.answered()
        true = same if sign == "==" else ~same
        return _Truth(known & true, known & ~true)


def _days(question: Question) -> Floats:
    """Each choice's date. The column as a whole shows whether the day or the month comes first."""
    given = question.where(lambda choice: choice.occurs) & ~question.missing & ~question.nulls
    days, remedy = np.full(len(given), nan), "Write the data's dates as 2025-01-31."
    try:
        days[given] = date_numbers(list(question.codes(given)))
    except AmbiguousDatesError as error:
        problem = f"{question.name} holds {error.args[0]!r}, whose day and month could be swapped."
        raise CodeError(problem, remedy) from None
    if others := listing(question.codes(given & np.isnan(days))):
        raise CodeError(f"The filter needs dates, but {question.name} holds {others}.", remedy)
    return days


def _both(first: _Truth, second: _Truth) -> _Truth:
    return _Truth(first.true & second.true, first.false | second.false)


def _either(first: _Truth, second: _Truth) -> _Truth:
    return _Truth(first.true | second.true, first.false & second.false)
