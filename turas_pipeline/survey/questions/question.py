"""A question: the answers it can have, and who gave each."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import isnan, nan
from typing import NamedTuple, SupportsIndex

import numpy as np

from turas_pipeline.config.study import Option
from turas_pipeline.readers.spelling import NUMBER, fold, natural_key, number_text
from turas_pipeline.readers.table import Variable
from turas_stats._types import Bools, Floats, Ints


@dataclass(slots=True, eq=False)
class Choice:
    """One answer, however it is spelt. It may be known from the labels alone."""

    key: str  # the same in every wave
    code: str
    value: float = nan
    labels: tuple[str, ...] = ()  # the first is shown
    missing: bool = False  # declared so by the file
    occurs: bool = False
    option: Option | None = None

    @property
    def title(self) -> str:
        return self.labels[0] if self.labels else self.code

    @property
    def shown(self) -> bool:
        return not self.missing and (self.option is None or self.option.shown)


@dataclass(frozen=True, eq=False)
class Choices:
    """The `listed` choices, then plain numbers in rising order.

    A continuous measure has about as many answers as respondents, so its numbers stay an array.
    """

    listed: list[Choice]
    numbers: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.listed) + len(self.numbers)

    def __iter__(self) -> Iterator[Choice]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, at: SupportsIndex) -> Choice:
        if (past := at.__index__() - len(self.listed)) < 0:
            return self.listed[at]
        value = float(self.numbers[past])
        return Choice(number_text(value), number_text(value), value, occurs=True)


class Part(NamedTuple):
    """One column of a question: its answer `answers[i]` mentions the choice `choices[i]`."""

    variable: Variable
    answers: Ints
    choices: Ints


@dataclass(frozen=True, eq=False)
class Question:
    name: str
    wording: str
    choices: Choices
    parts: list[Part]
    multi: bool = False
    by_column: bool = False  # the choices are yes/no columns
    separator: str = ""  # between the mentions in one cell
    remarks: list[tuple[str, str]] = field(default_factory=list)  # doubts, each with its advice

    @property
    def variable(self) -> Variable:
        return self.parts[0].variable

    @cached_property
    def values(self) -> Floats:
        return np.append([choice.value for choice in self.choices.listed], self.choices.numbers)

    @cached_property
    def missing(self) -> Bools:
        return self.where(lambda choice: choice.missing)

    def mask(self, positions: list[int] | Ints) -> Bools:
        chosen = np.zeros(len(self.choices), dtype=bool)
        chosen[positions] = True
        return chosen

    def where(self, test: Callable[[Choice], bool]) -> Bools:
        """`test` must not tell one plain number from another."""
        listed = self.choices.listed
        found = np.full(len(self.choices), test(Choice("0", "0", 0, occurs=True)))
        found[: len(listed)] = [test(choice) for choice in listed]
        return found

    def find(self, key: str) -> int | None:
        """The position of the choice with this key."""
        numbers = self.choices.numbers
        if len(numbers) and NUMBER.fullmatch(key):
            at = int(numbers.searchsorted(float(key)))
            if at < len(numbers) and numbers[at] == float(key):
                return len(self.choices.listed) + at
        return self._by_key.get(key)

    def codes(self, chosen: Bools) -> Iterator[str]:
        return (self.choices[at].code for at in np.flatnonzero(chosen))

    def titles(self, chosen: Bools) -> Iterator[str]:
        return map(self.title, np.flatnonzero(chosen).tolist())

    def given_by(self, members: Bools) -> Bools:
        """The choices of these respondents, who all answered a single-answer question."""
        given = np.zeros(len(self.variable.values), dtype=bool)
        given[self.variable.codes[members]] = True
        return self.mask(self.parts[0].choices[given])

    def any_of(self, chosen: Bools) -> Bools:
        """The respondents who mention any of these choices."""
        found = np.zeros(len(self.variable.codes), dtype=bool)
        for variable, answers, choices in self.parts:
            by_answer = np.zeros(len(variable.values), dtype=bool)
            by_answer[answers[chosen[choices]]] = True
            if by_answer.any():
                found |= variable.spread(by_answer, False)
        return found

    def positions(self) -> Ints:
        """Each respondent's choice in a single-answer question, or -1."""
        return self.variable.spread(self.parts[0].choices, -1)

    def spread(self, by_choice: Floats) -> Floats:
        """Each respondent's figure in a single-answer question, or NaN."""
        return self.variable.spread(by_choice[self.parts[0].choices], nan)

    def filled(self) -> Bools:
        found = self.variable.codes >= 0
        for part in self.parts[1:]:
            found |= part.variable.codes >= 0
        return found

    def answered(self) -> Bools:
        """Those with a cell that is neither blank nor declared missing."""
        if not any(part.variable.missing.any() for part in self.parts):
            return self.filled()
        return np.any([v.spread(~v.missing, False) for v, _, _ in self.parts], axis=0)

    def in_order(self) -> list[int]:
        """By DisplayOrder, then by code in natural order."""

        def rank(at: int) -> tuple[float, float, list[tuple[int, int, str]]]:
            choice = self.choices[at]
            order = choice.option.order if choice.option else None
            value = at if self.by_column else np.inf if isnan(choice.value) else choice.value
            return np.inf if order is None else order, value, natural_key(choice.code)

        return sorted(range(len(self.choices)), key=rank)

    def title(self, at: int) -> str:
        """A choice's label, with its code when another choice has the same label."""
        choice = self.choices[at]
        is_shared = choice.labels and self._titles[fold(choice.title)] > 1
        return f"{choice.title} ({choice.code})" if is_shared else choice.title

    @cached_property
    def nets(self) -> dict[str, list[int]]:
        """Each BoxCategory's choices."""
        names: dict[str, str] = {}
        found = defaultdict(list)
        for at in self.in_order() if any(choice.option for choice in self.choices.listed) else ():
            if (option := self.choices[at].option) and option.net:
                found[names.setdefault(fold(option.net), option.net)].append(at)
        return dict(found)

    @cached_property
    def _by_key(self) -> dict[str, int]:
        return {choice.key: at for at, choice in enumerate(self.choices.listed)}

    @cached_property
    def by_label(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for at, choice in enumerate(self.choices.listed):
            for label in dict.fromkeys(map(fold, choice.labels)):
                found[label].append(at)
        return dict(found)

    @cached_property
    def _titles(self) -> Counter[str]:
        return Counter(fold(choice.title) for choice in self.choices.listed)
