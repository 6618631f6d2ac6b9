"""A question's config rows, held against what one wave has."""

from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import InputError
from turas_pipeline.survey.reading import Presence
from turas_pipeline.survey.scores.grids import GridItems
from turas_pipeline.survey.scores.scoring import RowPlan, identities
from turas_pipeline.survey.uses import common_uses, item_uses, row_items


def plan_question(presence: Presence, question_id: str) -> list[RowPlan]:
    """A plan for each sound row, and on a grid for each item. Faults go to `presence`."""
    people, study = presence.people, presence.study
    rows, info = study.questions[question_id], study.info(question_id)
    grids: dict[tuple[tuple[str, ...], str], GridItems] = {}
    plans = []
    for position, (row, identity) in enumerate(zip(rows, identities(rows), strict=True)):
        items, grid = _present_items(presence, row), None
        if info and info.is_grid:
            key = (items, row.multi_separator)
            grid = grids.setdefault(key, GridItems(people, info, *key))
        for item in items:
            try:
                plans.append(RowPlan(people, row, position, identity, grid, item))
            except InputError as error:
                presence.faults += error.faults
    return plans


def _present_items(presence: Presence, row: QuestionRow) -> tuple[str, ...]:
    """A wave that lacks one item of a grid still has the others."""
    name, study = row.question_id, presence.study
    outcome = f"the rows of {name} that need it are left out"
    items = [
        item
        for item in row_items(study, row)
        if presence.has_all(item_uses(study, row, item), outcome, name)
    ]
    return tuple(items) if presence.has_all(common_uses(row), outcome, name) else ()
