"""The answers that a question can have."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import inf, isnan, nan
from typing import NamedTuple, SupportsIndex

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.study import Option
from turas_pipeline.readers.spelling import number_text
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
    unticked: bool = False  # an export's mark for an empty box

    @property
    def title(self) -> str:
        return self.labels[0] if self.labels else self.code

    @property
    def meaning(self) -> str:
        """Such as dont_know, none or other, if its words say so."""
        if self.labels:
            return words.meaning(self.labels[0])
        return words.meaning(self.code) if isnan(self.value) else ""

    @property
    def shown(self) -> bool:
        return not (self.missing or self.unticked) and (self.option is None or self.option.shown)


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


class AnswerLine(NamedTuple):
    """One line of a question's table: a choice, a band or a net."""

    key: str  # the same in every wave
    code: str
    title: str
    positions: list[int]


def band_positions(bands: Sequence[Option], values: Floats, taken: Bools) -> list[list[int]]:
    """The choices in each band, but for those `taken`. A number that two hold is in the lower."""
    found: list[list[int]] = [[] for _ in bands]
    ends = [
        (
            -inf if band.minimum is None else band.minimum,
            inf if band.maximum is None else band.maximum,
        )
        for band in bands
    ]
    for at in sorted(range(len(ends)), key=ends.__getitem__):
        inside = ~taken & (ends[at][0] <= values) & (values <= ends[at][1])
        taken = taken | inside
        found[at] = np.flatnonzero(inside).tolist()
    return found
