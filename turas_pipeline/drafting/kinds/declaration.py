"""What a kind of question declares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Answer, Standing, code_list
from turas_pipeline.drafting.model import Cells, Doubt
from turas_stats._types import Bools

Display = Literal["bars", "scale", "nps", "amount", "grid", "matrix"]


@dataclass(frozen=True)
class Proposal:
    """How to report a block. Its rows and options do not name their question yet."""

    reading: str
    evidence: str
    rows: Sequence[Cells]
    options: Sequence[Cells] = ()
    better: str | None = None
    sort: str | None = None
    doubt: Doubt = Doubt.SURE
    if_wrong: str = ""  # what the user should do then
    excluded: Sequence[Answer] | None = None  # None: the block's void answers
    responded: Bools | None = field(default=None, compare=False)  # if zeros may hide a route


@dataclass(frozen=True)
class QuestionKind:
    variable_type: str  # as the Questions sheet spells it
    recognise: Callable[[Block], Proposal | None]
    shown_as: Display
    in_grid: Display = "grid"
    joins_columns: bool = False  # its columns are one question, not the items of a grid
    grid_type: str = "Grid"


def statistic(name: str, description: str, **cells: Any) -> Cells:
    return {"statistic_type": name, "description": description, "run_moe": True, **cells}


def every_answer(**cells: Any) -> Cells:
    return statistic("proportion", "Every answer", categories="*", **cells)


def net(description: str, answers: Sequence[Answer]) -> Cells:
    """Neighbouring codes are named as a range, which cannot be mistaken for a label."""
    values = sorted(answer.value for answer in answers if answer.is_number)
    is_run = len(values) == len(answers) and values[-1] - values[0] == len(values) - 1
    if is_run and values[0] >= 0 and any(a.is_labelled and a.label.isdigit() for a in answers):
        return statistic("proportion", description, categories=f"{values[0]:g}-{values[-1]:g}")
    return statistic("proportion", description, categories=code_list(answers))


def option(answer: Answer, **cells: Any) -> Cells:
    shown = {"display": answer.label} if answer.is_labelled else {}
    return {"text": answer.code, **shown, **cells}


def listed_options(
    block: Block, answers: Sequence[Answer], scores: Sequence[float] = ()
) -> list[Cells]:
    """The answers in this order, then the block's others, which are in no mean."""
    options = [option(answer) for answer in answers]
    for cells, score in zip(options, scores, strict=False):
        cells["score"] = score
    codes = {answer.code for answer in answers}
    options += [
        option(answer, excluded_from_index=True)
        for answer in (*block.real, *block.standing(Standing.ASIDE))
        if answer.code not in codes
    ]
    return [cells | {"order": place} for place, cells in enumerate(options, 1)]
