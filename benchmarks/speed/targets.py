"""The bounds that the workloads are held to, each a ratio or a size from one run."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from benchmarks.speed.workloads import WORKLOADS

IMPORTS = "the bare imports"


class Target(NamedTuple):
    figure: str
    over: str  # the figure that it is divided by, if any
    bound: float
    is_floor: bool = False


_MORE_QUESTIONS = round(WORKLOADS["W-questions"].questions / WORKLOADS["W"].questions, 1)

TARGETS = [
    Target("S", IMPORTS, 1.5),
    Target("S, peak MB", "", 400),
    Target("W", IMPORTS, 3.5),
    Target("W, peak MB", "", 500),
    Target("W, page MB", "", 4),
    Target("W, seconds to open the page", "", 1),
    Target("W-questions", "W", _MORE_QUESTIONS),
    Target("W-questions, peak MB", "W, peak MB", _MORE_QUESTIONS),
    Target("W-respondents", "W", 10),
    Target("W-respondents, peak MB", "W, peak MB", 10),
    Target("L by the SciPy loop", "L", 400, is_floor=True),
    Target("L, peak MB", "", 1000),
    Target("L-raked", "L", 1.5),
    Target("L-raked-design", "L", 1.5),
    Target("L-recorded", "L", 1.6),
    Target("L-materialize", "L", 3.5),
    Target("L-refresh", "L", 2.5),
    Target("XL", "L", 4),
    Target("XL, peak MB", "", 2000),
    Target("wide", "L", 10),
    Target("million, peak MB", "", 4000),
    Target("Raking in a run", "Reading the file", 1),
]


def verdicts(figures: Mapping[str, float]) -> Iterator[list[str]]:
    """Each target whose figures were measured: its words, the figure, the bound, the verdict."""
    for figure, over, bound, is_floor in TARGETS:
        if figure in figures and (not over or over in figures):
            value = figures[figure] / figures.get(over, 1)
            is_met = value >= bound if is_floor else value <= bound
            yield [
                f"{figure} ÷ {over}" if over else figure,
                f"{value:.0f}" if bound > 100 else f"{value:.2f}",
                f"at {'least' if is_floor else 'most'} {bound:g}",
                "met" if is_met else "missed",
            ]
