"""A draft, and the guesses that it is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

from turas_pipeline.config.sheets import layout

Cells = dict[str, Any]  # one row of a sheet, by field name


class Doubt(IntEnum):
    """What a wrong guess would spoil. Every guess but a sure one is for the user to check."""

    SURE = 0
    WORDING = 1  # a label, an order or an omission
    QUESTION = 2  # one question's figures
    STUDY = 3  # every figure


@dataclass(frozen=True, eq=False)
class Remedy:
    """The cell that changes a guess. Without a `row` it is a setting, or the sheet's next row."""

    sheet: layout.Sheet
    field: str
    how: str
    row: Cells | None = None
    span: int = 1  # the rows, from that one down, that repeat the cell


def setting_change(name: str, how: str) -> Remedy:
    is_path = name in layout.FILE_PATHS.model.model_fields
    return Remedy(layout.FILE_PATHS if is_path else layout.STUDY_SETTINGS, name, how)


@dataclass(frozen=True)
class Guess:
    """What a column or a question was taken for, and the rows that follow from that."""

    name: str
    reading: str
    rows: tuple[Cells, ...] = ()  # of Question_Analysis
    evidence: str = ""
    doubt: Doubt = Doubt.SURE
    change: Remedy | None = None
    described: tuple[Cells, ...] = ()  # of Questions
    options: tuple[Cells, ...] = ()


def skipped(name: str, why: str, doubt: Doubt = Doubt.SURE) -> Guess:
    change = Remedy(layout.QUESTIONS, "question_id", "Add a row to report it.")
    return Guess(name, f"Not reported: {why}.", doubt=doubt, change=change)


@dataclass(frozen=True)
class Draft:
    settings: dict[str, Any]  # by field name, as they would be typed
    banner: list[Cells] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)

    @property
    def rows(self) -> list[Cells]:
        return [row for guess in self.guesses for row in guess.rows]

    @property
    def tables(self) -> dict[layout.Sheet, list[Cells]]:
        return {
            layout.QUESTIONS: self.rows,
            layout.QUESTIONNAIRE: [row for guess in self.guesses for row in guess.described],
            layout.OPTIONS: [row for guess in self.guesses for row in guess.options],
            layout.BANNER: self.banner,
        }

    def without(self, reasons: Mapping[str, str]) -> "Draft":
        """Skips questions and banner groups, by name."""
        kept = [guess for guess in self.guesses if guess.name not in reasons]
        return replace(
            self,
            banner=[row for row in self.banner if row["variable"] not in reasons],
            guesses=kept + [skipped(name, why, Doubt.QUESTION) for name, why in reasons.items()],
        )
