"""The figures and marks that stand on a chart."""

from turas_pipeline.presentation.numbers import Look
from turas_pipeline.presentation.questions.contrasts import is_significant, total_change
from turas_pipeline.presentation.results.cells import STAR, in_runs
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.waves import Change

ROSE, FELL = "↑", "↓"
_LONGEST_FORMAT = 120  # characters; Office takes 255


def live_format(value: float, look: Look, separator: str, marks: str = "") -> str:
    """The number format that shows the figure with its marks; empty if only text can.

    No format forces a decimal comma, and one would give a sign to a figure that shows as zero.

    >>> live_format(0.5, Look(1, percent=True), ".", " B")
    '0.0%" B"'
    """
    if separator != "." or -look.least < value < 0 or len(marks) > _LONGEST_FORMAT:
        return ""
    return f'{look.code}"{marks}"' if marks else look.code


def arrow(change: Change | None) -> str:
    """Only a significant change has one."""
    if change is None or not is_significant(change):
        return ""
    return ROSE if change.direction == "Up" else FELL


def total_marks(row: ShownRow) -> str:
    """What follows a figure on Total: its star, its real change, and the items that it beats."""
    change = total_change(row)
    moved = f"  {arrow(change)} {change.change}" if change and arrow(change) else ""
    beats = f"  > {in_runs(row.beats)}" if row.beats else ""
    return STAR * row.small[0] + moved + beats


def numbered(label: str, letter: str) -> str:
    return f"{label} ({letter})" if letter else label
