"""A parser for the formulas of derived variables. A formula is never run as code."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from turas_pipeline.config.syntax.filter_syntax import FilterParser, FilterSyntaxError
from turas_pipeline.config.syntax.filter_tree import Filter, Name, variables_of

AGGREGATES = ("mean", "sum", "min", "max")


class FormulaSyntaxError(FilterSyntaxError):
    """A formula that cannot be parsed."""


@dataclass(frozen=True)
class Arithmetic:
    """Worked from left to right. It is flat, so that a long sum is not a deep tree."""

    first: "Formula"
    steps: tuple[tuple[str, "Formula"], ...]  # each is one of + - * / and its operand


@dataclass(frozen=True)
class Aggregate:
    function: str
    operands: tuple["Formula", ...]


@dataclass(frozen=True)
class ConditionCount:
    conditions: tuple[Filter, ...]


Formula = float | Name | Arithmetic | Aggregate | ConditionCount


def parse_formula(text: str) -> Formula:
    """Parse with the usual precedence. As in Excel, a formula may start with an equals sign.

    >>> formula_variables(parse_formula("(mean(q1, `Q 2`) - 1) * 25 + count(q3 == 1, q1 > 2)"))
    ['q1', 'Q 2', 'q3']
    """
    try:
        parser = _FormulaParser(text)
        parser.take("=")
        parsed = parser.terms()
        if parser.next.kind != "end":
            raise parser.unexpected("one of + - * /")
    except FilterSyntaxError as error:
        raise FormulaSyntaxError(str(error)) from None
    return parsed


def formula_variables(formula: Formula) -> list[str]:
    """The names that a formula uses, in order of appearance."""
    match formula:
        case Name(name):
            found = [[name]]
        case Arithmetic(first, steps):
            found = [formula_variables(first), *(formula_variables(each) for _, each in steps)]
        case Aggregate(_, operands):
            found = [formula_variables(each) for each in operands]
        case ConditionCount(conditions):
            found = [variables_of(each) for each in conditions]
        case _:
            found = []
    return list(dict.fromkeys(name for names in found for name in names))


class _FormulaParser(FilterParser):
    language = "formula"

    def hint(self, kind: str) -> str:
        if kind in ("==", "!=", "<", "<=", ">", ">=", "%in%"):
            return " Put a condition under When, or inside count()."
        return {
            "=": " To compare, write == inside count().",
            ",": " Write decimals with a point.",
            ":": " List each variable, with commas between them.",
            "text": " Put text under Answer, and a name with spaces in `backticks`.",
            "word": " Put a name with spaces in `backticks`.",
        }.get(kind, "")

    def terms(self) -> Formula:
        return self.chain(("+", "-"), lambda: self.chain(("*", "/"), self.factor))

    def chain(self, signs: tuple[str, str], operand: Callable[[], Formula]) -> Formula:
        first, steps = operand(), []
        while sign := self.take(*signs):
            steps.append((sign.kind, operand()))
        return Arithmetic(first, tuple(steps)) if steps else first

    def factor(self) -> Formula:
        if sign := self.take("-", "+"):
            with self.nested():
                return Arithmetic(0.0, ((sign.kind, self.factor()),))
        if self.take("("):
            with self.nested():
                inner = self.terms()
            self.expect(")")
            return inner
        if token := self.take("number"):
            if math.isinf(number := float(token.text)):
                raise FilterSyntaxError(f"The number at character {token.at + 1} is too large.")
            return number
        if token := self.take("word", "name"):
            return self.function(token.text) if self.take("(") else Name(token.text)
        raise self.unexpected("a number or a variable")

    def function(self, name: str) -> Formula:
        found: Formula
        with self.nested():
            if name.lower() == "count":
                conditions = [self.either()]
                while self.take(","):
                    conditions.append(self.either())
                found = ConditionCount(tuple(conditions))
            elif name.lower() in AGGREGATES:
                operands = [self.terms()]
                while self.take(","):
                    operands.append(self.terms())
                found = Aggregate(name.lower(), tuple(operands))
            else:
                raise FilterSyntaxError(
                    f"A formula knows mean(), sum(), min(), max() and count(), but not {name}()."
                )
        self.expect(")")
        return found
