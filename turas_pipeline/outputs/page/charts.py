"""Where the parts of a question's chart stand. A place runs from 0 to 100 along its lane."""

from collections.abc import Sequence
from math import isfinite
from typing import NamedTuple

from turas_pipeline.outputs.page.plots import ticks
from turas_pipeline.outputs.page.scale import Scale, scale_for
from turas_pipeline.presentation.questions.charts import Amounts, Bars, Chart, Stack
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.questions.tables import Matrix
from turas_pipeline.presentation.results.rows import ShownRow

_MACROS = {Bars: "bars", Amounts: "amounts", Stack: "stack", Matrix: ""}
# An axis of shares ends at the first of these that holds them, so small shares look small.
_SHARE_SCALES = tuple(
    Scale(tuple(step * n for n in range(steps + 1)), step)
    for step, steps in ((0.05, 5), (0.1, 5), (0.25, 4))
)
_MOST_ACROSS = 10
_GAP = 0.03  # before the answers that are off the scale, as a share


class Lane(NamedTuple):
    """`place` is None without a figure, and `span` (its start and length) without an interval."""

    label: str
    row: ShownRow
    place: float | None
    span: tuple[float, float] | None


class Lanes(NamedTuple):
    ticks: tuple[str, ...]
    lanes: list[Lane]


class Piece(NamedTuple):
    segment: int
    start: float
    length: float


class StackPlot(NamedTuple):
    """`pieces` has a list for each line. `middle` is where a diverging scale divides."""

    pieces: list[list[Piece]]
    middle: float | None


def macro_name(chart: Chart | None) -> str:
    """The macro of charts.html that draws it. A shaded table is drawn with the tables."""
    return _MACROS[type(chart)] if chart else ""


def is_lone(chart: Chart | None) -> bool:
    """Whether it has nothing to set side by side on one axis."""
    if isinstance(chart, Bars):
        on_axis = [*chart.bars, *(each for each in chart.summaries if each.row.is_share)]
        return len(on_axis) == 1 and not chart.measure
    return isinstance(chart, Amounts) and len(chart.entries) == 1 and not chart.measure


def is_narrow(chart: Chart | None) -> bool:
    """Whether it leaves room for a trend beside it."""
    return is_lone(chart) or (isinstance(chart, Stack) and not chart.lines[0].label)


def lanes(entries: Sequence[Labelled]) -> Lanes:
    """Figures in one unit on one axis. Bars start at zero."""
    intervals = [entry.row.total.interval for entry in entries]
    reach = [entry.row.value for entry in entries]
    reach += (limit for each in intervals if each for limit in (each.lower, each.upper))
    first = entries[0].row
    if first.is_share:
        furthest = max(filter(isfinite, reach), default=0)
        scale = next((s for s in _SHARE_SCALES if s.holds(0, furthest)), _SHARE_SCALES[-1])
    else:
        scale = scale_for(reach)
    placed = []
    for (label, row), interval in zip(entries, intervals, strict=True):
        span = None
        if interval:
            start = scale.place(interval.lower)
            span = start, round(scale.place(interval.upper) - start, 1)
        placed.append(Lane(label, row, scale.place(row.value) if row.total.text else None, span))
    return Lanes(ticks(first, scale), placed)


def stack_plot(stack: Stack) -> StackPlot:
    """The lines meet at the scale's middle. Answers off the scale stand apart, on the right."""
    sides = [segment.side for segment in stack.segments]
    lefts = [stack.share_beside_middle(line, -1) for line in stack.lines]
    rights = [stack.share_beside_middle(line, 1) for line in stack.lines]
    middle = max(lefts)
    starts = [middle - left if stack.diverges else 0 for left in lefts]
    end = max(map(sum, zip(starts, lefts, rights, strict=True)))
    off_scale = max(stack.share_on(line, None) for line in stack.lines)
    apart = end + _GAP if off_scale else end
    unit = 100 / (apart + off_scale or 1)
    pieces = []
    for line, start in zip(stack.lines, starts, strict=True):
        next_at, own = {True: start, False: apart}, []
        for segment, (share, side) in enumerate(zip(line.shares, sides, strict=True)):
            if share > 0:
                on_scale = side is not None
                own.append(
                    Piece(segment, round(next_at[on_scale] * unit, 2), round(share * unit, 2))
                )
                next_at[on_scale] += share
        pieces.append(own)
    return StackPlot(pieces, round(middle * unit, 2) if stack.diverges else None)


def is_turned(matrix: Matrix) -> bool:
    """A shaded table with too many answers to fit across has them down the side instead."""
    return matrix.shaded and len(matrix.headings) > max(_MOST_ACROSS, len(matrix.lines))


def depths(matrix: Matrix) -> dict[str, float]:
    """How deeply each answer's cell is shaded, from 0 to 1, by its row's key."""
    rows = [
        row
        for line in matrix.lines
        for row in line.rows[: matrix.answers]
        if row and row.total.text
    ]
    largest = max((row.value for row in rows), default=0) or 1
    return {row.key: row.value / largest for row in rows}
