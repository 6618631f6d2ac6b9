"""Who is in each quota cell."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from turas_pipeline.config.study import Margin
from turas_pipeline.errors import InputError, Notice
from turas_pipeline.survey.model import Quota
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import (
    CodeError,
    select,
    select_text,
    unknown_notices,
)
from turas_pipeline.survey.respondents import Respondents
from turas_stats._types import Bools


def quota_variables(margin: Margin) -> list[str]:
    return [name.strip() for name in margin.variable.split(",") if name.strip()]


def build_quota(
    people: Respondents, margin: Margin, names: list[str], notices: list[Notice]
) -> Quota:
    questions = [people.question(name) for name in names]
    cell = "category_code" if margin.category_code else "category_label"
    base = np.all([question.answered() for question in questions], axis=0)
    if len(questions) == 1:
        found = select(questions[0], margin, cell)
        members = questions[0].any_of(found.chosen)
        unknown = unknown_notices(questions[0], found.unknown, "A quota")
        notices += [replace(notice, kind="Quota") for notice in unknown]
    else:
        code = getattr(margin, cell)
        try:
            members = next(_readings(questions, code.split("_")), np.zeros_like(base))
        except CodeError as error:
            raise InputError(margin.origin.fault(cell, *error.args)) from None
        if not members.any():
            message = f"Nobody is in the quota {code!r} of {margin.variable}."
            advice = "Join one code of each variable with _, in the order of the variables."
            notices.append(Notice("High", "Quota", message, advice))
    return Quota(margin.variable, margin.category_label, margin.target_prop, members & base, base)


def _readings(questions: list[Question], pieces: list[str]) -> Iterator[Bools]:
    """A code may itself hold an underscore, so each way to share out the pieces is tried."""
    first, *rest = questions
    for size in range(1, len(pieces)) if rest else [len(pieces)]:
        found = select_text(first, "_".join(pieces[:size]).strip())
        if found.items and not found.unknown:
            members = first.any_of(found.chosen)
            if rest:
                yield from (members & other for other in _readings(rest, pieces[size:]))
            else:
                yield members
