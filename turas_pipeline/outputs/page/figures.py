"""One row's numbers as text, with the digits that the workbook shows."""

import math
from collections import defaultdict, namedtuple
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from turas_pipeline.outputs.page.scale import Scale
from turas_pipeline.presentation.numbers import Look, value_look


@dataclass(frozen=True)
class Figures:
    statistic: str
    separator: str
    mean_digits: int = 2

    @cached_property
    def _look(self) -> Look:
        return value_look(self.statistic, self.mean_digits)

    @cached_property
    def _signed(self) -> Look:
        return replace(self._look, sign="+")

    @property
    def change_unit(self) -> str:
        return "" if self.statistic == "mean" else " points"

    def value(self, value: float) -> str:
        return self._look.text(value, self.separator)

    def span(self, lower: float, upper: float) -> str:
        """An interval, or nothing when a limit is missing."""
        return f"{self.value(lower)} to {self.value(upper)}" if known(lower, upper) else ""

    def change(self, change: float) -> str:
        """A signed difference; between shares it is in points, so it has no percent sign."""
        return self._signed.text(change, self.separator).removesuffix("%")

    def change_span(self, lower: float, upper: float) -> str:
        return f"{self.change(lower)} to {self.change(upper)}" if known(lower, upper) else ""

    def ticks(self, scale: Scale) -> list[str]:
        percent = self._look.percent
        look = Look(scale.decimals(100 if percent else 1), percent)
        return [look.text(tick, self.separator) for tick in scale.ticks]


def known(lower: float, upper: float) -> bool:
    return math.isfinite(lower) and math.isfinite(upper)


def records(table: pd.DataFrame) -> list[Any]:
    """A table's rows as named tuples of plain values; several times faster than itertuples."""
    record: Any = namedtuple("Record", table.columns)  # type: ignore[misc]
    return list(map(record, *(table[name].tolist() for name in table.columns)))


def by_row(table: pd.DataFrame) -> dict[str, list[Any]]:
    """A table's records under their row keys; an unknown key gives none."""
    grouped = defaultdict(list)
    for record in records(table):
        grouped[record.row_key].append(record)
    return grouped
