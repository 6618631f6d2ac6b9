"""One figure with all that stands beside it."""

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from turas_pipeline.presentation.results.banner import ShownColumn

ARROWS = {"higher": "▲", "lower": "▼", "Up": "▲", "Down": "▼"}
STAR, UNTESTED, HIDDEN = "*", "–", "hidden"


@lru_cache(maxsize=4096)
def in_runs(marks: str) -> str:
    """A figure's marks, with three or more item numbers in a row given by their ends.

    >>> in_runs("#2 #4 #5 #6 #8 #9 *")
    '#2 #4–6 #8 #9 *'
    """
    numbers = [int(mark[1:]) for mark in marks.split() if mark.startswith("#")]
    said = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        said += [f"#{run[0]}–{run[-1]}"] if len(run) > 2 else [f"#{number}" for number in run]
    return " ".join([*said, *(mark for mark in marks.split() if not mark.startswith("#"))])


class IntervalMethod(NamedTuple):
    """`style` is a short name for style sheets; the last three name fields of the cells."""

    style: str
    name: str
    lower: str
    upper: str
    centre: str


# In the order in which they are preferred, where there is room for one.
METHODS = (
    IntervalMethod("formula", "Confidence", "lower", "upper", "value"),
    IntervalMethod("bootstrap", "Bootstrap", "boot_lower", "boot_upper", "value"),
    IntervalMethod("credible", "Credible", "cred_lower", "cred_upper", "cred_mean"),
)


class ShownInterval(NamedTuple):
    """`text` is empty where the cell lacks this interval."""

    method: IntervalMethod
    lower: float
    upper: float
    centre: float
    text: str


class ShownCell(NamedTuple):
    """`intervals` has one for each of its row's methods. `vs_total` is higher, lower or empty."""

    column: ShownColumn
    value: float
    text: str
    intervals: list[ShownInterval]
    letters: str
    vs_total: str
    small: bool
    untested: bool
    base: int
    effective_base: str
    hidden: bool

    @property
    def arrow(self) -> str:
        return ARROWS.get(self.vs_total, "")

    @property
    def interval(self) -> ShownInterval | None:
        """The one to show where there is room for one."""
        return next((interval for interval in self.intervals if interval.text), None)
