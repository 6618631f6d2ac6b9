"""A chart's axis."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

MOST_STEPS = 6


@dataclass(frozen=True)
class Scale:
    """Evenly spaced round numbers that run from one end of the axis to the other."""

    ticks: tuple[float, ...]
    step: float

    def place(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 100. One beyond it stops at its end."""
        return self.places([value])[0]

    def places(self, values: Iterable[float]) -> list[float]:
        low, high = self.ticks[0], self.ticks[-1]
        tenths = 1000 / (high - low)
        return [
            0 if value <= low else 100 if value >= high else round((value - low) * tenths) / 10
            for value in values
        ]

    def holds(self, lower: float, upper: float) -> bool:
        slack = self.step * 1e-6
        return self.ticks[0] - slack <= lower and upper <= self.ticks[-1] + slack

    def decimals(self, factor: float = 1) -> int:
        """The decimals that the ticks need once multiplied by `factor`."""
        return max(0, -math.floor(math.log10(self.step * factor) + 1e-9))


def scale_for(values: Iterable[float]) -> Scale:
    """The tightest round scale that holds every finite value."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    if math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-12):
        room = abs(low) / 10 or 1.0
        low, high = low - room, high + room
    power = 10.0 ** math.floor(math.log10((high - low) / MOST_STEPS))
    for step in (power * multiple for multiple in (1, 2, 5, 10, 20)):
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        if last - first <= MOST_STEPS:
            break
    return Scale(tuple(index * step for index in range(first, last + 1)), step)
