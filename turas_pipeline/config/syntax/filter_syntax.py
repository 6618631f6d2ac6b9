"""A parser for the part of R that filters use. A filter is never run as code."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from turas_pipeline.config.syntax import filter_tree as tree
from turas_pipeline.config.syntax.filter_tree import Filter, Name, Span, Value
from turas_pipeline.errors import TurasError

MAX_DEPTH = 50

_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)L?
      | (?P<word>(?:[^\W\d]|\.)[\w.]*)
      | `(?P<name>[^`]+)`
      | (?P<text>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|“[^”]*”|‘[^’]*’)
      | (?P<sign>%in%|==|!=|<=|>=|&&|\|\||[<>&|!(),:=+*/-])""",
    re.VERBOSE | re.DOTALL,
)
_SPACE = re.compile(r"\s*")
_CONSTANTS = {"TRUE": True, "FALSE": False, "NA": None}
_MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "'": "'"}


class FilterSyntaxError(TurasError):
    """A filter that cannot be parsed."""


class _Token(NamedTuple):
    kind: str
    text: str
    at: int


def parse_filter(text: str) -> Filter:
    """Parse with R's precedence: `:`, `%in%`, comparisons, `!`, `&`, `|`.

    >>> tree.variables_of(parse_filter('!is.na(Q1) & `Age group` %in% c("18-24", 3:5)'))
    ['Q1', 'Age group']
    """
    parser = FilterParser(text)
    parsed = parser.either()
    if parser.next.kind != "end":
        raise parser.unexpected("& or |")
    return parsed


def _tokens(text: str, language: str) -> Iterator[_Token]:
    at = 0
    while (at := _SPACE.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        match = _TOKEN.match(text, at)
        if not match or not match.lastgroup:
            is_quote = text[at] in "\"'`“‘"
            problem = "is never closed" if is_quote else f"has no meaning in a {language}"
            raise FilterSyntaxError(f"The {text[at]!r} at character {at + 1} {problem}.")
        kind, found = match.lastgroup, match[match.lastgroup]
        if kind == "sign":
            kind = {"&&": "&", "||": "|"}.get(found, found)
        yield _Token(kind, found, at)
        at = match.end()
    yield _Token("end", "", at)


class FilterParser:
    """Recursive descent, with a method for each level of precedence."""

    language = "filter"

    def __init__(self, text: str) -> None:
        self.ahead = list(_tokens(text, self.language))[::-1]
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.ahead[-1]

    def take(self, *kinds: str) -> _Token | None:
        return self.ahead.pop() if self.next.kind in kinds else None

    def expect(self, kind: str) -> None:
        if not self.take(kind):
            raise self.unexpected(repr(kind))

    def call(self, function: str) -> bool:
        found = self.next[:2] == ("word", function) and self.ahead[-2].kind == "("
        if found:
            del self.ahead[-2:]
        return found

    def unexpected(self, wanted: str) -> FilterSyntaxError:
        kind, text, at = self.next
        if kind == "end":
            return FilterSyntaxError(f"The {self.language} ends where {wanted} should follow.")
        hint = self.hint(kind)
        return FilterSyntaxError(f"Expected {wanted} at character {at + 1}, not {text!r}.{hint}")

    def hint(self, kind: str) -> str:
        if kind in ("+", "*", "/"):
            return " Do arithmetic in a Formula on the Derived_Variables sheet."
        return {
            "=": " To compare, write ==.",
            "word": " Put text in quotes, and a name with spaces in `backticks`.",
        }.get(kind, "")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise FilterSyntaxError(f"The {self.language} is nested more than {MAX_DEPTH} deep.")
        yield
        self.depth -= 1

    def joined(self, operator: str, operand: Callable[[], Filter]) -> Filter:
        operands = [operand()]
        while self.take(operator):
            operands.append(operand())
        return tree.Joined(operator, tuple(operands)) if len(operands) > 1 else operands[0]

    def either(self) -> Filter:
        return self.joined("|", lambda: self.joined("&", self.negation))

    def negation(self) -> Filter:
        if self.take("!"):
            with self.nested():
                return tree.Not(self.negation())
        found = self.comparison()
        if isinstance(found, Value) and not isinstance(found.value, bool | None):
            raise FilterSyntaxError(f"{found.value!r} is no condition: compare a variable with it.")
        return found

    def comparison(self) -> Filter:
        left = self.operand()
        if self.take("%in%"):
            return tree.IsIn(_variable(left, "%in%"), tuple(self.items()))
        if not (sign := self.take(*_MIRRORED)):
            return left
        right, operator = self.operand(), sign.kind
        if isinstance(left, Value):
            left, right, operator = right, left, _MIRRORED[operator]
        if isinstance(left, Name) and isinstance(right, Name | Value):
            return tree.Compare(operator, left, right)
        if isinstance(right, Value) and isinstance(right.value, bool) and operator in ("==", "!="):
            return left if right.value == (operator == "==") else tree.Not(left)
        raise FilterSyntaxError(f"{sign.text} must compare a variable with a value or a variable.")

    def operand(self) -> Filter:
        if self.take("("):
            with self.nested():
                inner = self.either()
            self.expect(")")
            return inner
        if self.call("is.na"):
            variable = _variable(self.atom(), "is.na()")
            self.expect(")")
            return tree.IsNa(variable)
        return self.grepl() if self.call("grepl") else self.atom()

    def atom(self) -> Name | Value:
        if token := self.take("name"):
            return Name(token.text)
        if token := self.take("text"):
            return Value(re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[0]), token.text[1:-1]))
        if token := self.take("word"):
            if self.next.kind == "(":
                raise FilterSyntaxError(
                    f"{token.text}() cannot stand here. A filter knows is.na(), grepl() and, "
                    "after %in%, c()."
                )
            return Value(_CONSTANTS[token.text]) if token.text in _CONSTANTS else Name(token.text)
        sign = self.take("-", "+")
        if token := self.take("number"):
            return Value(float((sign.text if sign else "") + token.text))
        raise self.unexpected("a variable or a value")

    def items(self) -> list[Value | Span]:
        if self.call("c") or self.take("("):
            with self.nested():
                items = self.items()
                while self.take(","):
                    items += self.items()
            self.expect(")")
            return items
        first = self.atom()
        if isinstance(first, Name):
            raise FilterSyntaxError(f"After %in%, put {first.name} in quotes.")
        if not self.take(":"):
            return [first]
        ends = [getattr(end, "value", None) for end in (first, self.atom())]
        whole = [end for end in ends if isinstance(end, float) and end.is_integer()]
        if len(whole) < 2:
            raise FilterSyntaxError("A range takes two whole numbers, as in 1:5.")
        return [Span(min(whole), max(whole))]

    def grepl(self) -> tree.Grepl:
        named: dict[str, Name | Value] = {}
        unnamed = []
        while True:
            if self.next.kind == "word" and self.ahead[-2].kind == "=":
                key, _ = self.ahead.pop(), self.ahead.pop()
                named[key.text] = self.atom()
            else:
                unnamed.append(self.atom())
            if not self.take(","):
                break
        self.expect(")")
        free = [key for key in ("pattern", "x", "ignore.case", "perl", "fixed") if key not in named]
        named |= zip(free, unnamed, strict=False)
        pattern, variable = getattr(named.pop("pattern", None), "value", None), named.pop("x", None)
        flags = {key: _FLAGS.get(value) for key, value in named.items()}
        if (
            not (isinstance(pattern, str) and isinstance(variable, Name))
            or len(unnamed) > len(free)
            or None in flags.values()
            or flags.keys() - {"ignore.case", "perl", "fixed"}
        ):
            raise FilterSyntaxError('Write grepl("text", Q1), with ignore.case = TRUE if wanted.')
        found = tree.Grepl(
            pattern, variable, bool(flags.get("ignore.case")), bool(flags.get("fixed"))
        )
        try:
            found.search(["trial"])
        except ValueError as error:
            raise FilterSyntaxError(
                f"grepl() cannot use the pattern {pattern!r} ({error}). For plain text, add "
                "fixed = TRUE."
            ) from None
        return found


_FLAGS = {Value(True): True, Name("T"): True, Value(False): False, Name("F"): False}


def _variable(operand: Filter, user: str) -> Name:
    if not isinstance(operand, Name):
        raise FilterSyntaxError(f"{user} needs the name of a variable.")
    return operand
