"""How bad input and doubtful results are reported."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

Severity = Literal["Critical", "High", "Medium", "Low"]
SEVERITIES: tuple[Severity, ...] = ("Critical", "High", "Medium", "Low")


@dataclass(frozen=True)
class Fault:
    """One thing to mend. `place` is a sheet and cell, a column or a row, and may be empty."""

    file: str
    place: str
    problem: str
    remedy: str

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.problem} {self.remedy}".strip()


class TurasError(Exception):
    """Something the user can mend; its text is all they need, so it shows no traceback."""


class InputError(TurasError):
    """A bad config or data file, with every fault found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = tuple(dict.fromkeys(faults))

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class QuestionError(TurasError):
    """One question cannot be computed; the others can."""


class OutputError(TurasError):
    """A result could not be written. `passing` means that a later try may work."""

    def __init__(self, message: str, passing: bool = False) -> None:
        super().__init__(message)
        self.passing = passing


@dataclass(frozen=True)
class Notice:
    """One row of the Warnings sheet. `kind` is its Warning_Type, such as Small_Base.

    Figures go in `value` and `threshold`, which follow the decimal separator. Keep decimals out
    of the two texts.
    """

    severity: Severity
    kind: str
    message: str
    recommendation: str
    question_id: str = ""
    row_key: str = ""
    banner_group: str = ""
    banner_column: str = ""
    value: float | None = None
    threshold: float | None = None


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known names, or nothing when none is near."""
    by_folded = {other.strip().casefold(): other for other in known}
    near = get_close_matches(name.strip().casefold(), by_folded, n=3)
    return f"Did you mean {' or '.join(repr(by_folded[key]) for key in near)}?" if near else ""
