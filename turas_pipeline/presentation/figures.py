"""One row's numbers as text, with the digits that every output shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from turas_pipeline.presentation.numbers import MEAN_DIGITS, Look, show_gap, value_look
from turas_pipeline.statistics import statistic_named

_MOST_EXTRA_DIGITS = 4


@dataclass(frozen=True)
class Figures:
    statistic: str
    separator: str
    mean_digits: int = MEAN_DIGITS

    @cached_property
    def look(self) -> Look:
        return value_look(self.statistic, self.mean_digits)

    @cached_property
    def change_look(self) -> Look:
        return replace(self.look, sign="+")

    @property
    def change_unit(self) -> str:
        return statistic_named(self.statistic).gap_unit

    def value(self, value: float) -> str:
        return self.look.text(value, self.separator)

    def values(self, values: Sequence[float]) -> list[str]:
        return self.look.texts(values, self.separator)

    def spans(self, lowers: Sequence[float], uppers: Sequence[float]) -> list[str]:
        """The same as `span` for each pair, and quicker."""
        pairs = zip(self.values(lowers), self.values(uppers), strict=True)
        return [f"{lower} to {upper}" if lower and upper else "" for lower, upper in pairs]

    def apart(self, value: float, *others: float) -> list[str]:
        """Values that a sentence says differ, with the digits that it takes to see the first do so.

        >>> Figures("mean", ".").apart(0.0375, 0.0405)
        ['0.038', '0.041']
        """
        for extra in range(_MOST_EXTRA_DIGITS + 1):
            look = replace(self.look, digits=self.look.digits + extra)
            texts = [look.text(each, self.separator) for each in (value, *others)]
            if texts[0] not in texts[1:]:
                return texts
        return [self.value(each) for each in (value, *others)]

    def span(self, lower: float, upper: float) -> str:
        """An interval, or nothing when a limit is missing."""
        return f"{self.value(lower)} to {self.value(upper)}" if known(lower, upper) else ""

    def gap(self, gap: float) -> str:
        """The size of a difference, with its unit."""
        return show_gap(abs(gap), self.statistic, self.separator, self.mean_digits)

    def change(self, change: float) -> str:
        """A signed difference; between shares it is in points, so it has no percent sign."""
        return self.change_look.text(change, self.separator).removesuffix("%")

    def change_span(self, lower: float, upper: float) -> str:
        return f"{self.change(lower)} to {self.change(upper)}" if known(lower, upper) else ""


def known(lower: float, upper: float) -> bool:
    return math.isfinite(lower) and math.isfinite(upper)
