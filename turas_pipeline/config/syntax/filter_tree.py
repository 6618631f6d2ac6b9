"""The parts of a parsed filter."""

from dataclasses import dataclass

Constant = float | str | bool | None  # None is NA


@dataclass(frozen=True)
class Value:
    value: Constant


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Span:
    """The whole numbers `low:high`, kept as their ends so that a huge range costs nothing."""

    low: float
    high: float


@dataclass(frozen=True)
class Compare:
    """A constant, if there is one, stands on the right."""

    operator: str
    left: Name
    right: Name | Value


@dataclass(frozen=True)
class IsIn:
    variable: Name
    items: tuple[Value | Span, ...]


@dataclass(frozen=True)
class IsNa:
    variable: Name


@dataclass(frozen=True)
class Grepl:
    pattern: str
    variable: Name
    ignore_case: bool = False
    fixed: bool = False

    def search(self, texts: list[str]) -> list[bool]:
        """RE2 takes linear time, so no pattern can hang a run."""
        import pyarrow as pa
        import pyarrow.compute as pc

        match = pc.match_substring if self.fixed else pc.match_substring_regex
        found = match(pa.array(texts, pa.string()), self.pattern, ignore_case=self.ignore_case)
        return list(found.to_pylist())


@dataclass(frozen=True)
class Not:
    operand: "Filter"


@dataclass(frozen=True)
class Joined:
    operator: str  # & or |
    operands: tuple["Filter", ...]


Filter = Value | Name | Compare | IsIn | IsNa | Grepl | Not | Joined


def variables_of(tree: Filter) -> list[str]:
    """The names that a filter uses, in order of appearance."""
    match tree:
        case Name(name):
            return [name]
        case Compare(_, left, right):
            parts: tuple[Filter, ...] = (left, right)
        case IsIn(variable) | IsNa(variable) | Grepl(_, variable):
            parts = (variable,)
        case Not(operand):
            parts = (operand,)
        case Joined(_, operands):
            parts = operands
        case _:
            parts = ()
    return list(dict.fromkeys(name for part in parts for name in variables_of(part)))
