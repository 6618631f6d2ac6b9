"""Each respondent's value of a formula. NaN is a blank."""

from collections.abc import Iterable

import numpy as np

from turas_pipeline.config.syntax import formula_syntax as syntax
from turas_pipeline.config.syntax.filter_tree import Name
from turas_pipeline.errors import Notice
from turas_pipeline.readers.spelling import listing
from turas_pipeline.survey.filters import selected
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import CodeError
from turas_pipeline.survey.respondents import Respondents
from turas_stats._types import Bools, Floats

_OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
# Each of these takes the other side where one is blank.
_COMBINATIONS = {"min": np.fmin, "max": np.fmax}


class Calculation:
    """Works out a formula for the respondents `inside`. Raises CodeError."""

    def __init__(self, people: Respondents, inside: Bools) -> None:
        self.people, self.inside = people, inside
        self.divided_by_zero = np.zeros(int(inside.sum()), dtype=bool)
        self.notices: list[Notice] = []

    def value(self, formula: syntax.Formula) -> Floats:
        match formula:
            case Name(name):
                return self._numbers(self.people.question(name))
            case syntax.Arithmetic(first, steps):
                result = self.value(first)
                for sign, operand in steps:
                    result = self._operate(sign, result, self.value(operand))
                return result
            case syntax.Aggregate(function, operands):
                return self._aggregate(function, map(self.value, operands))
            case syntax.ConditionCount(conditions):
                met = np.zeros(len(self.people))
                for condition in conditions:
                    met += selected(self.people, condition, self.notices)
                return met[self.inside]
        return np.full(len(self.divided_by_zero), formula)

    def _operate(self, sign: str, left: Floats, right: Floats) -> Floats:
        if sign == "/":
            self.divided_by_zero |= (right == 0) & ~np.isnan(left)
            right = np.where(right == 0, np.nan, right)
        with np.errstate(over="ignore"):
            result: Floats = _OPERATIONS[sign](left, right)
        if np.isinf(result).any():
            raise CodeError("The formula gives a number too large to hold.", "Check its numbers.")
        return result

    def _aggregate(self, function: str, operands: Iterable[Floats]) -> Floats:
        result, answers = np.full(len(self.divided_by_zero), np.nan), 0
        for values in operands:
            answers = answers + ~np.isnan(values)  # type: ignore[assignment]
            if function in _COMBINATIONS:
                result = _COMBINATIONS[function](result, values)
            else:
                result = self._operate("+", np.nan_to_num(result), np.nan_to_num(values))
        result = np.where(answers, result, np.nan)
        return result / np.maximum(answers, 1) if function == "mean" else result

    def _numbers(self, question: Question) -> Floats:
        """An answer counts as it would in a mean."""
        if question.multi:
            raise CodeError(
                f"{question.name} is a multi-mention question, so it has no one value.",
                f"Count its answers with count({question.name} == 1, {question.name} == 2).",
            )
        if doubtful := question.variable.doubtful:
            problem = f"{question.name} holds {doubtful!r}, whose mark could be a decimal mark."
            raise CodeError(problem, "Set Data_Decimal.")
        scores = question.scores
        skipped = question.no_answer
        used = question.given_by(self.inside & question.filled()) & ~skipped
        if words := listing(question.codes(used & np.isnan(scores))):
            raise CodeError(
                f"The formula needs numbers, but {question.name} holds {words}.",
                "Give the answer an OptionValue on the Options sheet. If it means no answer, "
                "list it in Missing_Values.",
            )
        return question.spread(np.where(skipped, np.nan, scores))[self.inside]
