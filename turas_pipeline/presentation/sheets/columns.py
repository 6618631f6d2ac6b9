"""What a table sheet is declared with: each column's name, source, format and meaning."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from turas_pipeline.presentation.numbers import (
    COUNT,
    EFFECTIVE_BASE,
    P_VALUE,
    WHOLE,
    Look,
    value_look,
)
from turas_pipeline.statistics.display import DetailColumn

# From a row's statistic and the decimals of its mean
RowLook = Callable[[str, int], Look]


@dataclass(frozen=True)
class Column:
    """`source` is a column of the table's frame. Without a `look` it holds text."""

    name: str
    source: str
    meaning: str
    look: Look | RowLook | None = None
    widest: int = 24  # longer text wraps
    lights: bool = False  # verdicts such as FAIL are coloured
    wraps: bool = True

    def look_of(self, statistic: str, digits: int) -> Look:
        """The look of a number column, in a row with this statistic and these decimals."""
        return self.look(statistic, digits) if callable(self.look) else self.look or WHOLE


@dataclass(frozen=True)
class SheetLayout:
    """The columns up to `last_key` say which row it is, so they stay in view."""

    name: str
    purpose: str
    when: str
    columns: tuple[Column, ...]
    last_key: str = "Banner_Column"


def change_look(statistic: str, digits: int) -> Look:
    return replace(value_look(statistic, digits), sign="+")


def row_digits(_statistic: str, digits: int) -> Look:
    return Look(digits)


def declared_column(column: DetailColumn) -> Column:
    """A column from a statistic's declaration."""
    digits = column.digits

    def beyond_row(statistic: str, row: int) -> Look:
        look = value_look(statistic, row)
        return replace(look, digits=look.digits + (digits.count if digits else 0))

    look: Look | RowLook | None = None
    if digits:
        look = beyond_row if digits.beyond_row else Look(digits.count, digits.percent, digits.sign)
    return Column(column.name, column.source, column.meaning, look, column.widest)


def limits(prefix: str, source: str, interval: str, look: Look | RowLook) -> tuple[Column, Column]:
    return (
        Column(f"{prefix}_Lower", f"{source}lower", f"Lower limit of {interval}", look),
        Column(f"{prefix}_Upper", f"{source}upper", "Its upper limit", look),
    )


QUESTION = (
    Column("Question_ID", "question_id", "The variable in the data", widest=40),
    Column("Description", "description", "As typed in the config, or the answer", widest=32),
)
WORDING = (
    Column("Question_Text", "wording", "The question's wording", widest=70, wraps=False),
    Column("Grid", "grid", "The grid that the question is an item of", wraps=False),
)
BANNER_GROUP = Column("Banner_Group", "banner_group", "The banner group, or `Total`", widest=20)
BANNER = (BANNER_GROUP, Column("Banner_Column", "banner_column", "The column, or `Total`"))
BASES = (
    Column("Base_n", "base_n", "Respondents in the base, unweighted", COUNT),
    Column("Effective_n", "effective_n", "The base that intervals and tests use", EFFECTIVE_BASE),
)
P_VALUES = (
    Column("Original_p", "p", "Two-sided p-value", P_VALUE),
    Column("Adjusted_p", "adjusted_p", "The same after the study's adjustment", P_VALUE),
)
