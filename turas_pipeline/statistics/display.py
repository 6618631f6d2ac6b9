"""What a statistic's detail sheet and its part of the methodology are declared with."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Digits:
    """A number's decimals. With `beyond_row` they are added to those that the row shows."""

    count: int
    percent: bool = False
    sign: Literal["", "±"] = ""
    beyond_row: bool = False


@dataclass(frozen=True)
class DetailColumn:
    """`source` is a column of the cells table. Without `digits` it holds text."""

    name: str
    source: str
    meaning: str
    digits: Digits | None = None
    widest: int = 24  # longer text wraps


@dataclass(frozen=True)
class DetailSheet:
    """`codes` stand before the banner column, and `figures` between the bases and the letters."""

    name: str
    purpose: str
    codes: tuple[DetailColumn, ...]
    figures: tuple[DetailColumn, ...]
    notes: tuple[str, ...] = ()
    always: bool = True  # written even when the study has no such row


@dataclass(frozen=True)
class MethodsUsed:
    """What one statistic's cells turned out to use."""

    intervals: tuple[str, ...]  # the names in the cells' `method`, blanks aside
    adjusted_for: str  # the Adjust_For variables, in words
    uninformed: bool  # whether any credible interval had an uninformed prior
    informed: bool
    jeffreys_prior: bool
    complex_sample: bool


def interval_columns(
    prefix: str, source: str, interval: str, digits: Digits
) -> tuple[DetailColumn, DetailColumn]:
    return (
        DetailColumn(f"{prefix}_Lower", f"{source}lower", f"Lower limit of {interval}", digits),
        DetailColumn(f"{prefix}_Upper", f"{source}upper", "Its upper limit", digits),
    )


AS_ROW = Digits(0, beyond_row=True)
AS_PERCENT = Digits(1, percent=True)
EXCLUDED = DetailColumn("Exclude_Codes", "exclude_codes", "Answers left out of the base", None, 16)
PRIOR_TYPE = DetailColumn("Prior_Type", "prior_type", "Whether the prior was informed")
PRIOR_N = DetailColumn("Prior_N", "prior_n", "The prior's sample size", Digits(0))
