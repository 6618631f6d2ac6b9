"""The labelled lanes that bars lie in: their type, their height, and how many fit on a slide."""

from collections.abc import Sequence
from typing import NamedTuple

from turas_pipeline.outputs.slides.design.fitting import LEADING, Ruler
from turas_pipeline.presentation.names import cut_in_middle

_LONGEST_LABEL = 240  # characters
_MOST_WIDTH = 0.5  # of the chart
_MARGIN = 16  # between a label and its bar, and for a font that runs wider
_ON_MANY_SLIDES = 11


class LanePlan(NamedTuple):
    """`height` is the least that a lane needs, and `most` the lanes that fit."""

    labels: list[str]
    size: float
    label_width: float
    height: float
    most: int


def plan_lanes(
    labels: Sequence[str],
    width: float,
    height: float,
    ruler: Ruler,
    sizes: Sequence[float] = (14, 12, 11, 10),
) -> LanePlan:
    """In the largest type that lets them all fit, if any does."""
    short = [cut_in_middle(label, _LONGEST_LABEL) for label in labels]

    def plan(size: float) -> LanePlan:
        room = min(max(ruler.width(label, size) for label in short) + 1, _MOST_WIDTH * width)
        lines = max(ruler.lines(label, size, room) for label in short)
        lane = lines * size * LEADING + max(2, (size - 9) * 2.2)
        return LanePlan(short, size, room + _MARGIN, lane, max(1, int(height // lane)))

    plans = (plan(size) for size in sizes)
    return next((each for each in plans if each.most >= len(short)), None) or plan(_ON_MANY_SLIDES)
